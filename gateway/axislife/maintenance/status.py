"""An axis's status: the figures, the node, the alerts, and each reason to doubt the figures."""

from dataclasses import replace
from typing import NamedTuple

from axislife.history.departed import Departure, departures
from axislife.history.settling import as_settled
from axislife.ledger import AxisRecord, Ledger
from axislife.maintenance.assessment import Assessment
from axislife.maintenance.caveats import history_caveats
from axislife.maintenance.condition import ConditionTrend
from axislife.maintenance.departed import rename_findings
from axislife.maintenance.description import DescriptionCheck
from axislife.maintenance.findings import Rules
from axislife.maintenance.forecast import WEEK
from axislife.maintenance.high_water import HighWater
from axislife.maintenance.node import live_loads, node_findings, node_status, stale_model
from axislife.maintenance.rivals import rival_findings
from axislife.maintenance.silence import silence_findings, unreported_use
from axislife.maintenance.standing import RANK, States, as_alert, merged
from axislife.maintenance.standstill import standstill
from axislife.maintenance.timeline import WearAt
from axislife.maintenance.times import iso
from axislife.mechanics.limits import Limit, limits, margins
from axislife.mechanics.rating import caveats
from axislife.plant import Axis, Plant
from axislife.status.alerts import Finding
from axislife.status.caveats import Caveat
from axislife.status.monitored import AxisStatus, AxisWear
from axislife.status.parts import LimitMargin


class RatedAxis(NamedTuple):
    """A status, with what it takes to record its alerts."""

    status: AxisStatus
    findings: list[Finding]
    states: States
    high_water: HighWater | None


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
        gone, rated = departures(plant, ledger), []
        for axis in axes:
            with as_settled(ledger, axis, records[axis.name]) as (own, record):
                rated.append(_rate(plant, own, axis, record, rivals.get(axis.name), gone, now))
        return rated


def urgency(status: AxisStatus) -> tuple[int, str, float]:
    """A sort key: the worst alert, then the earliest due date, then the most used."""
    level = max((RANK[alert["level"]] for alert in status["alerts"]), default=0)
    dates = filter(None, [status["lubrication"]["due"], *(part["due_earliest"] for part in status["parts"])])
    used = max(status["lubrication"]["used"], *(part["life_used"] for part in status["parts"]))
    return -level, min(dates, default="never"), -used


def _rate(
    plant: Plant,
    ledger: Ledger,
    axis: Axis,
    record: AxisRecord,
    rival: Finding | None,
    gone: list[Departure],
    now: float,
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
    reached, passed = _limits(ledger, assessment, record, wear)
    findings: list[Finding] = []
    described = DescriptionCheck(plant, ledger, assessment, record, wear)
    for part in wear["parts"]:
        worst = described.at_worst(part)
        findings += [*rules.life(worst), *rules.overload(worst), *rules.off_spec(part, passed)]
        part["due_earliest"] = worst["due_earliest"]
    edits = [*described.findings(), *rename_findings(plant, axis, record, gone)]
    trend = ConditionTrend(ledger, axis, plant.alerts, record, now)
    findings += [
        *rules.lubrication(described.grease_at_worst()),
        *rules.short_strokes(),
        *rules.sensor(),
        *trend.findings(rules.level),
    ]
    unreported = unreported_use(record, node, wear, now)
    doubts = [
        *silence_findings(axis, record, plant.alerts.silent, unreported, now),
        *node_findings(axis, record, now),
        *([still.finding] if still else []),
        *([rival] if rival else []),
    ]
    findings = [
        finding._replace(basis=rules.basis(finding.kind, finding.part))
        for finding in merged([*findings, *doubts, *edits, *stale_model(ledger, axis, record, node)])
    ]
    warnings = [
        *caveats(axis, record.wear),
        *history_caveats(assessment, record),
        *(Caveat("data", doubt.message) for doubt in doubts),
        *(Caveat("description", edit.message) for edit in edits),
        *described.caveats(),
        *trend.caveats(),
    ]
    if record.seen is not None and (note := wear["forecast"]["note"]):
        warnings.append(Caveat("forecast", note))
    status: AxisStatus = {
        **wear,
        "condition": trend.status(),
        "limits": reached,
        "unreported": unreported,
        "live": live_loads(record, node),
        "node": node,
        "edit": described.edit,
        "as_of": iso(now),
        "shutdown_until": iso(shutdown),
        "alerts": [as_alert(finding, states.get((finding.kind, finding.part)), now) for finding in findings],
        "warnings": warnings,
    }
    return RatedAxis(status, findings, states, assessment.high_water)


def _limits(
    ledger: Ledger, assessment: Assessment, record: AxisRecord, status: AxisWear
) -> tuple[list[LimitMargin], list[Limit]]:
    """The fitted parts' margins, and the limits passed in the last week: that alert clears once the duty is eased."""
    axis, week = assessment.axis, assessment.forecast.week.wear
    peaks = {part["part"]: round((part["peak_load_N"] or 0.0) * 1000) for part in status["parts"]}
    wear = replace(week if week.travel else record.wear, peaks=record.wear.peaks | peaks)
    reached = margins(axis, wear)
    if record.reported is None or all((limit["margin"] or 1.0) >= 1 for limit in reached):
        return reached, []
    recent = ledger.history.peaks_since(record, record.reported - WEEK)
    return reached, [limit for limit in limits(axis, recent, wear) if limit.passed]
