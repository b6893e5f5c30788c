"""Greasings and replacements. An entry holds a time and no totals, and is never deleted: undoing marks it."""

import json
from typing import NamedTuple

from axislife.ledger.database import Database
from axislife.status.parts import PartStatus

_NEXT_REVISION = "(SELECT coalesce(max(revision), 0) + 1 FROM service)"
# Steps through the index from one part to the next, so a pump's years of entries cost no more than one.
_LATEST = """
WITH RECURSIVE scope(part) AS (
    SELECT min(part) FROM service WHERE axis = ?1 AND action = ?2 AND undone IS NULL
    UNION ALL
    SELECT (SELECT min(part) FROM service
            WHERE axis = ?1 AND action = ?2 AND undone IS NULL AND part > scope.part)
    FROM scope WHERE part IS NOT NULL
)
SELECT s.part, s.at, s.recorded FROM scope JOIN service s ON s.id = (
    SELECT id FROM service
    WHERE axis = ?1 AND action = ?2 AND undone IS NULL AND part = scope.part AND at <= ?3
    ORDER BY at DESC LIMIT 1
)
"""


class ServiceEntry(NamedTuple):
    id: int
    revision: int  # rises with every change to the log
    axis: str
    action: str
    part: str  # a part's name, "guide", or "" for the whole axis
    at: float
    recorded: float
    who: str | None
    note: str | None
    key: str | None  # a pump's id for the cycle
    undone: float | None
    undone_by: str | None
    old_parts: list[PartStatus]


class Done(NamedTuple):
    at: float
    recorded: float


class ServiceLog:
    def __init__(self, db: Database) -> None:
        self._db = db

    def add(self, entry: ServiceEntry) -> ServiceEntry:
        """Stores `entry` under a new id and revision."""
        revision = self._db.row(f"SELECT {_NEXT_REVISION} AS next")["next"]
        new = {"id": None, "revision": revision, "old_parts": json.dumps(entry.old_parts)}
        self._db.put("service", **entry._asdict() | new)
        return self._select("revision = ?", revision)[0]

    def undo(self, number: int, now: float, who: str | None) -> ServiceEntry:
        self._db.execute(
            f"UPDATE service SET undone = ?, undone_by = ?, revision = {_NEXT_REVISION} WHERE id = ?",
            (now, who, number),
        )
        return self._select("id = ?", number)[0]

    def get(self, axis: str, number: int) -> ServiceEntry | None:
        return next(iter(self._select("id = ? AND axis = ?", number, axis)), None)

    def keyed(self, axis: str, key: str) -> ServiceEntry | None:
        return next(iter(self._select("axis = ? AND key = ?", axis, key)), None)

    def entries(self, axis: str | None = None, limit: int | None = None) -> list[ServiceEntry]:
        """Newest first."""
        scope, values = ("axis = ?", [axis]) if axis else ("true", [])
        return self._select(
            f"{scope} ORDER BY at DESC, id DESC LIMIT ?", *values, -1 if limit is None else limit
        )

    def since_cursor(self, cursor: int, limit: int = 1000) -> list[ServiceEntry]:
        """In the order of recording and undoing. The last one's `revision` is the next cursor."""
        return self._select("revision > ? ORDER BY revision LIMIT ?", cursor, limit)

    def latest(self, axis: str, action: str, until: float) -> dict[str, Done]:
        """For each value of `part`, the last standing entry up to a time."""
        rows = self._db.rows(_LATEST, axis, action, until)
        return {part: Done(at, recorded) for part, at, recorded in rows}

    def _select(self, where: str, *values: object) -> list[ServiceEntry]:
        rows = self._db.rows(f"SELECT * FROM service WHERE {where}", *values)
        return [ServiceEntry(**dict(row) | {"old_parts": self._db.parse(row["old_parts"])}) for row in rows]
