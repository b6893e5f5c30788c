"""What the emulated board watches: examples/table.toml at 5 µm, on moves of 50 mm in 0.25 s with 0.1 s between."""

import json
import math
import random
import subprocess
from pathlib import Path

from tests.motion.profiles import Motion, Phase, constant, move, ramp, s_curve, sinusoid, steady
from tests.support.machine import AXISLIFE

RESOLUTION = 5e-6
STROKE, MOVE_S, PAUSE_S = 0.05, 0.25, 0.1
TABLE = (Path(__file__).parents[2] / "examples" / "table.toml").read_text("utf-8")
INPUTS = {
    None: "",
    "force": 'inputs.signal = { scale = "1 kN/V", offset = "-1650 N" }\n'
    'forces = [{ input = "signal", direction = [0, 0, -1], at = ["0 mm", "0 mm", "250 mm"] }]\n',
    "torque": 'inputs.signal = { scale = "4 N*m/V", offset = "-6.6 N*m" }\nmotor = { input = "signal" }\n',
}
_VOLTS_PER_N = 0.01 / (2 * math.pi * 0.9) / 4  # through the screw and the drive's monitor output
ZERO_V = 1.65
_NOISE_V = 0.003


def cycloid(stroke):
    """The acceleration is one period of a sine, so there is no plateau: the dearest kind of move."""
    w = 2 * math.pi / MOVE_S
    mean = stroke / MOVE_S

    def state(t):
        return mean * w * math.sin(w * t), mean * (1 - math.cos(w * t)), mean * (t - math.sin(w * t) / w)

    return [Phase(MOVE_S, state)]


def _ramps(shape):
    return lambda stroke: move(stroke, 0.3, 0.3 / (MOVE_S / 3), shape)


def chatter(stroke):
    """Brief ramps, and between them a third of a count at 160 Hz: each excerpt is searched for a tone, and has one."""
    seconds = MOVE_S / 10
    speed = stroke / (MOVE_S - seconds)
    cruise = sinusoid(RESOLUTION / 3, 160, round(160 * 8 * seconds), speed)
    return [ramp(0, speed, seconds), cruise, ramp(speed, 0, seconds)]


SHAPES = {"chatter": chatter, "cycloid": cycloid, "s-curve": _ramps(s_curve), "trapezoid": _ramps(constant)}


def axes_text(names, signal):
    body = TABLE[TABLE.index("[axis.table]") :] + INPUTS[signal] + 'sensor = { resolution = "5 um" }\n'
    return "".join(body.replace("axis.table", f"axis.{name}") for name in names)


def short_moves(shape, moves, delay):
    strokes = [[*SHAPES[shape](STROKE * (-1) ** k), steady(0, PAUSE_S)] for k in range(moves)]
    return Motion([steady(0, delay), *(phase for stroke in strokes for phase in stroke)])


def edges(motion, step_s=1e-4):
    """The time of each count, and the count."""
    count, before = 0, 0.5
    for k in range(1, int(motion.seconds / step_s)):
        place = motion.state(k * step_s)[2] / RESOLUTION + 0.5
        while math.floor(place) != count:
            border, count = (count + 1, count + 1) if place > count else (count, count - 1)
            yield (k - 1 + (border - before) / (place - before)) * step_s, count
        before = place


def voltage(motion, signal):
    """At the analogue pin, by time."""
    noise = random.Random(1)

    def volts(time):
        acceleration, speed, _ = motion.state(time)
        force = 420 * acceleration + (math.copysign(27, speed) if speed else 0)
        level = force * _VOLTS_PER_N if signal == "torque" else 0.8 + 0.5 * math.sin(2 * math.pi * 3 * time)
        return ZERO_V + level + noise.gauss(0, _NOISE_V)

    return volts


def replayed(plant, name, motion, signal):
    """The JSON of `axislife replay` for the same motion at 1 kHz."""
    volts, path = voltage(motion, signal), plant.with_name(f"{name}.csv")
    rows = [
        f"{ms / 1000},{math.floor(motion.state(ms / 1000)[2] / RESOLUTION + 0.5) * RESOLUTION:.6f},{volts(ms / 1000)}"
        for ms in range(int(motion.seconds * 1000))
    ]
    path.write_text("\n".join(["time (s),position (m),signal", *rows]))
    command = [*AXISLIFE, "replay", plant, path, "--axis", name, "--json"]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)["axes"][0]
