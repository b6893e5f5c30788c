import json

import pytest

from axislife.errors import UserError
from axislife.maintenance import plant_status, urgency
from axislife.plant import load_plant
from tests.support.reports import Counting, deliver
from tests.support.servicing import DAY, HOUR, NO_GREASING, Shop


def test_a_healthy_axis_has_no_alert_and_shows_its_live_figures(tmp_path):
    shop = Shop(tmp_path)
    shop.work(8)
    shop.run(4, 1, load=750)
    status = shop.status()
    assert status["alerts"] == status["warnings"] == []
    assert status["live"]["speed_m_s"] == 0.25 and status["live"]["loads_N"]["B1"] == 750
    assert json.loads(json.dumps(status, allow_nan=False)) == status


@pytest.mark.parametrize(("km", "level"), [(39_000, None), (40_000, "warning"), (50_000, "critical")])
def test_life_alerts_at_80_and_100_percent(tmp_path, km, level):
    shop = Shop(tmp_path, f'earlier.travel = "{km} km"')
    shop.run(60, 10)
    assert shop.alerts() == [("life", level, name) for name in ("A1", "A2", "B1", "B2") if level]


def test_life_alerts_within_the_lead_time_and_says_by_when(tmp_path):
    shop = Shop(tmp_path, NO_GREASING + '[alerts]\nlife.lead = "30 year"')
    shop.work(7)
    assert shop.alerts()[0] == ("life", "warning", "A1") and ("life", "warning", "screw") not in shop.alerts()
    assert "fit it by 2048-12-" in shop.status()["alerts"][0]["message"]


@pytest.mark.parametrize(("load", "level"), [(14_000, None), (16_000, "warning"), (31_000, "critical")])
def test_overload_is_a_static_safety_below_the_limit(tmp_path, load, level):
    shop = Shop(tmp_path)
    shop.run(100, 50)
    shop.run(1, 0.0001, load)
    assert [alert for alert in shop.alerts() if alert[2] == "A1"] == [("overload", level, "A1")] * bool(level)


def test_off_spec_for_a_mean_load_above_half_of_c(tmp_path):
    shop = Shop(tmp_path)
    shop.run(10, 1, 5100)
    assert shop.alerts() == [("off_spec", "warning", name) for name in ("A1", "A2", "B1", "B2")]


def test_off_spec_for_mostly_short_strokes(tmp_path):
    shop = Shop(tmp_path)
    shop.node.totals.short_strokes = 60
    shop.run(100, 1, strokes=100)
    assert shop.alerts() == [("off_spec", "warning", None)]


def test_off_spec_for_a_week_after_the_screw_passed_its_critical_speed(tmp_path):
    shop = Shop(tmp_path)
    shop.run(10, 5)
    assert shop.alerts() == [("off_spec", "warning", "screw")]
    assert "critical speed" in shop.status()["alerts"][0]["message"]
    shop.work(8)
    assert shop.alerts() == []


def test_a_jump_is_a_sensor_fault_for_a_week(tmp_path):
    shop = Shop(tmp_path)
    shop.node.totals.jumps = 1
    shop.work(1)
    assert shop.alerts() == [("sensor", "warning", None)]
    shop.work(7)
    assert shop.alerts() == []


def test_a_silent_node_gets_worse_and_has_no_live_figures(tmp_path):
    shop = Shop(tmp_path)
    shop.run(10, 1)
    shop.time += HOUR
    assert shop.alerts() == [("silent", "warning", None)]
    assert shop.status()["live"] == {"speed_m_s": None, "loads_N": {}}
    shop.time += 7 * DAY
    assert shop.alerts() == [("silent", "critical", None)]


def test_wrong_data_and_node_problems_are_alerts_and_warnings(tmp_path):
    shop = Shop(tmp_path)
    shop.run(10, 1)
    shop.send_wrong_data()
    shop.health("The flash is full.")
    status = shop.status()
    assert [alert["kind"] for alert in status["alerts"]] == ["conflict", "node", "data", "missing"]
    assert {alert["message"] for alert in status["alerts"]} <= set(status["warnings"])
    assert status["node"]["rssi"] == -60 and status["node"]["problems"] == ["The flash is full."]
    assert status["travel_km"] == 0.004 and shop.part()["life_used"] == pytest.approx(0.013 / 50_000)


def test_the_most_urgent_axis_sorts_first(tmp_path):
    shop = Shop(tmp_path, '[axis.idle]\nlike = "x"\n[axis.slow]\nlike = "x"')
    shop.work(14)
    deliver(shop.ledger, shop.plant.axes["slow"], Counting(shop.axis).run(60, 1))
    statuses = plant_status(shop.plant, shop.ledger, shop.time)
    assert [status["axis"] for status in sorted(statuses, key=urgency)] == ["x", "slow", "idle"]


@pytest.mark.parametrize(
    ("text", "key"),
    [
        ("[alerts]\nlife.warning = 80", "alerts.life.warning"),
        ('[alerts]\nlubrication.critical = "50 %"', "alerts.lubrication.warning"),
        ("[alerts]\noverload.critical = 3", "alerts.overload.warning"),
        ('[alerts]\nsilent.warning = "8 day"', "alerts.silent.warning"),
        ('earlier = { travel = "1 km", hours = "1 h" }', "earlier.hours"),
        ('lubrication.parts.scerw = { time = "1 day" }', 'lubrication.parts.scerw.*mean "screw"'),
    ],
)
def test_a_bad_setting_names_its_key(tmp_path, text, key):
    with pytest.raises(UserError, match=key):
        Shop(tmp_path, text)


def test_a_renamed_axis_is_pointed_to_its_history(tmp_path):
    shop = Shop(tmp_path)
    shop.run(60, 10)
    shop.path.write_text(shop.path.read_text().replace("axis.x", "axis.press"))
    [status] = plant_status(load_plant(shop.path), shop.ledger, shop.time)
    assert "run `axislife history plant.toml press rename x`" in status["warnings"][-1]


def test_a_part_fitted_long_before_monitoring_is_not_taken_for_new_in_silence(tmp_path):
    shop = Shop(tmp_path)
    shop.work(8)
    shop.service("replaced", part="screw", at=shop.time - 700 * DAY)
    assert any("before monitoring began" in warning for warning in shop.status()["warnings"])
