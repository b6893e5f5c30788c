"""A sample of the nodes' health messages over the last weeks. The latest is in each axis's record."""

from typing import NamedTuple

from axislife.ledger.database import Database, to_json
from axislife.ledger.reports import HealthMessage

_EVERY_SECONDS = 900
_ON_CHANGE_SECONDS = 60


class HealthEntry(NamedTuple):
    id: int
    axis: str
    time: float
    health: HealthMessage


class HealthLog:
    def __init__(self, db: Database) -> None:
        self._db = db

    def note(self, axis: str, now: float, health: HealthMessage) -> None:
        last = self._db.row(
            "SELECT time, health FROM health_log WHERE axis = ? ORDER BY time DESC LIMIT 1", axis
        )
        if last and now - last["time"] < _EVERY_SECONDS:
            old = self._db.parse(last["health"])
            same = (old["problems"], old["firmware"]) == (health["problems"], health["firmware"])
            if same or now - last["time"] < _ON_CHANGE_SECONDS:
                return
        self._db.put("health_log", axis=axis, time=now, health=to_json(health))

    def since_cursor(self, cursor: int, limit: int = 1000) -> list[HealthEntry]:
        """Of all axes, in the order of writing. The last one's `id` is the next cursor; the first cursor is 0."""
        rows = self._db.rows(
            "SELECT id, axis, time, health FROM health_log WHERE id > ? ORDER BY id LIMIT ?", cursor, limit
        )
        return [HealthEntry(id, axis, time, self._db.parse(health)) for id, axis, time, health in rows]
