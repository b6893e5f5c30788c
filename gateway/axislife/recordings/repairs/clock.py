"""Spaces rows evenly where they were taken regularly, and only their stamps are coarse or jittery.

The position is the judge: it must run much more smoothly by row number than by stamp.
"""

import operator
from bisect import bisect_left
from collections.abc import Iterator
from itertools import compress, pairwise
from math import hypot
from statistics import linear_regression, median

from axislife.recordings.notes import Notes
from axislife.recordings.repairs.window import (
    FITTED_S,
    NO_SAMPLES,
    Samples,
    differences,
    equal_runs,
    is_regular,
    kept_apart,
)

EVENED = (
    "The time stamps are coarser or less regular than the rows, so the rows were spaced evenly. "
    "That is exact only for rows at a steady rate."
)

_PIECE_ROWS, _PIECE_S = 2000, 2.0  # a line is fitted to this much, whichever is less
_FEWEST = 12
_TRIED = 48  # rows on each side of the fastest step


class EvenClock:
    def __init__(self, notes: Notes) -> None:
        self._notes = notes
        self._held = NO_SAMPLES
        self._last: tuple[float, float] | None = None  # the last row's stamp, and its time as given out
        self._interval = 0.0  # of the rows before, if they were evened

    def of(self, samples: Samples, final: bool) -> Samples:
        held = self._held.then(samples)
        if not held.times:
            return held
        times: list[float] = []
        stamps = held.times
        joined = [self._last[0], *stamps] if self._last else stamps
        if not self._interval and len(joined) > 1 and (is_regular(joined) or _is_slow(joined)):
            times = self._as_stamped(stamps)
        while (start := len(times)) < len(stamps):
            stop = min(start + _PIECE_ROWS, bisect_left(stamps, stamps[start] + _PIECE_S, start + 1))
            if len(stamps) - stop < (stop - start) // 4 + 1:  # too little is left for a line of its own
                if not final:
                    break
                stop = len(stamps)
            else:
                stop = _nearest_rest(held.values[0], stop, (stop - start) // 4)
            times += self._piece(stamps[start:stop], held.values[0][start:stop])
        self._held = held.part(len(times))
        return Samples(times, held.part(0, len(times)).values if self._held.times else held.values)

    def _piece(self, stamps: list[float], positions: list[float]) -> list[float]:
        if len(stamps) < _FEWEST or not _smoother_by_row(stamps, positions, bool(self._interval)):
            return self._as_stamped(stamps)
        times: list[float] = []
        for start, stop in _regular_runs(stamps, positions):
            run = stamps[start:stop]
            if positions[start:stop].count(positions[start]) == len(run):
                times += self._as_stamped(run, self._interval)
            else:
                times += self._evened(run) if len(run) >= _FEWEST else self._as_stamped(run)
        return times

    def _as_stamped(self, stamps: list[float], interval: float = 0.0) -> list[float]:
        times = stamps
        if self._last and self._last[1] != self._last[0]:
            times = kept_apart(stamps, self._last[1])
        self._last, self._interval = (stamps[-1], times[-1]), interval
        return times

    def _evened(self, stamps: list[float]) -> list[float]:
        """The line of least squares, tilted so that it carries on from the rows before it."""
        count, first = len(stamps), stamps[0]
        interval, start = linear_regression(range(count), [stamp - first for stamp in stamps])
        start += first
        end = start + (count - 1) * interval
        if self._last and (start - self._last[1] < interval / 2 or first - self._last[0] < 2 * interval):
            interval = max(interval / 2, (end - self._last[1]) / count)
            start = self._last[1] + interval
        times = [start + row * interval for row in range(count)]
        if max(map(abs, map(operator.sub, times, stamps))) > 0.05 * interval:
            self._notes.say(EVENED)
        self._last, self._interval = (stamps[-1], times[-1]), interval
        return times


def _is_slow(stamps: list[float]) -> bool:
    return stamps[-1] - stamps[0] > FITTED_S * (len(stamps) - 1) and min(differences(stamps)) > FITTED_S


def _smoother_by_row(stamps: list[float], positions: list[float], standing: bool) -> bool:
    """Tried at the fastest motion, and where uneven stamps weigh most. `standing` is the answer at rest."""
    strides = list(map(abs, differences(positions[::4])))
    if not any(strides):
        return standing
    kinks = list(map(abs, map(operator.mul, strides, differences(differences(stamps[::4])))))
    middles = {4 * each.index(max(each)) for each in (strides, kinks) if any(each)}
    places = (slice(max(0, middle - _TRIED), middle + _TRIED) for middle in middles)
    return any(_is_smoother(differences(stamps[at]), differences(positions[at]), standing) for at in places)


def _is_smoother(spans: list[float], steps: list[float], standing: bool) -> bool:
    usual = median(compress(spans, steps))
    if usual > FITTED_S:
        return False
    if max(spans) - min(spans) < 0.001 * usual:
        return standing
    regular = [
        (step, step * usual / span) for step, span in zip(steps, spans, strict=True) if span < 2.5 * usual
    ]
    by_row, by_stamp = (differences(differences(list(way))) for way in zip(*regular, strict=True))
    # The sum shows a steady jitter best, and the root of squares a kink at each tick of a slow clock.
    share = 1.05 if standing else 0.7
    return sum(map(abs, by_row)) < share * sum(map(abs, by_stamp)) or hypot(*by_row) < 0.7 * hypot(*by_stamp)


def _rests(positions: list[float]) -> list[int]:
    """The rows at which the axis comes to rest, and the last ones before it moves again."""
    return [row for first, last in equal_runs(positions) if last - first >= 3 for row in (first, last)]


def _nearest_rest(positions: list[float], row: int, reach: int) -> int:
    """Two lines that meet in mid-move would read as an acceleration."""
    first = row - reach
    found = (first + edge for edge in _rests(positions[first : row + reach]))
    return min(found, key=lambda edge: abs(edge - row), default=row)


def _regular_runs(stamps: list[float], positions: list[float]) -> Iterator[tuple[int, int]]:
    """Parts the rows at pauses, and wherever their rate changes.

    That is mostly where a move begins or ends, since repeated rows have been left out on one side only.
    """
    spans = differences(stamps)
    moving = sorted(compress(spans, differences(positions))) or sorted(spans)
    pause = 2.6 * moving[len(moving) * 3 // 4]
    edges = [0, *(row for row, span in enumerate(spans, 1) if span > pause), len(stamps)]
    waiting, rests = list(pairwise(edges))[::-1], _rests(positions)
    while waiting:
        start, stop = waiting.pop()
        if stop - start >= _FEWEST:
            first, interval = stamps[start], (stamps[stop - 1] - stamps[start]) / (stop - 1 - start)
            misses = [abs(stamp - first - row * interval) for row, stamp in enumerate(stamps[start:stop])]
            bend = start + misses.index(max(misses))
            if inside := [row for row in rests if start < row < stop - 1]:
                bend = min(inside, key=lambda row: abs(row - bend))
            if max(misses) > (1 if inside else 2) * interval:
                waiting += [(bend + 1, stop), (start, bend + 1)]
                continue
        yield start, stop
