"""Axes that have left the plant file with a history. One of them may be another axis's past."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

from axislife.history.decisions import is_retired
from axislife.ledger import AlertChange, AxisRecord, Ledger, covering
from axislife.plant import Plant

_LATEST_CHANGES = 200  # of the alert log; an axis's open alerts are among them


class Departure(NamedTuple):
    record: AxisRecord
    used: float | None  # of its most worn part, as last described
    alerts: list[AlertChange]  # that were open


# A gateway asks for each batch of statuses. It books only its plant's axes, so it takes another plant or an entry,
# such as a rename, to change the answer.
_known: WeakKeyDictionary[Ledger, tuple[object, list[Departure]]] = WeakKeyDictionary()


def departures(plant: Plant, ledger: Ledger) -> list[Departure]:
    basis = plant.names, ledger.corrections.version()
    if ledger not in _known or _known[ledger][0] != basis:
        _known[ledger] = basis, _find(plant, ledger)
    return _known[ledger][1]


def _find(plant: Plant, ledger: Ledger) -> list[Departure]:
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
    replaced, used = ledger.service.standing(record.name, ledger.now()).replaced, 0.0
    for name, rating in descriptions[-1].body["ratings"].items():
        fitted = covering(name, replaced)
        wear = record.wear - ledger.wear_at(record.name, fitted.at) if fitted else record.wear
        kinds = wear.by_part.get(name, ())
        used = max(used, sum(max(kind.corners) / (kind.capacity or rating["capacity"]) for kind in kinds))
    return used
