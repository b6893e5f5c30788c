"""The ledger's time: the wall clock where that makes sense, and never a step back.

- Behind the ledger, the wall clock only sets the pace: half speed until it has caught up, and full speed
  while it is unset (a computer without a battery starts in 1970).
- A ledger begun under an unset clock is moved to the true date once that is known.
- A leap forward is believed, for the gateway may have been off. If the clock then returns into the span that it
  leapt over, the leap was wrong, and what was stamped since is moved back. Order and intervals stay.
"""

from typing import NamedTuple

from axislife.units import DAY

_EARLIEST = 1_577_836_800.0  # 2020; an earlier clock has not been set
_LONGEST_STEP = 600.0  # of a clock that is behind; more is a correction, not time passing
_LEAP = 2 * DAY
_DOUBT = 30 * DAY  # after a leap, until it may age the history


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
                time += step if wall < _EARLIEST else step / 2
            return ClockState(time, wall, leap_from, leap_to)
        if time and wall - time > _LEAP:
            leap_from, leap_to = time, wall
        return ClockState(wall, wall, leap_from, leap_to)

    def correction(self, wall: float) -> Shift | None:
        """What `wall` shows to be wrong with the stamps so far."""
        if self._awaits_date(wall):
            return Shift(0.0, wall - self.time)
        error = self.time - wall
        if wall >= _EARLIEST and DAY < error <= self.leap_to - self.leap_from + _LONGEST_STEP:
            # Never to before the leap, which would change the order.
            return Shift(self.leap_to, max(-error, self.leap_from - self.leap_to + 1))
        return None

    @property
    def certain(self) -> float:
        """The time without a recent leap, for decisions that cannot be taken back."""
        doubtful = self.time - self.leap_to < _DOUBT
        return self.time - (self.leap_to - self.leap_from if doubtful else 0)

    def _awaits_date(self, wall: float) -> bool:
        return 0 < self.time < _EARLIEST <= wall
