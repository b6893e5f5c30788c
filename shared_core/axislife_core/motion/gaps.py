"""The likeliest motion across a gap in the samples, from the ramps that the axis has shown before."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    Leg = tuple[float, float, float, float]  # the time, distance and speed at its end, and its acceleration

_MOMENT = 0.0005  # seconds; a shorter ramp is only the noise in the speeds at the gap's ends
_REPLACES, _FADE = (
    0.5,
    0.98,
)  # a ramp needs this share of the last one's |a|·Δs, which fades at each that fails
_HALVINGS, _MISS = (
    16,
    0.01,
)  # of the search for the cruising speed, and the share of its range that it may miss by


class Ramps:
    """The usual acceleration for speeding up and for braking, in each direction. SI units."""

    def __init__(self) -> None:
        self._levels = [0.0] * 4
        self._weights = [0.0] * 4

    def learn(self, direction: int, level: float, distance: float) -> None:
        """A ramp replaces the one before it, unless it changed the speed much less."""
        kind, weight = (direction > 0) * 2 + (level > 0), abs(level) * distance
        if weight > _REPLACES * self._weights[kind]:
            self._levels[kind], self._weights[kind] = abs(level), weight
        else:
            self._weights[kind] *= _FADE

    def _ramp(self, start: float, end: float, span: float) -> float:
        """The time from one speed to another. A kind of ramp that was never seen does not fit in the span."""
        level = self._levels[((start or end) > 0) * 2 + (end > start)]
        return abs(end - start) / level if level else span

    def bridge(self, span: float, distance: float, v0: float, v1: float) -> "list[Leg]":
        """A ramp, a cruise and a ramp, as far as they are needed; the last leg ends the gap.

        Where the usual ramps do not fit, one ramp takes the whole span, or none if that misses the distance.
        """
        best = None
        high = 2 * (abs(distance) / span + abs(v0) + abs(v1))
        low, least = -high, _MISS * high * span
        for _ in range(_HALVINGS):
            speed = (low + high) / 2
            first, second = self._ramp(v0, speed, span), self._ramp(speed, v1, span)
            if first + second < span:
                surplus = speed * span - (speed - v0) * first / 2 - (speed - v1) * second / 2 - distance
                if abs(surplus) < least:
                    best, least = (first, second, speed), abs(surplus)
            else:
                surplus = speed - (v0 + v1) / 2
            low, high = (low, speed) if surplus > 0 else (speed, high)
        if not best:
            fits = abs(2 * distance / span - v0 - v1) <= abs(v1 - v0)
            return [(span, distance, v1, (v1 - v0) / span if fits else 0.0)]
        first, second, speed = best
        legs = []
        if first > _MOMENT:
            legs.append((first, first * (v0 + speed) / 2, speed, (speed - v0) / first))
        if second <= _MOMENT:
            return legs + [(span, distance, v1, 0.0)]
        legs.append((span - second, distance - second * (speed + v1) / 2, speed, 0.0))
        return legs + [(span, distance, v1, (v1 - speed) / second)]
