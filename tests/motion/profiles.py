"""Motions whose acceleration is known exactly, their samples, and the wear that they truly cause."""

import bisect
import math
import random
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from axislife.plant import parse_plant
from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter

MASK = (1 << 30) - 1

# Stroke, speed and acceleration, in SI units.
PROFILES = {
    "conveyor": (1.0, 1.0, 6.667),
    "pick and place": (0.15, 1.5, 30.0),
    "heavy table": (1.45, 0.5, 10.0),
    "slow feed": (0.3, 0.05, 0.5),
    "peck": (0.004, 0.1, 3.0),
}

AXIS = {
    "drag": "15 N",
    "masses": [{"mass": "80 kg", "at": ["0 mm", "0 mm", "300 mm"]}],
    "guide": {"C": "20 kN", "C0": "30 kN", "block_span": "200 mm", "rail_span": "200 mm"},
    "screw": {"C": "10 kN", "C0": "20 kN", "lead": "10 mm"},
}


def load_model(resolution=1e-6, **keys):
    """80 kg, 300 mm above four blocks 200 mm apart, and a screw; `keys` are further plant-file keys."""
    table = AXIS | {"sensor": {"resolution": f"{resolution * 1e6:g} um"}} | keys
    return LoadModel(parse_plant({"axis": {"x": table}}, Path("plant.toml")).axis("x").model)


# A ramp's shape: the acceleration, speed and distance at the share u of a ramp from 0 to 1 m/s in 1 s.
def constant(u):
    return 1.0, u, u * u / 2


def sin_squared(u):
    w = 2 * math.pi
    return 1 - math.cos(w * u), u - math.sin(w * u) / w, u * u / 2 + (math.cos(w * u) - 1) / w**2


def half_sine(u):
    """The speed, not the acceleration, follows sin²."""
    w = math.pi
    return w / 2 * math.sin(w * u), (1 - math.cos(w * u)) / 2, (u - math.sin(w * u) / w) / 2


def s_curve(u):
    """Constant jerk for the first and the last quarter."""
    corners = [(max(0.0, u - at), sign * 16 / 3) for at, sign in ((0, 1), (0.25, -1), (0.75, -1))]
    return tuple(sum(jerk * t**n / math.factorial(n) for t, jerk in corners) for n in (1, 2, 3))


class Phase(NamedTuple):
    seconds: float
    state: Callable  # from the time within the phase to acceleration, speed and distance


def ramp(start, end, seconds, shape=constant):
    def state(t):
        a, v, x = shape(t / seconds)
        return (end - start) * a / seconds, start + (end - start) * v, start * t + (end - start) * x * seconds

    return Phase(seconds, state)


def steady(speed, seconds):
    return Phase(seconds, lambda t: (0.0, speed, speed * t))


def sinusoid(amplitude, hertz, cycles, speed=0.0):
    w = 2 * math.pi * hertz

    def state(t):
        cos = amplitude * math.cos(w * t)
        return w * w * cos, speed + amplitude * w * math.sin(w * t), speed * t + amplitude - cos

    return Phase(cycles / hertz, state)


def move(stroke, speed, acceleration, shape=constant):
    """A signed stroke from rest to rest; a short one never reaches `speed`."""
    speed = min(speed, math.sqrt(abs(stroke) * acceleration))
    seconds, top = speed / acceleration, math.copysign(speed, stroke)
    cruise = steady(top, max(0.0, abs(stroke) / speed - seconds))
    return [ramp(0, top, seconds, shape), cruise, ramp(top, 0, seconds, shape)]


def out_and_back(stroke, speed, acceleration, shape=constant, pause=0.15):
    rest = steady(0, pause)
    return [*move(stroke, speed, acceleration, shape), rest, *move(-stroke, speed, acceleration, shape), rest]


