"""Takes stretches in the track's units, counts their travel, strokes and time, and passes them on in SI."""

from .blend import Blend
from .odometer import Hysteresis
from .track import FINE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .loads import LoadModel
    from .totals import Totals
    from .track import Track

# Beyond either, the acceleration of a usual axis cannot be seen.
SLOW_US = 15000
_COARSE = 40e-6

_WIDEST_NOISE = 0.2e-3  # metres; noise never makes a longer movement pass for dither
_WIDEST_DITHER = 0.95e-3  # nor do coarse counts
_CREEP_US = 50000
_BRIDGED_US = 500000  # a longer gap may hide anything
_LONGEST_MOVE_US = 2000000  # the most moving time that one step between two samples is credited with


class Booker:
    """`time` and `place` are where the booked motion ends. `slow` says that the points are far apart."""

    def __init__(self, track: "Track") -> None:
        self.time = self.place = 0
        self.slow = False
        self.moving = False
        self.top_speed_um_s = 0  # for the caller to reset
        self._track = track
        self._speed: "float | None" = None
        self._travel, self._strokes = Hysteresis(), Hysteresis()
        self._stroke = 0  # the length of the present stroke
        self._part_um = 0.0  # what rounding has left over
        self._part_us = 0
        self._creeping = False

    def begin(
        self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None", position: float
    ) -> None:
        """Books to `totals` from now on. The axis is at `position`, in metres."""
        self.blend = Blend(model, totals, units)
        self._totals = totals
        self._metres = metres = model.resolution / FINE
        self._origin, self.offset = position, -self.place
        self._coarse = _COARSE / metres
        self._widest = min(max(4.5 * FINE, _WIDEST_NOISE / metres), _WIDEST_DITHER / metres)
        self._least_stroke = model.stroke / metres + 0.5
        self._short_stroke = model.short_stroke / metres

    def position(self, place: int) -> float:
        """In metres."""
        return self._origin + (self.offset + place) * self._metres

    def band(self) -> float:
        """Movement within this is dither."""
        band = 6 * self._track.noise
        return band if band < self._widest else self._widest

    def arrive(self, time: int, place: int, speed: "float | None") -> None:
        """Books the way to the first point after a break in the samples, at which the speed is `speed`."""
        span, start = time - self.time, self._speed
        blind = speed is None or span > SLOW_US
        if start is None or speed is None or not SLOW_US < span < _BRIDGED_US or self._rough():
            self._move(time, place, 0.0, 0.0, blind)
        else:
            self._bridge(time, place, start, speed)
        self._speed = speed

    def _bridge(self, time: int, place: int, v0: float, v1: float) -> None:
        span, si = time - self.time, self._metres * 1e6
        found = self.blend.ramps.bridge(span * 1e-6, (place - self.place) * self._metres, v0 * si, v1 * si)
        if not found:
            self._turn(time, place, v0, (v1 - v0) / span, 0.0, True)
            return
        first, second, speed = int(found[0] * 1e6), int(found[1] * 1e6), found[2] / si
        low, high = min(place, self.place), max(place, self.place)
        ends = [self.place + round(first * (v0 + speed) / 2), place - round(second * (speed + v1) / 2)]
        if min(v0, v1, speed) * max(v0, v1, speed) >= 0:
            ends = [min(max(end, low), high) for end in ends]
        if first:
            self._turn(self.time + first, ends[0], v0, (speed - v0) / first, 0.0, True)
        self._move(time - second, ends[1], 0.0, 0.0, True)
        if second:
            self._turn(time, place, speed, (v1 - speed) / second, 0.0, True)

    def _rough(self) -> bool:
        return self.slow or self._track.noise >= self._coarse

    def stretch(self, time: int, place: int, speed: float, acceleration: float, swing: float) -> None:
        """Books the way to this point. The acceleration runs evenly from `swing` above its mean to as far below."""
        self._speed = speed + acceleration * (time - self.time)
        if not self._rough():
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
        if speed * (speed + acceleration * span) < 0:
            turn = -speed / acceleration
            extreme = self.place + round(speed * turn / 2 + swing * turn * turn * (0.5 - turn / span / 3))
            # The fit of a stop may overshoot by the noise. That is no reversal.
            if min(abs(extreme - self.place), abs(extreme - place)) > self._track.noise:
                share = turn / span
                self._move(
                    self.time + int(turn), extreme, acceleration + swing * (1 - share), swing * share, blind
                )
                acceleration, swing = acceleration - swing * share, swing * (1 - share)
        self._move(time, place, acceleration, swing, blind)

    def _move(self, time: int, place: int, acceleration: float, swing: float, blind: bool) -> None:
        span, step, start = time - self.time, place - self.place, self.position(self.place)
        self.time, self.place = time, place
        travel = self._travel.follow(step, self.band())
        if not travel:
            self.moving = False
            self.blend.add(span, 0, start, 0.0, 0.0)
            return
        totals, metres = self._totals, self._metres
        length = travel if travel > 0 else -travel
        exact = length * metres * 1e6 + self._part_um
        um = int(exact + 0.5)
        self._part_um = exact - um
        if blind:
            totals.unresolved_um += um
        self._count_stroke(travel)
        # The last count or two of a stop come with the rest that follows it. Only a second such step is creep.
        creeping = span > _CREEP_US and length <= 3 * self._track.noise
        self.moving = self._creeping or not creeping
        self._creeping = creeping
        if self.moving:
            ms, self._part_us = divmod(self._part_us + min(span, _LONGEST_MOVE_US), 1000)
            totals.moving_ms += ms
        if span > 1000:
            self._note_speed(
                (abs(step) - min(self._track.noise, self._widest)) / span
                + (0.0 if blind else abs(acceleration) * span / 2)
            )
        if swing and step:
            # The faster end of the stretch has more of the travel.
            acceleration -= swing * max(-1 / 3, min(1 / 3, acceleration * span * span / step / 6))
        si = metres * 1e12
        self.blend.add(span, um if travel > 0 else -um, start, acceleration * si, abs(swing) * si * 0.57735)

    def _count_stroke(self, travel: int) -> None:
        strokes = self._strokes
        before = strokes.direction
        counted = abs(strokes.follow(travel, self._least_stroke))
        if strokes.direction == before:
            self._stroke += counted
            return
        self._totals.strokes += 1
        if before and self._stroke < self._short_stroke:
            self._totals.short_strokes += 1
        self._stroke = counted

    def _note_speed(self, speed: float) -> None:
        um_s = int(speed * self._metres * 1e12)
        if um_s > self.top_speed_um_s:
            self.top_speed_um_s = um_s
            self._totals.peak_speed_um_s = max(self._totals.peak_speed_um_s, um_s)
