"""Cuts a track into stretches. docs/accuracy.md explains the method.

A plateau is a run of points that one parabola fits. Two plateaus are extended until they meet, where the
points between them allow it; otherwise a spline bridges them. Speed and position stay continuous either way,
which is what keeps the cube of the acceleration right.
"""

from . import corner, pieces, spline
from .kernels import scaled
from .pieces import VISIBLE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .odometer import Odometer
    from .track import Track

_MISSES, _STRIDE = 4, 5  # after so many starts without a run, only every fifth point is tried
_AHEAD = 8  # points that must follow a place before it is judged, so that their noise is known
_BEHIND = 4  # points that are kept before the last knot

# In multiples of the noise. A bend is an acceleration times the square of its duration.
_RUN = 2.6  # how far a point may miss the forecast of a plateau
_SKEW = 0.35  # how far jerk may warp a plateau
_SKEW_SHARE = 0.0005  # and this share of its bend besides
_SAME = 3e-8  # per µs²; accelerations closer than this are one

# A few points of any smooth curve fit a parabola. So a plateau is sure only if it is long or strongly bent,
# and one that is merely likely must begin with a sharp corner.
_LIKELY_BEND = 130
_SURE_BEND, _SURE_POINTS = 260, 11  # both
_PLAIN_BEND = 1000  # after such an acceleration a few points are likely a plateau; at five times it, surely
_SURE_SAG = 300  # less than the sag of five times that bend
_WEAK_POINTS = 24  # so many are sure whatever their bend
_CORNER_POINTS = 12  # no sharp corner leads to a plateau that begins further from the last
_TRIM = 4  # points off each end of a warped plateau, for a second try
_FLAT_POINTS, _SURE_FLAT_US = 7, 31000


