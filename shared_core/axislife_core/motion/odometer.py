"""Takes stretches in the track's units, counts their travel, strokes and time, and passes them on in SI."""

from .hysteresis import Hysteresis
from .integrator import LoadIntegrator
from .track import FINE, SLOW_US

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..loads.model import LoadModel
    from ..reporting.totals import Totals
    from .track import Track

_COARSE = 40e-6  # metres; a usual axis's ramps cannot be seen in more noise
_SKEW_US = 60  # at speed, stamps that are off by this much look like noise, and do little harm
_WIDEST_NOISE = 0.2e-3  # metres; noise never makes a longer movement pass for dither
_WIDEST_DITHER = 0.95e-3  # nor do coarse counts
_BRIEF_US = 9000  # a ramp that seems shorter than this may have been much harder
_FAINT = 5e6  # so may one whose gain in speed times its span squared is less than this, in noise × µs
_STEADY = 0.125  # (m/s²)³; the inertia that does as much damage as a usual axis's steady loads
_CREEP_US = 50000
_PENDING_US = 500000  # stretches are gathered for no longer
_BRIDGED_US = 500000  # a longer gap may hide anything
_LONGEST_MOVE_US = 2000000  # the most moving time that one step between two samples is credited with


class Odometer:
    """`time` and `place` are where the booked motion ends. Movement within `band` is dither."""

    def __init__(self, track: "Track") -> None:
        self.time = self.place = 0
        self.band = 0.0
        self.moving = False
        self.top_speed_um_s = 0  # for the caller to reset
        self._track = track
        self._speed: "float | None" = None
        self._travel, self._strokes = Hysteresis(), Hysteresis()
        self._stroke = 0  # the length of the present stroke
        self._part_um = 0.0  # what rounding has left over
        self._part_us = 0
        self._creeping = False
        self._ramp = (0.0, 0.0, 0.0)  # the present one's gain in speed, Σ acceleration² × span, and damage
        self._doubt = 0.0  # the recent damage of ramps that were not seen clearly, less all other damage

    def begin(
        self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None", position: float
    ) -> None:
        """Books to `totals` from now on. The axis is at `position`, in metres."""
        self.integrator = LoadIntegrator(model, totals, units)
        self._totals = totals
        self._metres = metres = model.resolution / FINE
        self._origin, self._offset = position, -self.place
        self._coarse = _COARSE / metres
        self._widest = min(max(4.5 * FINE, _WIDEST_NOISE / metres), _WIDEST_DITHER / metres)
        self._least_stroke = model.stroke / metres + 0.5
        self._short_stroke = model.short_stroke / metres

    def position(self, place: int) -> float:
        """In metres."""
        return self._origin + (self._offset + place) * self._metres

    def jump(self, step: int) -> None:
        """The position changes with no travel."""
        self.integrator.settle()
        self._offset += step
        self._totals.jumps += 1

    def rebase(self, place: int) -> None:
        """The track's origin moves to `place` and the booked time. This is the time to catch up, too."""
        if self.integrator.inputs or self.integrator.span_us > _PENDING_US:
            self.integrator.settle()
        self.time = 0
        self.place -= place
        self._offset += place

    def arrive(self, time: int, place: int, speed: "float | None") -> None:
        """Books the way to the first point after a break in the samples, at which the speed is `speed`."""
        span, start = time - self.time, self._speed
        blind = speed is None or span > SLOW_US
        if start is None or speed is None or not SLOW_US < span < _BRIDGED_US or self._rough(speed):
            self._move(time, place, 0.0, 0.0, blind)
        else:
            self._bridge(time, place, start, speed)
        self._speed = speed

    def _bridge(self, time: int, place: int, v0: float, v1: float) -> None:
        t0, x0, metres = self.time, self.place, self._metres
        si = metres * 1e6
        legs = self.integrator.ramps.bridge((time - t0) * 1e-6, (place - x0) * metres, v0 * si, v1 * si)
        for seconds, distance, speed, level in legs[:-1]:
            end = x0 + round(distance / metres)
            if min(v0, v1, speed / si) * max(v0, v1, speed / si) >= 0:  # the axis did not turn
                end = min(max(end, min(x0, place)), max(x0, place))
            self._turn(t0 + int(seconds * 1e6), end, speed / si, level / si * 1e-6, 0.0, True)
        self._turn(time, place, v1, legs[-1][3] / si * 1e-6, 0.0, True)

    def _rough(self, speed: float) -> bool:
        track = self._track
        return track.slow or track.step >= self._coarse or track.noise >= self._coarse + abs(speed) * _SKEW_US

    def stretch(self, time: int, place: int, speed: float, acceleration: float, swing: float) -> None:
        """Books the way to this point, where the speed is `speed`.

        The acceleration runs evenly from `swing` above its mean to as far below.
        """
        self._speed = speed
        if not self._rough(speed - acceleration * (time - self.time) / 2):
            self._turn(time, place, speed, acceleration, swing, False)
            return
        # A fit may have taken real movement for noise, so the travel goes by the points themselves.
        times, places = self._track.times, self._track.places
        start = self.time
        for k in range(1, len(times) - 1):
            if start < times[k] < time and places[k] != places[k - 1]:
                later = k + 1
                while later < len(times) - 1 and places[later] == places[k]:
                    later += 1
                if (places[k] - places[k - 1]) * (places[later] - places[k]) < 0:
                    self._move(times[k], places[k], acceleration, 0.0, True)
        self._move(time, place, acceleration, swing if self.time == start else 0.0, True)

    def _turn(
        self, time: int, place: int, speed: float, acceleration: float, swing: float, blind: bool
    ) -> None:
        """Splits a stretch where it reverses."""
        span = time - self.time
        start = speed - acceleration * span
        if start * speed < 0:
            share = start / (start - speed)
            # The turning point is worked out from the nearer end.
            near = span * min(share, 1 - share)
            bulge = swing * near * near * (0.5 - near / span / 3)
            if share < 0.5:
                extreme = self.place + round(start * near / 2 + bulge)
            else:
                extreme = place - round(speed * near / 2 + bulge)
            # The fit of a stop may overshoot by the noise. That is no reversal.
            if min(abs(extreme - self.place), abs(extreme - place)) > self._track.noise:
                turn = self.time + int(span * share)
                self._move(turn, extreme, acceleration + swing * (1 - share), swing * share, blind)
                acceleration, swing = acceleration - swing * share, swing * (1 - share)
        self._move(time, place, acceleration, swing, blind)

    def _move(self, time: int, place: int, acceleration: float, swing: float, blind: bool) -> None:
        span, step, metres, noise = time - self.time, place - self.place, self._metres, self._track.noise
        start = self._origin + (self._offset + self.place) * metres
        self.time, self.place = time, place
        self.band = band = 6 * noise if 6 * noise < self._widest else self._widest
        travel = self._travel.follow(step, band) if step else 0
        if not blind:
            self._weigh(span, abs(travel), acceleration)
        if not travel:
            self.moving = False
            self.integrator.add(span, 0, start, 0.0, 0.0)
            return
        um = self._count(span, travel)
        if blind or self._doubt > 0:
            self._totals.unresolved_um += um
        if span > 1000:
            speed = ((step if step > 0 else -step) - band / 6) / span
            if not blind:
                speed += (acceleration if acceleration > 0 else -acceleration) * span / 2
            if speed * metres * 1e12 > self.top_speed_um_s:
                self.top_speed_um_s = int(speed * metres * 1e12)
                self._totals.peak_speed_um_s = max(self._totals.peak_speed_um_s, self.top_speed_um_s)
        si = metres * 1e12
        if swing:
            # The faster end of the stretch has more of the travel.
            lean = acceleration * span * span / step / 6
            acceleration -= swing * (lean if -0.34 < lean < 0.34 else 0.0)
        self.integrator.add(span, um if travel > 0 else -um, start, acceleration * si, (swing * si) ** 2 / 3)

    def _weigh(self, span: int, length: int, acceleration: float) -> None:
        """Keeps `_doubt` above zero while most of the damage comes from ramps too brief to be seen clearly."""
        gain, squares, damage = self._ramp
        if acceleration * gain <= 0:
            us = gain * gain / squares if squares else 0.0  # the ramp's span, without its faint ends
            sign = 1 if us and (us < _BRIEF_US or abs(gain) * us * us < _FAINT * self._track.noise) else -1
            if sign * self._doubt < 4 * damage:
                self._doubt += sign * damage
            gain = squares = damage = 0.0
        cube = abs(acceleration * self._metres * 1e12) ** 3 if acceleration else _STEADY
        step = acceleration * span
        self._ramp = gain + step, squares + acceleration * step, damage + cube * length

    def _count(self, span: int, travel: int) -> int:
        """Counts the strokes and the moving time, and returns the length of the travel in µm."""
        totals, strokes = self._totals, self._strokes
        before = strokes.direction
        counted = strokes.follow(travel, self._least_stroke)
        if strokes.direction == before:
            self._stroke += counted
        else:
            totals.strokes += 1
            if before and abs(self._stroke) < self._short_stroke:
                totals.short_strokes += 1
            self._stroke = counted
        length = travel if travel > 0 else -travel
        # The last count or two of a stop come with the rest that follows it. Only a second such step is creep.
        creeping = span > _CREEP_US and 2 * length <= self.band
        self.moving = self._creeping or not creeping
        self._creeping = creeping
        if self.moving:
            us = self._part_us + (span if span < _LONGEST_MOVE_US else _LONGEST_MOVE_US)
            totals.moving_ms += us // 1000
            self._part_us = us % 1000
        exact = length * self._metres * 1e6 + self._part_um
        um = int(exact + 0.5)
        self._part_um = exact - um
        return um
