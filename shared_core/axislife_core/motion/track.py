"""A short window of the motion, as points, and what can be read from it: curves, speeds and noise.

Times are in microseconds and positions in `FINE` parts of a count. Both are small ints, measured from the
start of the window, so that float32 loses nothing in their differences.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    Knot = tuple[float, float, float]  # time, position and speed

FINE = 16
SLOW_US = 12500  # a usual axis's ramps cannot be seen in points further apart


def reserved(size: int) -> "list[int]":
    """An empty list that MicroPython can fill so far without moving it, which would fragment a small heap."""
    room = [0] * size
    del room[:]
    return room


class Track:
    """`noise` is the width of the band in which the signal scatters: one step, for a clean encoder."""

    def __init__(self) -> None:
        self.times, self.places = reserved(144), reserved(144)
        self.noise: float = FINE
        self.step = FINE  # the signal's true step, as far as it is known; the noise is never less
        self.blur = 0.0  # a point lies off the motion by the acceleration times this
        self.slow = False  # the points are too far apart to show acceleration
        self._samples = 1  # in a point
        self._heard = 0.0  # the most noise that was found in this window

    def append(self, samples: int, time_sum: int, count_sum: int) -> None:
        """Adds the mean of some samples."""
        if samples:
            self.times.append(time_sum // samples)
            self.places.append(count_sum * FINE // samples)
            if samples > 1:
                self._samples = samples

    def pace(self) -> None:
        """Sets `slow` and `blur` for the present points."""
        times = self.times
        interval = (times[-1] - times[0]) / (len(times) - 1)
        self.slow = interval > SLOW_US
        self.blur = min(interval, 2000) ** 2 * (1 - 1 / self._samples**2) / 24
        self._samples = 1

    def drop(self, count: int, time: int, place: int) -> None:
        """Forgets the first `count` points, and measures the others from a new origin."""
        self.times[:] = [t - time for t in self.times[count:]]
        self.places[:] = [x - place for x in self.places[count:]]
        if 0 < 3 * self._heard < self.noise:
            self.noise = max(self.step, self.noise * (3 * self._heard / self.noise) ** 0.25)
        self._heard = 0.0

    def listen(self, first: int, last: int) -> None:
        """Learns the noise from the points `first` to `last`.

        A change of acceleration gives third differences of one sign, and a short pulse gives two signs. Three
        that alternate are noise. So is a sudden step between two standstills: it is the signal's true step.
        """
        times, places = self.times, self.places
        first, last = max(first, 0), min(last, len(times) - 1)
        t, x = times[first + 1], places[first + 1]
        span = t - times[first]
        speed = (x - places[first]) / span
        bend = older = old = most = 0.0
        for k in range(first + 2, last + 1):
            next_span = times[k] - t
            next_speed = (places[k] - x) / next_span
            next_bend = (next_speed - speed) / (span + next_span)
            new = (next_bend - bend) * span * (span if span < next_span else next_span)
            if old * new < 0 and old * older < 0 and k > first + 4:
                most = max(most, min(abs(old), 2 * abs(older), 2 * abs(new)))
            if speed and not next_speed and k > 3 and places[k - 3] in (places[k - 2], places[k - 4]):
                most = max(most, abs(x - places[k - 3]))
            t, x, span = times[k], places[k], next_span
            speed, bend = next_speed, next_bend
            older, old = old, new
        self._heard = max(self._heard, most)
        if most > 1.5 * self.noise:
            self.noise = 1.2 * most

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
            if not speed and not half:
                standing = [x0] * 8
                while places[last : last + 8] == standing:
                    last += 7
            stop = last + middle - first
            if stop > end:
                stop = end
            # A long run is tried at every third point, until one misses.
            stride = 3 if last - first > 8 else 1
            while last < stop:
                k = last + stride if last + stride < stop else stop
                t = times[k] - t0
                if -tolerance <= places[k] - x0 - t * (speed + half * t) <= tolerance:
                    last = k
                elif stride > 1:
                    stride = 1
                else:
                    return last
        return end

    def following(self, time: float, at: int) -> int:
        """The first point from `at` on that is not before `time`."""
        while self.times[at] < time:
            at += 1
        return at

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
