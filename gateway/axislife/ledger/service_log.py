"""The service log. An entry holds a time and no totals, and is never deleted: undoing marks it."""

import json
from typing import NamedTuple

from axislife.ledger.database import Database
from axislife.mechanics.rating import role_of
from axislife.status.parts import PartStatus

REPLACEMENTS = ("replaced", "failed")  # the actions that fit a new part
_BY_PUMP = "(key IS NOT NULL AND action = 'lubricated')"
_NEXT_REVISION = "(SELECT coalesce(max(revision), 0) + 1 FROM service)"
# Steps through the index from one part to the next, so a pump's years of entries cost no more than one.
_LATEST = """
WITH RECURSIVE scope(action, part) AS (
    SELECT value, (SELECT min(part) FROM service WHERE axis = ?1 AND action = value AND undone IS NULL)
    FROM json_each(?2)
    UNION ALL
    SELECT action, (SELECT min(part) FROM service
                    WHERE axis = ?1 AND action = scope.action AND undone IS NULL AND part > scope.part)
    FROM scope WHERE part IS NOT NULL
)
SELECT s.action, s.part, s.at, s.recorded, s.id, s.key IS NOT NULL AND s.action = 'lubricated'
FROM scope JOIN service s ON s.id = (
    SELECT id FROM service
    WHERE axis = ?1 AND action = scope.action AND undone IS NULL AND part = scope.part AND at <= ?3
    ORDER BY at DESC, id DESC LIMIT 1
)
"""
_RESETS = json.dumps([*REPLACEMENTS, "lubricated"])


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
    id: int
    by_pump: bool


class Standing(NamedTuple):
    """For each value of `part`, the last entry up to a time that is not undone."""

    replaced: dict[str, Done]
    lubricated: dict[str, Done]


def covering(part: str, *logs: dict[str, Done]) -> Done | None:
    """Of the logs of a `Standing`, the last entry for a part: by its name, its role, or the whole axis."""
    found = [log[scope] for log in logs if log for scope in (part, role_of(part), "") if scope in log]
    return max(found) if found else None


class ServiceFilter(NamedTuple):
    """Which entries are wanted. None lets all through."""

    axis: str | None = None
    action: str | None = None
    parts: tuple[str, ...] | None = None  # values of `part`
    since: float | None = None
    until: float | None = None
    pump: bool | None = None  # only the greasings that have a pump's id, or only the other entries

    def where(self) -> tuple[str, list[object]]:
        tests = {
            "axis = ?": self.axis,
            "action = ?": self.action,
            "part IN (SELECT value FROM json_each(?))": None
            if self.parts is None
            else json.dumps(self.parts),
            "at >= ?": self.since,
            "at <= ?": self.until,
        }
        given: dict[str, object] = {test: value for test, value in tests.items() if value is not None}
        pump = {None: "true", True: _BY_PUMP, False: f"NOT {_BY_PUMP}"}[self.pump]
        return " AND ".join([pump, *given]), list(given.values())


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
        return self.page(ServiceFilter(axis or None), limit)

    def page(self, wanted: ServiceFilter, limit: int | None, before: int | None = None) -> list[ServiceEntry]:
        """Newest first, going on from the entry numbered `before`."""
        where, values = wanted.where()
        if before is not None:
            where += " AND (at, id) < (SELECT at, id FROM service WHERE id = ?)"
            values.append(before)
        return self._select(
            f"{where} ORDER BY at DESC, id DESC LIMIT ?", *values, -1 if limit is None else limit
        )

    def pump_totals(self, axis: str) -> list[tuple[str, int, float, float]]:
        """For each value of `part` that a pump greases: its standing cycles, and the first and last one's time."""
        return self._db.rows(
            "SELECT part, count(*), min(at), max(at) FROM service "
            f"WHERE axis = ? AND {_BY_PUMP} AND undone IS NULL GROUP BY part",
            axis,
        )

    def since_cursor(self, cursor: int, limit: int = 1000) -> list[ServiceEntry]:
        """In the order of recording and undoing. The last one's `revision` is the next cursor."""
        return self._select("revision > ? ORDER BY revision LIMIT ?", cursor, limit)

    def standing(self, axis: str, until: float) -> Standing:
        found = Standing({}, {})
        for action, part, at, recorded, id, by_pump in self._db.rows(_LATEST, axis, _RESETS, until):
            log = found.replaced if action in REPLACEMENTS else found.lubricated
            done = Done(at, recorded, id, bool(by_pump))
            log[part] = max(done, log.get(part, done))
        return found

    def _select(self, where: str, *values: object) -> list[ServiceEntry]:
        rows = self._db.rows(f"SELECT * FROM service WHERE {where}", *values)
        return [ServiceEntry(**dict(row) | {"old_parts": self._db.parse(row["old_parts"])}) for row in rows]
