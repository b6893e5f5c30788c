"""Axes that have left the plant file with a history. One of them may be another axis's past."""

from typing import NamedTuple

from axislife.history.decisions import is_retired
from axislife.ledger import AlertChange, AxisRecord, Ledger
from axislife.plant import Plant

_LATEST_CHANGES = 200  # of the alert log; an axis's open alerts are among them


class Departure(NamedTuple):
    record: AxisRecord
    used: float | None  # of its most worn part, as last described
    alerts: list[AlertChange]  # that were open


def departures(plant: Plant, ledger: Ledger) -> list[Departure]:
    gone = sorted(set(ledger.axes.names()).difference(plant.names))
    found = [
        Departure(record, _most_used(ledger, record), _open_alerts(ledger, name))
        for name, record in (ledger.axes.many(gone) if gone else {}).items()
        if not is_retired(ledger, name)
    ]
    return [each for each in found if each.record.wear.travel or each.alerts]


def _open_alerts(ledger: Ledger, axis: str) -> list[AlertChange]:
    changes = [each for each in ledger.alerts.changes(axis, _LATEST_CHANGES) if each.event != "removed"]
    latest = {(each.kind, each.part): each for each in reversed(changes)}
    return [each for each in latest.values() if each.level]


def _most_used(ledger: Ledger, record: AxisRecord) -> float | None:
    descriptions = ledger.descriptions.of_axis(record.name)
    if not descriptions:
        return None
    replaced, used = ledger.service.replacements(record.name, ledger.now()), 0.0
    for name, rating in descriptions[-1].body["ratings"].items():
        scopes = ("", name, "guide") if name[1:].isdigit() else ("", name)
        fitted = max((replaced[scope].at for scope in scopes if scope in replaced), default=None)
        wear = record.wear if fitted is None else record.wear - ledger.wear_at(record.name, fitted)
        kinds = wear.by_part.get(name, ())
        used = max(used, sum(max(kind.corners) / (kind.capacity or rating["capacity"]) for kind in kinds))
    return used
