"""Finds the moves in slow samples: where the axis stopped, even between two samples, and how fast it ran.

An interval shows only its mean speed. With known ramps, that tells the rest.
"""

import math
from itertools import accumulate, pairwise
from typing import NamedTuple

_SMALLEST_DIP = 0.15  # of the speed; a shallower one is a stop only amid a very steady speed
_STEADY = 50  # times what the steps around it differ by


class Limits(NamedTuple):
    acceleration: float
    deceleration: float
    tolerance: float  # speeds that differ by a smaller share are one
    grid: float  # positions are rounded to this


class Point(NamedTuple):
    """A sample, or a stop between two. An interval that a stop parts keeps its whole `span` on both sides."""

    time: float
    position: float
    span: float  # since the point before
    levels: tuple[float, ...]
    stop: bool = False


class Cruise(NamedTuple):
    end: int  # the point at which the next one takes over
    speed: float


def with_stops(points: list[Point], limits: Limits) -> list[Point]:
    """Marks where the axis rests, and adds the turning points and brief stops that no sample shows."""
    points = _with_centred_turns(points, limits)
    speeds = _speeds(points)
    found = [points[0]]
    for at in range(1, len(points)):
        point = points[at]
        if at == len(points) - 1 or speeds[at] * speeds[at + 1] > 0:
            if not found[-1].stop and (stop := _brief_stop(points, speeds, at, limits)):
                found.append(stop)
            found.append(point)
        elif speeds[at] and speeds[at + 1]:
            found += _turn(points, speeds, at, limits)
        else:
            found.append(point._replace(stop=True))
    return found


def _speeds(points: list[Point]) -> list[float]:
    """The mean on the way to each point, and 0 beyond both ends."""
    return [0.0, *((b.position - a.position) / b.span for a, b in pairwise(points)), 0.0]


def _with_centred_turns(points: list[Point], limits: Limits) -> list[Point]:
    """Two equal samples are no rest where the axis passed through both, and turned between them."""
    speeds, found = _speeds(points), points[:1]
    for at, point in enumerate(points[1:], 1):
        if not speeds[at] and speeds[at - 1] * speeds[at + 1] < 0:
            sides = ((-1, limits.deceleration), (1, limits.acceleration))
            beyond = min(_past(points, speeds, at, way, rate, limits.grid) for way, rate in sides)
            if beyond > 1e-6:
                turn = point.position + math.copysign(beyond, speeds[at - 1])
                found.append(point._replace(time=points[at - 1].time, position=turn))
        found.append(point)
    return found


def _past(points: list[Point], speeds: list[float], at: int, way: int, rate: float, grid: float) -> float:
    """How far the axis goes past the two equal samples, judged by the interval on this side of them."""
    top, span = _top(speeds, at + way, way), points[at].span
    speed = max(0.0, _end_speed(abs(speeds[at + way]), top, points[at + way].span, rate))
    if (
        speed > 0.9 * top and top * top > 2 * rate * grid
    ):  # still in the cruise, so taken to turn without a pause
        return _farthest(span / 2, top, rate)
    return min(speed, rate * span) ** 2 / (2 * rate)


def _top(speeds: list[float], at: int, way: int) -> float:
    """The speed that the move reaches, going this `way` from an interval."""
    while 0 < at + way < len(speeds) and speeds[at + way] / speeds[at] > 1:
        at += way
    return abs(speeds[at])


def _end_speed(mean: float, top: float, span: float, rate: float) -> float:
    """The speed at the slow end of an interval that cruises at `top` and ramps at `rate`; below 0, it rests."""
    if top - mean > rate * span / 2:
        return mean - rate * span / 2
    return top - math.sqrt(2 * rate * max(0.0, top - mean) * span)


def _ramp_time(distance: float, top: float, rate: float) -> float:
    """From rest over this distance, or to rest."""
    return (
        math.sqrt(2 * distance / rate) if 2 * rate * distance < top * top else distance / top + top / rate / 2
    )


def _turn(points: list[Point], speeds: list[float], at: int, limits: Limits) -> list[Point]:
    """The sample at which the direction changes, and the turning point that lies beyond it."""
    point, following = points[at], points[at + 1]
    coming = (abs(speeds[at]), _top(speeds, at, -1), point.span, limits.deceleration)
    going = (abs(speeds[at + 1]), _top(speeds, at + 1, 1), following.span, limits.acceleration)
    late, early = _overshoot(coming, going), _overshoot(going, coming)
    if max(late, early) < 1e-6:
        return [point._replace(stop=True)]
    position = point.position + math.copysign(max(late, early), speeds[at])
    if late > early:
        return [point, Point(point.time, position, following.span, point.levels, True)]
    return [Point(points[at - 1].time, position, point.span, point.levels, True), point]


def _overshoot(own: tuple[float, float, float, float], other: tuple[float, float, float, float]) -> float:
    """How far the axis goes past a sample, if that sample still belongs to the move of the `own` interval."""
    (mean, top, span, rate), (other_mean, other_top, other_span, other_rate) = own, other
    speed = max(0.0, _end_speed(mean, top, span, rate))
    # A sample in the cruise does not tell how far the ramp is. Then the axis is taken to turn without a pause.
    low, high = 0.0, speed * speed / (2 * rate) if speed < 0.9 * top else top * other_span
    for _ in range(16):
        middle = (low + high) / 2
        needed = _ramp_time(middle, top, rate) + _ramp_time(
            middle + other_mean * other_span, other_top, other_rate
        )
        low, high = (middle, high) if needed < other_span else (low, middle)
    return low


