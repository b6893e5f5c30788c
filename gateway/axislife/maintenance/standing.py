"""Findings beside the alerts as last recorded: which stand already, and which have got worse."""

import math
from collections.abc import Iterable

from axislife.ledger import AlertState
from axislife.maintenance.times import iso
from axislife.status.alerts import Alert, Finding

RANK: dict[str | None, int] = {None: 0, "warning": 1, "critical": 2}

States = dict[tuple[str, str], AlertState]  # by kind and part


def steps(value: float, factor: float) -> float:
    """For `Finding.extent`, where a value that grows by `factor` is news."""
    return math.log(value, factor)


def merged(findings: Iterable[Finding]) -> list[Finding]:
    """One for each kind and part, the critical ones first."""
    found: dict[tuple[str, str], Finding] = {}
    for new in findings:
        if old := found.get((new.kind, new.part)):
            worst, other = (new, old) if RANK[new.level] > RANK[old.level] else (old, new)
            message = " ".join(dict.fromkeys([worst.message, other.message]))
            new = worst._replace(message=message, extent={**other.extent, **worst.extent})
        found[new.kind, new.part] = new
    return sorted(found.values(), key=lambda finding: -RANK[finding.level])


def is_worse(state: AlertState, finding: Finding) -> bool:
    """Whether the finding is news even to someone who has acknowledged the alert."""
    if RANK[finding.level] > RANK[state.level]:
        return True
    known = state.extent  # None where an earlier release recorded the alert
    return known is not None and any(
        size >= known.get(cause, -math.inf) + 1 for cause, size in finding.extent.items()
    )


def snooze_holds(state: AlertState) -> bool:
    """A shutdown is snoozed ahead, so that snooze outlasts the coming and going of its alert."""
    return state.kind == "standstill"


def as_alert(finding: Finding, state: AlertState | None, now: float) -> Alert:
    known = state if state and not is_worse(state, finding) else None
    snoozed = state.snoozed_until if state and (known or snooze_holds(state)) else None
    return {
        "kind": finding.kind,
        "level": finding.level,
        "part": finding.part or None,
        "message": finding.message,
        "since": iso(state.since) if state and RANK[state.level] >= RANK[finding.level] else None,
        "acknowledged": bool(known and known.acknowledged),
        "snoozed_until": iso(snoozed) if snoozed and snoozed > now else None,
    }
