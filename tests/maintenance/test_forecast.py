import time
from datetime import datetime

import pytest
from pytest import approx

from axislife.history.decisions import changed
from axislife.history.settling import settle
from axislife.maintenance import rated_history
from tests.support.reports import deliver
from tests.support.servicing import AXIS, DAY, HOUR, MONDAY, NO_GREASING, WEEK, Shop

# One shift of 40 km a week uses up a block's 50,000 km in this many hours.
ONE_SHIFT_H = 50_000 / 40 * 168


def expected_hours(shop, faster=1):
    return (1 - shop.part()["life_used"]) * ONE_SHIFT_H / faster


@pytest.mark.parametrize("doubled", [{"hours": 16}, {"load": 1000 * 2 ** (1 / 3)}], ids=["shift", "load"])
def test_the_due_date_follows_a_doubled_duty_within_four_weeks(tmp_path, doubled):
    shop = Shop(tmp_path)
    shop.days(26 * 7, km=16 * 8)
    assert shop.part()["remaining_h"] == approx(expected_hours(shop, 16), rel=0.01)
    shop.work(28, km_an_hour=16, **doubled)
    part, then = shop.part(), shop.time
    while shop.part()["life_used"] < 1:
        shop.days(2, km=16 * doubled.get("hours", 8), load=doubled.get("load", 1000))
    due = datetime.fromisoformat(part["due"]).timestamp()
    assert due - then == approx(shop.time - then, rel=0.03)
    assert part["due_earliest"] <= part["due"] < part["due_latest"]


def test_the_remaining_distance_is_at_the_recent_load(tmp_path):
    shop = Shop(tmp_path)
    shop.work(56)
    shop.work(28, load=2000)
    part = shop.part()
    assert part["remaining_km"] == approx((1 - part["life_used"]) * 50_000 / 8)


@pytest.mark.parametrize("on_at_rest", [True, False])
def test_idle_weekends_do_not_swing_it(tmp_path, on_at_rest):
    shop = Shop(tmp_path)
    shop.work(8, on_at_rest=on_at_rest)
    for _ in range(4 * 35):
        shop.work(0.25, on_at_rest=on_at_rest)
        assert shop.part()["remaining_h"] == approx(expected_hours(shop), rel=0.03)


def test_too_little_history_is_said_and_not_guessed(tmp_path):
    shop = Shop(tmp_path)
    assert "never reported" in shop.status()["warnings"][0]
    assert shop.status()["node"]["state"] == "never"
    shop.work(0.9)
    assert shop.part()["remaining_km"] == approx(50_000 - 8)
    assert shop.part()["remaining_h"] is None and shop.part()["due"] is None
    assert "too little history" in shop.status()["warnings"][0]
    shop.work(2)
    assert shop.part()["due"]
    assert "only 2 day(s)" in shop.status()["warnings"][0]


def test_an_axis_that_is_known_to_be_idle_has_no_due_date_but_an_earliest_one(tmp_path):
    shop = Shop(tmp_path, "standstill = false")
    shop.work(7)
    shop.work(30, hours=0)
    part = shop.part()
    assert part["due"] is None and part["due_latest"] is None and part["due_earliest"]
    assert "has not moved" in shop.status()["forecast"]["note"]


def test_a_silence_does_not_lengthen_the_forecast(tmp_path):
    shop = Shop(tmp_path)
    shop.work(35)
    before = shop.part()["remaining_h"]
    shop.work(21, online=False)
    assert shop.part()["remaining_h"] == before


@pytest.mark.parametrize("weeks", [3, 9])
@pytest.mark.parametrize("on_at_rest", [True, False])
def test_a_backlog_is_no_burst_of_wear(tmp_path, weeks, on_at_rest):
    shop = Shop(tmp_path, NO_GREASING)
    shop.work(35, on_at_rest=on_at_rest)
    epochs = shop.work(7 * weeks, online=False, on_at_rest=on_at_rest)
    for report in [*epochs, shop.node.run(1)]:
        shop.time += 1
        deliver(shop.ledger, shop.axis, report)
    assert shop.status()["travel_km"] == approx(40 * (5 + weeks))
    assert shop.part()["remaining_h"] == approx(expected_hours(shop), rel=0.05)
    arrived = shop.time
    # Also while the window's start passes through the silence, and through the moment of arrival.
    for days in (3, 7, 14, 28):
        shop.work(days - (shop.time - arrived) / DAY, on_at_rest=on_at_rest)
        shop.time -= 3 * (days in (7, 28))
        shop.run(1)
        assert shop.part()["remaining_h"] == approx(expected_hours(shop), rel=0.1)
        assert shop.part()["due_earliest"] > "2044"


