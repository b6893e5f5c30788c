import pytest
from pydantic import TypeAdapter

from axislife.status.plan import GreasingRound, MaintenancePlan
from tests.web.site import AXES, rows, serving

TWINS = AXES.replace("[axis.healthy]", '[axis.healthy]\nlubrication = { time = "35 day" }')


def test_the_plan_and_the_round_are_as_described_and_can_be_narrowed(site):
    for shape, answer in [(MaintenancePlan, site.api.get("plan")), (GreasingRound, site.api.get("round"))]:
        assert TypeAdapter(shape).validate_json(answer.content) == answer.json()
    assert [stop["machine"] for stop in site.api.get("plan").json()["stops"]] == ["Press 7", "=Säge 2"]
    assert [stop["machine"] for stop in site.api.get("plan?machine=press 7").json()["stops"]] == ["Press 7"]
    assert [site.api.get(f"plan?{query}").status_code for query in ("machine=x", "days=-1")] == [404, 422]


def test_the_plan_comes_as_sheets_and_as_a_calendar(site):
    assert [row["action"] for row in rows(site.api.get("plan.csv?machine=Press 7"))][:1] == ["replace"]
    assert rows(site.api.get("spares.csv"))[0]["for"] == "worn screw"
    assert {row["machine"] for row in rows(site.api.get("round.csv"))} == {"'=Säge 2"}
    feed = site.api.get("plan.ics")
    assert feed.headers["Content-Type"] == "text/calendar; charset=utf-8"
    vobject = pytest.importorskip("vobject")
    assert "Press 7, worn: Replace screw" in [
        each.summary.value for each in vobject.readOne(feed.text).vevent_list
    ]


def test_a_whole_round_is_recorded_at_once_or_not_at_all(tmp_path):
    with serving(tmp_path, axes=TWINS) as site:
        names = [point["name"] for point in site.api.get("round").json()["points"]]
        assert sorted(names) == ["dry", "healthy", "worn"]
        for refused in ([*names, "gone"], [], names * 1000):
            assert site.api.post("round", json={"greased": refused}).status_code == 422
        assert site.api.get("service").json()["entries"] == []
        answer = site.api.post("round", json={"greased": names, "who": "Early shift"})
        assert [(entry["axis"], entry["who"]) for entry in answer.json()["entries"]] == [
            (name, "Early shift") for name in names
        ]
        assert site.api.get("round").json()["points"] == []
