"""A short window of the motion, as points, and what can be read from it: curves, speeds and noise.

Times are in microseconds and positions in `FINE` parts of a count. Both are small ints, measured from the
start of the window, so that float32 loses nothing in their differences.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    Knot = tuple[float, float, float]  # time, position and speed

FINE = 16


class Track:
    """`noise` is the width of the band in which the signal scatters: one step, for a clean encoder."""

    def __init__(self) -> None:
        self.times: "list[int]" = []
        self.places: "list[int]" = []
        self.noise: float = FINE
        self.blur = 0.0  # a point lies off the motion by the acceleration times this
        self._listened = 0  # the points before this one have been searched for noise
        self._heard = 0.0  # the most noise that was found in this window

    def drop(self, count: int, time: int, place: int) -> None:
        """Forgets the first `count` points, and measures the others from a new origin."""
        self.times[:] = [t - time for t in self.times[count:]]
        self.places[:] = [x - place for x in self.places[count:]]
        self._listened = max(0, self._listened - count)
        if 0 < self._heard < self.noise:
            self.noise = max(FINE, self.noise * (self._heard / self.noise) ** 0.25)
        self._heard = 0.0

    def hear(self, noise: float) -> None:
        if noise > self._heard:
            self._heard = noise
            if noise > self.noise:
                self.noise = noise

    def listen(self, first: int, last: int) -> None:
        """Learns the noise from the points `first` to `last`.

        A change of acceleration gives third differences of one sign, and a short pulse gives two signs.
        Three that alternate are noise.
        """
        times, places = self.times, self.places
        first, last = max(first, self._listened - 5, 0), min(last, len(times) - 1)
        if last < self._listened or last - first < 5:
            return
        self._listened = last + 1
        t, x = times[first + 1], places[first + 1]
        span = t - times[first]
        speed = (x - places[first]) / span
        bend = older = old = most = 0.0
        for k in range(first + 2, last + 1):
            next_span = times[k] - t
            next_speed = (places[k] - x) / next_span
            next_bend = (next_speed - speed) / (span + next_span)
            new = (next_bend - bend) * 2 * span * min(span, next_span) if k > first + 2 else 0.0
            if old * new < 0 and old * older < 0:
                most = max(most, min(abs(old), 2 * abs(older), 2 * abs(new)))
            t, x, span, speed, bend = times[k], places[k], next_span, next_speed, next_bend
            older, old = old, new
        self.hear(most / 2)

    def parabola(self, first: int, middle: int, last: int) -> "tuple[float, float]":
        """The speed at `middle` and the acceleration of the parabola through three points."""
        times, places = self.times, self.places
        t, x = times[middle], places[middle]
        before, after = t - times[first], times[last] - t
        speed = (x - places[first]) / before
        half = ((places[last] - x) / after - speed) / (before + after)
        return speed + half * before, 2 * half

    def run(self, first: int, tolerance: float) -> int:
        """The last point that the parabola from `first` foretells. It is fitted anew as it grows."""
        times, places = self.times, self.places
        end = len(times) - 1
        last = first + 2
        while last < end:
            middle = (first + last) >> 1
            speed, acceleration = self.parabola(first, middle, last)
            half, t0, x0 = acceleration / 2, times[middle], places[middle]
            stop = last + middle - first
            if stop > end:
                stop = end
            while last < stop:
                last += 1
                t = times[last] - t0
                if not -tolerance <= places[last] - x0 - t * (speed + half * t) <= tolerance:
                    return last - 1
        return end

    def fits(self, knot: "Knot", acceleration: float, points: range, tolerance: float) -> bool:
        """Whether the points lie on the parabola through `knot`."""
        times, places = self.times, self.places
        t0, x0, speed = knot
        half = acceleration / 2
        for k in points:
            t = times[k] - t0
            if not -tolerance <= places[k] - x0 - t * (speed + half * t) <= tolerance:
                return False
        return True
