"""An encoder that dies looks like an axis at rest."""

import pytest

from axislife.alerts import snooze
from tests.support.servicing import DAY, HOUR, NO_GREASING, NOTIFY, Shop, Watched

STILL = "Warning: Press 7 (x), no travel counted"


def days_until_standstill(shop, **work):
    for day in range(1, 60):
        shop.work(1, km_an_hour=0, **work)
        if shop.alert("standstill"):
            return day
    return None


def test_a_five_day_week_with_long_weekends_raises_none_in_a_year(tmp_path):
    shop = Shop(tmp_path)
    for day in range(365):
        shop.days(1, km=8 * (day % 91 not in (4, 7)))  # Friday and Monday off
        assert not shop.alert("standstill")
    assert days_until_standstill(shop) == 5


@pytest.mark.parametrize("on_at_rest", [True, False], ids=["node always on", "node off with its machine"])
@pytest.mark.parametrize("weekday", range(7))
def test_it_is_raised_within_a_week_of_the_encoder_dying(tmp_path, weekday, on_at_rest):
    shop = Shop(tmp_path)
    shop.work(7 + weekday, on_at_rest=on_at_rest)
    assert days_until_standstill(shop, on_at_rest=on_at_rest) <= 7


def test_an_axis_that_runs_once_a_week_is_judged_by_its_own_pauses(tmp_path):
    shop = Shop(tmp_path)
    shop.days(21, weekdays=1)
    for _ in range(70):
        shop.days(1, weekdays=1)
        assert not shop.alert("standstill")
    assert days_until_standstill(shop) == 7  # 13 days after its last run


@pytest.mark.parametrize(
    ("setting", "day"),
    [
        ('standstill = "2 day"', 2),
        ('[alerts]\nstandstill = "9 day"', 9),
        ("standstill = true\n[alerts]\nstandstill = false", 5),
        ("standstill = false", None),
    ],
)
def test_it_can_be_set_to_a_time_or_turned_off(tmp_path, setting, day):
    shop = Shop(tmp_path, setting)
    shop.days(3)
    assert days_until_standstill(shop) == day


def test_an_encoder_that_flickers_by_a_count_is_still_dead_and_real_travel_clears_it(tmp_path):
    shop = Watched(tmp_path, NO_GREASING)
    shop.days(3)
    for _ in range(6):
        shop.run(DAY, 1e-5)
    assert shop.titles() == [STILL]
    shop.run(60, 1)
    assert shop.titles() == ["Cleared: Press 7 (x), no travel counted"]


def test_a_node_that_is_switched_on_after_a_holiday_has_time_to_move(tmp_path):
    shop = Shop(tmp_path)
    shop.days(5)
    shop.time += 14 * DAY
    shop.run(HOUR)
    assert not shop.alert("standstill")
    shop.run(4 * HOUR)
    assert shop.alert("standstill")


def test_a_shutdown_is_snoozed_ahead_and_is_notified_if_it_outlasts_the_snooze(tmp_path):
    shop = Watched(tmp_path, NO_GREASING)
    shop.days(5)
    snooze(shop.plant, shop.ledger, shop.axis, shop.time, 14 * DAY, kind="standstill")
    assert shop.status()["shutdown_until"] == "2025-01-25T00:00:00Z"
    for _ in range(13):
        shop.days(1, km=0)
        assert shop.titles() == []
    shop.days(2, km=0)
    assert shop.titles() == [STILL] and shop.status()["shutdown_until"] is None


def test_a_dead_encoder_neither_clears_a_life_alert_nor_moves_its_date(tmp_path):
    shop = Watched(tmp_path, NO_GREASING, NOTIFY + 'remind = "1 year"')
    shop.days(28, km=15.625, load=4000, weekdays=7)  # 56 % used, and 22 days left
    assert shop.titles() == ["Warning: Press 7 (x), near the end of its life"]
    due, message = shop.part()["due"], shop.alert("life")["message"]
    assert due.startswith("2025-02-2") and "fit it by 2025-02-2" in message
    titles = []
    for _ in range(40):
        shop.days(1, km=0)
        titles += shop.titles()
        assert shop.alert("life")["message"] == message
    # The second is for the screw, whose date has come near meanwhile.
    assert titles == [STILL, "Warning: Press 7 (x), near the end of its life"] and shop.part()["due"] == due
    shop.service("replaced")
    assert shop.titles() == ["Cleared: Press 7 (x), near the end of its life"]


def test_an_encoder_that_dies_on_the_first_day_keeps_that_days_date(tmp_path):
    shop = Shop(tmp_path)
    shop.work(1)
    due = shop.part()["due"]
    shop.days(10, km=0)
    assert shop.alert("standstill") and due[:7] == shop.part()["due"][:7]
