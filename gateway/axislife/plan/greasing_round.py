"""The greasing round: the list to walk the plant with, and recording it afterwards."""

from collections.abc import Iterable, Sequence

from axislife.errors import UserError
from axislife.ledger import Ledger
from axislife.maintenance import record_service
from axislife.plan.horizon import Horizon
from axislife.plan.jobs import greasings
from axislife.plant import Plant
from axislife.status.monitored import AxisStatus
from axislife.status.plan import GreasingRound, RoundPoint
from axislife.status.service import ServiceRecord

MAX_POINTS = 2000  # the ledger books no report while a round is recorded


def make_round(statuses: Iterable[AxisStatus], horizon: Horizon) -> GreasingRound:
    points = [point for status in statuses if (point := _point(status, horizon))]
    points.sort(key=lambda point: ((point["machine"] or point["axis"]).casefold(), point["axis"]))
    quantities = [part["grease_cc"] for point in points for part in point["parts"]]
    return {
        "as_of": horizon.stamp(horizon.now),
        "until": horizon.stamp(horizon.end),
        "points": points,
        "grease_cc": round(sum(filter(None, quantities)), 3),
        "unknown_quantities": quantities.count(None),
    }


def _point(status: AxisStatus, horizon: Horizon) -> RoundPoint | None:
    jobs = list(greasings(status, horizon))
    if not jobs:
        return None
    parts = [part for job in jobs for part in job["parts"]]
    some = "" if len(parts) == len(status["parts"]) else ":" + ",".join(part["part"] for part in parts)
    return {
        "name": status["axis"] + some,
        "axis": status["axis"],
        "machine": status["machine"],
        "parts": parts,
        "due": min(job["due"] for job in jobs),
        "overdue": any(job["overdue"] for job in jobs),
    }


def record_round(
    plant: Plant,
    ledger: Ledger,
    points: Sequence[str],
    *,
    at: float | None = None,
    who: str | None = None,
    note: str | None = None,
) -> list[ServiceRecord]:
    """Records all of `points`, each AXIS or AXIS:PART,PART, or else none.

    They are named, and not worked out again: an axis that fell due after the sheet was printed was not greased.
    """
    if len(points) > MAX_POINTS:
        raise UserError(f"a round takes at most {MAX_POINTS} axes: record it machine by machine")
    greased: dict[tuple[str, str | None], None] = {}
    for point in points:
        name, some, parts = point.partition(":")
        if name not in plant.axes:
            raise UserError(f"the plant has no axis {name[:64]!r}, so nothing was recorded")
        greased |= {(name, part): None for part in (parts.split(",") if some else [None])}
    with ledger.transaction():
        now = ledger.now()
        return [
            record_service(ledger, plant.axes[name], "lubricated", now, part=part, at=at, who=who, note=note)
            for name, part in greased
        ]
