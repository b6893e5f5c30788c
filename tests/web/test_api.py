import socket

import pytest
from pydantic import TypeAdapter

from axislife.errors import UserError
from axislife.maintenance import iso, plant_status
from axislife.spreadsheet import as_text
from axislife.status.service import ServiceRecord
from axislife.units import DAY
from axislife.web import context, reading, responses
from tests.support.machine import listening
from tests.web.site import edit, rows, serving


def names(answer):
    return [axis["axis"] for axis in answer.json()["axes"]]


def kinds(site, axis):
    return [alert["kind"] for alert in site.api.get(f"axes/{axis}").json()["alerts"]]


@pytest.mark.parametrize("a_piece", [3, 100])
def test_the_axes_are_those_of_status(site, monkeypatch, a_piece):
    monkeypatch.setattr(reading, "_AXES_A_PIECE", a_piece)
    assert site.api.get("axes").json()["axes"] == plant_status(site.plant, site.ledger, site.now)


def test_the_fleet_is_ordered_searched_and_cut_short_but_counted_in_full(site):
    assert names(site.api.get("axes?order=urgency"))[:2] == ["worn", "dry"]
    assert names(site.api.get("axes?search=SÄGE hsr25")) == ["dry"]
    answer = site.api.get("axes?order=urgency&limit=1&search=mill").json()
    assert (len(answer["axes"]), answer["matching"]) == (1, 2)
    assert answer["counts"] == {"critical": 1, "warning": 1, "ok": 1, "unknown": 1}


def test_a_large_fleet_comes_from_the_watch_and_one_axis_is_rated_afresh(site, monkeypatch):
    site.statuses |= {status["axis"]: status for status in plant_status(site.plant, site.ledger, site.now)}
    monkeypatch.setattr(context, "RATED_AFRESH", 2)
    before, site.now = iso(site.now), site.now + 5
    del site.statuses["unheard"]
    assert [axis["as_of"] for axis in site.api.get("axes").json()["axes"]] == [before] * 3 + [iso(site.now)]
    assert site.api.get("axes/dry").json()["as_of"] == iso(site.now)


def test_an_axis_has_the_places_of_its_blocks(site):
    blocks = site.api.get("axes/healthy").json()["blocks"]
    assert blocks[1] == {"part": "A2", "x_mm": 200, "y_mm": 150}


def test_history_runs_from_the_first_report_to_the_last_in_so_many_points(site):
    points = site.api.get("axes/dry/history?points=5").json()["points"]
    assert [point["travel_km"] for point in points] == pytest.approx([0, 22.4, 44.8, 67.2, 89.6], abs=3.3)
    assert points[-1]["life_used"]["screw"] == site.api.get("axes/dry").json()["parts"][-1]["life_used"]
    assert site.api.get("axes/unheard/history").json() == {"points": []}


def test_greasing_clears_the_alert_and_undoing_brings_it_back(site):
    assert kinds(site, "dry") == ["lubrication"]
    entry = site.api.post("axes/dry/service", json={"action": "lubricated", "who": "Night shift"})
    assert entry.status_code == 201
    assert kinds(site, "dry") == []
    assert site.api.post(f"axes/healthy/service/{entry.json()['id']}/undo").status_code == 422
    assert site.api.post(f"axes/dry/service/{entry.json()['id']}/undo").json()["undone"]
    assert kinds(site, "dry") == ["lubrication"]


def test_a_backdated_replacement_starts_only_that_part_afresh(site):
    service = {"action": "replaced", "part": "screw", "at": iso(site.now - 7 * DAY + 1)}
    *blocks, screw = site.api.get("axes/worn").json()["parts"]
    site.api.post("axes/worn/service", json=service).raise_for_status()
    *same, new = site.api.get("axes/worn").json()["parts"]
    assert new["life_used"] == pytest.approx(screw["life_used"] / 4, rel=0.01)
    assert [part["life_used"] for part in same] == [part["life_used"] for part in blocks]


