"""Each kind of measured input, from a column to the mean loads, against statics written out here."""

import math
from itertools import pairwise

import pytest

from axislife.errors import UserError
from tests.recordings.moves import sampled, table
from tests.recordings.reading import AXIS, read

G = 9.80665
MOTION = sampled([(0.6, 0.5, 4.0), (0.0, 0.5, 4.0)] * 2)
BLOCKS = {"A1": (-0.1, 0.1), "A2": (0.1, 0.1), "B1": (-0.1, -0.1), "B2": (0.1, -0.1)}


def axis_with(more_mass="", rest=""):
    return AXIS.replace('"300 mm"] }', f'"300 mm"] }}, {more_mass}') + rest


def mass(sample, kg, at):
    return (-kg * sample.acceleration, 0, -kg * G), at


def block_load(forces, x, y):
    """|R| + |T| of the block at (x, y). For blocks at ±0.1 m, Σx² = Σy² = 0.04 m²."""
    radial = lateral = 0.0
    for (fx, fy, fz), (px, py, pz) in forces:
        radial += -fz / 4 + (pz * fx - px * fz) * x / 0.04 - (py * fz - pz * fy) * y / 0.04
        lateral += fy / 4 + (px * fy - py * fx) * x / 0.04
    return abs(radial) + abs(lateral)


def cubic_mean(load):
    steps = [(a, abs(b.position - a.position)) for a, b in pairwise(MOTION)]
    return (sum(load(sample) ** 3 * step for sample, step in steps) / sum(step for _, step in steps)) ** (
        1 / 3
    )


def screw_mean(thrust):
    return max(cubic_mean(lambda sample: max(0.0, sign * thrust(sample))) for sign in (1, -1))  # noqa: B023


def check(result, more_forces):
    """Every part's mean load is within 1 %, and so its life within 3 %."""

    def forces(sample):
        return [mass(sample, 80, (0, 0, 0.3)), *more_forces(sample)]

    expected = {name: cubic_mean(lambda s, at=at: block_load(forces(s), *at)) for name, at in BLOCKS.items()}
    expected["screw"] = screw_mean(lambda sample: -sum(force[0] for force, _ in forces(sample)))
    assert {name: part["mean_load_N"] for name, part in result["parts"].items()} == pytest.approx(
        expected, rel=0.01
    )
    assert result["warnings"] == []


def gripping(sample):
    """The gripper closes at rest, and lets go in the middle of a stroke."""
    return sample.time < 0.9 or 3.0 < sample.time < 5.1


@pytest.mark.parametrize(("off", "on"), [(0, 1), ("FALSE", "TRUE"), ("aus", "ein"), (0.02, 24.1)])
def test_a_digital_input_switches_a_mass(replay, off, on):
    toml = axis_with('{ mass = "150 kg", at = ["150 mm", "60 mm", "400 mm"], when = "gripper" }')
    result = replay(toml, table(MOTION, Gripper=lambda sample: on if gripping(sample) else off))
    check(result, lambda sample: [mass(sample, 150 * gripping(sample), (0.15, 0.06, 0.4))])


def test_an_inverted_input_switches_a_force(replay):
    toml = AXIS + (
        'forces = [{ force = ["-900 N", "400 N", "0 N"], at = ["0 mm", "0 mm", "200 mm"], when = "cutting" }]\n'
        'inputs.cutting = { invert = true, column = "Idle" }'
    )
    result = replay(toml, table(MOTION, Idle=lambda sample: int(not gripping(sample))))
    check(result, lambda sample: [((-900, 400, 0), (0, 0, 0.2))] * gripping(sample))


@pytest.mark.parametrize("hertz", [0.3, 4, 40])
def test_an_analogue_input_gives_a_force_that_changes_at_steady_speed(replay, hertz):
    def volts(sample):
        return round(5 + 4 * math.sin(2 * math.pi * hertz * sample.time), 3)

    toml = AXIS + (
        'forces = [{ input = "press", direction = [-3, 0, -4], at = ["50 mm", "0 mm", "200 mm"] }]\n'
        'inputs.press = { scale = "500 N/V", offset = "-250 N", column = "Load cell" }'
    )
    result = replay(toml, table(MOTION, **{"Load cell (V)": volts}))
    check(result, lambda s: [([share * (500 * volts(s) - 250) for share in (-0.6, 0, -0.8)], (0.05, 0, 0.2))])


