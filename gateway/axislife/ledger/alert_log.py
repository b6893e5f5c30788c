"""The state of each alert, the log of its changes, and the outbox of notifications."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from axislife.ledger.database import Database  # which needs SCHEMA

SCHEMA = """
CREATE TABLE alert (
    axis TEXT NOT NULL,
    kind TEXT NOT NULL,
    part TEXT NOT NULL,
    level TEXT,
    message TEXT NOT NULL,
    since REAL NOT NULL,
    told TEXT,
    told_at REAL,
    acknowledged INTEGER NOT NULL,
    snoozed_until REAL,
    PRIMARY KEY (axis, kind, part)
) WITHOUT ROWID;
CREATE TABLE alert_change (
    id INTEGER PRIMARY KEY,
    time REAL NOT NULL,
    axis TEXT NOT NULL,
    kind TEXT NOT NULL,
    part TEXT NOT NULL,
    event TEXT NOT NULL,
    level TEXT,
    message TEXT NOT NULL,
    who TEXT
);
CREATE INDEX alert_change_axis ON alert_change (axis);
CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    destination INTEGER NOT NULL,
    time REAL NOT NULL,
    level TEXT,
    title TEXT NOT NULL,
    body TEXT NOT NULL
);
CREATE INDEX outbox_destination ON outbox (destination);
"""


class State(NamedTuple):
    axis: str
    kind: str
    part: str  # "" for the whole axis
    level: str | None  # None once it has cleared, until that has been told
    message: str
    since: float  # at this level
    told: str | None = None  # the level in the last notification
    told_at: float | None = None
    acknowledged: bool = False
    snoozed_until: float | None = None


class Change(NamedTuple):
    id: int
    time: float
    axis: str
    kind: str
    part: str
    event: str
    level: str | None
    message: str
    who: str | None


class Notice(NamedTuple):
    time: float
    level: str | None  # None for good news
    title: str
    body: str


class AlertLog:
    def __init__(self, db: "Database") -> None:
        self._db = db

    def states(self, axis: str | None = None) -> list[State]:
        scope, values = ("WHERE axis = ?", [axis]) if axis else ("", [])
        return [State._make(row) for row in self._db.rows(f"SELECT * FROM alert {scope}", *values)]

    def put(self, state: State) -> None:
        """Stores the state; an alert that has cleared and has nothing left to tell is dropped."""
        if state.level or state.told:
            self._db.put("alert", state)
        else:
            self._db.execute("DELETE FROM alert WHERE axis = ? AND kind = ? AND part = ?", state[:3])

    def log(self, state: State, event: str, now: float, who: str | None = None) -> None:
        """Stores the state together with the event that led to it."""
        self.put(state)
        self._db.put("alert_change", (None, now, *state[:3], event, state.level, state.message, who))

    def changes(self, axis: str | None = None, limit: int | None = None) -> list[Change]:
        """Newest first."""
        scope, values = ("axis = ?", [axis]) if axis else ("true", [])
        return self._changes(f"{scope} ORDER BY id DESC LIMIT ?", *values, -1 if limit is None else limit)

    def since_cursor(self, cursor: int, limit: int = 1000) -> list[Change]:
        """Oldest first. The last one's `id` is the next cursor."""
        return self._changes("id > ? ORDER BY id LIMIT ?", cursor, limit)

    def _changes(self, where: str, *values: object) -> list[Change]:
        return [
            Change._make(row) for row in self._db.rows(f"SELECT * FROM alert_change WHERE {where}", *values)
        ]

    def queue(self, destination: int, notice: Notice) -> None:
        """`destination` is a place in the plant file's `notify`: no URL is stored."""
        self._db.put("outbox", (None, destination, *notice))

    def next_notice(self, destination: int) -> tuple[int, Notice] | None:
        """The oldest that waits, with its id."""
        row = self._db.row("SELECT * FROM outbox WHERE destination = ? ORDER BY id LIMIT 1", destination)
        return (row[0], Notice._make(row[2:])) if row else None

    def delivered(self, number: int) -> None:
        self._db.execute("DELETE FROM outbox WHERE id = ?", (number,))

    def waiting(self) -> dict[int, int]:
        """The number of notices for each destination that has any."""
        return dict(self._db.rows("SELECT destination, count(*) FROM outbox GROUP BY destination"))

    def drop_destinations(self, first: int) -> None:
        self._db.execute("DELETE FROM outbox WHERE destination >= ?", (first,))
