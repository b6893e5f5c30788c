"""Searching, ordering and counting the fleet, without rating all of a large one for each request."""

from collections.abc import Mapping

from axislife.ledger import Ledger
from axislife.maintenance import iso, plant_status, urgency
from axislife.mechanics.summary import Json
from axislife.plant import Axis, Plant

# An answer with no more axes than this is rated afresh. A larger one is the alert watch's, some seconds old.
FRESH_UP_TO = 200
STATES = ("critical", "warning", "ok", "unknown")


def state(status: Json) -> str:
    if status["alerts"]:
        return str(status["alerts"][0]["level"])
    return "unknown" if status["node"]["state"] == "never" else "ok"


def _matches(axis: Axis, words: list[str]) -> bool:
    names = [axis.name, axis.table.machine, *(part.model for part in axis.parts)]
    text = " ".join(filter(None, names)).casefold()
    return all(word in text for word in words)


def fleet(
    plant: Plant,
    ledger: Ledger,
    watched: Mapping[str, Json],
    search: str = "",
    by_urgency: bool = False,
    limit: int | None = None,
) -> Json:
    now = ledger.now()

    def rate(names: list[str]) -> dict[str, Json]:
        axes = [plant.axes[name] for name in names]
        return {status["axis"]: status for status in plant_status(plant, ledger, now, axes)}

    def arrange(names: list[str]) -> list[str]:
        return sorted(names, key=lambda name: urgency(statuses[name])) if by_urgency else names

    statuses = {name: watched[name] for name in plant.axes if name in watched}
    statuses |= rate([name for name in plant.axes if name not in statuses])
    words = search.casefold().split()
    matching = [name for name, axis in plant.axes.items() if not words or _matches(axis, words)]
    chosen = arrange(matching)[:limit]
    if len(chosen) <= FRESH_UP_TO:
        statuses |= rate(chosen)
    states = [state(status) for status in statuses.values()]
    return {
        "axes": [statuses[name] for name in arrange(chosen)],
        "as_of": iso(now),
        "matching": len(matching),
        "counts": {name: states.count(name) for name in STATES},
    }
