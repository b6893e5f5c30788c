"""An axis's status: the figures, the node, the alerts, and each reason to doubt the figures."""

from typing import NamedTuple

from axislife.ledger import AxisRecord, Ledger
from axislife.maintenance.assessment import Assessment
from axislife.maintenance.caveats import history_caveats
from axislife.maintenance.findings import Rules
from axislife.maintenance.forecast import WEEK
from axislife.maintenance.node import live_loads, node_findings, node_status, stale_model
from axislife.maintenance.rivals import rival_findings
from axislife.maintenance.standing import RANK, States, as_alert, merged
from axislife.maintenance.standstill import standstill
from axislife.maintenance.timeline import WearAt
from axislife.maintenance.times import iso
from axislife.mechanics.limits import Limit, limits
from axislife.mechanics.rating import caveats
from axislife.plant import Axis, Plant
from axislife.status.alerts import Finding
from axislife.status.caveats import Caveat
from axislife.status.monitored import AxisStatus


class RatedAxis(NamedTuple):
    """A status, with what it takes to record its alerts."""

    status: AxisStatus
    findings: list[Finding]
    states: States


def axis_status(plant: Plant, ledger: Ledger, axis: Axis, now: float) -> AxisStatus:
    return plant_status(plant, ledger, now, [axis])[0]


def plant_status(
    plant: Plant, ledger: Ledger, now: float, axes: list[Axis] | None = None
) -> list[AxisStatus]:
    """Of `axes`, or else of all, at one moment of the ledger."""
    return [rated.status for rated in rate_axes(plant, ledger, now, axes)]


def rate_axes(plant: Plant, ledger: Ledger, now: float, axes: list[Axis] | None = None) -> list[RatedAxis]:
    axes = plant.select(None) if axes is None else axes
    with ledger.snapshot():
        records = ledger.axes.many([axis.name for axis in axes])
        rivals = rival_findings(ledger)
        rated = [_rate(plant, ledger, axis, records[axis.name], rivals.get(axis.name), now) for axis in axes]
        if new := [each.status for each in rated if each.status["node"]["state"] == "never"]:
            hint = _other_names(plant, ledger)
            for status in new:
                status["warnings"] += hint
        return rated


def urgency(status: AxisStatus) -> tuple[int, str, float]:
    """A sort key: the worst alert, then the earliest due date, then the most used."""
    level = max((RANK[alert["level"]] for alert in status["alerts"]), default=0)
    dates = filter(None, [status["lubrication"]["due"], *(part["due_earliest"] for part in status["parts"])])
    used = max(status["lubrication"]["used"], *(part["life_used"] for part in status["parts"]))
    return -level, min(dates, default="never"), -used


def _rate(
    plant: Plant, ledger: Ledger, axis: Axis, record: AxisRecord, rival: Finding | None, now: float
) -> RatedAxis:
    now = max(now, record.seen or now)
    assessment = Assessment(ledger, axis, WearAt.latest(record, now), now, record)
    states = {(state.kind, state.part): state for state in ledger.alerts.states(axis.name)}
    pause = states.get(("standstill", ""))
    shutdown = pause.snoozed_until if pause and now < (pause.snoozed_until or now) else None
    if (still := standstill(axis, plant.alerts, assessment.history, pause)) and not shutdown:
        assessment.hold_dates(still.moved)
    wear, node = assessment.summary(), node_status(record, plant.alerts.silent, now)
    rules = Rules(plant.alerts, assessment, states)
    passed = _passed_limits(ledger, axis, record)
    findings: list[Finding] = []
    for part in wear["parts"]:
        findings += [*rules.life(part), *rules.overload(part), *rules.off_spec(part, passed)]
    findings += [*rules.lubrication(wear), *rules.short_strokes(), *rules.sensor()]
    doubts = [
        *node_findings(record, plant.alerts.silent, wear, now),
        *([still.finding] if still else []),
        *([rival] if rival else []),
    ]
    findings = [
        finding._replace(basis=rules.basis(finding.kind, finding.part))
        for finding in merged([*findings, *doubts, *stale_model(axis, record, node)])
    ]
    warnings = [
        *caveats(axis, record.wear),
        *history_caveats(assessment, record),
        *(Caveat("data", doubt.message) for doubt in doubts),
    ]
    if record.seen is not None and (note := wear["forecast"]["note"]):
        warnings.append(Caveat("forecast", note))
    status: AxisStatus = {
        **wear,
        "live": live_loads(record, node),
        "node": node,
        "as_of": iso(now),
        "shutdown_until": iso(shutdown),
        "alerts": [as_alert(finding, states.get((finding.kind, finding.part)), now) for finding in findings],
        "warnings": warnings,
    }
    return RatedAxis(status, findings, states)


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
