"""Decides where a signal is too slow to show its ramps, and puts the moves with assumed ramps in its place."""

import math
from collections import deque
from collections.abc import Iterator
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from axislife.mechanics.rating import RAMPS_ASSUMED
from axislife.plant import Axis
from axislife.plant.loading import Duty
from axislife.recordings.notes import Notes
from axislife.recordings.ramps.moves import Limits, Point, with_stops
from axislife.recordings.ramps.profile import profile
from axislife.recordings.repairs.window import FITTED_S, Samples, differences

HARDER = (
    "Some moves gain speed faster than the duty's acceleration allows. They got the least that fits their "
    "samples, so the life may be too long: correct duty.acceleration."
)

_SLOW_S = 0.0125  # a faster signal shows the ramps of a usual axis
_SEEN = 4  # samples in a ramp that the Meter can read
_AHEAD = 12  # samples that must follow a place before it is planned, unless the axis rests
_MOTOR_STEP = 12.5e-6  # metres; a controller may print finer figures than its motors can take
_BY_CHANCE = 0.3e-3  # metres; a coarser grid comes from round speeds and times, and not from rounding
_TOLERANCE = (0.04, 0.5)  # the least and the most


class Motion(NamedTuple):
    samples: Samples
    accelerations: list[float] | None  # None where the Meter is to read them from the samples


