"""A gateway's clock that leaps ahead, and is put right."""

import pytest

from axislife.ledger import checkpoint_silent
from tests.support.reports import deliver
from tests.support.servicing import DAY, HOUR, NO_GREASING, Watched

BY_TIME = 'lubrication = { distance = "1e6 km", time = "100 day" }'


def set_clock(shop, error):
    shop.wall_error = error
    shop.ledger.correct_clock()
    checkpoint_silent(shop.ledger)
    shop.watch.step()


def grease(shop):
    return shop.status()["lubrication"]["used"]


def test_grease_keeps_the_age_that_a_leap_gave_it_until_it_is_recorded_again(tmp_path):
    shop = Watched(tmp_path, BY_TIME)
    greased = shop.time
    shop.service("lubricated")
    shop.days(20)
    set_clock(shop, 90 * DAY)
    shop.run(60, 1)
    set_clock(shop, 0)
    assert shop.ledger.now() == pytest.approx(shop.time, abs=1)
    assert grease(shop) == pytest.approx(1.1, abs=0.001) and shop.alert("lubrication")["level"] == "critical"
    assert any("ran 90 days ahead" in text for text in shop.status()["warnings"])
    shop.service("lubricated", at=greased)
    assert grease(shop) == pytest.approx(0.2, abs=0.001) and not shop.alert("lubrication")
    assert not shop.status()["warnings"]


def test_a_greasing_that_was_backdated_into_the_leap_still_counts(tmp_path):
    shop = Watched(tmp_path, BY_TIME)
    shop.days(50)
    set_clock(shop, 40 * DAY)
    shop.service("lubricated", at=shop.ledger.now() - 3 * DAY)
    set_clock(shop, 0)
    assert shop.status()["lubrication"]["last"] == shop.status()["node"]["last_seen"]


def test_travel_of_an_outage_stays_after_a_greasing_when_a_leap_is_taken_out_of_it(tmp_path):
    shop = Watched(tmp_path)
    shop.days(1)
    shop.time += 23 * HOUR
    shop.service("lubricated")
    shop.time += HOUR
    set_clock(shop, 30 * DAY)
    deliver(shop.ledger, shop.axis, shop.node.run(DAY, 48_000))
    before = shop.status()["lubrication"]["remaining_km"]
    set_clock(shop, 0)
    assert shop.status()["lubrication"]["remaining_km"] <= before < 60


def test_a_life_alert_that_a_leap_has_raised_holds(tmp_path):
    shop = Watched(tmp_path, NO_GREASING)
    shop.days(7, km=140, weekdays=7)  # the blocks last 350 days more
    set_clock(shop, 340 * DAY)
    set_clock(shop, 0)
    assert "fit it by 2025-12-" in shop.alert("life")["message"]


def test_a_leap_of_many_years_ages_nothing(tmp_path):
    shop = Watched(tmp_path, BY_TIME)
    shop.days(20)
    for error in (70 * 365 * DAY, 0):
        set_clock(shop, error)
        assert grease(shop) == pytest.approx(0.2, abs=0.001)
        assert not shop.alert("life") and not shop.alert("lubrication")
