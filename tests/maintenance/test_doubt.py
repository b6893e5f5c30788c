"""What keeps the figures honest where a clock or a node is out of step."""

import pickle
import random
import re

import pytest

from axislife.errors import UserError
from axislife.maintenance import thin_history
from tests.support.reports import deliver
from tests.support.servicing import AXIS, DAY, NO_GREASING, NOTIFY, Shop, Watched


def test_a_node_under_another_load_model_is_warned_of(tmp_path):
    shop = Shop(tmp_path)
    shop.run(60, 10)
    assert not [text for text in shop.status()["warnings"] if text.kind == "description"]
    shop.describe(AXIS.replace("100 kg", "400 kg"))
    (warning,) = [text for text in shop.status()["warnings"] if "other masses or geometry" in text]
    assert pickle.loads(pickle.dumps(warning)).kind == "description"


def test_lubrication_goes_by_the_nodes_clock_where_the_gateways_stands_still(tmp_path):
    shop = Shop(tmp_path, 'lubrication = { time = "10 day" }')
    shop.run(60, 1)
    shop.service("lubricated")
    shop.wall_error -= 5 * DAY - 60
    shop.run(5 * DAY, 1)
    assert shop.status()["lubrication"]["used"] == pytest.approx(0.5, abs=0.001)


def test_a_shutdown_gives_no_earlier_hours_back(tmp_path):
    shop = Shop(tmp_path, 'earlier.hours = "1432 week"')
    shop.days(14, km=8.16)
    assert shop.part()["life_used"] == pytest.approx(1.17, abs=0.001)
    shop.days(14, km=0)
    assert shop.part()["life_used"] == pytest.approx(1.17, abs=0.001)


def test_a_light_job_gives_no_earlier_travel_back(tmp_path):
    shop = Shop(tmp_path, 'earlier.travel = "25000 km"')
    shop.days(1)
    shop.days(14, load=100)
    assert shop.part()["life_used"] == pytest.approx(0.5, abs=0.001)


def test_within_the_first_kilometre_a_light_job_gives_no_earlier_travel_back(tmp_path):
    shop = Shop(tmp_path, 'earlier.travel = "25000 km"')
    shop.run(10, 4, strokes=3)
    assert any("counts only in part so far" in text for text in shop.status()["warnings"])
    shop.run(60, 296, strokes=297)
    assert shop.part()["life_used"] == pytest.approx(0.5, rel=0.005) and not shop.status()["warnings"][1:]
    shop.run(60, 600, load=100, strokes=600)
    assert shop.part()["life_used"] == pytest.approx(0.5, rel=0.005)


def test_one_hard_stroke_among_the_first_is_not_held_against_the_part(tmp_path):
    shop = Shop(tmp_path, 'earlier.travel = "25000 km"')
    shop.run(10, 2, load=1200, strokes=1)
    for _ in range(12):
        shop.run(10, 2, load=800, strokes=1)
        shop.run(10, 2, load=1142, strokes=1)
    shop.run(600, 2000, strokes=1000)
    assert shop.part()["life_used"] == pytest.approx(0.5, rel=0.02)


@pytest.mark.parametrize("still_days", [0, 70])
def test_thinning_that_was_put_off_changes_no_figure(tmp_path, still_days):
    shop = Shop(tmp_path)
    pick = random.Random(1)
    with shop.ledger.transaction():
        for step in range(8 * 72):
            shop.run(1200 + step % 7, pick.choice([0, 100, 900]), pick.choice([300, 1500]))
            if step == 100:
                shop.service("lubricated", key="a pump's cycle")
    shop.days(still_days, km=0)
    before, points = shop.status(), len(shop.ledger.history.between("x"))
    thin_history(shop.plant, shop.ledger, "x")
    assert shop.status() == before and len(shop.ledger.history.between("x")) < 0.7 * points


