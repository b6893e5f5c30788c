"""The ledger's renames, as InfluxDB must follow them: a tag cannot change, so points are deleted and written again."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from axislife.ledger import Ledger


class Move(NamedTuple):
    """Records have gone from one name to another, by a rename or by undoing one."""

    key: str
    source: str
    target: str
    since: float  # the oldest of them; what is older is not this ledger's to delete


def moves(ledger: Ledger, axes: Iterable[str]) -> Iterator[Move]:
    for axis in axes:
        for entry in ledger.corrections.of_axis(axis):
            if entry.action == "rename":
                names = entry.details["old_name"], axis
                source, target = names if entry.undone is None else names[::-1]
                key = f"{entry.id}" if entry.undone is None else f"{entry.id} undone"
                yield Move(key, source, target, min(_oldest(ledger, name) for name in names))


def _oldest(ledger: Ledger, axis: str) -> float:
    """Service may be dated before monitoring began, and an axis may be in alert before it first reports."""
    times = [ledger.axes.get(axis).first_seen or ledger.now()]
    times += [entry.at for entry in ledger.service.entries(axis)[-1:]]
    times += [change.time for change in ledger.alerts.changes(axis)[-1:]]
    return min(times)
