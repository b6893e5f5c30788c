import json
import tracemalloc

import pytest
from pytest import approx

from axislife.errors import UserError
from axislife.ledger import ServiceFilter
from axislife.maintenance import (
    parse_time,
    pump_cycles,
    record_cycle,
    service_entries,
    stream_service,
    undo_service,
)
from tests.support.reports import deliver
from tests.support.servicing import AXIS, DAY, HOUR, MONDAY, Shop


def test_lubrication_is_due_by_distance_or_time_whichever_comes_first(tmp_path):
    busy, idle = Shop(tmp_path / "busy"), Shop(tmp_path / "idle")
    busy.work(14)
    assert busy.status()["lubrication"] == {
        "used": approx(0.8),
        "remaining_km": approx(20),
        "remaining_days": approx(166),
        "due": "2025-01-23T12:00:00Z",
        "last": None,
    }
    assert "A1, A2, B1, B2 (2.4 cc each) and screw by 2025-01-2" in busy.status()["alerts"][0]["message"]
    idle.run(60, 1)
    idle.run(181 * DAY)
    assert idle.alerts() == [("lubrication", "critical", None), ("standstill", "warning", None)]
    assert idle.status()["lubrication"]["due"] == "2025-07-05T00:00:00Z"


def test_a_part_has_its_own_interval_and_its_own_greasing(tmp_path):
    shop = Shop(tmp_path, 'lubrication.parts = { guide = { distance = "400 km" }, B2 = { time = "20 day" } }')
    shop.work(14)
    used = {part["part"]: part["lubrication"]["used"] for part in shop.status()["parts"]}
    assert used == approx({"A1": 0.2, "A2": 0.2, "B1": 0.2, "B2": 0.7, "screw": 0.8})
    assert "Grease screw by" in shop.status()["alerts"][0]["message"]
    shop.service("lubricated", part="SCREW")
    assert shop.alerts() == [] and shop.status()["lubrication"]["used"] == approx(0.7)


def test_greasing_never_resets_fatigue(tmp_path):
    shop = Shop(tmp_path)
    shop.work(14)
    shop.service("lubricated")
    assert shop.status()["lubrication"]["used"] == approx(0, abs=1e-6)
    assert shop.part()["life_used"] == approx(80 / 50_000)


def test_a_replacement_starts_one_part_afresh_and_keeps_the_old_one_as_it_was_rated(tmp_path):
    shop = Shop(tmp_path)
    shop.work(14)
    shop.run(1, 0.001, load=35_000)
    old = shop.part("screw")
    assert ("overload", "warning", "screw") in shop.alerts()
    shop.service("replaced", part="screw", who="Ana", note="noisy")
    shop.describe(AXIS.replace('C = "20 kN"', 'C = "40 kN"'))
    shop.run(10, 1, load=500)
    new = shop.part("screw")
    assert new["life_used"] == approx(0.001 / (80**3 * 10)) and new["peak_load_N"] == 500
    assert new["lubrication"]["used"] < 0.001 and new["due"] is not None
    assert shop.part()["peak_load_N"] == 35_000 and shop.part()["lubrication"]["used"] > 0.8
    assert shop.status()["travel_km"] == approx(80.001, abs=1e-5)
    assert ("overload", "warning", "screw") not in shop.alerts()
    (entry,) = service_entries(shop.ledger)
    assert (entry["who"], entry["note"], entry["old_parts"]) == ("Ana", "noisy", [old])


def test_what_arrives_at_once_just_after_a_replacement_belongs_to_the_new_part(tmp_path):
    shop = Shop(tmp_path)
    shop.run(100, 50, closed=True)
    shop.service("replaced", part="guide")
    shop.time += 2
    deliver(shop.ledger, shop.axis, shop.node.next_epoch().run(5 * HOUR, 7000, closed=True))
    assert shop.part("B2")["travel_km"] == 7 and shop.part("screw")["travel_km"] == 7.05


@pytest.mark.parametrize("action", ["lubricated", "replaced"])
@pytest.mark.parametrize("online", [True, False])
def test_a_backdated_entry_gives_the_figures_of_one_made_at_the_time(tmp_path, action, online):
    prompt, late = Shop(tmp_path / "prompt"), Shop(tmp_path / "late")
    for shop in (prompt, late):
        shop.work(7, load=3000)
        shop.work(2.125, online=online, hours=24, weekends=True)
    at = late.time
    first = prompt.service(action)
    for shop in (prompt, late):
        shop.work(3, online=online, hours=24, weekends=True)
        shop.work(1)
    second = late.service(action, at=at)
    for key in ("life_used", "remaining_h", "travel_km", "peak_load_N"):
        assert late.part()[key] == approx(prompt.part()[key])
    assert late.status()["lubrication"]["used"] == approx(prompt.status()["lubrication"]["used"])
    assert late.status()["lubrication"]["used"] == approx(0.72 if online else 0.73, abs=0.009)
    if online:
        assert [p["life_used"] for p in second["old_parts"]] == [p["life_used"] for p in first["old_parts"]]


