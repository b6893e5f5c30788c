import json

import pytest

from axislife.mechanics.predict import predict
from tests.support.machine import ROOT, axislife
from tests.support.predicting import SPANS, axis_of


def limits(speed="0.5 m/s", **screw):
    duty = {"stroke": "1200 mm", "speed": speed, "acceleration": "2.4 m/s^2"}
    summary = predict(axis_of(actuator={"model": "KR5520A"}, screw={"span": "1300 mm", **screw}, duty=duty))
    return {limit["name"]: limit for limit in summary["limits"]}, summary["warnings"]


def test_the_makers_example():
    found, warnings = limits(buckling_fixing="fixed-fixed")
    printed = {"buckling_load": 11000, "tension": 35300, "critical_speed": 1560}
    assert {name: found[name]["limit"] for name in printed} == pytest.approx(printed, rel=0.01)
    assert (found["dn"]["value"], found["dn"]["limit"]) == pytest.approx((31125, 50000))
    assert found["critical_speed"]["margin"] == pytest.approx(1560 / 1500, rel=0.01)
    assert warnings == []


@pytest.mark.parametrize(
    ("fixing", "euler", "whirl"),
    [("fixed-free", 0.25, 1.875), ("supported-supported", 1, 3.142), ("fixed-supported", 2, 3.927)],
)
def test_the_end_fixing_scales_as_beam_theory_says(fixing, euler, whirl):
    found, clamped = limits(fixing=fixing)[0], limits(fixing="fixed-fixed")[0]
    for name, ratio in (("buckling_load", euler / 4), ("critical_speed", (whirl / 4.73) ** 2)):
        assert found[name]["limit"] / clamped[name]["limit"] == pytest.approx(ratio, rel=0.05)


def test_a_duty_past_a_limit_is_warned_of():
    _, warnings = limits(speed="0.6 m/s")
    assert [warning for warning in warnings if "past its critical speed limit" in warning]


def test_a_follower_is_held_to_its_permissible_load():
    summary = predict(axis_of(guide={"model": "CF12", **SPANS}, masses=[{"mass": "3 t"}]))
    assert "A1 is past its permissible load limit: 7,355 against 7,060 N" in summary["warnings"][0]


@pytest.mark.parametrize(
    ("ratings", "said"),
    [
        ({"C": "500 N", "C0": "500 N"}, None),
        ({"C": "480 N", "C0": "500 N"}, "The mean load on A1 is 51% of C"),
        ({"C": "500 N", "C0": "480 N"}, "A1 has a static safety of only 1.96"),
    ],
)
def test_a_load_too_high_for_the_life_equation_is_warned_of(ratings, said):
    warnings = predict(axis_of(guide=ratings | SPANS))["warnings"]  # 245 N on each block
    assert warnings[0].startswith(said) if said else warnings == []


def test_replay_warns_of_all_that_a_gateway_would_alert_on(tmp_path):
    (tmp_path / "plant.toml").write_text("""
        [axis.x]
        masses = [{ mass = "100 kg" }]
        guide = { C = "400 N", C0 = "300 N", block_length = "1 m", block_span = "2 m", rail_span = "1 m" }
        screw = { model = "BTK2005-2.6", span = "3 m" }
    """)
    result = axislife("replay", tmp_path / "plant.toml", ROOT / "examples" / "table.csv", "--json")
    warnings = " ".join(json.loads(result.stdout)["axes"][0]["warnings"])
    for said in ("critical speed", "static safety", "of C", "strokes are shorter"):
        assert said in warnings


def test_a_screw_without_a_ball_centre_diameter_is_still_held_to_its_dn_limit():
    duty = {"stroke": "1 m", "speed": "0.5 m/s", "acceleration": "2 m/s^2"}
    [warning] = predict(axis_of(screw={"model": "SFNI02510-4"}, duty=duty))["warnings"]
    assert "DN value limit: 75,000 against" in warning


@pytest.mark.parametrize(
    ("screw", "lacking"),
    [
        ({"model": "SFNU01605-4", "span": "2 m"}, "screw.root_diameter"),
        ({"model": "WTF2040-2", "fixing": "fixed-free"}, "screw.span"),
    ],
)
def test_limits_that_were_asked_for_and_cannot_be_checked_are_warned_of(screw, lacking):
    [warning] = axis_of(screw=screw).warnings
    assert f"not checked without {lacking}" in warning


def test_the_table_names_each_limit_and_says_where_overload_goes_unchecked(tmp_path):
    (tmp_path / "plant.toml").write_text("""
        [axis.x]
        masses = [{ mass = "10 kg" }]
        screw = { C = "5 kN", lead = "10 mm", ball_center_diameter = "20 mm", dn_limit = 60000 }
        duty = { stroke = "1 m", speed = "0.25 m/s", acceleration = "1 m/s^2" }
    """)
    printed = axislife("predict", tmp_path / "plant.toml").stdout
    assert "screw DN value: 30,000 of 60,000, margin 2.00" in printed
    assert "no C0, so no check for overload" in printed