def test_a_pumps_repeated_cycle_counts_once(site):
    answers = [
        site.api.post("axes/dry/service", json={"action": "lubricated", "id": id}) for id in (7, "7", 8)
    ]
    assert [answer.json()["id"] for answer in answers] == [1, 1, 2]
    assert len(site.api.get("service?axis=dry").json()["entries"]) == 2


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ({"action": "replaced", "prat": "A1"}, "prat"),
        ({"action": "replaced", "part": "Z9"}, "Z9"),
        ({"action": "replaced", "part": ""}, "no part"),
        ({"action": "polished"}, "action"),
        ({"action": "lubricated", "at": "2999-01-01"}, "future"),
        ({"action": "lubricated", "at": "soon"}, "time"),
        ({"action": "lubricated", "note": "x" * 3000}, "note"),
        ({"action": "lubricated", "id": True}, "id"),
        ([], "body"),
    ],
)
def test_a_bad_entry_is_refused_with_its_cause(site, body, named):
    answer = site.api.post("axes/dry/service", json=body)
    assert (answer.status_code, named in answer.json()["detail"]) == (422, True)
    assert site.api.get("service").json() == {"entries": []}


def test_an_unknown_axis_is_not_found(site):
    for path in ("axes/nope", "axes/nope/history", "service?axis=nope", "parts.csv?axis=nope"):
        answer = site.api.get(path)
        assert (answer.status_code, answer.json()) == (404, {"detail": 'the plant has no axis "nope"'})


def test_alerts_are_acknowledged_and_snoozed(site):
    assert site.api.post("axes/dry/acknowledge").json()["alerts"][0]["acknowledged"]
    site.api.post("axes/worn/snooze", json={"kind": "life", "hours": 24}).raise_for_status()
    assert site.api.get("axes/worn").json()["alerts"][0]["snoozed_until"] == iso(site.now + DAY)
    assert site.api.post("axes/healthy/acknowledge").json() == {"detail": "healthy has no alert"}


def test_the_sheets_hold_every_part_and_keep_formulas_as_text(site):
    site.api.post("axes/dry/service", json={"action": "lubricated", "who": "@A1", "note": '=1+1,"ü"\nend'})
    [entry] = rows(site.api.get("service.csv"))
    assert (entry["who"], entry["note"]) == ("'@A1", '\'=1+1,"ü"\nend')
    assert len(rows(site.api.get("parts.csv"))) == 20
    screw = rows(site.api.get("parts.csv?axis=dry"))[-1]
    assert (screw["machine"], screw["part"]) == ("'=Säge 2", "screw")
    assert float(screw["life_used"]) == site.api.get("axes/dry").json()["parts"][-1]["life_used"]


def test_a_formula_stays_text_where_a_spreadsheet_splits_at_semicolons():
    assert as_text("ok;=1+1\n +2;x-y") == "ok;'=1+1\n' +2;x-y"


def test_health_says_what_is_wrong(site):
    assert site.api.get("health").json()["ok"]
    site.health["connected"] = False
    answer = site.api.get("health")
    assert (answer.status_code, "broker" in answer.json()["problems"][0]) == (503, True)


def test_a_lesser_fault_is_in_the_health_answer_without_failing_it(site):
    site.health["warnings"] = ["The plant file was refused."]
    answer = site.api.get("health")
    assert (answer.status_code, answer.json()["warnings"]) == (200, ["The plant file was refused."])


def test_the_routes_follow_a_reloaded_plant(site):
    edit(site, "axis.unheard", "axis.new")
    assert names(site.api.get("axes")) == ["healthy", "dry", "worn", "new"]
    assert [site.api.get(f"axes/{name}").status_code for name in ("new", "unheard")] == [200, 404]


def test_the_openapi_document_describes_every_field_of_every_answer(site):
    entry = site.api.post("axes/worn/service", json={"action": "replaced", "part": "A1"})
    for shape, answer in [
        (ServiceRecord, entry),
        (responses.AlertList, site.api.post("axes/worn/acknowledge")),
        (responses.GatewayHealth, site.api.get("health")),
        (responses.Fleet, site.api.get("axes")),
        (responses.AxisDetail, site.api.get("axes/worn")),
        (responses.HistoryChart, site.api.get("axes/worn/history")),
        (responses.ServiceList, site.api.get("service")),
    ]:
        assert TypeAdapter(shape).validate_json(answer.content) == answer.json()
    document = site.api.get("openapi.json").json()
    assert all(route["description"] for path in document["paths"].values() for route in path.values())
    assert "Fleet" in document["components"]["schemas"]


def test_a_port_in_use_is_a_clear_error_and_the_port_is_free_afterwards(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as other:
        port = other.getsockname()[1]
        with pytest.raises(UserError, match=f"cannot listen on 127.0.0.1:{port} .*`listen`"):
            serving(tmp_path, port=port).__enter__()
    with serving(tmp_path, port=port) as site:
        assert site.api.get("health").is_success
    assert not listening(port)
