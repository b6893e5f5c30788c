"""Decides what is worth a notification, and words it.

An alert's `told` level and its notice enter the ledger together, so a restart repeats none and forgets none.
"""

from collections.abc import Mapping

from axislife.ledger import AlertState, Ledger, Notice
from axislife.maintenance import KINDS, RANK
from axislife.plant import Plant
from axislife.status.monitored import AxisStatus

# These have no value to give hysteresis to, so they count as over only after an hour without them.
_UNSTEADY = ("silent", "node", "missing")
_STEADY_AFTER = 3600.0
# Nodes at rest report once a minute, so those cut off together fall silent over as long a time.
_GATHER = 90.0
_GATHER_AT_MOST = 600.0
_MOST_LINES = 25


def queue_notices(plant: Plant, ledger: Ledger, statuses: Mapping[str, AxisStatus], now: float) -> None:
    """One notice for each kind and level that has news, however many axes it is about."""
    if not plant.alerts.notify or not _news(plant, ledger, now):
        return
    with ledger.transaction():
        for (kind, level, again), states in _news(plant, ledger, now).items():
            lines = [_line(state, statuses[state.axis]) for state in states]
            notice = Notice(now, level, _title(plant, kind, level, again, states), _body(lines))
            for destination in range(len(plant.alerts.notify)):
                ledger.alerts.queue(destination, notice)
            for state in states:
                ledger.alerts.put(state._replace(told=level, told_at=now, snoozed_until=None))


def _news(plant: Plant, ledger: Ledger, now: float) -> dict[tuple[str, str | None, bool], list[AlertState]]:
    """The alerts to tell of, by kind, level and whether it is a reminder."""
    groups: dict[tuple[str, str | None, bool], list[AlertState]] = {}
    for state in ledger.alerts.states():
        if _is_news(state, plant.alerts.remind, now):
            groups.setdefault((state.kind, state.level, state.level == state.told), []).append(state)
    return {
        key: states for key, states in groups.items() if key[0] not in _UNSTEADY or _gathered(states, now)
    }


def _is_news(state: AlertState, remind: float, now: float) -> bool:
    if state.snoozed_until is not None:
        return now >= state.snoozed_until
    if state.level == state.told:
        return not state.acknowledged and now - (state.told_at or 0.0) >= remind
    if RANK[state.level] > RANK[state.told]:
        return True
    return state.kind not in _UNSTEADY or abs(now - state.since) >= _STEADY_AFTER


def _gathered(states: list[AlertState], now: float) -> bool:
    """Whether more of the same are no longer to be waited for."""
    waits = [
        abs(now - state.since) - (_STEADY_AFTER if RANK[state.level] < RANK[state.told] else 0.0)
        for state in states
    ]
    return min(waits) >= _GATHER or max(waits) >= _GATHER_AT_MOST


def _name(axis: str, machine: str | None) -> str:
    return f"{machine} ({axis})" if machine else axis


def _title(plant: Plant, kind: str, level: str | None, again: bool, states: list[AlertState]) -> str:
    axes = {state.axis for state in states}
    if len(axes) > 1:
        about = f"{len(axes)} nodes silent" if kind == "silent" else f"{len(axes)} axes, {KINDS[kind]}"
    else:
        axis = plant.axes[states[0].axis]
        about = f"{_name(axis.name, axis.table.machine)}, {KINDS[kind]}"
    return f"{(level or 'cleared').capitalize()}{' (reminder)' * again}: {about}"


def _line(state: AlertState, status: AxisStatus) -> str:
    """With the figures of now, which for a reminder are not those that raised the alert."""
    name = _name(state.axis, status["machine"])
    if not state.level:
        return f"{name}: the {state.kind} alert{f' on {state.part}' if state.part else ''} has cleared."
    messages = {(alert["kind"], alert["part"] or ""): alert["message"] for alert in status["alerts"]}
    return f"{name}: {messages.get((state.kind, state.part), state.message)}"


def _body(lines: list[str]) -> str:
    more = len(lines) - _MOST_LINES
    rest = [f"And {more} more: see the page, or run `axislife alerts`."] if more > 0 else []
    return "\n".join([*lines[:_MOST_LINES], *rest])
