"""Under 10 kN a block lasts 50 km and the screw 80 km, so at 1 km a day the dates can be worked by hand."""

import csv
import io
import json
import time

import pytest

from axislife.cli import main
from axislife.errors import UserError
from axislife.maintenance import iso, plant_status, service_entries
from axislife.plan.greasing_round import make_round, record_round
from axislife.plan.horizon import Horizon, moment
from axislife.plan.ical import calendar_feed
from axislife.plan.schedule import make_plan
from tests.support.reports import Counting, deliver
from tests.support.servicing import AXIS, DAY, NO_GREASING, Shop

BLOCKS = ["A1", "A2", "B1", "B2"]
GREASE_EACH_20_KM = 'lubrication = { distance = "20 km" }\n'


def worked(folder, more=NO_GREASING, days=14, text=None, load=10_000, **start):
    shop = Shop(folder, more, **start)
    if text:
        shop.describe(text + more)
        shop.node = Counting(shop.axis)
    deliver(shop.ledger, shop.axis, shop.node.run(0))
    for _ in range(days):
        shop.run(DAY, 1000, load)
    return shop


def statuses(shop):
    return plant_status(shop.plant, shop.ledger, shop.time)


def plan_of(shop, days=92, **options):
    return make_plan(shop.plant, statuses(shop), Horizon(shop.time, days), **options)


def days_to(shop, stamp):
    return round((moment(stamp) - shop.time) / DAY)


def stops(shop, **options):
    return [
        (days_to(shop, stop["date"]), [job["id"].removeprefix("x/") for job in stop["jobs"]])
        for stop in plan_of(shop, **options)["stops"]
    ]


def orders(shop, **options):
    return [
        (order["description"], order["quantity"], days_to(shop, order["order_by"]), order["late"])
        for order in plan_of(shop, **options)["spares"]
    ]


def test_jobs_that_fall_close_together_are_brought_forward_into_one_stop(tmp_path):
    shop = worked(tmp_path)
    blocks = [f"replace/{name}" for name in BLOCKS]
    assert stops(shop) == [(36, blocks), (66, ["replace/screw"])]
    assert stops(shop, group_days=31) == [(36, [*blocks, "replace/screw"])]
    assert stops(shop, days=40) == [(36, blocks)]
    assert stops(shop, days=30) == []


def test_spares_are_ordered_a_lead_time_before_their_stop_even_if_that_is_past_the_horizon(tmp_path):
    shop = worked(tmp_path)
    block, screw = "block for x, C 10.0 kN", "screw for x, C 20.0 kN"
    assert orders(shop, days=5) == []
    assert orders(shop, days=10) == [(block, 4, 6, False)]
    assert orders(shop, days=40) == [(block, 4, 6, False), (screw, 1, 36, False)]
    # The second set of blocks is needed on day 86, and the screw is fitted early with the first.
    assert orders(shop, days=70, group_days=31) == [(block, 8, 6, False), (screw, 1, 6, False)]


def test_overdue_work_is_planned_for_now_and_its_parts_are_late(tmp_path):
    shop = worked(tmp_path, days=56)
    first = plan_of(shop, days=0)["stops"][0]
    assert (first["date"], [job["overdue"] for job in first["jobs"]]) == (iso(shop.time), [True] * 4)
    assert orders(shop, days=0)[0][1:] == (4, 0, True)


def test_a_replacement_goes_by_the_earliest_date_of_the_forecast(tmp_path):
    shop = worked(tmp_path, days=21, load=1000)
    for _ in range(7):
        shop.run(DAY, 1000, 10_000)
    assert days_to(shop, shop.part()["due_earliest"]) == 43
    assert stops(shop)[0][0] == 43


def test_an_actuator_is_one_spare_for_all_its_parts(tmp_path):
    text = '[axis.x]\nmasses = [{ mass = "10 kg" }]\nactuator = { model = "KR4620A" }\n'
    shop = worked(tmp_path, text=text, load=30_000)
    [order] = plan_of(shop, days=0)["spares"]
    [use] = order["uses"]
    times = max(job["times"] for job in plan_of(shop, days=30)["stops"][0]["jobs"])
    assert (order["model"], order["quantity"], len(use["parts"])) == ("KR4620A", times, 3)


def test_greasing_says_how_often_it_recurs(tmp_path):
    shop = worked(tmp_path, GREASE_EACH_20_KM, load=1000)
    [stop] = plan_of(shop)["stops"]
    [job] = stop["jobs"]
    assert (days_to(shop, job["due"]), round(job["every_days"]), job["times"]) == (6, 20, 5)


