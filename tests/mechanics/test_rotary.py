"""Rotary axes, and shafts that also turn."""

import itertools
import json
import math

import pytest

from axislife.errors import UserError
from axislife.host.simulator import simulate
from axislife.mechanics.predict import predict
from axislife.mechanics.rating import rate
from axislife.mechanics.wear import Wear
from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter
from tests.support.machine import axislife, shared
from tests.support.predicting import SPANS, G, axis_of, parts_of, predicted

RING = {"model": "RB25025"}
EXAMPLE = {
    "load_factor": 1.2,
    "masses": [
        {"mass": "100 kg", "at": ["300 mm", "0 mm", "200 mm"]},
        {"mass": "200 kg", "at": ["150 mm", "0 mm", "200 mm"]},
        {"mass": "300 kg"},
    ],
    "forces": [{"force": ["100 N", "0 N", "0 N"]}],
    "ring": RING,
}
PRINTED = {"mean_load_N": 7574.7, "life_turns": 8.72e8, "static_safety": 19.96}
INDEXING = {
    "stroke": "90 deg",
    "speed": "60 rpm",
    "acceleration": "40 rad/s^2",
    "cycles": "30 /min",
    "one_way": True,
}
SWINGING = {"stroke": "180 deg", "speed": "200 rpm", "acceleration": "100 rad/s^2", "cycles": "30 /min"}
ARM = [{"mass": "50 kg", "at": ["400 mm", "0 mm", "100 mm"]}]


def rotary(**keys):
    return axis_of(**{"motion": "rotary", "duty": {"speed": "2 rad/s"}} | keys)


def figures(part):
    return {key: part[key] for key in PRINTED}


def ring_load(acceleration=0.0, position=0.0, speed=0.0, **keys):
    [([load], _)] = LoadModel(rotary(ring=RING, **keys).model).evaluate(1, acceleration, position, [], speed)
    return load


def counted(axis, seconds):
    """What the node's meter books of the planned duty."""
    model = LoadModel(axis.model)
    meter = Meter(model, model.new_totals())
    for block in itertools.takewhile(
        lambda block: block.ticks[0] < seconds * 1e6, simulate(axis, axis.table.duty)
    ):
        meter.feed(block.ticks, block.counts, block.levels, 0, len(block.ticks))
    meter.flush()
    return Wear.of(meter.totals)


def test_the_makers_example_by_its_model():
    summary = predict(rotary(**EXAMPLE))
    [part] = summary["parts"]
    assert figures(part) == pytest.approx(PRINTED, rel=0.001)
    assert part["remaining_h"] == pytest.approx(8.72e8 * math.pi / 3600, rel=0.001)
    assert (summary["motion"], summary["warnings"]) == ("rotary", [])


def test_the_command_gives_the_reference_example():
    [axis] = json.loads(axislife("predict", shared("worked-examples/rotary.toml"), "--json").stdout)["axes"]
    assert figures(parts_of(axis)["ring"]) == pytest.approx(PRINTED, rel=0.006)


def test_a_centred_weight_is_a_pure_thrust():
    assert ring_load() == pytest.approx(0.67 * 100 * G)


def test_angular_acceleration_pushes_a_mass_along_its_circle():
    along, outward = 50 * 0.4 * 2 * math.pi, 50 * 0.4 * (2 * math.pi * 0.5) ** 2
    moment = math.hypot(50 * G * 0.4 + outward * 0.1, along * 0.1)
    expected = math.hypot(along, outward) + 2 * moment / 0.2775 + 0.45 * 50 * G
    assert ring_load(1.0, speed=0.5, masses=ARM) == pytest.approx(expected)


@pytest.mark.parametrize(("position", "sign"), [(0.25, -1), (0.75, 1), (7.75, 1)])
def test_on_a_wall_the_weight_opposes_the_centrifugal_force_at_the_top(position, sign):
    radial = abs(50 * 0.4 * (2 * math.pi) ** 2 + sign * 50 * G)
    found = ring_load(0.0, position, 1.0, masses=ARM, mounting="wall")
    assert found == pytest.approx(radial * (1 + 2 * 0.1 / 0.2775))


