"""The state of each alert, the log of its changes, and the outbox of notifications."""

from typing import NamedTuple

from axislife.ledger.database import Database, to_json


class AlertState(NamedTuple):
    axis: str
    kind: str
    part: str  # "" for the whole axis
    level: str | None  # None once it has cleared, until that has been told
    message: str
    since: float  # at this level
    told: str | None = None  # the level in the last notification
    told_at: float | None = None  # None beside `told`: it has got worse since
    acknowledged: bool = False
    snoozed_until: float | None = None
    # These three are those of the finding, and None where an earlier release recorded the alert.
    extent: dict[str, float] | None = None
    basis: str | None = None
    due: float | None = None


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
    taken: str = ""  # the recipients that have it already, hashed, with spaces between


class DestinationState(NamedTuple):
    """One URL of the plant file's `notify`. The URL itself is not stored."""

    id: int
    place: int
    fingerprint: str | None  # None where an earlier release queued for it
    failing: float | None  # since when
    refused: float | None  # when a notification was last given up
    told_at: float | None  # when the other destinations last heard of either


class AlertLog:
    def __init__(self, db: Database) -> None:
        self._db = db

    def states(self, axis: str | None = None) -> list[AlertState]:
        scope, values = ("WHERE axis = ?", [axis]) if axis else ("", [])
        return [
            AlertState(**dict(row) | {"extent": row["extent"] and self._db.parse(row["extent"])})
            for row in self._db.rows(f"SELECT * FROM alert {scope}", *values)
        ]

    def put(self, state: AlertState) -> None:
        """Stores the state; one that has cleared, is not snoozed and has nothing left to tell is dropped."""
        if state.level or state.told or state.snoozed_until:
            extent = None if state.extent is None else to_json(state.extent)
            self._db.put("alert", **state._asdict() | {"extent": extent})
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
        self._db.put("outbox", destination=destination, **notice._asdict())

    def next_notice(
        self, destination: int, partly_taken: bool = False, after: int = -1
    ) -> tuple[int, Notice] | None:
        """The oldest that waits, with its id. Those that some recipients have taken form a queue of their own."""
        query = (
            "SELECT * FROM outbox WHERE destination = ? AND (taken != '') = ? AND id > ? ORDER BY id LIMIT 1"
        )
        row = self._db.row(query, destination, partly_taken, after)
        return (row["id"], Notice(*(row[name] for name in Notice._fields))) if row else None

    def revise(self, number: int, notice: Notice) -> None:
        """It keeps its place in the queue."""
        query = "UPDATE outbox SET title = ?, body = ?, taken = ? WHERE id = ?"
        self._db.rows(query, notice.title, notice.body, notice.taken, number)

    def delivered(self, number: int) -> None:
        self._db.execute("DELETE FROM outbox WHERE id = ?", (number,))

    def waiting(self) -> dict[int, int]:
        """The number of notices for each destination that has any."""
        return dict(self._db.rows("SELECT destination, count(*) FROM outbox GROUP BY destination"))

    def copy_notices(self, source: int, destination: int) -> None:
        columns = ", ".join(Notice._fields)
        self._db.rows(
            f"INSERT INTO outbox (destination, {columns}) "
            f"SELECT ?, {columns} FROM outbox WHERE destination = ? ORDER BY id",
            *(destination, source),
        )

    def destinations(self) -> list[DestinationState]:
        return [DestinationState(**row) for row in self._db.rows("SELECT * FROM destination ORDER BY place")]

    def destination(self, number: int) -> DestinationState | None:
        return next((state for state in self.destinations() if state.id == number), None)

    def add_destination(self, place: int, fingerprint: str) -> int:
        number: int = self._db.row("SELECT coalesce(max(id) + 1, 0) FROM destination")[0]
        self._db.put("destination", id=number, place=place, fingerprint=fingerprint)
        return number

    def put_destination(self, state: DestinationState) -> None:
        self._db.put("destination", **state._asdict())

    def drop_destination(self, number: int) -> None:
        self._db.rows("DELETE FROM outbox WHERE destination = ?", number)
        self._db.rows("DELETE FROM destination WHERE id = ?", number)
