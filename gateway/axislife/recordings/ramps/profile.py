"""The trapezoidal profile of one move, as stretches of constant acceleration."""

import math
from itertools import pairwise
from typing import NamedTuple

from axislife.recordings.ramps.moves import Limits, Point, cruises


class Leg(NamedTuple):
    """It ends at the move's point `point`, or on the way there."""

    point: int
    seconds: float
    position: float
    speed: float  # at its end, without a sign
    acceleration: float


def profile(move: list[Point], entry: float, limits: Limits) -> list[Leg]:
    """From the speed `entry` through every point of a move. No ramp is harder than the limits."""
    up, down = limits.acceleration, limits.deceleration
    origin = move[0].position
    sign = math.copysign(1, move[-1].position - origin)
    reach = [abs(point.position - origin) for point in move]
    held = cruises(move, entry, limits)
    edges = [0, *(cruise.end for cruise in held)]
    lengths = [reach[last] - reach[first] for first, last in pairwise(edges)]
    # Squared speeds, which a ramp changes in proportion to its distance.
    tops = [cruise.speed**2 for cruise in held]
    joins = [min(entry**2, tops[0]), *map(min, pairwise(tops)), 0.0 if move[-1].stop else tops[-1]]
    if entry**2 > tops[0]:  # a move that goes on from earlier samples, and is slowing down
        tops[0] = joins[0] = entry**2
    for at, length in enumerate(lengths):
        joins[at + 1] = min(joins[at + 1], joins[at] + 2 * up * length)
    for at in reversed(range(len(lengths))):
        joins[at] = min(joins[at], joins[at + 1] + 2 * down * lengths[at])
    legs: list[Leg] = []
    for (first, last), top, (start, end), length in zip(
        pairwise(edges), tops, pairwise(joins), lengths, strict=True
    ):
        top = min(top, (start * down + end * up + 2 * up * down * length) / (up + down))
        begins, ends = reach[first], reach[last]
        cruising, braking = begins + (top - start) / (2 * up), ends - (top - end) / (2 * down)
        here, speed = begins, math.sqrt(start)
        for point in range(first + 1, last + 1):
            for there in (cruising, braking, reach[point]):
                if not here < there <= reach[point]:
                    continue
                square = min(top, start + 2 * up * (there - begins), end + 2 * down * (ends - there))
                middle, reached = (here + there) / 2, math.sqrt(max(0.0, square))
                rate = up if middle < cruising else -down if middle > braking else 0.0
                seconds = 2 * (there - here) / (speed + reached) if speed + reached else 0.0
                legs.append(Leg(point, seconds, origin + sign * there, reached, sign * rate))
                here, speed = there, reached
    return legs
