"""A short window of the motion, as points, and what can be read from it: curves, speeds and noise.

Times are in microseconds and places in `FINE` parts of a count, so a speed is in places/µs and an acceleration
in places/µs². Both are measured from the start of the window, so that float32 loses nothing in their differences.
"""

from ..native import zeros
from .kernels import FAR, move_down, run_end, scatter

TYPE_CHECKING = False
if TYPE_CHECKING:
    Knot = tuple[float, float, float]  # time, place and speed

FINE = 16
ROOM = 192  # points
SLOW_US = 12500  # a usual axis's ramps cannot be seen in points further apart

_AVERAGED_US = 2000  # the samples of a point are spread over no more than this
_RISE_AT, _RISE_TO = (
    1.5,
    1.2,
)  # scatter of over 1.5 times the noise raises the noise to 1.2 times that scatter
_QUIET = 3  # a window whose scatter is so many times less than the noise lowers it,
_FALL = 0.25  # by this power of the ratio


class Track:
    """The first `size` of `times` and `places` are the points.

    `noise` is the width of the band in which the signal scatters: one step, for a clean encoder.
    """

    def __init__(self) -> None:
        self.times, self.places = zeros(ROOM), zeros(ROOM)
        self.size = 0
        self.noise: float = FINE
        self.step = FINE  # the signal's true step, as far as it is known; the noise is never less
        self.blur = 0.0  # µs²; a point lies off the motion by the acceleration times this
        self.slow = False  # the points are too far apart to show acceleration
        self.samples = 1  # in a point
        self._heard = 0  # the most noise that was found in this window

    def pace(self) -> None:
        """Sets `slow` and `blur`. The mean of n samples over a time T lies a·T²·(1 − 1/n²)/24 off a parabola."""
        last = self.size - 1
        interval = (self.times[last] - self.times[0]) / last
        self.slow = interval > SLOW_US
        spread, squares = min(interval, _AVERAGED_US), self.samples * self.samples
        self.blur = spread * spread * (squares - 1) / (24 * squares)

    def drop(self, count: int, time: int, place: int) -> None:
        """Forgets the first `count` points, and measures the others from a new origin."""
        if count < self.size:
            move_down(self.times, count, self.size, time)
            move_down(self.places, count, self.size, place)
        self.size -= count
        if 0 < _QUIET * self._heard < self.noise:
            self.noise = max(self.step, self.noise * (_QUIET * self._heard / self.noise) ** _FALL)
        self._heard = 0

    def learn_noise(self, first: int, last: int) -> None:
        """From the points `first` to `last`, as far as there are such."""
        most = scatter(self.times, self.places, max(first, 0), min(last, self.size - 1))
        if most > self._heard:
            self._heard = most
        if most > _RISE_AT * self.noise:
            self.noise = _RISE_TO * most

    def parabola(self, first: int, middle: int, last: int) -> "tuple[float, float]":
        """The speed at `middle` and the acceleration of the parabola through three points."""
        times, places = self.times, self.places
        t, x = times[middle], places[middle]
        before, after = t - times[first], times[last] - t
        speed = (x - places[first]) / before
        half = ((places[last] - x) / after - speed) / (before + after)
        return speed + half * before, 2 * half

    def run(self, first: int, tolerance: float) -> int:
        """The last point of the run from `first` that one parabola fits."""
        return run_end(self.times, self.places, first, self.size - 1, min(FAR, int(tolerance)))

    def following(self, time: float, at: int) -> int:
        """The first point from `at` on that is not before `time`, or else the last."""
        times, last = self.times, self.size - 1
        while at < last and times[at] < time:
            at += 1
        return at

    def fits(self, knot: "Knot", half: float, first: int, stop: int, tolerance: float) -> bool:
        """Whether these points lie on the parabola through `knot` with `half` its acceleration."""
        time, place, speed = knot
        least = -tolerance
        for k in range(first, stop):
            t = self.times[k] - time
            if not least <= self.places[k] - place - t * (speed + half * t) <= tolerance:
                return False
        return True
