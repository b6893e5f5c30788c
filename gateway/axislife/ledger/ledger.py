"""An open ledger: its transactions, its time, and what has changed."""

import contextlib
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Self

from axislife.ledger.alert_log import AlertLog
from axislife.ledger.axes import Axes
from axislife.ledger.bookings import BookingLog
from axislife.ledger.checkpoints import CheckpointLog
from axislife.ledger.clock import ClockState
from axislife.ledger.condition_log import ConditionLog
from axislife.ledger.database import Database, to_json
from axislife.ledger.descriptions import CorrectionLog, DescriptionLog
from axislife.ledger.epochs import Epochs
from axislife.ledger.files import empty, exists, open_to_read, open_to_write
from axislife.ledger.health_log import HealthLog
from axislife.ledger.leaps import Leaps, note_false_leap
from axislife.ledger.schema import FILE_NAME, TIMES
from axislife.ledger.service_log import ServiceLog
from axislife.mechanics.wear import Wear

Clock = Callable[[], float]  # seconds since 1970
_INSTANT = 0.001


class Ledger:
    """For one thread at a time. Any number may be open on one folder, in any number of processes."""

    def __init__(self, db: Database, clock: Clock, writable: bool) -> None:
        self.db = db  # for the modules of this package
        self.path = db.path
        self.writable = writable
        self.axes = Axes(db)
        self.epochs = Epochs(db)
        self.history = CheckpointLog(db)
        self.bookings = BookingLog(db)
        self.descriptions = DescriptionLog(db)
        self.corrections = CorrectionLog(db)
        self.condition = ConditionLog(db)
        self.health = HealthLog(db)
        self.service = ServiceLog(db)
        self.alerts = AlertLog(db)
        self._clock = clock
        self._clock_states: tuple[ClockState, ClockState] | None = None  # as stored, and as advanced since

    @classmethod
    def read(cls, folder: Path, clock: Clock = time.time) -> Self:
        """A folder without a ledger reads as empty."""
        path = folder / FILE_NAME
        return cls(open_to_read(path) if exists(path) else empty(path), clock, False)

    @classmethod
    def write(cls, folder: Path, clock: Clock = time.time, thorough: bool = False) -> Self:
        """Begins a ledger where there is none. `thorough` checks every page even of a large one."""
        return cls(open_to_write(folder / FILE_NAME, thorough), clock, True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.db.close()

    @contextlib.contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing, and on disk at its end. An inner one joins the outer. Never await inside one."""
        if self.db.in_transaction:
            yield
            return
        with self.db.transaction("BEGIN IMMEDIATE"):
            state = self.clock_state()
            self.db.rows("UPDATE clock SET time = ?, wall = ?, leap_from = ?, leap_to = ?", *state)
            self.db.rows("UPDATE clock SET revision = revision + 1")
            yield

    def snapshot(self) -> contextlib.AbstractContextManager[None]:
        """Reads inside it see one moment."""
        return contextlib.nullcontext() if self.db.in_transaction else self.db.transaction("BEGIN")

    def now(self) -> float:
        """The time for every stamp and every age. See `clock` for how it differs from the wall clock."""
        return self.clock_state().time

    def clock_state(self) -> ClockState:
        stored = self._stored_clock()
        state = stored
        if self._clock_states:
            source, advanced = self._clock_states
            if stored == source or source.time <= stored.time < advanced.time:
                state = advanced
        state = state.at(self._clock())
        self._clock_states = stored, state
        return state

    def correct_clock(self) -> float:
        """Moves what a wrong clock has stamped, and returns by how many seconds. For the gateway to call."""
        wall = self._clock()
        if not self._stored_clock().correction(wall):
            return 0.0
        with self.transaction():
            state = self._stored_clock()
            if not (shift := state.correction(wall)):
                return 0.0
            note_false_leap(self.db, state, shift)
            for table, columns in TIMES.items():
                for column in columns:
                    self.db.rows(f"UPDATE {table} SET {column} = {column} + ?2 WHERE {column} >= ?1", *shift)
            self.db.rows(
                "UPDATE clock SET time = time + ?, wall = ?, leap_from = 0, leap_to = 0", shift.seconds, wall
            )
            for axis in self.axes.names():
                for point in self.history.between(axis, shift.since + shift.seconds):
                    self.history.rewrite(point)
                self.touch(axis)
        self._clock_states = None
        return shift.seconds

    def leaps(self, now: float) -> Leaps:
        return Leaps(self.db, self.clock_state(), now)

    def _stored_clock(self) -> ClockState:
        return ClockState(**self.db.row("SELECT time, wall, leap_from, leap_to FROM clock"))

    @property
    def revision(self) -> int:
        """Rises with every transaction of any process."""
        return int(self.db.row("SELECT revision FROM clock")["revision"])

    def touch(self, axis: str) -> None:
        """Notes an event: a change to the axis that should be looked at without delay."""
        with self.transaction():
            self.db.put("events", axis=axis, revision=self.revision)

    def changed(self, cursor: int, routine: bool = True) -> tuple[int, set[str]]:
        """The next cursor, and the axes that changed after this one. Without `routine`, only those with events."""
        with self.snapshot():
            rows = self.db.rows("SELECT axis FROM events WHERE revision > ?", cursor)
            if routine:
                rows += self.db.rows("SELECT name FROM axes WHERE revision > ?", cursor)
            return self.revision, {name for (name,) in rows}

    def wear_at(self, axis: str, time: float) -> Wear:
        """The wear that is known to have come by `time`. What may have come later counts as later."""
        with self.snapshot():
            if self.db.row("SELECT 1 FROM axes WHERE name = ? AND reported <= ?", axis, time):
                return self.axes.get(axis).wear
            point = self.history.before(axis, time)
        return point.wear if point else Wear()

    def mark(self, axis: str, time: float) -> None:
        """Keeps `wear_at(axis, time)` as it is now, whatever is booked or thinned later. For service entries."""
        with self.transaction():
            record = self.axes.get(axis)
            if record.reported != record.checkpointed and (record.reported or 0) <= time:
                self.history.add(record)
                self.axes.save(record, self.revision)
            for point in (self.history.before(axis, time), self.history.after(axis, time)):
                if point:
                    self.db.rows("UPDATE history SET kept = 1 WHERE id = ?", point.id)
            # What is booked next must be stamped later, even by a coarse clock.
            self.db.rows("UPDATE clock SET time = max(time, ?)", min(time, self.now()) + _INSTANT)
            self.touch(axis)

    def get(self, key: str, default: Any = None) -> Any:
        """From the store of small JSON values."""
        row = self.db.row("SELECT value FROM store WHERE key = ?", key)
        return self.db.parse(row["value"]) if row else default

    def put(self, key: str, value: object) -> None:
        with self.transaction():
            self.db.put("store", key=key, value=to_json(value))
