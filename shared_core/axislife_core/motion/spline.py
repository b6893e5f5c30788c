"""A cubic spline through points of a track, for motion whose acceleration keeps changing."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .track import Track

# Knots lie so far apart that the strongest acceleration bends the track by this many times the noise.
_CLEAR = 14
_SMOOTH = 0.45  # from knot to knot, the acceleration may change by this share of its top


def spacing(track: "Track", first: int, last: int, level: float) -> int:
    """The points from one knot to the next. The acceleration is known to reach `level` nearby."""
    times, places = track.times, track.places
    wanted = _CLEAR * track.noise
    interval = (times[last] - times[first]) / (last - first)
    stride = 1
    while stride <= last - first:
        most, change, old = level, 0.0, None
        for k in range(max(first, stride), min(last + 1, len(times) - stride), max(2, stride)):
            t, x = times[k], places[k]
            before, after = t - times[k - stride], times[k + stride] - t
            new = (
                2 * ((places[k + stride] - x) / after - (x - places[k - stride]) / before) / (before + after)
            )
            if not -most <= new <= most:
                most = abs(new)
            if old is not None and not -change <= new - old <= change:
                change = abs(new - old)
            old = new
        bend = most * (stride * interval) ** 2
        if bend >= wanted:
            # A smooth curve needs fewer knots than the noise allows.
            return max(stride, min(4, int(_SMOOTH * max(2, stride) * most / change))) if change else stride
        stride = max(stride + 1, int(stride * (wanted / (bend + track.noise)) ** 0.5))
    return stride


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