def test_a_tilted_ring_is_integrated_over_the_turn():
    keys = {"masses": ARM, "roll": "40 deg"}
    model = LoadModel(rotary(ring=RING, **keys).model)
    turn = [model.evaluate(1, 0.0, step / 360, [], 1.0)[0][0][0] for step in range(360)]
    [part] = predict(rotary(ring=RING, duty={"speed": "60 rpm"}, **keys))["parts"]
    assert max(turn) > 1.05 * min(turn)
    assert part["mean_load_N"] == pytest.approx(
        (sum(load ** (10 / 3) for load in turn) / 360) ** 0.3, rel=1e-4
    )


def test_a_fixed_force_stands_while_the_table_turns():
    keys = {
        "masses": None,
        "forces": [{"force": ["300 N", "0 N", "0 N"]}, {"force": ["100 N", "0 N", "0 N"], "fixed": True}],
    }
    assert [ring_load(position=turns, **keys) for turns in (0, 0.5)] == pytest.approx([400, 200])


def test_a_pinion_loads_the_ring_with_the_torque_over_its_radius():
    keys = {"masses": None, "forces": [{"torque": "-30 N*m"}], "drag": "10 N*m"}
    assert ring_load(**keys) == 0
    assert ring_load(drive_at=["200 mm", "0 mm", "0 mm"], **keys) == pytest.approx(40 / 0.2)


@pytest.mark.parametrize("mounting", ["horizontal", "wall"])
@pytest.mark.parametrize(("duty", "turns"), [(INDEXING, 1), (SWINGING, 4)])
def test_the_meter_books_an_indexing_table_or_a_swinging_arm_as_predicted(duty, turns, mounting):
    axis = rotary(ring=RING, masses=ARM, duty=duty, mounting=mounting)
    wear, [planned] = counted(axis, 8.1), predict(axis)["parts"]
    life = rate(axis, axis.parts[0], wear)
    assert wear.travel == pytest.approx(turns, rel=1e-3)
    assert life.life == pytest.approx(planned["life_turns"], rel=0.01)
    assert life.peak_load == pytest.approx(planned["peak_load_N"], rel=0.05)


def test_a_follower_turns_faster_than_its_cam_and_does_not_carry_its_weight():
    follower = {"model": "CF12", "cam_diameter": "120 mm"}
    summary = predict(
        rotary(follower=follower, forces=[{"force": ["800 N", "0 N", "0 N"]}], duty={"speed": "300 rpm"})
    )
    turns = (7870 / 800) ** (10 / 3) * 1e6
    assert summary["parts"][0]["remaining_h"] == pytest.approx(30 * turns / (60 * 120 * 300), rel=1e-5)
    assert {each["name"]: each["value"] for each in summary["limits"]} == pytest.approx(
        {"speed": 1200, "permissible_load": 800}
    )


STROKE = {
    "guide": {"model": "ST20", **SPANS},
    "duty": {"stroke": "50 mm", "speed": "0.2 m/s", "acceleration": "10 m/s^2", "cycles": "60 /min"},
}
RATED_TURNS = (4120 / (25 * G)) ** 3 * 1e6


def test_an_lm_stroke_without_rotation_keeps_its_life():
    hours = RATED_TURNS / (60 * 10 * 0.7 * 50 * 60 / (math.pi * 23))
    assert predicted(**STROKE)["A1"]["remaining_h"] == pytest.approx(hours, rel=1e-3)
    assert predicted(**STROKE, rotation={"speed": "0.1 rpm"})["A1"]["remaining_h"] == pytest.approx(
        hours, rel=0.002
    )


def test_an_lm_stroke_that_also_turns_follows_the_makers_combined_rule():
    summary = predict(axis_of(**STROKE, rotation={"speed": "500 rpm"}))
    part = summary["parts"][0]
    hours = RATED_TURNS / (60 * math.hypot(23 * 500, 10 * 0.7 * 50 * 60) / 23)
    assert (part["remaining_h"], part["life_turns"]) == pytest.approx((hours, RATED_TURNS), rel=1e-3)
    cage = next(each for each in summary["limits"] if each["name"] == "cage_speed")
    assert cage["value"] == pytest.approx(23 * 500 + 10 * 50 * 60)


