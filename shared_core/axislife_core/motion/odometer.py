"""Takes stretches in the track's units, counts their travel, strokes and time, and passes them on in SI.

Over a stretch of span T the acceleration runs evenly from `swing` above its mean a to as far below:
    a(t) = a + swing·(1 − 2t/T)
"""

from ..native import zeros
from .doubt import RampDoubt
from .hysteresis import BAND, FIELDS, LONGEST, SHORT_LENGTH, SHORT_STROKES, STROKE, STROKES, TRAVEL, follow
from .integrator import LoadIntegrator
from .track import FINE, SLOW_US

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..loads.model import LoadModel
    from ..reporting.totals import Totals
    from .track import Track

_MICRO = 1e6  # µs in a second, and µm in a metre
_FINEST = 0.2e-6  # metres; finer counts are taken several to one, so that a track fits 32 bits
_COARSE = 40e-6  # metres; a usual axis's ramps cannot be seen in more noise
_SKEW_US = 60  # at speed, stamps that are off by this much look like noise, and do little harm
_DITHER = 6  # times the noise; a reversal within it is no travel
_DITHER_COUNTS = 4.5  # nor is one of ±2 counts
_WIDEST_NOISE = 0.2e-3  # metres; noise never makes a longer movement pass for dither
_WIDEST_DITHER = 0.95e-3  # nor do coarse counts
_TIMED_US = 1000  # a shorter stretch says nothing of the top speed
MOST_LEAN = 0.34  # a third, with room for rounding; more means that the stretch reverses
TOP_SWING = 0.28867513  # 1/√12; the share of the swing by which a stretch's peak is taken to exceed its mean
_CREEP_US = 50000
_PENDING_US = 500000  # stretches are gathered for no longer
_BRIDGED_US = 500000  # a longer gap may hide anything
_LONGEST_MOVE_US = 2000000  # the most moving time that one step between two samples is credited with


