"""Keeps the ledger's record of alerts in step with the status, and takes acknowledgements and snoozes."""

from collections.abc import Callable
from typing import NamedTuple

from axislife.errors import UserError
from axislife.ledger import AlertState, Ledger
from axislife.maintenance import RANK, axis_status, iso, plain
from axislife.plant import Axis, Plant
from axislife.status.alerts import Alert, AlertLogEntry
from axislife.status.monitored import AxisStatus
from axislife.units import DAY

_LONGEST_SNOOZE = 366 * DAY


def in_step(ledger: Ledger, status: AxisStatus) -> bool:
    """Whether the ledger has each of the status's alerts at its level, and no other."""
    recorded = {
        (state.kind, state.part, state.level) for state in ledger.alerts.states(status["axis"]) if state.level
    }
    return recorded == {(alert["kind"], alert["part"] or "", alert["level"]) for alert in status["alerts"]}


def record(ledger: Ledger, axis: str, alerts: list[Alert], now: float) -> None:
    """Logs each alert that has appeared, changed its level or gone. Call it in a transaction."""
    states = {(state.kind, state.part): state for state in ledger.alerts.states(axis)}
    for alert in alerts:
        key = (alert["kind"], alert["part"] or "")
        old = states.pop(key, None) or AlertState(axis, *key, None, "", now)
        if old.level != alert["level"]:
            new = old._replace(level=alert["level"], message=alert["message"], since=now)
            if RANK[new.level] > RANK[old.level]:
                new = new._replace(acknowledged=False, snoozed_until=None)
            ledger.alerts.log(new, "changed" if old.level else "raised", now)
    for old in states.values():
        if old.level:
            ledger.alerts.log(old._replace(level=None, since=now, snoozed_until=None), "cleared", now)


def acknowledge(
    plant: Plant,
    ledger: Ledger,
    axis: Axis,
    now: float,
    *,
    kind: str | None = None,
    part: str | None = None,
    who: str | None = None,
) -> list[Alert]:
    """No reminders, until the alert gets worse or comes back. Returns the alerts that matched."""
    mark = _Mark(
        "acknowledged", kind, part, who, lambda state: state._replace(acknowledged=True, snoozed_until=None)
    )
    return _apply(plant, ledger, axis, now, mark)


def snooze(
    plant: Plant,
    ledger: Ledger,
    axis: Axis,
    now: float,
    seconds: float,
    *,
    kind: str | None = None,
    part: str | None = None,
    who: str | None = None,
) -> list[Alert]:
    """Nothing is sent for a while, unless the alert gets worse; then comes a reminder."""
    if not 0 < seconds <= _LONGEST_SNOOZE:
        raise UserError("a snooze lasts more than no time and at most a year; acknowledge the alert instead")
    until = now + seconds
    mark = _Mark(
        "snoozed", kind, part, who, lambda state: state._replace(acknowledged=False, snoozed_until=until)
    )
    return _apply(plant, ledger, axis, now, mark)


def alert_changes(
    ledger: Ledger, axis: str | None = None, *, limit: int | None = None
) -> list[AlertLogEntry]:
    """Newest first."""
    return [
        {
            "id": change.id,
            "time": iso(change.time),
            "axis": change.axis,
            "kind": change.kind,
            "part": change.part or None,
            "event": change.event,
            "level": change.level,
            "message": change.message,
            "who": change.who,
        }
        for change in ledger.alerts.changes(axis, limit)
    ]


class _Mark(NamedTuple):
    event: str
    kind: str | None
    part: str | None
    who: str | None
    change: Callable[[AlertState], AlertState]

    def matches(self, kind: str, part: str | None) -> bool:
        return self.kind in (None, kind) and (self.part is None or self.part.lower() == (part or "").lower())


def _apply(plant: Plant, ledger: Ledger, axis: Axis, now: float, mark: _Mark) -> list[Alert]:
    def matching() -> list[Alert]:
        alerts = axis_status(plant, ledger, axis, now)["alerts"]
        record(ledger, axis.name, alerts, now)  # no gateway may be running to do it
        return [alert for alert in alerts if mark.matches(alert["kind"], alert["part"])]

    who = plain("who", mark.who, 100)
    with ledger.transaction():
        if not matching():
            wanted = (
                (f" {mark.kind}" if mark.kind else "") + " alert" + (f" on {mark.part}" if mark.part else "")
            )
            raise UserError(f"{axis.name} has no{wanted}")
        for state in ledger.alerts.states(axis.name):
            if state.level and mark.matches(state.kind, state.part):
                ledger.alerts.log(mark.change(state), mark.event, now, who)
        ledger.touch(axis.name)
        return matching()
