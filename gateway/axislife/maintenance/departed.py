"""What is said of an axis that has left the plant file, and to the axes that may be it under a new name."""

from collections.abc import Iterator

from axislife.formatting import distance
from axislife.history.departed import Departure, departures
from axislife.ledger import AxisRecord, Ledger
from axislife.maintenance.times import iso
from axislife.plant import Axis, Plant
from axislife.status.alerts import Finding
from axislife.status.history import DepartedAxis

_OVERLAP = 3600.0  # for so long a node may still report under its old name
_MOST_NAMED = 3


def departed_axes(plant: Plant, ledger: Ledger) -> list[DepartedAxis]:
    with ledger.snapshot():
        return [
            {
                "axis": each.record.name,
                "travel_km": each.record.wear.travel / 1000,
                "last_seen": iso(each.record.seen),
                "alerts": [alert.message for alert in each.alerts],
                "message": _sentence(plant, each, None),
            }
            for each in departures(plant, ledger)
        ]


def rename_findings(plant: Plant, axis: Axis, record: AxisRecord, gone: list[Departure]) -> Iterator[Finding]:
    """A renamed axis would otherwise look as good as new. It is one that began when the other had ended."""
    earlier = [
        each
        for each in gone
        if record.first_seen is None or record.first_seen > (each.record.seen or 0.0) - _OVERLAP
    ]
    earlier.sort(key=lambda each: each.record.model != axis.model["id"])
    for each in earlier[:_MOST_NAMED]:
        alike = each.record.model == axis.model["id"]
        worn = (each.used or 0.0) >= plant.alerts.life.critical
        critical = alike and (worn or any(alert.level == "critical" for alert in each.alerts))
        message = _sentence(plant, each, axis.name)
        yield Finding(
            "description", "", "critical" if critical else "warning", message, {each.record.name: 0}
        )


def _sentence(plant: Plant, gone: Departure, new: str | None) -> str:
    old, command = gone.record.name, f"axislife history {plant.path.name}"
    facts = [f"{distance(gone.record.wear.travel / 1000)} of travel"]
    if gone.used and gone.used >= 0.01:
        facts.append(f"{gone.used:.0%} of a part's life used")
    if gone.alerts:
        facts.append(f"{len(gone.alerts)} open alert(s)")
    return (
        f'The axis "{old}" has left the plant file with {", ".join(facts)}. If it was renamed, '
        f"run `{command} {new or 'NEW'} rename {old}`. If it is out of service, run `{command} {old} changed`."
    )