class Motion:
    """The phases, one after the other, between two rests."""

    def __init__(self, phases):
        self.phases = [steady(0, 0.1), *(phase for phase in phases if phase.seconds), steady(0, 0.1)]
        self.starts, self.origins = [0.0], [0.0]
        for phase in self.phases:
            self.starts.append(self.starts[-1] + phase.seconds)
            self.origins.append(self.origins[-1] + phase.state(phase.seconds)[2])
        self.seconds = self.starts[-1]

    def state(self, time):
        """Acceleration, speed and position."""
        index = min(max(bisect.bisect(self.starts, time), 1), len(self.phases)) - 1
        a, v, x = self.phases[index].state(time - self.starts[index])
        return a, v, self.origins[index] + x

    def sample(self, resolution=1e-6, rate=1000, seed=0, jitter=0.0, gaps=False, step=None, noise=0.0):
        """Ticks and counts, after a random wait and at a random phase of the scale.

        `jitter` shifts each sample by up to that many seconds, `gaps` leaves out 100 ms in every 10 s, `step`
        is the signal's true step where that is not the resolution, and `noise` its rms noise.
        """
        rng, step = random.Random(seed), step or resolution
        lead, offset, gap = rng.uniform(0, 0.3), rng.random(), rng.uniform(0, 9.9)
        ticks, counts = [], []
        for index in range(1, int((lead + self.seconds) * rate)):
            time = index / rate + (rng.uniform(-jitter, jitter) if jitter else 0.0)
            if not (gaps and 0 <= time % 10 - gap < 0.1):
                position = self.state(time - lead)[2] + (rng.gauss(0, noise) if noise else 0.0)
                ticks.append(round(time * 1e6) & MASK)
                counts.append(round(math.floor(position / step + offset) * step / resolution) & MASK)
        return ticks, counts

    def exact(self, model, steps=200):
        """What `true_wear` gives for this motion."""
        states = []
        for origin, phase in zip(self.origins, self.phases, strict=False):
            for index in range(steps):
                a, v, x = phase.state((index + 0.5) * phase.seconds / steps)
                states.append((a, v * phase.seconds / steps, origin + x))
        return true_wear(model, states)


class Commanded:
    """One axis of a halsampler file: sample number, three positions, three accelerations, homed. 1 kHz, mm."""

    def __init__(self, path, column):
        rows = [[float(word) / 1000 for word in line.split()] for line in path.read_text().splitlines()]
        self.positions = [row[column] for row in rows]
        self.accelerations = [row[column + 3] for row in rows]  # one sample ahead of the position
        self.homed = next(index for index, row in enumerate(rows) if row[7])

    def sample(self, resolution, first):
        counts = [round(position / resolution) & MASK for position in self.positions[first:]]
        return range(0, 1000 * len(counts), 1000), counts

    def exact(self, model):
        x, a = self.positions, self.accelerations
        after_homing = range(self.homed + 1, len(x) - 1)
        return true_wear(model, [(a[k - 1], (x[k + 1] - x[k - 1]) / 2, x[k]) for k in after_homing])


def true_wear(model, states):
    """Each part's Σ P^p·Δs in its worst corner and its peak load, over (acceleration, step, position)."""
    sums = [[0.0] * corners for _, _, corners in model.parts]
    peaks = [0.0] * len(sums)
    for acceleration, step, position in states:
        loads = model.evaluate((step > 0) - (step < 0), acceleration, position, ())
        for part, (corners, peak) in enumerate(loads):
            peaks[part] = max(peaks[part], peak)
            for corner, load in enumerate(corners):
                sums[part][corner] += load ** model.exponents[part] * abs(step)
    return {part[0]: (max(own), peak) for part, own, peak in zip(model.parts, sums, peaks, strict=True)}


def measure(model, ticks, counts, levels=()):
    meter = Meter(model, model.new_totals())
    meter.feed(ticks, counts, levels, 0, len(ticks))
    meter.flush()
    return meter.totals


def life_errors(totals, exact):
    """For each part, by what share its life is too long."""
    return [damage * 1e6 / max(totals.parts[name].sums) - 1 for name, (damage, _) in exact.items()]


def peak_errors(totals, exact):
    """For each part, by what share its peak load is too high."""
    return [totals.parts[name].peak_mN / 1000 / peak - 1 for name, (_, peak) in exact.items()]
