"""Angles in recordings, and counts from a sensor that is wired backwards."""

import math

import pytest

from axislife.errors import UserError
from tests.recordings.faults import logged, text
from tests.recordings.reading import AXIS, read
from tests.recordings.slow import polled, program
from tests.support.machine import shared

TABLE = """
[axis.table]
motion = "rotary"
masses = [{ mass = "100 kg", at = ["300 mm", "0 mm", "200 mm"] }]
ring = { C = "69.3 kN", C0 = "150 kN", pitch_diameter = "277.5 mm" }
"""
# In turns: three indexes forward, and a long way back past the start.
MOTION = list(zip(*polled(program([(0.4, 0.5, 0.2)] * 3 + [(-1.7, 0.9, 0.2)], 3.0, 3.0), 0.01), strict=True))


@pytest.mark.parametrize(
    ("title", "angle", "flags"),
    [
        ("Angle (deg)", lambda turns: 360 * turns % 360, []),
        ("C [°]", lambda turns: (360 * turns + 180) % 360 - 180, []),
        ("theta_rad", lambda turns: math.tau * turns % math.tau, []),
        ("Winkel (rad)", lambda turns: math.tau * turns, []),
        ("Position (rev)", lambda turns: turns % 1, []),
        ("Position (turns)", lambda turns: turns, []),
        ("Angle", lambda turns: round(360_000 * turns) % 360_000, ["--unit", "0.001deg"]),
    ],
)
def test_an_angle_in_any_unit_and_modulo_a_turn_gives_the_same_life(replay, title, angle, flags):
    plain = replay(
        TABLE, text([(time, 360 * turns) for time, turns in MOTION], "Time (s),A (deg)", "{},{:.6f}")
    )
    rows = [(time, angle(turns)) for time, turns in MOTION]
    found = replay(TABLE, text(rows, f"Time (s),{title},Height (mm)", "{},{:.7f},3"), *flags)
    assert (found["turns"], found["strokes"]) == (pytest.approx(2.9, rel=1e-4), 2)
    assert found["parts"]["ring"]["life_turns"] == pytest.approx(
        plain["parts"]["ring"]["life_turns"], rel=0.01
    )
    assert found["warnings"] == plain["warnings"]


def test_the_makers_ring_example_from_a_recording_modulo_360(replay):
    rows = [(n / 200, math.degrees(2 * n / 200) % 360) for n in range(2000)]
    plant = shared("worked-examples/rotary.toml").read_text()
    ring = replay(plant, text(rows, "Time (s),Angle (deg)"))["parts"]["ring"]
    assert [ring["mean_load_N"], ring["life_turns"]] == pytest.approx([7574.7, 8.72e8], rel=0.02)


def test_an_angle_that_runs_on_may_step_by_more_than_half_a_turn(replay):
    found = replay(TABLE, text([(n, 250 * n) for n in range(10)], "Time (s),Angle (deg)"))
    assert found["turns"] == pytest.approx(9 * 250 / 360)


def test_a_length_is_no_angle_and_an_angle_no_length(tmp_path):
    with pytest.raises(UserError, match="in mm, which is no angle"):
        read(tmp_path, text(MOTION), TABLE, position="2")
    with pytest.raises(UserError, match="in deg, which is no length"):
        read(tmp_path, text(MOTION, "Time (s),Position (deg)"), position="2")


def test_reverse_mirrors_counts_and_leaves_a_length_alone(replay):
    pushed = AXIS + 'forces = [{ force = ["-900 N", "0 N", "0 N"], when = "forward" }]\n'
    wired = 'sensor = {{ resolution = "1 um", reverse = {} }}'.format
    outward = logged(0.01)[:110]

    def load(reverse, sign, unit):
        rows = [(time, sign * round(1000 * x)) for time, x in outward]
        result = replay(pushed + wired(reverse), text(rows, f"Time (s),X ({unit})", "{},{}"))
        return result["parts"]["screw"]["mean_load_N"]

    true = load("false", 1, "counts")
    assert load("true", -1, "counts") == load("true", 1, "um") == pytest.approx(true)
    assert load("false", -1, "counts") < true / 2
