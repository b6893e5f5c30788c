"""Keeps the ledger's record of alerts in step with the status, and takes acknowledgements and snoozes."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from axislife.errors import UserError
from axislife.ledger import AlertState, Ledger
from axislife.maintenance import RANK, iso, plain
from axislife.maintenance.standing import as_alert, is_worse, snooze_holds
from axislife.maintenance.status import RatedAxis, rate_axes
from axislife.plant import Axis, Plant
from axislife.status.alerts import Alert, AlertLogEntry, Finding
from axislife.units import DAY

_LONGEST_SNOOZE = 366 * DAY
_NO_STANDSTILL = "There is no standstill yet, and none will be notified during the snooze."


def in_step(rated: RatedAxis, now: float) -> bool:
    """Whether there is nothing to record."""
    return not (rated.high_water and rated.high_water.risen) and not any(_changes(rated, now))


def record(ledger: Ledger, rated: RatedAxis, now: float) -> None:
    """Logs each alert that has appeared, changed or gone. Call it in a transaction."""
    if rated.high_water and rated.high_water.risen:
        rated.high_water.store(ledger)
    for state, event in _changes(rated, now):
        if event:
            ledger.alerts.log(state, event, now)
        else:
            ledger.alerts.put(state)


def _changes(rated: RatedAxis, now: float) -> Iterator[tuple[AlertState, str | None]]:
    """Each state to store, with its event if it is worth a line in the log."""
    states = dict(rated.states)
    for finding in rated.findings:
        key = (finding.kind, finding.part)
        old = states.pop(key, None) or AlertState(rated.status["axis"], *key, None, "", now)
        if (change := _follow(old, finding, now))[0] != old:
            yield change
    for old in states.values():
        snoozed = old.snoozed_until if snooze_holds(old) and now < (old.snoozed_until or now) else None
        if old.level:
            yield old._replace(level=None, since=now, snoozed_until=snoozed, extent=None, due=None), "cleared"
        elif snoozed != old.snoozed_until:
            yield old._replace(snoozed_until=None), None


def _follow(old: AlertState, finding: Finding, now: float) -> tuple[AlertState, str | None]:
    worse, known = is_worse(old, finding), old.extent or {}
    extent = {cause: size if worse else known.get(cause, size) for cause, size in finding.extent.items()}
    if finding.kind == "node":
        extent = known | extent  # a problem that comes and goes is news only once
    new = old._replace(extent=extent, basis=finding.basis)
    if finding.due is not None and old.basis not in (None, finding.basis):
        new = new._replace(since=now)  # its date holds afresh
    if old.due is None or finding.due is None or old.basis != finding.basis or finding.due < old.due - DAY:
        new = new._replace(due=finding.due)
    if old.level != finding.level:
        new = new._replace(level=finding.level, message=finding.message, since=now, due=finding.due)
    elif not worse:
        return new, None
    if worse:
        snoozed = old.snoozed_until if snooze_holds(old) else None
        new = new._replace(message=finding.message, acknowledged=False, snoozed_until=snoozed)
        if RANK[old.level] >= RANK[finding.level]:
            new = new._replace(told_at=None)
    return new, "changed" if old.level else "raised"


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
    """Nothing is sent for a while, unless the alert gets worse; then comes a reminder.

    With `kind`, a standstill can be snoozed before it is raised.
    """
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
        (rated,) = rate_axes(plant, ledger, now, [axis])
        record(ledger, rated, now)  # no gateway may be running to do it
        return [alert for alert in rated.status["alerts"] if mark.matches(alert["kind"], alert["part"])]

    who = plain("who", mark.who, 100)
    with ledger.transaction():
        if not matching():
            return [_snooze_ahead(ledger, axis, now, mark, who)]
        for state in ledger.alerts.states(axis.name):
            if state.level and mark.matches(state.kind, state.part):
                ledger.alerts.log(mark.change(state), mark.event, now, who)
        ledger.touch(axis.name)
        return matching()


def _snooze_ahead(ledger: Ledger, axis: Axis, now: float, mark: _Mark, who: str | None) -> Alert:
    """The alert that the snooze will cover. For any other mark, it is an error that nothing matches."""
    if (mark.event, mark.kind, mark.part) != ("snoozed", "standstill", None):
        wanted = (f" {mark.kind}" if mark.kind else "") + " alert" + (f" on {mark.part}" if mark.part else "")
        raise UserError(f"{axis.name} has no{wanted}")
    states = (state for state in ledger.alerts.states(axis.name) if state.kind == "standstill")
    state = mark.change(next(states, AlertState(axis.name, "standstill", "", None, _NO_STANDSTILL, now)))
    ledger.alerts.log(state, mark.event, now, who)
    return as_alert(Finding("standstill", "", "warning", _NO_STANDSTILL), state, now)
