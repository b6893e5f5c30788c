"""The ledger's time: the wall clock where that makes sense, and never a step back.

- Behind the ledger, the wall clock only sets the pace. Within a day of it, the ledger runs at half speed until
  they meet. Further off (a computer without a battery starts in 1970), it runs at full speed.
- A ledger begun under an unset clock is moved to the true date once that is known.
- A leap forward is believed, for the gateway may have been off. If the clock soon comes back by about as
  much, the leap was wrong, and what was stamped since is moved back. Order and intervals stay.
"""

from typing import NamedTuple

from axislife.units import DAY

CLOCK_SET = 1_577_836_800.0  # 2020; an earlier clock has not been set
_LONGEST_STEP = 600.0  # of a clock that is behind; more is a correction, not time passing
_LEAP = 2 * DAY
_WILD = 5 * 365 * DAY  # no gateway is off for so long
_DOUBT = 30 * DAY  # after a leap, until it counts as true


class Shift(NamedTuple):
    """Stamps from `since` on are wrong, and need `seconds` added."""

    since: float
    seconds: float


class ClockState(NamedTuple):
    time: float
    wall: float  # the wall clock's reading at `time`
    leap_from: float
    leap_to: float

    def at(self, wall: float) -> "ClockState":
        """The state once the wall clock reads `wall`."""
        time, last_wall, leap_from, leap_to = self
        if self._awaits_date(wall):
            return self
        if wall < time:
            step = wall - last_wall
            if 0 < step <= _LONGEST_STEP:
                time += step if time - wall > DAY else step / 2
            return ClockState(time, wall, leap_from, leap_to)
        if time and wall - time > _LEAP:
            leap_from, leap_to = time, wall
        return ClockState(wall, wall, leap_from, leap_to)

    def correction(self, wall: float) -> Shift | None:
        """What `wall` shows to be wrong with the stamps so far."""
        if self._awaits_date(wall):
            return Shift(0.0, wall - self.time)
        error, leap = self.time - wall, self._doubtful_leap
        if leap and wall >= CLOCK_SET and 0.9 * leap < error < leap + DAY:
            # Never to before the leap, which would change the order.
            return Shift(self.leap_to, max(-error, 1 - leap))
        return None

    @property
    def certain(self) -> float:
        """The time without a recent leap, for decisions that cannot be taken back."""
        return self.time - self._doubtful_leap

    @property
    def wild_leap(self) -> float:
        """A recent leap that is too long to let it age anything."""
        return self._doubtful_leap if self._doubtful_leap > _WILD else 0.0

    @property
    def _doubtful_leap(self) -> float:
        return self.leap_to - self.leap_from if self.time - self.leap_to < _DOUBT else 0.0

    def _awaits_date(self, wall: float) -> bool:
        return 0 < self.time < CLOCK_SET <= wall