class Segmenter:
    def __init__(self, track: "Track", odometer: "Odometer") -> None:
        self._track = track
        self._odometer = odometer
        self._at = 0  # the motion is known up to this point
        self._speed: "float | None" = None  # at that point; None until the first knot
        self._level: "float | None" = None  # the acceleration of a plateau that ends there

    def advance(self) -> int:
        """Books as much as can be judged yet. Returns how many points the track must drop."""
        self._track.pace()
        limit = self._track.size - 1 - _AHEAD
        reached = self._scan(limit, limit // 2)
        if 4 * self._at < limit:
            self._curve(min(reached, limit), None, 0.0)
        self._book_plateau()
        done = max(0, self._at - _BEHIND)
        self._at -= done
        return done

    def finish(self) -> None:
        """Books all of the track, which must then drop all its points."""
        track = self._track
        end = track.size - 1
        if end < 3:
            for k in range(end + 1):
                self._odometer.arrive(track.times[k], track.places[k], None)
        else:
            track.pace()
            self._scan(end, end)
            if self._at < end:
                self._curve(end, None, 0.0)
            self._book_plateau()
        self._at, self._speed, self._level = 0, None, None

    def _scan(self, limit: int, late: int) -> int:
        """Books the plateaus up to `limit`, except an unfinished one that begins after `late`."""
        track = self._track
        end = track.size - 1
        first = self._at
        if track.noise > track.step:
            track.learn_noise(first, first + _AHEAD)  # or the noise could only ever rise
        misses = 0
        while first + 3 <= limit:
            last = track.run(first, _RUN * track.noise)
            if last > limit and first > late:
                break
            length = last - first
            if length < 3:
                misses += 1
                first += 1 if misses < _MISSES else _STRIDE  # in a long curve, look less often
                continue
            misses = 0
            # The points at its ends may belong to the neighbours already.
            if first > self._at or self._level is None:
                first += min(2, (length + 2) // 8)
            stop = limit if last == end else min(limit, last - min(3, (length + 2) // 6))
            by_corner = self._level is not None and first - self._at <= _CORNER_POINTS
            if by_corner or stop - first >= _SURE_POINTS or self._may_be_sure(first, stop):
                self._plateau(first, stop)
            first = last
        return first

    def _may_be_sure(self, first: int, last: int) -> bool:
        """A quick look at a short run within a curve, where only a sure plateau counts. Its bend is about 8 sags."""
        times, places = self._track.times, self._track.places
        if last - first < 2:
            return False
        middle, span = (first + last) >> 1, times[last] - times[first]
        sag = (
            places[middle]
            - places[first]
            - scaled(places[last] - places[first], times[middle] - times[first], span)
        )
        return span >= _SURE_FLAT_US or abs(sag) > _SURE_SAG * self._track.noise

    def _plateau(self, first: int, last: int, again: bool = True) -> None:
        """Books these points as one stretch, if they are one."""
        if last - first < 2:
            return
        track = self._track
        times, places, noise = track.times, track.places, track.noise
        middle = (first + last) >> 1
        speed, level = track.parabola(first, middle, last)
        span = times[last] - times[first]
        length, scale = last - first, span * span / noise
        bend = abs(level) * scale
        if bend < VISIBLE:
            speed, level = (places[last] - places[first]) / span, 0.0
            likely = length >= _FLAT_POINTS
            sure = likely and span >= _SURE_FLAT_US
        else:
            likely = bend >= _LIKELY_BEND
            enough = _SURE_BEND if length >= _SURE_POINTS else 5 * _PLAIN_BEND
            sure = bend >= enough or length >= _WEAK_POINTS
        if not (sure or likely or abs(self._level or 0.0) * scale >= _PLAIN_BEND):
            return
        if level and length > 3:
            quarter = (length + 2) >> 2
            early = track.parabola(first, first + quarter, last)[1]
            late = track.parabola(first, last - quarter, last)[1]
            # Under a constant jerk, these two differ by 64/3 of how far the points stray from the parabola.
            if abs(early - late) * scale * 3 / 64 > _SKEW + _SKEW_SHARE * bend:
                if again and length >= _WEAK_POINTS + 2 * _TRIM:
                    self._plateau(first + _TRIM, last - _TRIM, False)  # perhaps only its ends are warped
                return
        speed += level * (times[first] - times[middle])
        if first == self._at and self._level is not None:
            # Only the same acceleration goes on without a corner.
            if abs(level - self._level) > _SAME * noise + corner.ALIKE * abs(level):
                self._plateau(first + 1, last)
                return
            if not sure:
                return
            self._book_plateau()
        elif first > self._at and not self._corner(first, speed, level, not sure):
            if not sure:
                return
            self._curve(first, speed, level, length // 3)
        elif self._speed is None:
            self._odometer.arrive(times[0], places[0], speed)
        self._at, self._speed, self._level = last, speed + level * span, level

    def _corner(self, at: int, speed: float, level: float, sharp: bool) -> bool:
        """Books the way to a plateau that begins at point `at`, if a corner leads there."""
        if self._speed is None or self._level is None:
            return False
        steps = corner.meet(self._track, (self._at, self._speed, self._level), (at, speed, level), sharp)
        if not steps or steps[0][0][0] < self._odometer.time:
            return False
        for (time, place, speed), level in steps:
            self._odometer.stretch(round(time), round(place), speed, level, 0.0)
        return True

    def _book_plateau(self) -> None:
        """A plateau is booked late, so that a corner can first extend it."""
        track, at = self._track, self._at
        if self._level is not None and self._speed is not None and self._odometer.time < track.times[at]:
            self._odometer.stretch(track.times[at], track.places[at], self._speed, self._level, 0.0)

    def _curve(self, last: int, speed: "float | None", level: float, room: int = 0) -> None:
        """Books a spline to point `last`. Unless `speed` is None a plateau begins there, with `room` to spare."""
        track, odometer = self._track, self._odometer
        times, places = track.times, track.places
        track.learn_noise(self._at - 3, last + (_AHEAD if speed is None else 3))
        nearby = max(abs(level), abs(self._level or 0.0))
        stride = spline.spacing(track, self._at, last, nearby)
        faint = stride > last - self._at  # too short to show an acceleration of its own
        if stride > 3 and not faint:
            # A gentle curve begins and ends well within what passed for plateaus.
            if self._speed is not None and self._level is not None:
                at = track.following(odometer.time, max(0, self._at - stride))
                self._at, self._speed = at, self._speed - self._level * (times[self._at] - times[at])
            if speed is not None:
                at = last + min(stride, room)
                last, speed = at, speed + level * (times[at] - times[last])
        self._book_plateau()
        first = self._at
        count = max(1, (last - first + stride // 2) // stride)
        knots = [first + (last - first) * k // count for k in range(count + 1)]
        if speed is None:
            stride = min(stride, _AHEAD)
            knots.extend(range(last + stride, min(track.size, last + _AHEAD + 1), stride))
        speeds = spline.speeds(track, knots, self._speed, speed)
        if self._speed is None:
            odometer.arrive(times[first], places[first], speeds[0])
        pieces.book(track, odometer, knots[: count + 1], speeds, nearby, faint)
        self._at, self._speed, self._level = last, speeds[count], None