def test_an_analogue_input_gives_a_payload(replay):
    def kg(sample):
        return 200 if sample.time < 2.99 else 40

    toml = axis_with(
        '{ input = "payload", at = ["100 mm", "-50 mm", "450 mm"] }',
        'inputs.payload = { scale = "25 kg/mA", offset = "-100 kg" }',
    )
    result = replay(toml, table(MOTION, payload=lambda sample: 4 + kg(sample) / 25))
    check(result, lambda sample: [mass(sample, kg(sample), (0.1, -0.05, 0.45))])


@pytest.mark.parametrize(
    ("title", "scale", "size"),
    [("Torque (Nm)", "1 Nm", 1), ("Current (A)", "0.6 Nm/A", 0.6), ("T (%)", "3 Nm/%", 0)],
)
def test_motor_torque_gives_the_thrust_that_the_model_does_not_know(replay, title, scale, size):
    def thrust(sample):
        return 80 * sample.acceleration + (1500 if sample.speed > 0 else -200)

    def torque(sample):
        """A 10 mm lead behind a 2:1 belt, 85 % efficient, with 3 kg cm² at the motor."""
        per_metre = 2 * 2 * math.pi / 0.010
        driving = thrust(sample) * sample.speed > 0
        return (
            thrust(sample) / per_metre * (1 / 0.85 if driving else 0.85)
            + 3e-4 * per_metre * sample.acceleration
        )

    toml = AXIS + (
        'motor = { input = "drive", efficiency = 0.85, ratio = 2, inertia = "3 kg*cm^2" }\n'
        f'inputs.drive = {{ scale = "{scale}", column = 3 }}'
    )
    result = replay(toml, table(MOTION, **{title: lambda sample: round(torque(sample) / (size or 3), 5)}))
    assert result["parts"]["screw"]["mean_load_N"] == pytest.approx(screw_mean(thrust), rel=0.01)
    [unforeseen] = result["warnings"]
    assert "friction of 850 N" in unforeseen


def test_a_cross_carriage_shifts_load_between_the_rails(replay):
    def across(sample):
        return 0.03 + 0.12 * math.sin(sample.time)

    toml = axis_with(
        '{ mass = "120 kg", at = ["0 mm", "0 mm", "350 mm"], shift = { y = "cross" } }',
        'inputs.cross = { scale = "1 mm", offset = "-200 mm" }',
    )
    result = replay(
        toml, table(MOTION, **{"Cross (mm)": lambda sample: f"{200 + 1000 * across(sample):.3f}"})
    )
    check(result, lambda sample: [mass(sample, 120, (0, across(sample), 0.35))])


FORCE = AXIS + 'forces = [{ input = "force", direction = [0, 0, -1] }]\ninputs.force = { scale = "1 N" }'


def test_an_input_that_is_logged_on_change_holds_its_level(tmp_path):
    wide = "t (s),x (mm),force\n0,0,5\n1,1,\n2,2,7\n3,3,\n"
    long = "t (s),name,value\n0,force,5\n0,x_mm,0\n1,x_mm,1\n1.5,force,7\n2,x_mm,2\n3,x_mm,3\n"
    assert read(tmp_path, wide, FORCE) == read(tmp_path, long, FORCE)
    assert read(tmp_path, wide, FORCE).levels == [(5,), (5,), (7,), (7,)]


def test_a_column_in_another_unit_than_the_scale_is_warned_of(tmp_path):
    [warning] = read(tmp_path, "t (s),x (mm),Force (kN)\n0,0,5\n1,1,5\n", FORCE).warnings
    assert 'scale = "1 kN"' in warning and "life too long" in warning


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("t (s),x (mm),force limit\n0,0,5\n1,1,5\n", r"axis\.x\.inputs\.force\.column"),
        ("t (s),x (mm),force\n0,0,\n1,1,\n", "holds no value"),
    ],
)
def test_an_input_without_its_column_is_refused(tmp_path, content, cause):
    with pytest.raises(UserError, match=cause):
        read(tmp_path, content, FORCE)
