"""A cubic spline through points of a track, for motion whose acceleration keeps changing."""

from math import sqrt

from ..native import zeros
from .kernels import bends

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .track import Track

# Knots lie so far apart that the strongest acceleration bends the track by this many times the noise.
_CLEAR = 14
_SMOOTH = 0.45  # from knot to knot, the acceleration may change by this share of its top
_GENTLE_KNOTS = 3
_WIDE, _WIDEST = (
    4,
    8,
)  # points between the knots of a smooth and of a gentle curve, unless the noise asks for more


def spacing(track: "Track", first: int, last: int, level: float) -> int:
    """The points from one knot to the next. The acceleration is known to reach `level` nearby."""
    times, wanted = track.times, _CLEAR * track.noise
    stride, found = 1, zeros(2)
    while stride <= last - first:
        us = (times[last] - times[first]) * stride // (last - first)
        bends(times, track.places, max(first, stride), min(last + 1, track.size - stride), stride, us, found)
        bend, change = max(found[0], level * us * us), found[1]
        if bend >= wanted:
            # A smooth curve needs fewer knots than the noise allows.
            smooth = int(_SMOOTH * max(2, stride) * bend / change) if change else stride
            stride = max(stride, min(_WIDE, smooth))
            return _WIDEST if stride < _WIDEST and _is_gentle(track, first, last) else stride
        # A bend grows with the square of the stride.
        stride = max(stride + 1, int(stride * sqrt(wanted / (bend + track.noise))))
    return stride


def _is_gentle(track: "Track", first: int, last: int) -> bool:
    """Whether the curve is long, and smooth even at the widest spacing."""
    if last - first < _GENTLE_KNOTS * _WIDEST:
        return False
    times, found = track.times, zeros(2)
    us = (times[last] - times[first]) * _WIDEST // (last - first)
    bends(times, track.places, max(first, _WIDEST), min(last + 1, track.size - _WIDEST), _WIDEST, us, found)
    return found[1] <= _SMOOTH * found[0]


def speeds(track: "Track", knots: "list[int]", start: "float | None", end: "float | None") -> "list[float]":
    """The speeds at the knots that make the acceleration continuous.

    At an end whose speed is None the last piece is a parabola. This is the Thomas algorithm.
    """
    times, places = track.times, track.places
    span = times[knots[1]] - times[knots[0]]
    slope = (places[knots[1]] - places[knots[0]]) / span
    if len(knots) == 2 and start is None and end is None:
        return [slope, slope]
    # Each speed is its `found` less its `share` of the next speed.
    share, found = (1.0, 2 * slope) if start is None else (0.0, start)
    shares, result = [share], [found]
    for k in range(1, len(knots) - 1):
        here, there = knots[k], knots[k + 1]
        next_span = times[there] - times[here]
        next_slope = (places[there] - places[here]) / next_span
        pivot = 2 * (span + next_span) - next_span * share
        found = (3 * (next_span * slope + span * next_slope) - next_span * found) / pivot
        share = span / pivot
        shares.append(share)
        result.append(found)
        span, slope = next_span, next_slope
    speed = (2 * slope - found) / (1 - share) if end is None else end
    result.append(speed)
    for k in range(len(shares) - 1, -1, -1):
        result[k] = speed = result[k] - shares[k] * speed
    return result
