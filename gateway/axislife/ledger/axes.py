"""Each axis's present state: its wear, its node's latest figures, and what is wrong with its data."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from axislife.ledger.database import Database, to_json
from axislife.ledger.reports import HealthMessage, Reading
from axislife.mechanics.wear import Wear

UNKNOWN_AXIS = ""  # refusals of messages for no axis of the plant are counted under this name
_PLAIN_COLUMNS = (
    "name",
    "first_seen",
    "seen",
    "reported",
    "checkpointed",
    "rival_seen",
    "node",
    "rival",
    "model",
    "corrected",
    "changed",
    "rated_as",
    "settled",
    "unsplit",
)
_JSON_COLUMNS = ("live", "recent_peaks", "health", "reading", "doubts")
_CONFLICT_SECONDS = 900
_LARGEST_INTEGER = 2**63 - 1  # in SQLite


class SetAside(NamedTuple):
    epoch: str
    reason: str


@dataclass
class AxisRecord:
    """Peaks and live figures map each part to a load in mN, and "speed" to a speed in µm/s."""

    name: str
    first_seen: float | None = None
    seen: float | None = None  # the latest sign of life: a new report or a health message
    reported: float | None = None  # when `wear` and `live` were booked
    checkpointed: float | None = None
    rival_seen: float | None = None
    node: str | None = None
    rival: str | None = None  # another node that has reported in turn with `node`
    model: str | None = None  # the id of the load model that the node counts under
    missing_um: int = 0  # travel that a node has counted and the ledger lacks; not in `wear`
    wear: Wear = field(default_factory=Wear)
    live: dict[str, int] = field(default_factory=dict)
    recent_peaks: dict[str, int] = field(default_factory=dict)  # since the last checkpoint
    health: HealthMessage | None = None
    set_aside: list[SetAside] = field(default_factory=list)
    refused: dict[str, int] = field(default_factory=dict)  # messages, by reason
    reading: Reading | None = None  # the latest that a report has brought
    corrected: float | None = None  # when the history was last rewritten, by a correction or a verdict
    changed: float | None = None  # when the machine last changed
    rated_as: str | None = None  # the id of the load model in the latest correction
    settled: str | None = None  # the fingerprint of a description under which no edit is undecided
    doubts: dict[str, int] = field(
        default_factory=dict
    )  # µm that are approximate, dropped or simulated, by cause
    unsplit: bool = False  # wear from format 1 has no bookings yet

    def in_conflict(self, now: float) -> bool:
        """Whether two nodes claim this axis."""
        return self.rival_seen is not None and now - self.rival_seen < _CONFLICT_SECONDS


class Axes:
    def __init__(self, db: Database) -> None:
        self._db = db

    def get(self, name: str) -> AxisRecord:
        """An axis that has never reported has an empty record."""
        return self.many([name])[name]

    def many(self, names: list[str]) -> dict[str, AxisRecord]:
        chosen, wanted = "IN (SELECT value FROM json_each(?))", to_json(names)
        found = {
            row["name"]: self._record(row)
            for row in self._db.rows(f"SELECT * FROM axes WHERE name {chosen}", wanted)
        }
        records = {name: found.get(name) or AxisRecord(name) for name in names}
        held = f"SELECT axis, id, reason FROM epochs WHERE reason IS NOT NULL AND axis {chosen}"
        for axis, epoch, reason in self._db.rows(held, wanted):
            records[axis].set_aside.append(SetAside(epoch, reason))
        for axis, reason, count in self._db.rows(
            f"SELECT axis, reason, count FROM refusals WHERE axis {chosen}", wanted
        ):
            records[axis].refused[reason] = count
        return records

    def names(self) -> list[str]:
        """Also those that have left the plant file."""
        return [name for (name,) in self._db.rows("SELECT name FROM axes ORDER BY name")]

    def live(self) -> dict[str, tuple[float, dict[str, int]]]:
        """`reported` and `live` of every axis that has reported, for much less than `many` costs."""
        rows = self._db.rows("SELECT name, reported, live FROM axes WHERE reported IS NOT NULL")
        return {name: (reported, self._db.parse(live)) for name, reported, live in rows}

    def save(self, record: AxisRecord, revision: int) -> None:
        self._db.put(
            "axes",
            revision=revision,
            missing_um=min(record.missing_um, _LARGEST_INTEGER),
            wear=to_json(record.wear.to_dict()),
            **{name: getattr(record, name) for name in _PLAIN_COLUMNS},
            **{name: to_json(getattr(record, name)) for name in _JSON_COLUMNS},
        )

    def count_refusals(self, axis: str, reason: str, count: int) -> None:
        self._db.rows(
            "INSERT INTO refusals VALUES (?, ?, ?) ON CONFLICT (axis, reason) DO UPDATE SET count = count + ?",
            *(axis, reason, count, count),
        )

    def refusals(self, axis: str | None = None) -> dict[str, int]:
        """Refused messages by reason. The whole plant's include those for unknown axes."""
        query = "SELECT reason, sum(count) FROM refusals WHERE axis = coalesce(?, axis) GROUP BY reason"
        return dict(self._db.rows(query, axis))

    def _record(self, row: Any) -> AxisRecord:
        return AxisRecord(
            missing_um=row["missing_um"],
            wear=Wear.from_dict(self._db.parse(row["wear"])),
            **{name: row[name] for name in _PLAIN_COLUMNS},
            **{name: self._db.parse(row[name]) for name in _JSON_COLUMNS},
        )
