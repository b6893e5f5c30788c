"""Each factor of the life equation, against figures worked by hand."""

import pytest

from axislife.mechanics.duty import planned_wear
from axislife.mechanics.predict import predict
from axislife.mechanics.rating import caveats, rate
from tests.support.predicting import CREEP, SPANS, G, axis_of, predicted

GUIDE = {"C": "10 kN", "C0": "20 kN", **SPANS}
SCREW = {"C": "10 kN", "C0": "20 kN", "lead": "10 mm"}
LOAD = 100 * G / 4
LIFE = (10000 / LOAD) ** 3 * 50


def life(guide=(), **keys):
    return predicted(guide=GUIDE | dict(guide), **keys)["A1"]["life_km"]


@pytest.mark.parametrize("mounting", ["horizontal", "inverted", "wall"])
def test_a_centred_mass_loads_four_way_blocks_alike_in_any_mounting(mounting):
    assert life(mounting=mounting) == pytest.approx(LIFE)


def test_rollers_have_their_own_exponent_and_rated_distance():
    assert life({"element": "roller"}) == pytest.approx((10000 / LOAD) ** (10 / 3) * 100)


@pytest.mark.parametrize(("blocks", "fc"), [(2, 0.81), (3, 0.72), (4, 0.66), (5, 0.61), (6, 0.6)])
def test_blocks_in_close_contact_lose_the_contact_factor(blocks, fc):
    part = predicted(guide=GUIDE | {"close_contact": True, "blocks_per_rail": blocks})["A1"]
    load = 100 * G / 2 / blocks
    assert part["life_km"] == pytest.approx((fc * 10000 / load) ** 3 * 50)
    assert part["static_safety"] == pytest.approx(fc * 20000 / load, rel=1e-4)


@pytest.mark.parametrize(
    ("speed", "fw"), [("0.25 m/s", 1.2), ("0.26 m/s", 1.5), ("60 m/min", 1.5), ("2 m/s", 2), ("3 m/s", 3.5)]
)
def test_the_load_factor_follows_the_top_speed(speed, fw):
    assert life(load_factor=None, max_speed=speed) == pytest.approx(LIFE / fw**3)


def test_the_load_factor_with_no_speed_known():
    assert axis_of(guide=GUIDE, load_factor=None, duty=None).table.fw == 1.5


@pytest.mark.parametrize(
    ("reliability", "a1"),
    [(90, 1), (93, 0.64), ("95 %", 0.64), (96, 0.55), (0.97, 0.47), (98, 0.37), (99, 0.25)],
)
def test_reliability_shortens_the_life(reliability, a1):
    assert life(reliability=reliability) == pytest.approx(a1 * LIFE)


def test_hardness_and_temperature_lower_both_ratings_and_a_part_may_have_its_own():
    keys = {"hardness_factor": 0.8, "temperature_factor": 0.9}
    part = predicted(guide=GUIDE, **keys)["A1"]
    assert part["life_km"] == pytest.approx(0.72**3 * LIFE)
    assert part["static_safety"] == pytest.approx(0.72 * 20000 / LOAD, rel=1e-4)
    assert life({"hardness_factor": 1}, **keys) == pytest.approx(0.9**3 * LIFE)


@pytest.mark.parametrize("preload", [0.05, "5 %", "500 N"])
def test_preload_adds_to_a_light_load(preload):
    part = predicted(guide=GUIDE | {"preload": preload})["A1"]
    assert part["mean_load_N"] == pytest.approx(500 * (1 + LOAD / 1400) ** 1.5)


def test_preload_is_gone_above_lift_off():
    assert life({"preload": "80 N"}) == pytest.approx(LIFE)


def test_a_screw_keeps_one_total_for_each_direction_of_thrust():
    part = predicted(screw=SCREW, friction=0, drag="100 N")["screw"]
    assert part["mean_load_N"] == pytest.approx(100 / 2 ** (1 / 3), rel=1e-5)
    assert part["life_km"] == pytest.approx(2 * 100**3 * 10, rel=1e-4)


def test_a_force_that_acts_one_way_counts_over_half_the_distance():
    push = [{"force": ["0 N", "0 N", f"{-100 * G} N"], "when": "backward"}]
    assert life(forces=push) == pytest.approx(LIFE / ((1 + 8) / 2))


def test_a_stroke_too_short_to_reach_its_speed_is_all_ramps():
    duty = {"stroke": "10 mm", "speed": "5 m/s", "acceleration": "10 m/s^2"}
    part = predicted(screw=SCREW, friction=0, duty=duty)["screw"]
    assert part["mean_load_N"] == pytest.approx(1000 / 2 ** (1 / 3))


def test_an_unloaded_part_has_no_bounded_life():
    part = predicted(screw=SCREW, guide=GUIDE, mounting="vertical")["A1"]
    assert (part["mean_load_N"], part["life_km"], part["static_safety"]) == (0, None, None)


def test_wear_booked_as_balls_is_never_rated_too_long_as_rollers():
    keys = {"masses": [{"mass": "100 kg"}, {"mass": "300 kg", "when": "forward"}]}
    balls, rollers = (axis_of(guide=GUIDE | {"element": e}, **keys) for e in ("ball", "roller"))
    for booked, rated in ((balls, rollers), (rollers, balls)):
        true, converted = (
            rate(rated, rated.parts[0], planned_wear(axis, axis.table.duty)).life for axis in (rated, booked)
        )
        assert 0.9 * true < converted <= true


def test_a_part_added_later_is_rated_over_all_the_travel_and_says_so():
    before, after = axis_of(guide=GUIDE), axis_of(guide=GUIDE, screw=SCREW)
    measured = planned_wear(after, after.table.duty)
    both = planned_wear(before, before.table.duty) + measured
    assert rate(after, after.parts[-1], both).used == pytest.approx(
        2 * rate(after, after.parts[-1], measured).used
    )
    assert any("no loads for screw" in warning for warning in caveats(after, both))


def test_a_speed_above_max_speed_is_warned_of():
    quick = axis_of(guide=GUIDE, duty=CREEP | {"speed": "1 m/s", "acceleration": "9 m/s^2"})
    [warning] = caveats(axis_of(guide=GUIDE, max_speed="0.5 m/s"), planned_wear(quick, quick.table.duty))
    assert "reached 1.00 m/s, above its max_speed" in warning


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"duty": CREEP | {"cycles": "10 /min"}}, "duty.cycles is more than"),
        ({"guide": GUIDE | {"block_length": "600 mm"}}, "shorter than twice the block"),
        ({"masses": [{"mass": "1 kg", "when": "gripper"}]}, "always on"),
        ({"masses": [{"input": "scale"}], "inputs": {"scale": {"scale": "5 kg/V"}}}, "may be too long"),
    ],
)
def test_predict_says_what_it_assumes(keys, said):
    assert any(said in warning for warning in predict(axis_of(**{"guide": GUIDE} | keys))["warnings"])
