"""Each drive against its free-body diagram, worked by hand."""

import math

import pytest

from axislife.errors import UserError
from axislife.mechanics.predict import predict
from axislife_core.loads.model import LoadModel
from tests.support.predicting import SPANS, G, axis_of, parts_of, predicted

GUIDE = {"C": "20 kN", "C0": "30 kN", **SPANS}
SCREW = {"C": "10 kN", "C0": "20 kN", "lead": "10 mm"}
BELT = {"kind": "belt", "teeth": 20, "pitch": "5 mm"}


def loads(direction, acceleration, position=0.0, values=(), speed=0.0, **keys):
    model = LoadModel(axis_of(friction=0, **keys).model)
    found = model.evaluate(direction, acceleration, position, values, speed)
    return {name: peak for (name, _, _), (_, peak) in zip(model.parts, found, strict=True)}


def thrust(direction, acceleration, values, **keys):
    model = LoadModel(axis_of(guide=GUIDE, **keys).model)
    return model.thrust(direction, acceleration, model.wrench(direction, acceleration, 0, values), values)


def test_a_belt_above_the_blocks_pitches_the_table():
    """200 N at 50 mm above the mass is 10 N·m, on two pairs of blocks 200 mm apart."""
    found = loads(1, 2.0, guide=GUIDE, drive=BELT, drive_at=["0 mm", "0 mm", "50 mm"])
    assert (found["A1"], found["A2"]) == pytest.approx((25 * G - 25, 25 * G + 25))


def test_a_belts_motor_gives_its_thrust_through_the_pulley():
    motor = {"input": "torque", "ratio": 3, "efficiency": 0.95, "inertia": "2 kg*cm^2"}
    radius = 0.1 / (2 * math.pi)
    spin_up = 2e-4 * 3 * 4 / radius  # at the motor
    found = thrust(1, 4.0, [2.0], drive=BELT, motor=motor, inputs={"torque": {"scale": "1 N*m"}})
    assert found == pytest.approx((2.0 - spin_up) * 3 / radius * 0.95)


@pytest.mark.parametrize("acceleration", [4.0, -4.0])
def test_a_rack_pushes_its_pinion_out_of_mesh_either_way(acceleration):
    found = loads(1, acceleration, guide=GUIDE, drive={"kind": "rack"})
    assert list(found.values()) == pytest.approx([(100 * G - 400 * math.tan(math.radians(20))) / 4] * 4)


def test_a_helical_rack_beside_the_blocks():
    """It lies at +y and 100 mm ahead: the teeth push toward -y, and up by the helix."""
    drive = {"kind": "rack", "toward": "+y", "helix_angle": "20 deg"}
    found = loads(1, 4.0, guide=GUIDE, drive=drive, drive_at=["100 mm", "0 mm", "0 mm"])
    up = 400 * math.tan(math.radians(20))
    apart = up / math.cos(math.radians(20))
    assert (found["A1"], found["A2"]) == pytest.approx((25 * G, 25 * G - up / 2 + apart / 2))


def test_a_linear_motor_attracts_the_table_and_reports_a_force():
    drive = {"kind": "linear-motor", "attraction": "3 kN"}
    assert loads(0, 0.0, guide=GUIDE, drive=drive)["B2"] == pytest.approx((100 * G + 3000) / 4)
    assert (
        thrust(1, 1.0, [250.0], drive=drive, motor={"input": "i"}, inputs={"i": {"scale": "50 N/A"}}) == 250
    )


def test_two_screws_share_the_thrust_and_so_do_their_bearings():
    parts = predicted(mounting="vertical", screw=SCREW | {"count": 2}, bearing={"C": "10 kN"})
    for part in parts.values():
        assert part["life_km"] == pytest.approx((10000 / (50 * G)) ** 3 * 10, rel=1e-4)
        assert part["ratings"]["count"] == 2


@pytest.mark.parametrize("acceleration", [0.0, 3.0, -3.0])
def test_a_counterweight_pulls_with_its_weight_less_its_inertia(acceleration):
    weight = {"mass": "60 kg", "at": ["0 mm", "0 mm", "150 mm"]}
    found = loads(1, acceleration, mounting="vertical", guide=GUIDE, screw=SCREW, counterweight=weight)
    rope = 60 * (G - acceleration)
    assert found["screw"] == pytest.approx(abs(100 * (G + acceleration) - rope))
    assert found["A1"] == pytest.approx(rope * 0.150 / 0.2 / 2)


@pytest.mark.parametrize("pitch", [30, -30])
def test_a_counterweight_on_a_slope_pulls_uphill_and_does_not_weigh_on_the_blocks(pitch):
    found = loads(0, 0.0, pitch=f"{pitch} deg", guide=GUIDE, screw=SCREW, counterweight={"mass": "40 kg"})
    assert (found["screw"], found["A1"]) == pytest.approx((10 * G, 25 * G * math.cos(math.radians(30))))