def screw_spline(scale):
    return axis_of(
        mounting="vertical",
        masses=[{"mass": "5 kg", "at": ["0 mm", "0 mm", "40 mm"]}],
        guide={"model": "BNS1616A", "rails": 1, "blocks_per_rail": 1},
        **{role: {"model": "BNS1616A"} for role in ("screw", "bearing", "spline_bearing")},
        rotation={"input": "shaft", "speed": "120 rpm"},
        inputs={"shaft": {"scale": scale}},
        duty={"stroke": "160 mm", "speed": "0.4 m/s", "acceleration": "4 m/s^2", "cycles": "30 /min"},
    )


@pytest.mark.parametrize("scale", ["1 deg", "1 rad", "1 rpm", "10 rad/s/V"])
def test_a_screw_splines_bearings_count_the_measured_turns(scale):
    axis = screw_spline(scale)
    wear = counted(axis, 4.0)
    lives = {part.name: rate(axis, part, wear) for part in axis.parts}
    for name, rating, turns in (("bearing", 8700, 8 + 40), ("spline_bearing", 6700, 8), ("screw", 3900, 40)):
        assert lives[name].used == pytest.approx(
            turns / 1e6 * (lives[name].mean_load / rating) ** 3, rel=0.02, abs=0
        ), name


def test_the_bearings_wear_in_a_pure_rotation():
    axis = screw_spline("1 deg")
    model = LoadModel(axis.model)
    meter = Meter(model, model.new_totals())
    meter.feed(range(0, 3001000, 1000), [0] * 3001, [[k * 3.6 % 360 for k in range(3001)]], 0, 3001)
    meter.flush()
    used = {part.name: rate(axis, part, Wear.of(meter.totals)).used for part in axis.parts}
    assert used["bearing"] == pytest.approx(30 / 1e6 * (5 * G / 8700) ** 3, rel=1e-3, abs=0)
    assert used["spline_bearing"] > used["screw"] == used["A1"] == 0


def test_a_rotary_screw_without_its_bearing_is_warned_of():
    assert (
        'add bearing = { model = "DIR1605-6" }'
        in axis_of(screw={"model": "DIR1605-6", "preload": 0}).warnings[-1]
    )


def test_angles_in_any_unit_and_lubrication_by_turns():
    keys = {
        "ring": RING,
        "lubrication": {"distance": "200000 turns"},
        "sensor": {"lines_per_turn": 2500, "ratio": 50},
    }
    speeds = ("30 rpm", "180 deg/s", f"{math.pi} rad/s", "0.5 rev/s", "0.5 turns/s")
    assert [rotary(max_speed=speed, **keys).model["max_speed"] for speed in speeds] == pytest.approx(
        [0.5] * 5
    )
    assert rotary(**keys).model["resolution"] == pytest.approx(1 / 500000)
    assert predict(rotary(**keys))["lubrication"]["remaining_km"] == pytest.approx(200)


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"ring": RING, "max_speed": "1 m/s"}, 'max_speed: "1 m/s" is not an angular speed'),
        ({"ring": RING, "duty": {"speed": "1 rpm", "stroke": 90}}, 'duty.stroke: "90" is not an angle'),
        (
            {"ring": RING, "lubrication": {"parts": {"ring": {"distance": "5 km"}}}},
            "lubrication.parts.ring.distance",
        ),
        ({"ring": {"C": "10 kN"}}, "ring.pitch_diameter: is missing"),
        ({"ring": {"model": "SB25"}}, 'ring.model: "SB25" is no ring: write it as joint'),
        ({"follower": {"model": "CF12"}}, "follower.cam_diameter: is missing"),
        ({"screw": {"model": "DCM32"}}, "screw: is for a linear axis"),
        ({"motion": "linear", "ring": RING}, "ring: is for a rotary axis"),
        ({}, "ring: is missing"),
    ],
)
def test_a_fault_names_its_key(keys, said):
    with pytest.raises(UserError, match=f"axis.x.{said}"):
        rotary(**keys)
