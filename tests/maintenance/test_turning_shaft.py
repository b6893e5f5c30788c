"""A shaft that turns while its axis stands still."""

import pytest

from axislife.plan.horizon import moment
from tests.support.servicing import DAY, NO_GREASING, Shop, Watched

# Under 1 kN the bearing lasts 8e9 turns, which at 1000 rpm are 5,556 days.
SHAFT = 'bearing = { C = "20 kN", C0 = "60 kN" }\nrotation = { speed = "1000 rpm" }\n'
DAYS = 8e9 / (1000 * 1440)


@pytest.mark.parametrize("standstill", ["", "standstill = false"])
@pytest.mark.parametrize("first_km", [0, 1])
def test_a_shaft_that_only_turns_has_a_due_date(tmp_path, standstill, first_km):
    shop = Shop(tmp_path, SHAFT + standstill)
    start = shop.time
    shop.run(600, 1000 * first_km)
    for _ in range(35):
        shop.run(DAY)
    bearing = shop.part("bearing")
    assert bearing["life_used"] == pytest.approx(35 / DAYS, rel=0.01)
    assert moment(bearing["due_earliest"]) <= moment(bearing["due"]) <= start + DAYS * DAY + 600
    if standstill or not first_km:  # else the dates are as if it had travelled on
        assert moment(bearing["due"]) == pytest.approx(start + DAYS * DAY, abs=DAY)
        assert shop.part("screw")["due"] is None
        assert "only the parts that this wears have a date" in shop.status()["forecast"]["note"]


def test_a_light_job_that_lowers_the_load_on_the_turns_gives_no_life_back(tmp_path):
    shop = Watched(tmp_path, SHAFT + NO_GREASING + "standstill = false")
    shop.run(600, 1000, 4000)
    shop.days(round(1.1 * DAYS / 4**3), km=0)
    shop.notices()
    shop.days(5, load=300)
    assert shop.part("bearing")["life_used"] == pytest.approx(1.1, abs=0.02)
    assert ("life", "critical", "bearing") in shop.alerts()
    shop.service("replaced", part="bearing")
    shop.days(1, load=300)
    assert shop.part("bearing")["life_used"] < 0.001 and not shop.alert("life")