class Odometer:
    """`time` and `place` are where the booked motion ends. Movement within `band` is dither.

    A place is `metres` long. The track leaves out the lowest `shift` bits of the count.
    """

    def __init__(self, track: "Track") -> None:
        self.time = self.place = 0
        self.band = 0
        self.moving = False
        self.top_speed_um_s = 0  # for the caller to reset
        self.hysteresis = zeros(FIELDS)
        self._track = track
        self._speed: "float | None" = None
        self._part_um = 0.0  # what rounding has left over
        self._part_us = 0
        self._creeping = False
        self._doubt = RampDoubt()

    def begin(
        self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None", position: float
    ) -> None:
        """Books to `totals` from now on. The axis is at `position`, in metres."""
        self.integrator = LoadIntegrator(model, totals, units)
        self._totals = totals
        self.shift = 0
        while model.resolution * (1 << self.shift) < _FINEST:
            self.shift += 1
        self.metres = metres = model.resolution * (1 << self.shift) / FINE
        self.speed_si = metres * _MICRO  # m/s for one place/µs; also µm for one place
        self.acceleration_si = metres * _MICRO * _MICRO  # m/s² for one place/µs²
        self._origin, self._offset = position, -self.place
        self._revolution = round(1 / metres) if model.rotary else 0
        self._coarse = _COARSE / metres
        self._widest = int(min(max(_DITHER_COUNTS * FINE, _WIDEST_NOISE / metres), _WIDEST_DITHER / metres))
        self.hysteresis[STROKE + BAND] = min(LONGEST, int(model.stroke / metres + 0.5))
        self.hysteresis[SHORT_LENGTH] = min(LONGEST, int(model.short_stroke / metres + 0.5))
        self._noise = 0.0
        self._follow_noise()

    def position(self, place: int) -> float:
        """In metres."""
        return self._origin + (self._offset + place) * self.metres

    def jump(self, counts: int) -> None:
        """The position changes with no travel."""
        self.integrator.settle()
        self._offset += counts * FINE >> self.shift
        self._totals.jumps += 1

    def resume(self) -> None:
        """The booked motion ends at the track's origin from now on, at an unknown speed."""
        self.time = self.place = 0
        self._speed = None

    def rebase(self, time: int, place: int) -> None:
        """The track's origin moves there. This is the time to catch up, too."""
        self.integrator.settle(-1 if self.integrator.inputs else _PENDING_US)
        self.time -= time
        self.place -= place
        self._offset += place

    def arrive(self, time: int, place: int, speed: "float | None") -> None:
        """Books the way to the first point after a break in the samples, at which the speed is `speed`."""
        span, start = time - self.time, self._speed
        blind = speed is None or span > SLOW_US
        if start is None or speed is None or not SLOW_US < span < _BRIDGED_US or self._rough(speed):
            self.move(time, place, 0.0, 0.0, blind)
        else:
            self._bridge(time, place, start, speed)
        self._speed = speed

    def _bridge(self, time: int, place: int, v0: float, v1: float) -> None:
        t0, x0, metres, si = self.time, self.place, self.metres, self.speed_si
        legs = self.integrator.ramps.bridge((time - t0) / _MICRO, (place - x0) * metres, v0 * si, v1 * si)
        for seconds, distance, speed, level in legs[:-1]:
            end = x0 + round(distance / metres)
            if min(v0, v1, speed / si) * max(v0, v1, speed / si) >= 0:  # the axis did not turn
                end = min(max(end, min(x0, place)), max(x0, place))
            self._turn(t0 + int(seconds * _MICRO), end, speed / si, level / self.acceleration_si, 0.0, True)
        self._turn(time, place, v1, legs[-1][3] / self.acceleration_si, 0.0, True)

    def _rough(self, speed: float) -> bool:
        """Whether the signal is too slow or too coarse to show the acceleration."""
        track = self._track
        return track.slow or track.step >= self._coarse or track.noise >= self._coarse + abs(speed) * _SKEW_US

    def stretch(self, time: int, place: int, speed: float, acceleration: float, swing: float) -> None:
        """Books the way to this point, where the speed is `speed`."""
        self._speed = speed
        track = self._track
        start = speed - acceleration * (time - self.time)
        if (track.slow or track.noise >= self._coarse) and self._rough((start + speed) / 2):
            self._by_points(time, place, acceleration, swing)
        elif start < 0 < speed or speed < 0 < start:
            self._turn(time, place, speed, acceleration, swing, False)
        else:
            self.move(time, place, acceleration, swing, False)

    def _by_points(self, time: int, place: int, acceleration: float, swing: float) -> None:
        """In a rough signal a fit may have taken real movement for noise, so the travel goes by the points."""
        track = self._track
        times, places, last = track.times, track.places, track.size - 1
        start = self.time
        for k in range(track.following(start + 1, 1), track.following(time, 1)):
            if places[k] != places[k - 1]:
                later = k + 1
                while later < last and places[later] == places[k]:
                    later += 1
                if (places[k] - places[k - 1]) * (places[later] - places[k]) < 0:
                    self.move(times[k], places[k], acceleration, 0.0, True)
        self.move(time, place, acceleration, swing if self.time == start else 0.0, True)

    def _turn(
        self, time: int, place: int, speed: float, acceleration: float, swing: float, blind: bool
    ) -> None:
        """Splits a stretch where it reverses.

        The turning point lies v·τ/2 + swing·τ²·(1/2 − τ/3T) from the nearer end, which has the speed v and is τ away.
        """
        span = time - self.time
        start = speed - acceleration * span
        if start * speed < 0:
            share = start / (start - speed)
            near = span * min(share, 1 - share)
            bulge = swing * near * near * (1 / 2 - near / span / 3)
            if share < 0.5:
                extreme = self.place + round(start * near / 2 + bulge)
            else:
                extreme = place - round(speed * near / 2 + bulge)
            # The fit of a stop may overshoot by the noise. That is no reversal.
            if min(abs(extreme - self.place), abs(extreme - place)) > self._track.noise:
                turn = self.time + int(span * share)
                self.move(turn, extreme, acceleration + swing * (1 - share), swing * share, blind)
                acceleration, swing = acceleration - swing * share, swing * (1 - share)
        self.move(time, place, acceleration, swing, blind)

    def _follow_noise(self) -> None:
        self._noise = self._track.noise
        self.hysteresis[TRAVEL + BAND] = self.band = min(int(_DITHER * self._noise), self._widest)

    def move(self, time: int, place: int, acceleration: float, swing: float, blind: bool) -> None:
        """Books a stretch in one direction. `blind` says that its acceleration is a guess.

        Weighted by travel Δx, the acceleration has the mean a − swing·a·T²/(6·Δx), and about the variance swing²/3.
        The square of the speed has the mean v² + (a·T/2)², and the top speed is v + |a|·T/2, with v = Δx/T.
        """
        span, step = time - self.time, place - self.place
        travel = self._advance(time, place)
        si = size = squared = top = variance = 0.0
        if acceleration:
            si = acceleration * self.acceleration_si
            size, gain = abs(si), acceleration * span
            if not blind:
                self._doubt.add(gain, gain * acceleration, size * size * size, abs(travel), self._noise)
        elif not blind:
            self._doubt.add(0.0, 0.0, 0.0, abs(travel), self._noise)
        um = self._book(span, travel, blind)
        if travel and span > _TIMED_US:
            top = (abs(step) - self.band // _DITHER) * self.speed_si / span
            squared = top * top
            if size and not blind:
                rise = size * span / (2 * _MICRO)
                squared, top = squared + rise * rise, top + rise
            self._reach(top)
        if not travel:
            si = size = 0.0
        elif swing:
            swing *= self.acceleration_si
            variance = swing * swing / 3
            lean = acceleration * span * span / (6 * step)
            if -MOST_LEAN < lean < MOST_LEAN:
                si -= swing * lean
            size = abs(si) + abs(swing) * TOP_SWING
        self.integrator.add(span, um, (si, variance, 0.0, size), squared, top)

    def takes_ramps(self) -> bool:
        """Whether the signal is clear, and the loads follow the acceleration alone."""
        return not (self._track.slow or self._track.noise >= self._coarse or self.integrator.varies)

    def ramp(self, time: int, place: int, start: float, speed: float, sums: "Sequence[float]") -> None:
        """Books several stretches in one direction, from the speed `start`, whose accelerations have one sign.

        The `sums` are Σ a·Δx, Σ a²·Δx, Σ a³·Δx, the highest |a|, Σ a²·Δt and Σ v²·Δx.
        """
        span, step, self._speed = time - self.time, place - self.place, speed
        travel, si = self._advance(time, place), self.acceleration_si
        mean, second, third = sums[0] * si / step, sums[1] * si * si / step, sums[2] * si * si * si / step
        self._doubt.add(speed - start, sums[4], abs(third), abs(travel), self._noise)
        um = self._book(span, travel, False)
        top = max(abs(start), abs(speed)) * self.speed_si
        self._reach(top)
        variance = max(0.0, second - mean * mean)
        moments = mean, variance, third - mean * (3 * variance + mean * mean), sums[3] * si
        self.integrator.add(span, um, moments, sums[5] * self.speed_si * self.speed_si / step, top)

    def _advance(self, time: int, place: int) -> int:
        """Returns the signed travel to there."""
        step, integrator = place - self.place, self.integrator
        if integrator.needs_position:
            start = self._offset + self.place
            if self._revolution and not integrator.listener:
                start %= self._revolution  # or float32 would lose the angle
            integrator.position = self._origin + start * self.metres
        self.time, self.place = time, place
        if self._noise is not self._track.noise:
            self._follow_noise()
        if -LONGEST < step < LONGEST:
            return follow(self.hysteresis, step)
        part = LONGEST if step > 0 else -LONGEST
        return follow(self.hysteresis, part) + step - part

    def _book(self, span: int, travel: int, blind: bool) -> int:
        """Counts strokes and moving time, and returns the signed travel in µm."""
        if not travel:
            self.moving = False
            return 0
        um = self.count(abs(travel))
        self._count_time(span, abs(travel))
        if blind or self._doubt.balance > 0:
            self._totals.unresolved_um += um
        return um if travel > 0 else -um

    def _reach(self, speed: float) -> None:
        um_s = int(speed * _MICRO)
        if um_s > self.top_speed_um_s:
            self.top_speed_um_s = um_s
            self._totals.peak_speed_um_s = max(self._totals.peak_speed_um_s, um_s)

    def count(self, length: int) -> int:
        """Books the strokes that the hysteresis has found, and returns a length of travel in µm."""
        state = self.hysteresis
        if state[STROKES]:
            self._totals.strokes += state[STROKES]
            self._totals.short_strokes += state[SHORT_STROKES]
            state[STROKES] = state[SHORT_STROKES] = 0
        exact = length * self.speed_si + self._part_um
        um = int(exact + 0.5)
        self._part_um = exact - um
        return um

    def _count_time(self, span: int, length: int) -> None:
        """The last count or two of a stop come with the rest that follows it. Only a second such step is creep."""
        creeping = span > _CREEP_US and 2 * length <= self.band
        self.moving = self._creeping or not creeping
        self._creeping = creeping
        if self.moving:
            us = self._part_us + (span if span < _LONGEST_MOVE_US else _LONGEST_MOVE_US)
            self._totals.moving_ms += us // 1000
            self._part_us = us % 1000
