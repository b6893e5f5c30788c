"""Simulated rigs: an axis of known mass and friction with a torque signal, and motion with vibration on it."""

import itertools
import math
import random
from pathlib import Path
from typing import NamedTuple

from axislife.mechanics.wear import Wear
from axislife.plant import parse_plant
from axislife_core.loads.model import LoadModel
from tests.motion.profiles import AXIS, MASK, Motion, constant, measure, out_and_back, true_wear

LEAD = 0.01
MOTOR = {"motor": {"input": "drive", "efficiency": 1}, "inputs": {"drive": {"scale": "1 Nm"}}}


def make_axis(resolution=1e-6, **keys):
    table = AXIS | {"sensor": {"resolution": f"{resolution * 1e6:g} um"}} | keys
    return parse_plant({"axis": {"x": table}}, Path("plant.toml")).axis("x")


class Rig(NamedTuple):
    mass: float = 95.0
    dry: float = 20.0
    viscous: float = 200.0
    steady: float = 0.0
    efficiency: float = 1.0
    rotor: float = 0.0  # as a mass on the table

    def torque(self, acceleration, speed):
        direction = (speed > 1e-9) - (speed < -1e-9)
        thrust = self.mass * acceleration + self.viscous * speed + self.dry * direction + self.steady
        force = thrust / self.efficiency if thrust * direction > 0 else thrust * self.efficiency
        return (force + self.rotor * acceleration) * LEAD / 2 / math.pi

    def sample(self, motion, rate=1000, delay=0.0, noise=0.0, resolution=1e-6, seed=0):
        """Ticks, counts and levels. `noise` is the torque's, in newtons rms."""
        rng = random.Random(seed)
        start = rng.random() / rate
        times = [start + index / rate for index in range(int(motion.seconds * rate))]
        spread = noise * LEAD / 2 / math.pi
        return (
            [round(time * 1e6) & MASK for time in times],
            [round(motion.state(time)[2] / resolution) & MASK for time in times],
            [[self.torque(*motion.state(time - delay)[:2]) + rng.gauss(0, spread) for time in times]],
        )


def wear_of(axis, ticks, counts, levels=()):
    return Wear.of(measure(LoadModel(axis.model), ticks, counts, levels))


class Shaken:
    """A motion with vibration on it. `extra` gives the vibration's position at a time."""

    def __init__(self, motion, extra):
        self.motion, self.extra, self.seconds = motion, extra, motion.seconds

    def state(self, time):
        step = 1e-5
        before, now, after = (self.extra(time + k * step) for k in (-1, 0, 1))
        a, v, x = self.motion.state(time)
        return a + (before - 2 * now + after) / step**2, v + (after - before) / 2 / step, x + now

    def sample(self, resolution, seed=0, rate=1000):
        rng = random.Random(seed)
        start, offset = rng.random() / rate, rng.random()
        times = [start + index / rate for index in range(int(self.seconds * rate))]
        places = [self.motion.state(time)[2] + self.extra(time) for time in times]
        return [round(t * 1e6) for t in times], [math.floor(x / resolution + offset) & MASK for x in places]

    def exact(self, model, step=3.1e-4):
        states = (self.state(index * step) for index in range(int(self.seconds / step)))
        return true_wear(model, [(a, v * step, x) for a, v, x in states])


def chatter(motion, amplitude, hertz):
    """While the axis moves faster than a crawl."""

    def extra(time):
        return amplitude * min(1.0, abs(motion.state(time)[1]) / 0.02) * math.sin(2 * math.pi * hertz * time)

    return Shaken(motion, extra)


def fading_chatter(motion, amplitude, hertz):
    """It takes 30 ms to come and go. The kinks of `chatter` are blows, which can outweigh the rest in `exact`."""
    phases = zip(motion.phases, itertools.pairwise(motion.starts), strict=True)
    rests = [span for phase, span in phases if not phase.state(phase.seconds / 2)[1]]

    def extra(time):
        away = min(max(start - time, time - end, 0.0) for start, end in rests)
        return (
            amplitude * math.sin(math.pi / 2 * min(1.0, away / 0.03)) ** 2 * math.sin(math.tau * hertz * time)
        )

    return Shaken(motion, extra)


def ringing(motion, share, hertz, damping=0.04):
    """After each ramp, with a first acceleration of `share` times the ramp's."""
    omega = 2 * math.pi * hertz
    ends = [
        (end, phase.state(phase.seconds / 2)[0])
        for phase, end in zip(motion.phases, motion.starts[1:], strict=True)
    ]

    def extra(time):
        return sum(
            share
            * level
            / omega**2
            * math.sin(angle)
            * math.exp(-damping * angle)
            * -math.expm1(-angle * angle)
            for end, level in ends
            if level and 0 < (angle := omega * (time - end)) < 20 / damping
        )

    return Shaken(motion, extra)


def cycles(*moves, seconds=12, shape=constant, pause=0.1537):
    """Each of `moves` is a stroke, a speed and an acceleration. They repeat for at least `seconds`."""
    phases = [phase for move in moves for phase in out_and_back(*move, shape, pause)]
    return Motion(phases * math.ceil(seconds / Motion(phases).seconds))


MIXED = (0.2, 0.1, 1), (0.3, 0.3, 2), (0.3, 0.6, 3)


def as_csv(ticks, counts, levels=(), resolution=1e-6):
    """A recording in mm, whose counts must not be negative. Its one input is called "drive"."""
    heading = "time (s),position (mm)" + ",drive" * len(levels)
    rows = zip(ticks, counts, *levels, strict=True)
    lines = (",".join(map(str, [t / 1e6, round(x * resolution * 1e3, 6), *rest])) for t, x, *rest in rows)
    return "\n".join([heading, *lines, ""])
