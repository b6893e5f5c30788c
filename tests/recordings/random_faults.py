"""Random moves, logged with one kind of fault, beside what a clean log of them gives."""

import math
import random
from bisect import bisect_right
from typing import NamedTuple

from axislife.mechanics.rating import rate
from axislife.recordings import Choices, TextRecording
from axislife.replay import measure
from tests.recordings.faults import PLANT, text
from tests.recordings.reading import axis_of
from tests.recordings.slow import program

MACHINE = axis_of(PLANT)
HEADER = "Time (s),Position (mm)"


class Motion:
    """Four moves with ramps of 50 ms or more, which 100 positions a second can show."""

    def __init__(self, chance):
        speed = chance.choice([0.2, 0.4, 0.5, chance.uniform(0.1, 0.55)])
        hardness = min(chance.choice([1, 2, 4, chance.uniform(1, 8)]), speed / 0.05)
        length, pause = chance.choice([0.1, 0.2, chance.uniform(0.05, 0.3)]), chance.choice([0.2, 0.3, 0.5])
        start = chance.choice([0.3, 0.5, chance.uniform(0.2, 3)])
        self.legs = program([(length, speed, pause), (-length, speed, pause)] * 2, hardness, hardness, start)
        self._starts = [leg.began for leg in self.legs]
        self.interval = chance.choice([0.001, 0.002, 0.004, 0.005])
        self.times = [n * self.interval for n in range(int((self._starts[-1] + 0.6) / self.interval))]

    def at(self, time):
        return 100 + 1000 * self.legs[bisect_right(self._starts, max(0, time)) - 1].at(max(0, time))

    def rows(self):
        return [(time, self.at(time)) for time in self.times]


def rounded_stamps(chance, motion):
    return text(motion.rows(), form="{:.2f},{:.3f}")


def ticking_clock(chance, motion):
    tick, phase = chance.choice([1 / 64, 0.01, 0.016, 0.02, 0.055]), chance.random()
    return text([(math.floor(time / tick + phase) * tick, x) for time, x in motion.rows()])


def stale_values(chance, motion):
    update = chance.choice(
        [each for each in (0.002, 0.004, 0.005, 0.007, 0.008, 0.01) if each > motion.interval]
    )
    phase = chance.choice([1e-6, chance.random()])
    return text([(time, motion.at((time / update + phase) // 1 * update)) for time in motion.times])


def freeze(chance, motion):
    leg = chance.choice([leg for leg in motion.legs if leg.speed or leg.acceleration])
    start, length = leg.began + chance.random() * leg.duration, chance.uniform(0.03, 0.19)
    return text([(time, motion.at(start) if 0 < time - start < length else x) for time, x in motion.rows()])


def bad_rows(chance, motion):
    title, good, bad = chance.choice(
        [
            ("Quality", "Good", "Bad"),
            ("Status", 1, 0),
            ("Status", 0, 4),
            ("OK", 1, 0),
            ("Error", 0, 1),
            ("Q", 192, 0),
        ]
    )
    share, burst = chance.choice([0.002, 0.01]), chance.choice([1, 3])
    marked = {n + k for n in range(len(motion.times)) if chance.random() < share for k in range(burst)}
    rows = [(time, 0, bad) if n in marked else (time, x, good) for n, (time, x) in enumerate(motion.rows())]
    return text(rows, f"{HEADER},{title}", "{:.4f},{:.3f},{}")


def overlap(chance, motion):
    rows = motion.rows()
    cut = chance.randrange(len(rows) // 4, len(rows))
    return text(rows[:cut]) + text(rows[chance.randrange(cut) :], chance.choice([HEADER, ""]))


def wrap(chance, motion):
    span = chance.choice([65.536, 32.768, 40, 100])
    return text([(time, round(x, 3) % span) for time, x in motion.rows()])


KINDS = {
    "Stamps with two decimals": rounded_stamps,
    "A clock that ticks every 10 to 55 ms": ticking_clock,
    "A position that is updated at 100 to 500 Hz, and polled faster": stale_values,
    "A freeze of 30 to 190 ms": freeze,
    "Rows of 0 that a column marks as bad": bad_rows,
    "Exports that overlap": overlap,
    "A counter that wraps": wrap,
}


class Ratios(NamedTuple):
    """Of the faulty log's figures to the clean one's. The life and the peak load are the screw's."""

    travel: float
    life: float
    peak: float

    @property
    def right(self):
        return abs(self.travel - 1) < 0.01 and abs(self.life - 1) < 0.2 and self.peak < 1.5


def _figures(path, content):
    path.write_text(content)
    wear = measure(MACHINE, TextRecording(str(path), Choices(), MACHINE))
    screw = rate(MACHINE, MACHINE.parts[-1], wear)
    return wear.travel, screw.life, screw.peak_load


def ratios(path, kind, seed):
    chance = random.Random(seed)
    motion = Motion(chance)
    clean, faulty = _figures(path, text(motion.rows())), _figures(path, kind(chance, motion))
    return Ratios(*(found / true for found, true in zip(faulty, clean, strict=True)))
