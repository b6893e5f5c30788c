"""What the repairs share: a run of samples, and a window that slides over them."""

import math
import operator
import re
from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate, compress
from typing import NamedTuple

from axislife.recordings.notes import Notes

FITTED_S = 0.045  # the Meter reads no acceleration across a longer interval
UNBRIDGED_S = 0.6  # and puts no ramps of its own into one as long as this
IMPOSSIBLE = 500.0  # m/s²; no machine could follow a step that needs more


class Samples(NamedTuple):
    times: list[float]  # seconds, rising strictly
    values: list[list[float]]  # the position in metres or turns, then each input's level

    def part(self, start: int, stop: int | None = None) -> "Samples":
        return Samples(self.times[start:stop], [column[start:stop] for column in self.values])

    def then(self, later: "Samples") -> "Samples":
        if not (self.times and later.times):
            return later if later.times else self
        return Samples(self.times + later.times, list(map(operator.add, self.values, later.values)))


NO_SAMPLES = Samples([], [])


def differences(values: list[float]) -> list[float]:
    return list(map(operator.sub, values[1:], values))


def equal_runs(positions: list[float]) -> Iterator[tuple[int, int]]:
    """The first and the last row of each run of equal values."""
    return map(re.Match.span, re.finditer(b"\1+", bytes(map(operator.eq, positions, positions[1:]))))


def is_regular(times: list[float], share: float = 0.02) -> bool:
    """Whether the intervals are equal, within this share of one.

    Their squares then sum to the least that they can, which is quick to test.
    """
    count, whole = len(times) - 1, times[-1] - times[0]
    return (
        count < 2 or math.dist(times[1:], times[:-1]) ** 2 - whole**2 / count < (share * whole / count) ** 2
    )


def kept_apart(times: list[float], last: float) -> list[float]:
    """Times that rise from `last` on even where they are so large that a float cannot tell them apart."""
    least = max(1e-9, 64 * math.ulp(max(abs(times[0]), abs(times[-1]))))
    plain = is_regular(times) and times[-1] - times[0] >= 2 * least * (len(times) - 1)
    if times[0] - last > least and (plain or min(differences(times)) > least):
        return times
    return list(accumulate(times, lambda a, b: max(b, a + 64 * math.ulp(a), a + 1e-9), initial=last))[1:]


class Grain:
    """The smallest step that the position has taken. A coarse signal's single steps are no fault."""

    _COARSEST = 1e-3

    def __init__(self, resolution: float) -> None:
        self.step = max(self._COARSEST, resolution)
        self._finest = resolution
        self._last: list[float] = []

    def learn(self, positions: list[float]) -> None:
        if self.step > 2.5 * self._finest:
            smallest = min(filter(None, map(abs, differences(self._last + positions))), default=self.step)
            self.step, self._last = max(self._finest, min(self.step, smallest)), positions[-1:]


class Repair(NamedTuple):
    """The rows from `start` up to `stop` are left out, and those after them come `delay` seconds later."""

    start: int
    stop: int
    event: str  # for `Notes.count_at`; empty for a repair that only follows from another
    delay: float = 0.0


class Window(ABC):
    """Judges each row with `margin` of its neighbours on either side, so that batching makes no difference."""

    def __init__(self, notes: Notes, grain: Grain) -> None:
        self._notes, self._grain = notes, grain
        self._held = NO_SAMPLES
        self._given = 0  # rows of `_held` that have gone on, and stay only as neighbours
        self._delay = 0.0
        self._began: float | None = None

    @abstractmethod
    def margin(self, times: list[float]) -> float:
        """In seconds."""

    @abstractmethod
    def judge(self, times: list[float], positions: list[float], final: bool) -> tuple[list[Repair], int]:
        """The repairs, and the first row that must wait whatever the margin."""

    def of(self, samples: Samples, final: bool) -> Samples:
        held = self._held = self._held.then(samples)
        times = held.times
        if len(times) == self._given:
            return NO_SAMPLES
        if self._began is None:
            self._began = times[0]
        margin = self.margin(times)
        stop = len(times) if final else bisect_left(times, times[-1] - margin)
        if stop <= self._given:
            return NO_SAMPLES
        repairs, undecided = self.judge(times, held.values[0], final)
        stop = max(self._given, min(stop, undecided))
        stop = max([stop, *(repair.stop for repair in repairs if repair.start < stop)])
        out = self._repaired(held.part(self._given, stop), repairs, self._began)
        keep = max(0, bisect_left(times, times[max(0, stop - 1)] - margin) - 3)
        self._held, self._given = held.part(keep), stop - keep
        return out

    def _repaired(self, samples: Samples, repairs: list[Repair], began: float) -> Samples:
        count, times = len(samples.times), samples.times
        kept = [True] * count if repairs else []
        delays = [(0, self._delay)]
        for repair in repairs:
            start, stop = repair.start - self._given, repair.stop - self._given
            if 0 <= start < count and repair.event:
                self._notes.count_at(repair.event, times[start] - began)
            if 0 <= start < count and repair.delay:
                self._delay += repair.delay
                delays.append((start, self._delay))
            for row in range(max(0, start), min(count, stop)):
                kept[row] = False
        if self._delay:
            ends = [start for start, _ in delays[1:]] + [count]
            times = [
                time + delay
                for (start, delay), end in zip(delays, ends, strict=True)
                for time in times[start:end]
            ]
        if all(kept):
            return Samples(times, samples.values)
        return Samples(
            list(compress(times, kept)), [list(compress(column, kept)) for column in samples.values]
        )