@pytest.mark.parametrize(("position", "push"), [(-1, 900), (0, 900), (0.1, 850), (0.4, 700), (1, 700)])
def test_a_gas_spring_weakens_as_it_extends_and_has_no_inertia(position, push):
    spring = {
        "force": "700 N",
        "compressed_force": "900 N",
        "stroke": "400 mm",
        "at": ["0 mm", "0 mm", "40 mm"],
    }
    found = loads(1, 2.0, position, mounting="vertical", guide=GUIDE, screw=SCREW, gas_spring=spring)
    assert (found["screw"], found["A1"]) == pytest.approx((100 * (G + 2) - push, push * 0.04 / 0.4))


def test_a_steady_gas_spring():
    found = loads(0, 0.0, mounting="vertical", screw=SCREW, gas_spring={"force": "700 N"})
    assert found["screw"] == pytest.approx(100 * G - 700)


def test_viscous_drag_grows_with_the_speed():
    assert loads(-1, 0.0, speed=0.5, screw=SCREW, drag="20 N", viscous_drag="200 N*s/m")["screw"] == 120
    duty = {"stroke": "100 m", "speed": "0.5 m/s", "acceleration": "1 m/s^2"}
    part = predicted(screw=SCREW, friction=0, viscous_drag="200 N*s/m", duty=duty)["screw"]
    assert part["peak_load_N"] == pytest.approx(200, rel=1e-4)
    assert part["mean_load_N"] == pytest.approx(100 / 2 ** (1 / 3), rel=0.005)


@pytest.mark.parametrize(
    ("keys", "resolution"),
    [
        ({"screw": SCREW, "sensor": {"counts_per_turn": 10000}}, 1e-6),
        ({"screw": {"model": "WTF2040-2"}, "sensor": {"lines_per_turn": 2500, "ratio": 2}}, 2e-6),
        ({"drive": BELT, "sensor": {"steps_per_turn": 200, "microsteps": 16}}, 0.1 / 3200),
        (
            {"drive": BELT, "sensor": {"step_angle": "0.9 deg", "microsteps": 8, "motors": "a - b"}},
            0.1 / 6400,
        ),
        (
            {"drive": {"kind": "rack", "module": "2 mm", "teeth": 25}, "sensor": {"counts_per_turn": 1000}},
            math.pi * 5e-5,
        ),
        ({"sensor": {"counts_per_turn": 4000, "lead": "8 mm"}}, 2e-6),
    ],
)
def test_a_sensor_as_its_data_sheet_gives_it(keys, resolution):
    axis = axis_of(guide=GUIDE, **keys)
    assert axis.model["resolution"] == pytest.approx(resolution)
    assert (axis.table.sensor.kind == "step-dir") == ("microsteps" in keys["sensor"])


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"sensor": {"steps_per_turn": 200}}, "sensor.microsteps: is missing"),
        ({"sensor": {"counts_per_turn": 200}}, "sensor.lead: is missing"),
        ({"sensor": {"counts_per_turn": 200, "resolution": "1 um"}}, "sensor.resolution: is not needed"),
        ({"sensor": {"resolution": "1 um", "ratio": 5}}, "sensor.ratio: goes with"),
        ({"drive": BELT, "screw": SCREW}, "drive: is for an axis without a screw"),
        ({"drive": {"kind": "belt", "pitch": "2 mm"}}, "drive.teeth: is missing"),
        ({"drive": {"kind": "belt", "attraction": "1 N"}}, "drive.attraction: is not for a belt"),
        ({"gas_spring": {"force": "1 N", "stroke": "1 m"}}, "gas_spring.compressed_force: is missing"),
        (
            {"motor": {"input": "t"}, "inputs": {"t": {"scale": "1 N*m"}}},
            "motor: needs the travel for a turn",
        ),
        ({"guide": GUIDE | {"blocks": {"C1": {"C": "1 kN"}}}}, "guide.blocks.C1: is no block"),
        (
            {"guide": GUIDE | {"blocks": {"A2": {"model": "HSR26A"}}}},
            "guide.blocks.A2.model: no guide is named",
        ),
        ({"guide": GUIDE | {"blocks": {"A2": {"model": "LM20"}}}}, "guide.blocks.A2.model: is a bushing"),
        ({"guide": GUIDE | {"blocks": {"A2": {"rails": 1}}}}, "guide.blocks.A2.rails: unknown key"),
    ],
)
def test_a_fault_names_its_key(keys, said):
    with pytest.raises(UserError, match=f"axis.x.{said}"):
        axis_of(**{"guide": GUIDE} | keys)


@pytest.mark.parametrize("arrangement", [SPANS, {"blocks_per_rail": 1, "rail_span": "200 mm"}])
@pytest.mark.parametrize(
    "other", [{"model": "HSR25LA"}, {"model": "SRG25C"}, {"model": "SSR25XW"}, {"C": "10 kN"}]
)
def test_one_block_that_differs_is_rated_as_itself_and_leaves_the_others(other, arrangement):
    keys = {"mounting": "wall", "masses": [{"mass": "60 kg", "at": ["80 mm", "50 mm", "100 mm"]}]}
    guide = {"model": "HSR25A", "preload": 0.02, **arrangement}
    mixed = parts_of(predict(axis_of(guide=guide | {"blocks": {"B1": other}}, **keys)))
    assert mixed["B1"] == predicted(guide=guide | other, **keys)["B1"]
    assert mixed["A1"] == predicted(guide=guide, **keys)["A1"]