def _brief_stop(points: list[Point], speeds: list[float], at: int, limits: Limits) -> Point | None:
    """A stop within a slow interval between two moves of one direction, wherever there is time for one."""
    if not 1 < at < len(points) - 1 or speeds[at - 1] * speeds[at] <= 0:
        return None
    before, mean, after = (abs(speed) for speed in speeds[at - 1 : at + 2])
    if not before > mean <= after:
        return None
    point, (up, down, tolerance, grid) = points[at], limits
    tops = _top(speeds, at - 1, -1), _top(speeds, at + 1, 1)
    deep = min(tops) - mean >= max(max(_SMALLEST_DIP, 2 * tolerance) * min(tops), 1.5 * grid / point.span)
    if not (deep or _loses_a_stop(points, speeds, at, limits)):
        return None
    # An interval with a stop in it covers the most if the stop is at one of its ends.
    most = max(_farthest(point.span, top, rate) for top, rate in zip(tops, (down, up), strict=True))
    if mean * point.span > (1 + tolerance) * most:
        return None
    braking = max(0.0, _end_speed(before, tops[0], points[at - 1].span, down)) ** 2 / (2 * down)
    starting = max(0.0, _end_speed(after, tops[1], points[at + 1].span, up)) ** 2 / (2 * up)
    share = min(0.999, max(0.001, 0.5 + (braking - starting) / (2 * mean * point.span)))
    start = points[at - 1]
    return Point(start.time, start.position + share * speeds[at] * point.span, point.span, point.levels, True)


def _loses_a_stop(points: list[Point], speeds: list[float], at: int, limits: Limits) -> bool:
    """Whether the axis falls behind here by what a stop costs, v²/2a + v²/2d, and runs on as before.

    A late sample is no such loss, as the next makes up for it. Nor is one step of rounding.
    """
    if not 2 < at < len(points) - 2 or min(speeds[k] / speeds[at] for k in range(at - 2, at + 3)) <= 0:
        return False
    speed = abs(speeds[at - 2])
    first, own, second, beyond = ((speed - abs(speeds[k])) * points[k].span for k in range(at - 1, at + 3))
    lost, cost = first + own + second, speed * speed * (1 / limits.acceleration + 1 / limits.deceleration) / 2
    unrest = max(abs(beyond), abs(min(first, second)))
    return lost > max(0.8 * cost, 1.5 * limits.grid, _STEADY * unrest)


def _farthest(span: float, top: float, rate: float) -> float:
    return rate * span * span / 2 if rate * span < top else top * span - top * top / (2 * rate)


def cruises(move: list[Point], entry: float, limits: Limits) -> list[Cruise]:
    """The speeds that a move holds, or turns at. It begins at the speed `entry`, and its ramps join them."""
    reach = [abs(point.position - move[0].position) for point in move]
    clock = list(accumulate((point.span for point in move[1:]), initial=0.0))

    def mean(first: int, last: int) -> float:
        return (reach[last] - reach[first]) / (clock[last] - clock[first])

    def peak(first: int, last: int) -> float:
        """From the highest speeds that the axis can have had at the two ends of these intervals."""
        up, down = limits.acceleration, limits.deceleration
        start = math.sqrt(entry * entry + 2 * up * reach[first])
        end = math.sqrt(2 * down * (reach[-1] - reach[last])) if move[-1].stop else math.inf
        if first:
            start = min(start, mean(first - 1, first) + up * move[first].span / 2)
        if last + 1 < len(move):
            end = min(end, mean(last, last + 1) + down * move[last + 1].span / 2)
        return _peak(mean(first, last), clock[last] - clock[first], start, end, limits)

    edges = [0]
    for at in range(1, len(move) - 1):
        held, rounding = mean(edges[-1], at), 1.2 * limits.grid / move[at + 1].span
        if abs(mean(at, at + 1) - held) > max(limits.tolerance * held, rounding):
            edges.append(at)
    runs = list(pairwise([*edges, len(move) - 1]))
    speeds = [entry, *(mean(*run) for run in runs), 0.0]
    found: list[Cruise] = []
    for (first, last), before, speed, after in zip(runs, speeds, speeds[1:], speeds[2:], strict=False):
        if before < speed > after:
            # The top of a triangle may lie in the interval beside the fastest one.
            wider = peak(max(0, first - 1), last), peak(first, min(len(move) - 1, last + 1))
            found.append(Cruise(last, max(peak(first, last), *wider)))
        elif last - first > 2 or before >= speed <= after or not (after or move[-1].stop):
            found.append(Cruise(last, speed))
        elif before >= speed:  # part of the ramp down from the cruise before it
            found[-1:] = [Cruise(last, found[-1].speed if found else speed)]
    return found


def _peak(mean: float, span: float, start: float, end: float, limits: Limits) -> float:
    """The cruise that gives this mean speed, where ramps from `start` and to `end` take some of the span."""
    up, down = limits.acceleration, limits.deceleration

    def shortfall(speed: float) -> float:
        lost = max(0.0, speed - start) ** 2 / (2 * up) + max(0.0, speed - end) ** 2 / (2 * down)
        return (mean - speed) * span + lost

    apex = (start / up + end / down + span) / (1 / up + 1 / down)
    low, high = mean, max(mean, min(apex, start + up * span, end + down * span))
    if shortfall(low) <= 0:
        return mean
    for _ in range(20):
        middle = (low + high) / 2
        low, high = (middle, high) if shortfall(middle) > 0 else (low, middle)
    return high
