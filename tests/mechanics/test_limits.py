import pytest

from axislife.mechanics.predict import predict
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
