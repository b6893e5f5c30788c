"""An axis's status: the figures, the node, the alerts, and each reason to doubt the figures."""

from collections.abc import Iterator

from axislife.ledger import AxisRecord, Ledger
from axislife.maintenance.assessment import Assessment
from axislife.maintenance.findings import RANK, Rules
from axislife.maintenance.forecast import WEEK
from axislife.maintenance.node import live_loads, node_findings, node_status
from axislife.maintenance.timeline import WearAt
from axislife.maintenance.times import iso
from axislife.mechanics.limits import Limit, limits
from axislife.mechanics.rating import caveats
from axislife.plant import Axis, Plant
from axislife.status.alerts import Finding
from axislife.status.caveats import Caveat
from axislife.status.monitored import AxisStatus
from axislife.units import DAY


def axis_status(plant: Plant, ledger: Ledger, axis: Axis, now: float) -> AxisStatus:
    return plant_status(plant, ledger, now, [axis])[0]


def plant_status(
    plant: Plant, ledger: Ledger, now: float, axes: list[Axis] | None = None
) -> list[AxisStatus]:
    """Of `axes`, or else of all, at one moment of the ledger."""
    axes = plant.select(None) if axes is None else axes
    with ledger.snapshot():
        records = ledger.axes.many([axis.name for axis in axes])
        statuses = [_status(plant, ledger, axis, records[axis.name], now) for axis in axes]
        if new := [status for status in statuses if status["node"]["state"] == "never"]:
            hint = _other_names(plant, ledger)
            for status in new:
                status["warnings"] += hint
        return statuses


def urgency(status: AxisStatus) -> tuple[int, str, float]:
    """A sort key: the worst alert, then the nearest due date, then the most used."""
    level = max((RANK[alert["level"]] for alert in status["alerts"]), default=0)
    dates = [date for date in (status["due"], status["lubrication"]["due"]) if date]
    used = max(status["lubrication"]["used"], *(part["life_used"] for part in status["parts"]))
    return -level, min(dates, default="never"), -used


def _status(plant: Plant, ledger: Ledger, axis: Axis, record: AxisRecord, now: float) -> AxisStatus:
    now = max(now, record.seen or now)
    assessment = Assessment(ledger, axis, WearAt.latest(record, now), now, record)
    status, node = assessment.summary(), node_status(record, plant.alerts.silent, now)
    rules = Rules(plant.alerts, assessment, ledger.alerts.states(axis.name))
    passed = _passed_limits(ledger, axis, record)
    findings: list[Finding] = []
    for part in status["parts"]:
        findings += [*rules.life(part), *rules.overload(part), *rules.off_spec(part, passed)]
    doubts = list(node_findings(record, plant.alerts.silent, now))
    findings += [*rules.lubrication(status), *rules.short_strokes(), *rules.sensor(), *doubts]
    warnings = [
        *caveats(axis, record.wear),
        *_caveats(assessment, record),
        *(Caveat("data", doubt.message) for doubt in doubts),
    ]
    if record.seen is not None and (note := status["forecast"]["note"]):
        warnings.append(Caveat("forecast", note))
    return {
        **status,
        "live": live_loads(record, node),
        "node": node,
        "as_of": iso(now),
        "alerts": rules.alerts(findings),
        "warnings": warnings,
    }


def _other_names(plant: Plant, ledger: Ledger) -> list[Caveat]:
    """A renamed axis would otherwise look as good as new."""
    gone = sorted(set(ledger.axes.names()).difference(plant.names))
    if not gone:
        return []
    return [
        Caveat(
            "description",
            f"The ledger holds history under names that have left the plant file, such as {', '.join(gone[:3])}. "
            "If this axis was renamed, give it its old name again, or set `earlier`.",
        )
    ]


def _passed_limits(ledger: Ledger, axis: Axis, record: AxisRecord) -> list[Limit]:
    """In the last week, so that the alert clears once the duty has been eased."""
    if record.reported is None or not any(limit.passed for limit in limits(axis, record.wear.peaks)):
        return []
    recent = ledger.history.peaks_since(record, record.reported - WEEK)
    return [limit for limit in limits(axis, recent) if limit.passed]


def _caveats(assessment: Assessment, record: AxisRecord) -> Iterator[Caveat]:
    axis, earlier = assessment.axis, assessment.axis.table.earlier
    if record.seen is None:
        yield Caveat("data", "This axis has never reported: nothing is known of its wear.")
    if record.model not in (None, axis.model["id"]):
        yield Caveat(
            "description",
            "The node last counted under other masses or geometry than the plant file now has. "
            "Restart the gateway if it has run since before the change.",
        )
    if record.refused:
        counts = ", ".join(f"{count} {reason}" for reason, count in record.refused.items())
        yield Caveat("data", f"Messages for this axis were refused: {counts}.")
    if record.seen and any(done.at < assessment.history.start - DAY for done in assessment.replaced.values()):
        yield Caveat(
            "assumption", "A part was replaced before monitoring began. Its travel until then is not counted."
        )
    if not (earlier.travel or earlier.hours):
        return
    if not record.wear.travel:
        yield Caveat(
            "assumption", "The earlier use is not counted yet: no load has been measured to count it at."
        )
    elif earlier.hours:
        yield Caveat(
            "assumption",
            f"The earlier hours count as {assessment.earlier_travel() / 1000:,.0f} km, at the measured pace.",
        )
