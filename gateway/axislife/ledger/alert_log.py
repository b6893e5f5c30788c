"""The state of each alert, the log of its changes, and the outbox of notifications."""

from typing import NamedTuple

from axislife.ledger.database import Database


class AlertState(NamedTuple):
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


class AlertChange(NamedTuple):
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
    def __init__(self, db: Database) -> None:
        self._db = db

    def states(self, axis: str | None = None) -> list[AlertState]:
        scope, values = ("WHERE axis = ?", [axis]) if axis else ("", [])
        return [AlertState(**row) for row in self._db.rows(f"SELECT * FROM alert {scope}", *values)]

    def put(self, state: AlertState) -> None:
        """Stores the state; an alert that has cleared and has nothing left to tell is dropped."""
        if state.level or state.told:
            self._db.put("alert", **state._asdict())
        else:
            self._db.execute(
                "DELETE FROM alert WHERE axis = ? AND kind = ? AND part = ?",
                (state.axis, state.kind, state.part),
            )

    def log(self, state: AlertState, event: str, now: float, who: str | None = None) -> None:
        """Stores the state together with the event that led to it."""
        self.put(state)
        self._db.put(
            "alert_change",
            time=now,
            axis=state.axis,
            kind=state.kind,
            part=state.part,
            event=event,
            level=state.level,
            message=state.message,
            who=who,
        )

    def changes(self, axis: str | None = None, limit: int | None = None) -> list[AlertChange]:
        """Newest first."""
        scope, values = ("axis = ?", [axis]) if axis else ("true", [])
        return self._changes(f"{scope} ORDER BY id DESC LIMIT ?", *values, -1 if limit is None else limit)

    def since_cursor(self, cursor: int, limit: int = 1000) -> list[AlertChange]:
        """Oldest first. The last one's `id` is the next cursor."""
        return self._changes("id > ? ORDER BY id LIMIT ?", cursor, limit)

    def _changes(self, where: str, *values: object) -> list[AlertChange]:
        return [
            AlertChange(**row) for row in self._db.rows(f"SELECT * FROM alert_change WHERE {where}", *values)
        ]

    def queue(self, destination: int, notice: Notice) -> None:
        """`destination` is a place in the plant file's `notify`: no URL is stored."""
        self._db.put("outbox", destination=destination, **notice._asdict())

    def next_notice(self, destination: int) -> tuple[int, Notice] | None:
        """The oldest that waits, with its id."""
        row = self._db.row("SELECT * FROM outbox WHERE destination = ? ORDER BY id LIMIT 1", destination)
        return (row["id"], Notice(*(row[name] for name in Notice._fields))) if row else None

    def delivered(self, number: int) -> None:
        self._db.execute("DELETE FROM outbox WHERE id = ?", (number,))

    def waiting(self) -> dict[int, int]:
        """The number of notices for each destination that has any."""
        return dict(self._db.rows("SELECT destination, count(*) FROM outbox GROUP BY destination"))

    def drop_destinations(self, first: int) -> None:
        self._db.execute("DELETE FROM outbox WHERE destination >= ?", (first,))
