"""What each epoch has reported. An axis's wear is the sum of its epochs' booked reports, less the void ones."""

from dataclasses import dataclass
from typing import Any, Literal

from axislife.ledger.database import Database, to_json
from axislife.ledger.reports import Report, wear_of
from axislife.mechanics.wear import Wear

_PLAIN_COLUMNS = ("axis", "id", "node", "first_seen", "booked_at", "held_at", "verdict", "reason")


@dataclass
class Epoch:
    axis: str
    id: str
    node: str
    first_seen: float
    booked_at: float | None = None
    held_at: float | None = None
    closed: bool = False
    verdict: Literal["accepted", "void"] | None = None  # an operator's
    reason: str | None = None  # why `held` awaits an operator
    booked: Report | None = None  # the believable report with the highest seq
    held: Report | None = None  # the latest impossible one

    @property
    def model(self) -> str:
        return self._first["model"]

    @property
    def signal(self) -> str:
        """What its positions were: counts, length or simulated."""
        return self._first.get("signal", "counts")

    @property
    def _first(self) -> Report:
        return next(report for report in (self.booked, self.held) if report)

    @property
    def dropped_um(self) -> int:
        """Travel that its node reported, and that a verdict has left out."""
        reported = max(report["totals"]["travel_um"] for report in (self.booked, self.held) if report)
        counted = self.booked["totals"]["travel_um"] if self.booked and self.verdict != "void" else 0
        return 0 if self.reason and self.verdict != "void" else reported - counted

    @property
    def wear(self) -> Wear:
        """Its share of the axis's wear."""
        return wear_of(None if self.verdict == "void" else self.booked)


class Epochs:
    def __init__(self, db: Database) -> None:
        self._db = db

    def get(self, axis: str, id: str) -> Epoch | None:
        row = self._db.row("SELECT * FROM epochs WHERE axis = ? AND id = ?", axis, id)
        return self._epoch(row) if row else None

    def of_axis(self, axis: str) -> list[Epoch]:
        """Oldest first."""
        rows = self._db.rows("SELECT * FROM epochs WHERE axis = ? ORDER BY first_seen, start_um", axis)
        return [self._epoch(row) for row in rows]

    def starting_with(self, start: str) -> list[tuple[str, str]]:
        """The axis and the id of each epoch whose id starts so."""
        return self._db.rows("SELECT axis, id FROM epochs WHERE substr(id, 1, ?) = ?", len(start), start)

    def save(self, epoch: Epoch) -> None:
        reports = [report for report in (epoch.booked, epoch.held) if report]
        start = reports[0]["start_um"]
        end = start + max(report["totals"]["travel_um"] for report in reports)
        self._db.rows(
            "INSERT OR IGNORE INTO unlogged VALUES (?1, ?2, (SELECT booked FROM epochs WHERE axis = ?1 AND id = ?2))",
            *(epoch.axis, epoch.id),
        )
        self._db.put(
            "epochs",
            **{name: getattr(epoch, name) for name in _PLAIN_COLUMNS},
            closed=epoch.closed,
            signal=epoch.signal,
            model=epoch.model,
            start_um=start,
            end_um=end,
            booked=epoch.booked and to_json(epoch.booked),
            held=epoch.held and to_json(epoch.held),
        )

    def uses(self, axis: str) -> list[tuple[str, float, float, int]]:
        """The load model, first and last time, and travel in µm of each epoch that counts."""
        return self._db.rows(
            "SELECT model, first_seen, booked_at, end_um - start_um FROM epochs "
            "WHERE axis = ? AND booked_at NOT NULL AND verdict IS NOT 'void'",
            axis,
        )

    def missing_um(self, axis: str) -> dict[str, int]:
        """By node, the travel before its booked epochs that no epoch here accounts for."""
        missing: dict[str, int] = {}
        reached: dict[str, int] = {}
        for node, start, end, counts, signal in self._db.rows(
            "SELECT node, start_um, end_um, booked_at NOT NULL AND verdict IS NOT 'void', signal "
            "FROM epochs WHERE axis = ? ORDER BY start_um",
            axis,
        ):
            reach = reached.get(
                node, start if signal == "simulated" else 0
            )  # a rehearsal for an earlier ledger
            if counts and start > reach:
                missing[node] = missing.get(node, 0) + start - reach
            reached[node] = max(reach, end)
        return missing

    def lacks_an_end(self, later: Epoch) -> bool:
        """Whether an epoch with travel that its node closed before this one is still open here, as after a restore."""
        return bool(
            self._db.rows(
                "SELECT 1 FROM epochs WHERE axis = ? AND node = ? AND NOT closed AND start_um < end_um "
                "AND end_um <= ? AND signal != 'simulated' LIMIT 1",
                *(later.axis, later.node, later.booked["start_um"] if later.booked else 0),
            )
        )

    def _epoch(self, row: Any) -> Epoch:
        return Epoch(
            **{name: row[name] for name in _PLAIN_COLUMNS},
            closed=bool(row["closed"]),
            booked=row["booked"] and self._db.parse(row["booked"]),
            held=row["held"] and self._db.parse(row["held"]),
        )
