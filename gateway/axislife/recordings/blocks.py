"""Samples in the form that a node's sampler gives them, ready for `Meter.feed`."""

import operator
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice, pairwise
from math import floor
from typing import NamedTuple

from axislife.recordings.notes import Notes

MASK = (1 << 30) - 1
LONGEST_STEP = (1 << 29) - 1  # in ticks or in counts; beyond it, a difference modulo 2**30 changes its sign


class Block(NamedTuple):
    ticks: Sequence[int]  # microseconds, modulo 2**30
    counts: Sequence[int]  # modulo 2**30
    levels: list[list[float]]  # one list for each input of the load model
    skip_ms: int  # for `Meter.skip`, before these samples
    origin: float  # the position of the recording's first sample, in metres
    accelerations: list[float] | None = None  # m/s², of the stretch that ends at each sample, if known
    assumed: bool = False  # those accelerations are the duty's, and were not measured

    def mirrored(self) -> "Block":
        """As a sensor that is wired the other way round gives it."""
        known = self.accelerations and [-acceleration for acceleration in self.accelerations]
        counts = [-count & MASK for count in self.counts]
        return self._replace(counts=counts, origin=-self.origin, accelerations=known)


IDLE = Block([], [], [], 0, 0.0)


def _masked(numbers: list[int], origin: int, low: int, high: int) -> list[int]:
    if not origin and low >= 0 and high <= MASK:
        return numbers
    return [(number - origin) & MASK for number in numbers]


class Blocks:
    def __init__(self, resolution: float, notes: Notes) -> None:
        self._per_metre = 1 / resolution
        self._notes = notes
        self._first: tuple[float, float] | None = None
        self._micros = -1
        self._count = 0
        self._skipped = 0  # microseconds that went to `skip_ms`
        self._clipped = 0  # counts taken out of steps that were too long
        self.samples = 0

    def of(
        self,
        times: list[float],
        values: list[list[float]],
        accelerations: list[float] | None = None,
        assumed: bool = False,
    ) -> Iterator[Block]:
        """`times` in seconds; `values` holds the positions in metres and then each input's levels."""
        if not times:
            return
        positions, *levels = values
        per_metre = self._per_metre
        if not self._first:
            self._first = (times[0], positions[0])
            self._count = round(positions[0] * per_metre)
        start, origin = self._first
        self.samples += len(times)
        # These few passes over every sample are much of a replay's time, and `floor` is quicker than `round`.
        counts = self._wrapped([floor(position * per_metre + 0.5) for position in positions])
        micros = [floor((time - start) * 1e6 + 0.5) for time in times]
        last = self._micros
        if micros[0] <= last or not all(map(operator.lt, micros, islice(micros, 1, None))):
            micros = list(accumulate(micros, lambda last, now: max(now, last + 1), initial=last))[1:]
        self._micros = micros[-1]
        lengthy = micros[-1] - last > LONGEST_STEP
        steps = list(map(operator.sub, micros, [last, *micros])) if lengthy else [0]
        gaps = [at for at, step in enumerate(steps) if step > LONGEST_STEP]
        edges = sorted({0, *gaps, len(micros)})
        for begin, end in pairwise(edges):
            skip_ms = (steps[begin] - LONGEST_STEP // 2) // 1000 if steps[begin] > LONGEST_STEP else 0
            self._skipped = skipped = self._skipped + 1000 * skip_ms
            ticks = _masked(micros[begin:end], skipped, micros[begin], micros[end - 1])
            inputs, known = (
                [column[begin:end] for column in levels],
                accelerations and accelerations[begin:end],
            )
            yield Block(ticks, counts[begin:end], inputs, skip_ms, origin, known, assumed)

    def _wrapped(self, counts: list[int]) -> list[int]:
        last, self._count = self._count, counts[-1]
        low, high = min(counts), max(counts)
        if max(last, high) - min(last, low) <= LONGEST_STEP:
            return _masked(counts, self._clipped, low, high)
        wrapped = []
        for count in counts:
            step = count - last
            if (
                abs(step) > LONGEST_STEP and abs(abs(step) - (1 << 32)) > LONGEST_STEP
            ):  # no 32-bit counter's wrap
                self._clipped += step - (LONGEST_STEP if step > 0 else -LONGEST_STEP)
                self._notes.say(
                    f"The position stepped by more than {LONGEST_STEP / self._per_metre:.3g} m between two rows. "
                    "If that was motion, travel is missing: check the unit, or set a coarser sensor.resolution."
                )
            wrapped.append((count - self._clipped) & MASK)
            last = count
        return wrapped
