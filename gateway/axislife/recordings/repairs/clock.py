"""Spaces rows evenly where they were taken regularly, and only their stamps are coarse or jittery.

The position is the judge: it must run much more smoothly by row number than by stamp.
"""

import operator
from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from statistics import linear_regression, median

from axislife.recordings.notes import Notes
from axislife.recordings.repairs.window import (
    FITTED_S,
    NO_SAMPLES,
    Samples,
    differences,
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
            times += self._piece(stamps[start:stop], held.values[0][start:stop])
        self._held = held.part(len(times))
        return Samples(times, held.part(0, len(times)).values if self._held.times else held.values)

    def _piece(self, stamps: list[float], positions: list[float]) -> list[float]:
        if len(stamps) < _FEWEST or not _smoother_by_row(stamps, positions, bool(self._interval)):
            return self._as_stamped(stamps)
        times: list[float] = []
        for start, stop in _regular_runs(stamps):
            run = stamps[start:stop]
            times += self._evened(run) if len(run) >= _FEWEST else self._as_stamped(run)
        return times

    def _as_stamped(self, stamps: list[float]) -> list[float]:
        times = stamps
        if self._last and self._last[1] != self._last[0]:
            times = kept_apart(stamps, self._last[1])
        self._last, self._interval = (stamps[-1], times[-1]), 0.0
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
    """Tried around the fastest motion. `standing` is the answer where the axis does not move."""
    strides = list(map(abs, differences(positions[::4])))
    if not any(strides):
        return standing
    middle = 4 * strides.index(max(strides))
    tried = slice(max(0, middle - _TRIED), middle + _TRIED)
    steps, spans = differences(positions[tried]), differences(stamps[tried])
    usual = median(spans)
    if usual > FITTED_S:
        return False
    regular = [
        (step, step * usual / span) for step, span in zip(steps, spans, strict=True) if span < 2.5 * usual
    ]
    by_row, by_stamp = (
        sum(map(abs, differences(differences(list(way))))) for way in zip(*regular, strict=True)
    )
    return by_row < 0.7 * by_stamp or (standing and by_row < 1.05 * by_stamp)


def _regular_runs(stamps: list[float]) -> Iterator[tuple[int, int]]:
    """Parts the rows at pauses, and wherever their rate changes."""
    spans = differences(stamps)
    pause = 2.6 * sorted(spans)[len(spans) * 3 // 4]
    edges = [0, *(row for row, span in enumerate(spans, 1) if span > pause), len(stamps)]
    waiting = list(pairwise(edges))[::-1]
    while waiting:
        start, stop = waiting.pop()
        if stop - start >= _FEWEST:
            first, interval = stamps[start], (stamps[stop - 1] - stamps[start]) / (stop - 1 - start)
            misses = [abs(stamp - first - row * interval) for row, stamp in enumerate(stamps[start:stop])]
            if max(misses) > 2 * interval:
                bend = start + misses.index(max(misses))
                waiting += [(bend + 1, stop), (start, bend + 1)]
                continue
        yield start, stop
