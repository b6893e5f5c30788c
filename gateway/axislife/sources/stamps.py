"""A controller's counters and time stamps, which wrap, repeat and start again, as steady positions and times."""

import math
import statistics
from collections import deque

GAP_S = 1.0  # a step of this length is too long to be read as a ramp, so it makes no false load
_LONGEST_S = 60.0  # a clock that leaps further ahead of ours has been set
_REMEMBERED = 50_000  # values; up to twice as many


class Counter:
    """Follows a value that wraps, taking each step the shorter way round."""

    def __init__(self) -> None:
        self._last: float | None = None
        self._turns = 0

    def unwrap(self, value: float, wrap: float | None) -> float:
        if not wrap:
            return value
        if self._last is not None:
            self._turns -= round((value - self._last) / wrap)
        self._last = value
        return value + self._turns * wrap


class Repeats:
    """Knows the values that a server sends again after a reconnection."""

    def __init__(self) -> None:
        self._older: set[int] = set()
        self._newer: set[int] = set()

    def seen(self, stamp: float, value: float) -> bool:
        key = hash((stamp, value))
        if key in self._newer or key in self._older:
            return True
        if len(self._newer) >= _REMEMBERED:
            self._older, self._newer = self._newer, set()
        self._newer.add(key)
        return False


class SteadyClock:
    """Keeps a source's intervals, and makes a gap of whatever else its clock does. All in seconds."""

    def __init__(self) -> None:
        self.stamp: float | None = None  # the last, on the source's clock
        self.arrived = -math.inf  # when that came, on ours
        self._time = 0.0
        self._interrupted = False

    def interrupt(self) -> None:
        self._interrupted = True

    def time_of(self, stamp: float, now: float) -> float:
        if self.stamp is not None:
            step, waited = stamp - self.stamp, now - self.arrived
            if step <= 0 or self._interrupted:
                step = max(step, waited, GAP_S)
            self._time += min(step, max(waited, _LONGEST_S))
        self.stamp, self.arrived, self._interrupted = stamp, now, False
        return self._time


class RateMeter:
    """How often a moving axis's position really changes."""

    _SMALLEST = 20e-6  # in SI units; a creeping axis shows its resolution, not the rate
    _ENOUGH = 8

    def __init__(self) -> None:
        self._steps: deque[float] = deque(maxlen=200)
        self._last: tuple[float, float] | None = None

    def add(self, time: float, position: float) -> None:
        if self._last and position == self._last[1]:
            return
        if self._last and abs(position - self._last[1]) >= self._SMALLEST:
            self._steps.append(time - self._last[0])
        self._last = (time, position)

    def rate(self) -> float | None:
        if len(self._steps) < self._ENOUGH:
            return None
        longest = 3 * statistics.median(self._steps)  # beyond it lie the rests between moves
        return 1 / statistics.fmean(step for step in self._steps if step <= longest)