@pytest.mark.parametrize("step", [-2 * HOUR, -10 * DAY, -400 * DAY, "1970"])
def test_a_clock_that_steps_back_corrupts_no_forecast(tmp_path, step):
    shop = Shop(tmp_path)
    shop.work(35)
    due = shop.part()["due"]
    shop.wall_error = -shop.time if step == "1970" else step
    assert shop.part()["due"] == due
    for _ in range(7 * 24 * 6):
        working = (shop.time - MONDAY) % DAY < 8 * HOUR and (shop.time - MONDAY) % WEEK < 5 * DAY
        with shop.ledger.transaction():
            shop.run(600, 1000 / 6 * working)
    assert shop.part()["remaining_h"] == approx(expected_hours(shop), rel=0.1)
    assert shop.status()["lubrication"]["remaining_days"] == approx(180 - 42)


def test_a_ledger_begun_in_1970_gets_its_dates_once_the_clock_is_set(tmp_path):
    shop = Shop(tmp_path)
    shop.wall_error = -MONDAY
    shop.work(14)
    shop.run(1)
    hours = shop.part()["remaining_h"]
    assert hours == approx(expected_hours(shop), rel=0.03) and shop.part()["due"] is None
    shop.wall_error = 0
    shop.ledger.correct_clock()
    assert shop.part()["remaining_h"] == approx(hours, rel=0.03) and shop.part()["due"] > "2048"
    assert shop.status()["lubrication"]["remaining_days"] == approx(166)


def test_a_node_that_runs_faster_than_the_clock_is_forecast_by_its_own_time(tmp_path):
    shop = Shop(tmp_path, start=time.time())
    for _ in range(20):
        shop.time += 1
        deliver(shop.ledger, shop.axis, shop.node.run(DAY, 24_000))
    assert shop.part()["remaining_h"] == approx(50_000 - 480, rel=0.001)


def test_reliability_shortens_the_forecast(tmp_path):
    shop = Shop(tmp_path, 'reliability = "99 %"')
    shop.work(14)
    assert shop.part()["remaining_km"] == approx(50_000 * 0.25 - 80)


@pytest.mark.parametrize(("earlier", "km"), [('travel = "10000 km"', 10_000), ('hours = "16800 h"', 4_000)])
def test_earlier_use_counts_at_the_measured_load_until_a_replacement(tmp_path, earlier, km):
    shop = Shop(tmp_path, f"earlier = {{ {earlier} }}")
    assert any("no load has been measured" in text for text in shop.status()["warnings"])
    shop.work(7)
    assert shop.part()["life_used"] == approx((km + 40) / 50_000)
    shop.service("replaced", part="A1")
    assert shop.part()["life_used"] == 0 and shop.part("A2")["life_used"] == approx((km + 40) / 50_000)


def test_rated_history_is_the_status_of_its_time_whatever_comes_later(tmp_path):
    shop = Shop(tmp_path)
    shop.work(20)
    then, checkpoints = shop.status(), shop.ledger.history.between("x")[::-40][::-1]
    points = list(rated_history(shop.ledger, shop.axis, checkpoints))
    assert points[-1] == {"time": shop.time} | {key: then[key] for key in points[-1] if key != "time"}
    shop.work(3, load=3000)
    shop.service("replaced")
    assert list(rated_history(shop.ledger, shop.axis, checkpoints)) == points


def test_lighter_loads_from_before_a_change_of_the_machine_lengthen_nothing(tmp_path):
    shop = Shop(tmp_path)
    settle(shop.ledger, shop.axis)
    shop.days(28, weekdays=7)
    shop.run(1, closed=True)
    shop.time += 1
    shop.describe(AXIS.replace("100 kg", "200 kg"))
    shop.node = shop.node.next_epoch(shop.axis)
    settle(shop.ledger, shop.axis)
    changed(shop.ledger, shop.axis)
    shop.days(1, load=2000, weekdays=7)
    part = shop.part()
    assert part["remaining_km"] == approx((1 - part["life_used"]) * 50_000 / 8)
    assert part["remaining_h"] == approx(part["remaining_km"] / 8 * 24, rel=0.01)