def test_an_older_entry_does_not_displace_a_newer_one(tmp_path):
    shop = Shop(tmp_path)
    shop.work(14)
    shop.service("lubricated")
    shop.service("lubricated", at=MONDAY - 30 * DAY)
    assert shop.status()["lubrication"]["remaining_km"] == 100


@pytest.mark.parametrize("action", ["lubricated", "replaced"])
def test_undoing_restores_the_figures_and_keeps_the_entry(tmp_path, action):
    shop = Shop(tmp_path)
    shop.work(14, load=2000)
    before = shop.part()
    entry = shop.service(action)
    undo_service(shop.ledger, "x", entry["id"], shop.time, "Bo")
    assert shop.part()["life_used"] == before["life_used"] and shop.part()["peak_load_N"] == 2000
    assert shop.part()["lubrication"]["used"] == before["lubrication"]["used"]
    assert [(entry["undone_by"], entry["revision"]) for entry in service_entries(shop.ledger)] == [("Bo", 2)]
    for axis, number, problem in [
        ("x", 1, "already"),
        ("y", 1, "no service entry"),
        ("x", 2**70, "no service"),
    ]:
        with pytest.raises(UserError, match=problem):
            undo_service(shop.ledger, axis, number, shop.time)


@pytest.mark.parametrize(
    ("details", "problem"),
    [
        ({"at": MONDAY + HOUR}, "in the future"),
        ({"at": 1e18}, "in the future"),
        ({"part": "C7"}, 'no part "C7"'),
        ({"part": ""}, 'no part ""'),
        ({"note": "x" * 2001}, "limit of 2000"),
        ({"who": "\x1b[2J"}, "control character"),
    ],
)
def test_a_bad_entry_is_refused_and_nothing_is_recorded(tmp_path, details, problem):
    shop = Shop(tmp_path)
    with pytest.raises(UserError, match=problem):
        shop.service("replaced", **details)
    assert service_entries(shop.ledger) == []


def test_times_as_people_type_them():
    assert parse_time("2025-01-06T01:00+01:00", 0) == parse_time(" 2025-01-06 00:00z", 0) == MONDAY
    assert parse_time("3 days ago", MONDAY) == MONDAY - 3 * DAY
    for text in ("01/02/2025", "1970-01-01", "0001-01-01", "2025-02-30", "5 kg ago", ""):
        with pytest.raises(UserError):
            parse_time(text, MONDAY)


def cycle(shop, retained=False, **message):
    return record_cycle(shop.ledger, shop.axis, json.dumps({"v": 1} | message).encode(), retained, shop.time)


def test_a_pumps_repeated_message_counts_once(tmp_path):
    shop = Shop(tmp_path)
    shop.work(7)
    first = cycle(shop, id=17)
    shop.work(7)
    assert cycle(shop, id=17, retained=True) == cycle(shop, id="17") == first
    assert shop.status()["lubrication"]["used"] == approx(0.4)
    cycle(shop, id=18, part="screw")
    assert shop.part("screw")["lubrication"]["used"] == 0 and len(service_entries(shop.ledger)) == 2


@pytest.mark.parametrize(
    "message",
    [
        {},
        {"id": " "},
        {"id": True},
        {"id": 1, "v": 2},
        {"id": 1, "part": 3},
        {"id": 1, "prat": "A1"},
        {"id": "x" * 2000},
    ],
)
def test_a_pumps_bad_message_is_refused(tmp_path, message):
    with pytest.raises(UserError):
        cycle(Shop(tmp_path), **message)


def test_the_whole_log_streams_in_the_memory_of_one_page(tmp_path):
    def peak_while_streaming(count):
        with shop.ledger.transaction():
            for _ in range(count - len(ids)):
                shop.time += 1800 * (len(ids) % 3 == 0)  # pages end among entries of one time, too
                ids.append(cycle(shop, id=len(ids))["id"])
        tracemalloc.start()
        entries = stream_service(shop.ledger, ServiceFilter("x"))
        assert all(entry["id"] == number for entry, number in zip(entries, reversed(ids), strict=True))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    shop, ids = Shop(tmp_path), []
    assert 1.3 * peak_while_streaming(1100) > peak_while_streaming(4400)
    shop.service("replaced", part="screw")
    assert [entry["action"] for entry in stream_service(shop.ledger, ServiceFilter(pump=False))] == [
        "replaced"
    ]
    assert [line["cycles"] for line in pump_cycles(shop.ledger, "x")] == [4400]
