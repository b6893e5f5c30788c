"""What a clock that leapt ahead does to an age.

A leap cannot be told from a gateway that was off, so it ages the grease. Putting the clock right is no service, and
gives none of that back. A leap of many years is not believed in the first place, so it leaves nothing to keep.
"""

from typing import NamedTuple

from axislife.ledger.clock import ClockState, Shift
from axislife.ledger.database import Database, to_json

FALSE_LEAPS = "false leaps"


class FalseLeap(NamedTuple):
    start: float
    seconds: float
    last_entry: int  # of the service log, when the clock was put right


class Leaps:
    """Those before `now`."""

    def __init__(self, db: Database, state: ClockState, now: float) -> None:
        self._state = state if state.leap_to <= now else None
        self._false = [leap for leap in _stored(db) if leap.start < now]

    def wild(self, since: float) -> float:
        """The seconds after a time that only a wild leap has put there."""
        return self._state.wild_leap if self._state and since < self._state.leap_to else 0.0

    def kept(self, since: float, entry: int = 0) -> float:
        """The seconds that false leaps have added after a time. `entry` is the service entry that gives the time."""
        return sum(leap.seconds for leap in self._false if since <= leap.start and entry <= leap.last_entry)


def note_false_leap(db: Database, state: ClockState, shift: Shift) -> None:
    """Call it before the stamps are moved."""
    if not shift.since:  # an unset clock, which has aged nothing
        return
    for table in ("service", "corrections"):  # an entry that was backdated into the leap would lie ahead
        db.rows(f"UPDATE {table} SET at = ?1 WHERE at > ?1 AND at < ?2", state.leap_from, shift.since)
    # A due date may be from before the leap, so it stays where it is. If not, the next forecast brings it forward.
    db.rows("UPDATE alert SET due = due - ?2 WHERE due >= ?1", *shift)
    if not state.wild_leap:
        last_entry = db.row("SELECT coalesce(max(id), 0) FROM service")[0]
        leap = FalseLeap(state.leap_from, -shift.seconds, last_entry)
        db.put("store", key=FALSE_LEAPS, value=to_json([*_stored(db), leap]))


def _stored(db: Database) -> list[FalseLeap]:
    row = db.row("SELECT value FROM store WHERE key = ?", FALSE_LEAPS)
    return [FalseLeap(*leap) for leap in db.parse(row[0])] if row else []
