"""Samples in the form that a node's sampler gives them, ready for `Meter.feed`."""

import contextlib
import operator
import struct
import sys
from array import array
from collections.abc import Iterator, Sequence
from itertools import accumulate, islice, pairwise
from math import dist, floor
from typing import NamedTuple

from axislife.recordings.notes import Notes
from axislife.recordings.repairs.window import is_regular

MASK = (1 << 30) - 1
LONGEST_STEP = (1 << 29) - 1  # in ticks or in counts; beyond it, a difference modulo 2**30 changes its sign
_EXACT_US = 0.1  # intervals that stray by less, all taken together, are equal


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


_TOP_BYTES = slice(3 if sys.byteorder == "little" else 0, None, 4)
_TOP_MASKED = bytes(byte & MASK >> 24 for byte in range(256))


def _words(numbers: Sequence[int], origin: int = 0) -> "array[int]":
    """Less the origin, and modulo 2**30. Packing them and masking their top bytes spares a loop."""
    if not origin:
        with contextlib.suppress(struct.error):
            packed = bytearray(struct.pack(f"{len(numbers)}i", *numbers))
            packed[_TOP_BYTES] = packed[_TOP_BYTES].translate(_TOP_MASKED)
            return array("i", packed)
    return array("i", [(number - origin) & MASK for number in numbers])


def _microseconds(times: list[float], start: float, last: int) -> Sequence[int]:
    """Since `start`, and rising strictly from `last` on."""
    first, final = (floor((time - start) * 1e6 + 0.5) for time in (times[0], times[-1]))
    step, rest = divmod(final - first, len(times) - 1 or 1)
    if first > last and step and not rest and is_regular(times, _EXACT_US / step):
        return range(first, final + 1, step)
    # These few passes over every sample are much of a replay's time, and `floor` is quicker than `round`.
    micros = [floor((time - start) * 1e6 + 0.5) for time in times]
    if first > last and all(map(operator.lt, micros, islice(micros, 1, None))):
        return micros
    return list(accumulate(micros, lambda last, now: max(now, last + 1), initial=last))[1:]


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
        if not self._first:
            self._first = (times[0], positions[0])
            self._count = round(positions[0] * self._per_metre)
        start, origin = self._first
        self.samples += len(times)
        counts, last = self._counts(positions), self._micros
        micros = _microseconds(times, start, last)
        self._micros = micros[-1]
        lengthy = micros[-1] - last > LONGEST_STEP
        steps = list(map(operator.sub, micros, [last, *micros])) if lengthy else [0]
        gaps = [at for at, step in enumerate(steps) if step > LONGEST_STEP]
        edges = sorted({0, *gaps, len(micros)})
        for begin, end in pairwise(edges):
            skip_ms = (steps[begin] - LONGEST_STEP // 2) // 1000 if steps[begin] > LONGEST_STEP else 0
            self._skipped += 1000 * skip_ms
            ticks = _words(micros[begin:end], self._skipped)
            inputs, known = (
                [column[begin:end] for column in levels],
                accelerations and accelerations[begin:end],
            )
            yield Block(ticks, counts[begin:end], inputs, skip_ms, origin, known, assumed)

    def _counts(self, positions: list[float]) -> "array[int]":
        per_metre = self._per_metre
        counts = [floor(position * per_metre + 0.5) for position in positions]
        last, self._count = self._count, counts[-1]
        steps = dist(positions[1:], positions[:-1]) * per_metre  # no single one is longer
        if max(steps + 1, abs(counts[0] - last)) <= LONGEST_STEP:
            return _words(counts, self._clipped)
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
            wrapped.append(count - self._clipped)
            last = count
        return _words(wrapped)
