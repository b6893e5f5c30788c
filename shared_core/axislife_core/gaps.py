"""The likeliest motion across a gap in the samples, from the ramps that the axis has shown before."""


class Ramps:
    """The usual acceleration for speeding up and for braking, in each direction."""

    def __init__(self) -> None:
        self._levels = [0.0] * 4
        self._weights = [0.0] * 4

    def learn(self, direction: int, level: float, distance: float) -> None:
        """A ramp replaces the one before it, unless it changed the speed much less."""
        kind, weight = (direction > 0) * 2 + (level > 0), abs(level) * distance
        if weight > 0.5 * self._weights[kind]:
            self._levels[kind], self._weights[kind] = abs(level), weight
        else:
            self._weights[kind] *= 0.98

    def _ramp(self, start: float, end: float, span: float) -> float:
        """The time from one speed to another. A ramp that was never seen takes as long as it can."""
        level = self._levels[((start or end) > 0) * 2 + (end > start)]
        return abs(end - start) / level if level else span

    def bridge(
        self, span: float, distance: float, v0: float, v1: float
    ) -> "tuple[float, float, float] | None":
        """A ramp, a cruise and a ramp: the two ramps' durations and the speed between. None if they do not fit."""
        best, least = None, 0.0
        reach = 2 * (abs(distance) / span + abs(v0) + abs(v1))
        low, high = -reach, reach
        for attempt in range(18):
            speed = (v0, v1)[attempt] if attempt < 2 else (low + high) / 2
            first = self._ramp(v0, speed, span) if speed != v0 else 0.0
            second = self._ramp(speed, v1, span) if speed != v1 else 0.0
            if first + second < span:
                surplus = speed * span - (speed - v0) * first / 2 - (speed - v1) * second / 2 - distance
                if best is None or abs(surplus) < least:
                    best, least = (first, second, speed), abs(surplus)
            else:
                surplus = speed - (v0 + v1) / 2
            if attempt >= 2:
                low, high = (low, speed) if surplus > 0 else (speed, high)
        return best