class AssumedRamps:
    def __init__(self, axis: Axis, duty: Duty, notes: Notes) -> None:
        self._notes = notes
        self._rates = duty.acceleration, duty.deceleration or duty.acceleration
        top = axis.model["max_speed"]
        self._jump_speed = 1.5 * top if top else 20.0
        self._torque = bool(axis.model["motor"])
        self._points: list[Point] = []  # the first has been given out
        self._speed = 0.0  # there
        self._time = -float("inf")  # there; a move that ends late delays what follows, until a rest
        self._spans: deque[float] = deque(maxlen=15)  # of recent intervals with motion
        self._shown: bool | None = None  # whether the signal shows the ramps; kept until the axis rests
        self._scatter = 0.0  # of the speed from one interval to the next, as a share of it
        self._grid = 0.0  # what divides every step so far
        self._finest = max(_MOTOR_STEP, axis.model["resolution"])

    def of(self, samples: Samples, final: bool) -> Iterator[Motion]:
        times, points = samples.times, self._points
        if len(points) <= 1 and _is_fast(times) and times[0] > self._time:
            self._spans.append(times[1] - times[0])
            position, *levels = (column[-1] for column in samples.values)
            self._points, self._time = [Point(times[-1], position, 1.0, tuple(levels), True)], times[-1]
            yield Motion(samples, None)
            return
        for time, position, *levels in zip(times, *samples.values, strict=True):
            if not self._points:
                self._points.append(Point(time, position, 1.0, tuple(levels), True))
                yield self._as_sampled(self._points)
                continue
            last_point = self._points[-1]
            self._points.append(Point(time, position, time - last_point.time, tuple(levels)))
            if position != last_point.position:
                self._spans.append(time - last_point.time)
                self._learn_grid(abs(position - last_point.position))
            if len(self._points) >= 3 * _AHEAD:
                yield from self._give(False)
        if len(self._points) > 1:
            yield from self._give(final)

    def _learn_grid(self, step: float) -> None:
        """Euclid's algorithm, as far as it can matter."""
        if not 0 < self._grid <= self._finest:
            while step > self._finest / 100:
                self._grid, step = step, abs(math.remainder(self._grid, step))

    def _give(self, final: bool) -> Iterator[Motion]:
        points = self._points
        interval = median_low(self._spans or [0.0])
        moving = any(point.position != points[0].position for point in points)
        resting = len(points) > 2 and len({point.position for point in points[-3:]}) == 1
        fast = interval <= _SLOW_S and len(self._spans) > 2
        if moving and not (final or resting or fast or len(points) >= 3 * _AHEAD):
            return
        if moving and (self._shown is None or fast or interval > FITTED_S):
            self._shown = fast or self._shows_ramps(interval)
        shown = self._shown or not moving
        if final or resting:
            self._shown = None
        if shown:
            self._points, self._speed = [points[-1]._replace(stop=True)], 0.0
            yield self._as_sampled(points[1:])
            return
        self._listen()
        grid = max(self._finest, self._grid if self._grid < _BY_CHANCE else 0.0)
        limits = Limits(*self._rates, min(max(_TOLERANCE[0], 2.5 * self._scatter), _TOLERANCE[1]), grid)
        points = _with_rests(points, interval)
        jumps = [at for at in range(1, len(points)) if self._is_jump(points, at)]
        for start, stop in pairwise([0, *jumps, len(points)]):
            if start:
                yield self._jump(points[start - 1], points[start])
            ended = final or resting or stop < len(points)
            yield self._planned(points[start:stop], limits, ended)

    def _shows_ramps(self, interval: float) -> bool:
        """A motor's torque shows the ramps' load by itself, wherever the Meter can follow the motion."""
        top = max(abs(b.position - a.position) / b.span for a, b in pairwise(self._points))
        # Samples may be missing. The very longest interval may be the rest of a source that sends only changes.
        wide = sorted(self._spans)[-2:][0]
        long = top / max(self._rates) > _SEEN * wide
        return interval <= _SLOW_S or (interval <= FITTED_S and (self._torque or long))

    def _listen(self) -> None:
        """Stamps that jitter make the speed rise and fall by turns, which a programmed move never does."""
        speeds = [(b.position - a.position) / b.span for a, b in pairwise(self._points)]
        for at in range(len(speeds) - 3):
            a, b, c, d = speeds[at : at + 4]
            if min(a, b, c, d) > 0 or max(a, b, c, d) < 0:
                self._scatter *= 0.99
                if (b - a) * (c - b) < 0 < (b - a) * (d - c):
                    swing = min(abs(b - a), abs(c - b), abs(d - c)) / max(abs(b), abs(c))
                    self._scatter = max(self._scatter, swing)

    def _is_jump(self, points: list[Point], at: int) -> bool:
        """As for the Meter, only a step that stands alone. Fast steps in company are motion."""
        speed = (points[at].position - points[at - 1].position) / points[at].span
        if abs(speed) <= self._jump_speed:
            return False
        around = pairwise(points[max(0, at - 2) : at + 2])
        return sum((b.position - a.position) / b.span / speed > 0.5 for a, b in around) == 1

    def _jump(self, before: Point, after: Point) -> Motion:
        """A moment's rest on either side lets the Meter see the jump, count it and follow the position."""
        return self._as_sampled(
            [before._replace(time=self._time)] * 4 + [after._replace(time=self._time)] * 4
        )

    def _as_sampled(self, points: list[Point]) -> Motion:
        times = []
        for point in points:
            self._time = point.time if point.time > self._time else self._time + 1e-3
            times.append(self._time)
        columns = zip(*((point.position, *point.levels) for point in points), strict=True)
        return Motion(Samples(times, list(map(list, columns))), None)

    def _planned(self, points: list[Point], limits: Limits, ended: bool) -> Motion:
        """Unless the motion has `ended`, the newest points wait for those that follow."""
        marked = with_stops(points, limits)
        marked[-1] = marked[-1]._replace(stop=ended)
        stops = [at for at, point in enumerate(marked) if point.stop and at]
        sure = [at for at in stops if ended or at < len(marked) - _AHEAD // 2]
        cut = sure[-1] if sure else 0 if ended else max(0, len(marked) - 1 - _AHEAD)
        rows: list[tuple[float, ...]] = []
        for first, last in pairwise(sorted({0, *stops, len(marked) - 1})):
            if first < cut:
                rows += self._move(marked[first : last + 1], min(last, cut) - first, limits)
        if ended:
            self._speed = 0.0
        self._points = marked[cut : cut + 1] + [point._replace(stop=False) for point in marked[cut + 1 :]]
        accelerations, times, *values = map(list, zip(*rows, strict=True)) if rows else ([], [], [])
        return Motion(Samples(times, values), accelerations)

    def _move(self, move: list[Point], upto: int, limits: Limits) -> list[tuple[float, ...]]:
        """The acceleration, time, position and levels at the end of each stretch, as far as the point `upto`."""
        if move[0].position == move[-1].position:
            # The move that follows may begin before this sample's time is up; it never begins earlier.
            self._time, self._speed = max(move[-1].time, self._time + 1e-6), 0.0
            return [(0.0, self._time, move[-1].position, *move[-1].levels)]
        self._notes.say(RAMPS_ASSUMED)
        if not self._speed and (harder := _least_acceleration(move) / limits.acceleration) > 1.25:
            self._notes.say(HARDER)
            limits = Limits(limits.acceleration * harder, limits.deceleration * harder, *limits[2:])
        legs = profile(move, self._speed, limits)
        rows: list[tuple[float, ...]] = []
        begins = move[1].time - sum(leg.seconds for leg in legs if leg.point == 1)
        if not self._speed and begins > self._time:
            self._time = begins
            rows.append((0.0, begins, move[0].position, *move[0].levels))
        for leg in legs:
            if leg.point <= upto:
                self._time, self._speed = self._time + leg.seconds, leg.speed
                rows.append((leg.acceleration, self._time, leg.position, *move[leg.point].levels))
        if move[upto].stop:
            self._speed = 0.0
        return rows


def _is_fast(times: list[float]) -> bool:
    """A quick look, which spares a fast recording all the rest."""
    return len(times) > 100 and max(differences(times[::8])) < 8 * _SLOW_S


def _with_rests(points: list[Point], interval: float) -> list[Point]:
    """A source that sends only changes is silent at rest: a long interval with a usual step is mostly a rest."""
    found = points[:1]
    for at in range(1, len(points)):
        before, point = points[at - 1], points[at]
        step = abs(point.position - before.position)
        if step and point.span > 1.8 * interval and at + 1 < len(points):
            following = points[at + 1]
            if step < 1.1 * interval * abs(following.position - point.position) / following.span:
                rest = before._replace(time=point.time - interval, span=point.span - interval, stop=False)
                found, point = [*found, rest], point._replace(span=interval)
        found.append(point)
    return found


def _least_acceleration(move: list[Point]) -> float:
    """That reaches the speeds of a move's first intervals from rest. One long step is no proof."""
    speeds = [abs(b.position - a.position) / b.span for a, b in pairwise(move[:7])]
    if len(speeds) < 3 or speeds[0] > 0.8 * speeds[1]:
        return 0.0
    # The axis had an interval's mean speed no later than half-way through its time.
    middles = [abs((a.position + b.position) / 2 - move[0].position) for a, b in pairwise(move[:7])]
    return max(speed**2 / (2 * middle) for speed, middle in zip(speeds[1:], middles[1:], strict=True))
