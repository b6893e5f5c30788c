"""Cuts a track into stretches. docs/accuracy.md explains the method.

A plateau is a run of points that one parabola fits. Two plateaus are extended until they meet, where the
points between them allow it; otherwise a spline bridges them. Speed and position stay continuous either way,
which is what keeps the cube of the acceleration right.
"""

from . import spline

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .booker import Booker
    from .track import Knot, Track

_AHEAD = 8  # points that must follow a place before it is judged, so that their noise is known
_BEHIND = 4  # points that are kept before the last knot

# Lengths in multiples of the noise. A bend is an acceleration times the square of its duration.
_RUN = 2.2  # how far a point may miss the forecast of a plateau
_SKEW = 0.35  # how far jerk may warp a plateau
_JOIN = 0.7  # how far a point may miss two plateaus that meet
_SHARP = 0.6  # up to this mismatch they meet in one step
_VISIBLE = 8  # a plateau with a smaller bend has no acceleration
_LIKELY = 80  # a bend that makes a plateau, if it begins with a sharp corner
_SURE = 300  # and one that needs no corner

# The same in points, with acceleration and without. A few points of any smooth curve fit a parabola.
_SURE_POINTS = 11
_WEAK_POINTS = 24  # so many are a plateau whatever their bend
_LIKELY_FLAT = 7
_SURE_FLAT = 16