def test_what_has_no_date_is_said_and_not_left_out(tmp_path):
    shop = worked(tmp_path, NO_GREASING + '[axis.new]\nlike = "x"\n', load=20_000, days=1)
    said = [(note["axis"], note["message"]) for note in plan_of(shop)["notes"]]
    assert any(axis == "x" and "static safety" in message for axis, message in said)
    assert any(axis == "new" and "never reported" in message for axis, message in said)


def test_a_round_has_only_the_parts_that_are_due_and_recording_it_greases_only_those(tmp_path):
    shop = worked(tmp_path, 'lubrication.parts.guide = { distance = "20 km" }\n', load=1000)
    greasing = make_round(statuses(shop), Horizon(shop.time, 14))
    [point] = greasing["points"]
    assert (point["name"], greasing["grease_cc"], greasing["unknown_quantities"]) == ("x:A1,A2,B1,B2", 9.6, 0)
    record_round(shop.plant, shop.ledger, [point["name"]], who="Early shift")
    assert [shop.part(name)["lubrication"]["used"] for name in ("B2", "screw")] == pytest.approx(
        [0, 0.14], abs=1e-6
    )


@pytest.mark.parametrize("wrong", ["y", "x:Z9", "x:"])
def test_a_round_with_one_wrong_name_records_nothing(tmp_path, wrong):
    shop = worked(tmp_path, days=1)
    with pytest.raises(UserError, match="has no"):
        record_round(shop.plant, shop.ledger, ["x", wrong])
    assert service_entries(shop.ledger) == []


def events(shop, site=None):
    """As read by vobject, which shares no code with the library that writes the feed."""
    vobject = pytest.importorskip("vobject")
    feed = calendar_feed(plan_of(shop), site)
    assert max(map(len, feed.split(b"\r\n"))) <= 75
    return {event.uid.value: event for event in vobject.readOne(feed.decode()).vevent_list}


def test_both_screws_of_a_pair_are_ordered(tmp_path):
    pair = AXIS.replace('screw = { C = "20 kN",', 'screw = { count = 2, C = "20 kN",')
    assert [order[1] for order in orders(worked(tmp_path, text=pair), days=40) if "screw" in order[0]] == [2]


def test_what_a_pump_greases_is_planned_only_once_the_pump_has_stopped(tmp_path):
    shop = worked(tmp_path, GREASE_EACH_20_KM, load=1000)
    shop.service("lubricated", key="17")
    assert stops(shop) == []
    for _ in range(11):
        shop.run(DAY, 1000)
    assert stops(shop) == [(9, ["grease/A1"])]


def test_the_calendar_keeps_a_machines_name_whole(tmp_path):
    machine = "Sägewerk Süd, Halle 3; «Presse» \\ née à Besançon, größte Fräse überhaupt\nEND:VEVENT"
    shop = worked(tmp_path, text=AXIS.replace('"Press 7"', json.dumps(machine)))
    jobs = [event for event in events(shop).values() if "Replace" in event.summary.value]
    assert [event.location.value for event in jobs] == [machine] * 5
    assert jobs[0].summary.value == f"{machine}, x: Replace A1"


def test_events_keep_their_identity_when_their_dates_move_and_differ_between_sites(tmp_path):
    shop = worked(tmp_path, GREASE_EACH_20_KM)
    before = events(shop)
    shop.service("lubricated")
    for _ in range(7):
        shop.run(DAY, 1500, 10_000)
    after = events(shop)
    assert after.keys() == before.keys() and len(after) == 8
    assert all(after[uid].dtstart.value != before[uid].dtstart.value for uid in after)
    assert not after.keys() & events(shop, "north").keys()


def test_the_command_plans_exports_and_records_the_round_that_it_printed(tmp_path, capsys):
    text = AXIS.replace('"Press 7"', '"=Press\\u001b 7"')
    shop = worked(tmp_path, GREASE_EACH_20_KM, text=text, start=time.time() - 14 * DAY)

    def plan(*words):
        assert main(["plan", str(shop.path), *words]) == 0
        return capsys.readouterr().out

    printed = plan()
    assert "Grease A1, A2, B1, B2 (2.4 cc each); screw" in printed and "about every 20 days" in printed
    assert "8 × block for x" in printed and "\x1b" not in printed
    assert len(json.loads(plan("--json", "--days", "40"))["stops"]) == 2
    rows = list(csv.DictReader(io.StringIO(plan("--csv").removeprefix("\ufeff"))))
    assert (rows[0]["machine"][:3], rows[0]["action"], rows[0]["grease_cc"]) == ("'=P", "grease", "2.4")
    assert plan("--ics").count("BEGIN:VEVENT") == 8
    command = plan("--round").splitlines()[-1].split()
    assert "Recorded entry 1: x, all parts" in plan(*command[3:])
    assert plan("--round").startswith("No greasing is due")
    assert main(["plan", str(shop.path), "--machine", "Lathe"]) == 2
