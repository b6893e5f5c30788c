"""Decides what is worth a notification, and words it.

An alert's `told` level and its notice enter the ledger together, so a restart repeats none and forgets none.
"""

from collections.abc import Mapping
from typing import NamedTuple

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


class _Topic(NamedTuple):
    """What the alerts of one notice share."""

    kind: str
    level: str | None
    note: str  # for the title: a reminder, or worse at the same level


def queue_notices(plant: Plant, ledger: Ledger, statuses: Mapping[str, AxisStatus], now: float) -> None:
    """One notice for each kind and level that has news, however many axes it is about."""
    if not plant.alerts.notify or not _news(plant, ledger, now):
        return
    with ledger.transaction():
        for topic, states in _news(plant, ledger, now).items():
            lines = [_line(plant, state, statuses.get(state.axis)) for state in states]
            _queue(ledger, Notice(now, topic.level, _title(plant, topic, states), _body(lines)))
            for state in states:
                snoozed = None if state.level else state.snoozed_until
                ledger.alerts.put(state._replace(told=state.level, told_at=now, snoozed_until=snoozed))


def close_removed(plant: Plant, ledger: Ledger, now: float) -> None:
    """Ends the alerts of axes that have left the plant file, and says that they were not cleared."""
    gone = [state for state in ledger.alerts.states() if state.axis not in plant.axes]
    for state in gone:
        ended = state._replace(level=None, told=None, snoozed_until=None)
        ledger.alerts.log(ended, "removed", now)
    if not (standing := [state for state in gone if state.level]):
        return
    axes = sorted({state.axis for state in standing})
    about = axes[0] if len(axes) == 1 else f"{len(axes)} axes"
    lines = [
        "These alerts are no longer watched, and nothing has cleared them. If an axis was renamed, run "
        f"`axislife history PLANT NEW rename {axes[0] if len(axes) == 1 else 'OLD'}` to carry its history over.",
        *(f"{state.axis}: {state.message}" for state in standing),
    ]
    title = titled(plant, f"Warning: {about} left the plant file with open alerts")
    _queue(ledger, Notice(now, "warning", title, _body(lines)))


def titled(plant: Plant, title: str) -> str:
    """Several sites may share one channel."""
    return f"[{plant.gateway.site}] {title}" if plant.gateway.site else title


def _queue(ledger: Ledger, notice: Notice) -> None:
    for destination in ledger.alerts.destinations():
        ledger.alerts.queue(destination.id, notice)


def _news(plant: Plant, ledger: Ledger, now: float) -> dict[_Topic, list[AlertState]]:
    groups: dict[_Topic, list[AlertState]] = {}
    for state in ledger.alerts.states():
        if state.axis in plant.axes and _is_news(state, plant.alerts.remind, now):
            note = "" if state.level != state.told else " (worse)" if state.told_at is None else " (reminder)"
            groups.setdefault(_Topic(state.kind, state.level, note), []).append(state)
    return {
        topic: states
        for topic, states in groups.items()
        if topic.kind not in _UNSTEADY or _gathered(states, now)
    }


def _is_news(state: AlertState, remind: float, now: float) -> bool:
    if state.level and state.snoozed_until is not None:
        return now >= state.snoozed_until
    if state.level == state.told:
        due = state.told_at is None or now - state.told_at >= remind
        return bool(state.level) and due and not state.acknowledged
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


def _name(plant: Plant, axis: str) -> str:
    machine = plant.axes[axis].table.machine
    return f"{machine} ({axis})" if machine else axis


def _title(plant: Plant, topic: _Topic, states: list[AlertState]) -> str:
    axes, fault = {state.axis for state in states}, KINDS[topic.kind]
    if len(axes) == 1:
        about = f"{_name(plant, states[0].axis)}, {fault}"
    else:
        about = f"{len(axes)} nodes silent" if topic.kind == "silent" else f"{len(axes)} axes, {fault}"
    return titled(plant, f"{(topic.level or 'cleared').capitalize()}{topic.note}: {about}")


def _line(plant: Plant, state: AlertState, status: AxisStatus | None) -> str:
    """With the figures of now, which for a reminder are not those that raised the alert."""
    name = _name(plant, state.axis)
    if not state.level:
        return f"{name}: the {state.kind} alert{f' on {state.part}' if state.part else ''} has cleared."
    alerts = status["alerts"] if status else []
    messages = {(alert["kind"], alert["part"] or ""): alert["message"] for alert in alerts}
    return f"{name}: {messages.get((state.kind, state.part), state.message)}"


def _body(lines: list[str]) -> str:
    more = len(lines) - _MOST_LINES
    rest = [f"And {more} more: see the page, or run `axislife alerts`."] if more > 0 else []
    return "\n".join([*lines[:_MOST_LINES], *rest])