class Cutter:
    def __init__(self, track: "Track", booker: "Booker") -> None:
        self._track = track
        self._booker = booker
        self._at = 0  # the motion is booked up to this point
        self._speed: "float | None" = None  # at that point; None until the first knot
        self._level: "float | None" = None  # the acceleration of a plateau that ends there

    def advance(self) -> int:
        """Books as much as can be judged yet. Returns how many points the track must drop."""
        limit = len(self._track.times) - 1 - _AHEAD
        reached = self._scan(limit, limit // 2)
        if 4 * self._at < limit:
            self._curve(min(reached, limit), None, 0.0)
        done = max(0, self._at - _BEHIND)
        self._at -= done
        return done

    def finish(self) -> None:
        """Books all of the track, which must then drop all its points."""
        track = self._track
        end = len(track.times) - 1
        if end < 3:
            for k in range(end + 1):
                self._booker.arrive(track.times[k], track.places[k], None)
        else:
            self._scan(end, end)
            if self._at < end:
                self._curve(end, None, 0.0)
        self._at, self._speed, self._level = 0, None, None

    def _scan(self, limit: int, late: int) -> int:
        """Books the plateaus up to `limit`, except an unfinished one that begins after `late`."""
        track = self._track
        end = len(track.times) - 1
        first = self._at
        track.listen(first, first + _AHEAD)
        while first + 3 <= limit:
            noise = track.noise
            last = track.run(first, _RUN * noise)
            if last < end:
                track.listen(last - 3, last + _AHEAD)
                if track.noise > 1.2 * noise:
                    continue
            if last > limit and first > late:
                break
            length = last - first
            if length < 3:
                first += 1
                continue
            # The points at its ends may belong to the neighbours already.
            if first > self._at or self._level is None:
                first += min(2, (length + 2) // 8)
            self._plateau(first, limit if last == end else min(limit, last - min(3, (length + 2) // 6)))
            first = last
        return first

    def _plateau(self, first: int, last: int) -> None:
        """Books these points as one stretch, if they are one."""
        if last - first < 2:
            return
        track = self._track
        times, places, noise = track.times, track.places, track.noise
        middle = (first + last) >> 1
        speed, level = track.parabola(first, middle, last)
        span = times[last] - times[first]
        bend = abs(level) * span * span
        length = last - first
        if bend < _VISIBLE * noise:
            speed, level = (places[last] - places[first]) / span, 0.0
            likely, sure = length >= _LIKELY_FLAT, length >= _SURE_FLAT
        else:
            likely = bend >= _LIKELY * noise or length >= _WEAK_POINTS
            sure = (bend >= _SURE * noise and length >= _SURE_POINTS) or length >= _WEAK_POINTS
        if not likely:
            return
        if level and length > 3:
            quarter = (length + 2) >> 2
            skew = (
                track.parabola(first, first + quarter, last)[1]
                - track.parabola(first, last - quarter, last)[1]
            )
            if abs(skew) * span * span * 3 / 64 > _SKEW * noise + 0.0005 * bend:
                return
        speed += level * (times[first] - times[middle])
        if first > self._at and not self._corner(first, speed, level, sure):
            if not sure:
                return
            self._curve(first, speed, level)
        elif self._speed is None:
            self._booker.arrive(times[0], places[0], speed)
        self._booker.stretch(times[last], places[last], speed, level, 0.0)
        self._at, self._speed, self._level = last, speed + level * span, level

    def _corner(self, at: int, v1: float, after: float, sure: bool) -> bool:
        """Books the way to a plateau that begins at point `at`, in one or two steps of the acceleration."""
        v0, before, track = self._speed, self._level, self._track
        if v0 is None or before is None or before == after:
            return False
        times, places = track.times, track.places
        t0, x0, t1, x1 = times[self._at], places[self._at], times[at], places[at]
        early = (v1 - v0 - after * (t1 - t0)) / (before - after)  # when their speeds meet
        late = t1 - t0 - early
        mismatch = x1 - x0 - early * (v0 + before * early / 2) - late * (v1 - after * late / 2)
        mismatch -= (after - before) * track.blur
        # A level in between takes up the mismatch. It stands for a brief cruise, or for a limited jerk.
        between = 0.0 if before * after < 0 else (before + after) / 2
        if mismatch * (after - before) > 0 and abs(mismatch) > _SHARP * track.noise:
            if not sure and abs(mismatch) > 1.5 * track.noise:
                return False
            lead, lag = 1 / abs(before - between), 1 / abs(between - after)
            cut = (2 * abs(mismatch) / (lead + lag)) ** 0.5
            early, late = early - cut * lead, late - cut * lag
        if early < 0 or late < 0:
            return False
        leave = t0 + early, x0 + early * (v0 + before * early / 2), v0 + before * early
        enter = t1 - late, x1 - late * (v1 - after * late / 2), v1 - after * late
        left = self._at + 1
        while times[left] < leave[0] and left < at:
            left += 1
        right = left
        while times[right] < enter[0] and right < at:
            right += 1
        # A point is the mean of its samples, which rounds a step off.
        tolerance = _JOIN * track.noise + 0.7 * abs(before - after) * track.blur
        if not (
            track.fits(leave, before, range(self._at + 1, left), tolerance)
            and track.fits(leave, between, range(left, right), tolerance)
            and track.fits(enter, after, range(right, at), tolerance)
        ):
            return False
        if right == left and enter[0] - leave[0] < 1 and abs(mismatch) > 1.5 * tolerance:
            return False
        self._step_to(leave, left, v0, before)
        if enter[0] - leave[0] >= 1:
            self._step_to(enter, right, leave[2], between)
        self._booker.stretch(t1, x1, enter[2], after, 0.0)
        return True

    def _step_to(self, knot: "Knot", following: int, speed: float, level: float) -> None:
        """The knot is kept between its neighbours, so that a stop does not overshoot."""
        x, y = self._track.places[following - 1], self._track.places[following]
        place = min(max(round(knot[1]), min(x, y)), max(x, y))
        self._booker.stretch(round(knot[0]), place, speed, level, 0.0)

    def _curve(self, last: int, speed: "float | None", level: float) -> None:
        """Books a spline to point `last`, where a plateau begins unless `speed` is None."""
        track, booker, first = self._track, self._booker, self._at
        times, places = track.times, track.places
        stride = spline.spacing(track, first, last, max(abs(level), abs(self._level or 0.0)))
        pieces = max(1, (last - first + stride // 2) // stride)
        knots = [first + (last - first) * k // pieces for k in range(pieces + 1)]
        if speed is None:
            stride = min(stride, _AHEAD)
            knots.extend(range(last + stride, min(len(times), last + _AHEAD + 1), stride))
        speeds = spline.speeds(track, knots, self._speed, speed)
        if self._speed is None:
            booker.arrive(times[first], places[first], speeds[0])
        noise = track.noise
        t0, x0, v0 = times[first], places[first], speeds[0]
        for k in range(1, pieces + 1):
            t1, x1, v1 = times[knots[k]], places[knots[k]], speeds[k]
            span = t1 - t0
            bend, bulge = (v1 - v0) * span, x1 - x0 - span * (v0 + v1) / 2
            mean = 0.0 if -_JOIN * noise < bend < _JOIN * noise else bend / span / span
            swing = 0.0 if -noise < 2 * bulge < noise else 6 * bulge / span / span
            swing *= (1 + 24 * track.blur / span / span) ** 0.5
            booker.stretch(t1, x1, v0, mean, swing)
            t0, x0, v0 = t1, x1, v1
        self._at, self._speed, self._level = last, v0, None