def test_one_part_has_its_own_earlier_use(tmp_path):
    own = 'parts = { screw = { travel = "8000 km" }, B2 = { travel = "0 km" }, A2 = { hours = "100 week" } }'
    shop = Shop(tmp_path, f'earlier = {{ travel = "10000 km", {own} }}')
    shop.days(7)
    assert {part["part"]: part["travel_km"] for part in shop.status()["parts"]} == pytest.approx(
        {"A1": 10_040, "A2": 4040, "B1": 10_040, "B2": 40, "screw": 8040}
    )
    assert shop.part("screw")["life_used"] == pytest.approx(8040 / 80_000)
    assert shop.part("B2")["life_used"] == pytest.approx(40 / 50_000)
    with pytest.raises(UserError, match=r'earlier.parts.scerw.*mean "screw"'):
        shop.describe(AXIS + 'earlier.parts.scerw.travel = "1 km"')


def test_a_silence_moves_no_date_and_says_what_was_probably_used(tmp_path):
    shop = Shop(tmp_path)
    shop.days(7)
    before = shop.status()
    assert before["unreported"] is None
    shop.time += 14 * DAY
    after = shop.status()
    assert (after["due"], after["lubrication"]["due"]) == (before["due"], before["lubrication"]["due"])
    assert after["unreported"] == {
        "since": "2025-01-13T00:00:00Z",
        "km": pytest.approx(80),
        "part": "A1",
        "life_used": pytest.approx(120 / 50_000),
        "lubrication_used": pytest.approx(1.2),
    }
    assert "probably run 80.0 km meanwhile" in shop.alert("silent")["message"]


def test_a_week_into_its_season_a_machine_is_alerted_by_its_earliest_date(tmp_path):
    shop = Shop(tmp_path, "standstill = false\n" + NO_GREASING)
    shop.days(7, km=4000, weekdays=7)
    shop.days(140, km=0)
    shop.days(7, km=700, weekdays=7)  # 17,100 km are left, which is 24 days
    assert shop.part()["life_used"] < 0.8 and shop.part()["due"] > "2025-09"
    assert shop.part()["due_earliest"].startswith("2025-07-03")
    assert "fit it by 2025-07-0" in shop.alert("life")["message"]


@pytest.mark.parametrize("reboots", [False, True])
def test_travel_of_an_outage_that_may_have_followed_a_greasing_counts(tmp_path, reboots):
    shop = Shop(tmp_path)
    shop.days(1)
    before = shop.node.run(25 * DAY, closed=reboots)
    shop.time += 25 * DAY
    shop.service("lubricated")
    shop.node = shop.node.next_epoch() if reboots else shop.node
    shop.time += 5 * DAY
    deliver(shop.ledger, shop.axis, *[before] * reboots, shop.node.run(5 * DAY, 120_000))
    assert shop.status()["lubrication"]["used"] == pytest.approx(1.2, abs=0.001)


@pytest.mark.parametrize("has_reported", [True, False])
def test_a_node_that_sends_only_health_falls_silent(tmp_path, has_reported):
    shop = Shop(tmp_path)
    if has_reported:
        shop.run(60, 1)
    for _ in range(5):
        shop.time += 300
        shop.health()
    assert shop.status()["node"]["state"] == "silent"
    assert "connected, but no report has been booked" in shop.alert("silent")["message"]


def test_a_node_that_keeps_its_old_load_model_is_notified(tmp_path):
    shop = Watched(tmp_path)
    shop.run(60, 10)
    shop.describe(AXIS.replace("100 kg", "400 kg") + NOTIFY)
    shop.time += 1
    shop.ledger.descriptions.note(shop.axis, shop.time)
    shop.restart()
    assert not shop.alert("node")  # it has had no chance yet
    titles = []
    for _ in range(3):
        shop.run(60, 10)
        titles += shop.titles()
    assert "Warning: Press 7 (x), node fault" in titles


def test_every_mention_of_an_epoch_comes_with_what_to_do(tmp_path):
    shop = Shop(tmp_path)
    shop.run(10, 1)
    shop.send_wrong_data()
    shop.health("Newer travel waits until the gateway confirms an earlier epoch.")
    status = shop.status()
    texts = {*status["warnings"], *(alert["message"] for alert in status["alerts"])}
    mentions = [text for text in texts if "epoch" in text]
    assert len(mentions) == 3
    assert all(re.search("[Rr]un `axislife epochs|: check that", text) for text in mentions)
