"""Recording, listing and undoing corrections, each with the figures before and after."""

from typing import Literal

from axislife.errors import UserError
from axislife.history import decisions
from axislife.history.settling import as_settled
from axislife.ledger import Correction, Ledger, trial
from axislife.maintenance.assessment import Assessment
from axislife.maintenance.description import doubt_caveats
from axislife.maintenance.service import plain
from axislife.maintenance.timeline import WearAt
from axislife.maintenance.times import iso, past_time
from axislife.plant import Axis, Plant
from axislife.status.history import AxisFigures, HistoryEntry, HistoryOutcome

Decision = Literal["correct", "changed", "rename", "undo"]


def decide(
    plant: Plant,
    ledger: Ledger,
    name: str,
    action: Decision,
    *,
    at: float | None = None,
    old_name: str = "",
    number: int = 0,
    who: str | None = None,
    note: str | None = None,
    dry_run: bool = False,
) -> HistoryOutcome:
    """`at` is for correct and changed, `old_name` for rename and `number` for undo. A dry run only reads."""
    who, note = plain("who", who, 100), plain("note", note, 2000)
    axis = _axis(plant, ledger, name)
    if at is not None:
        at = past_time(at, ledger.now(), "say that the machine changed once it has")
    if dry_run:
        renamed = [entry.details.get("old_name", name) for entry in ledger.corrections.of_axis(name)]
        with trial(ledger, [name, old_name, *renamed]) as copy:
            return decide(
                plant, copy, name, action, at=at, old_name=old_name, number=number, who=who, note=note
            )
    with ledger.transaction():
        before, entry = _figures(ledger, axis) if axis else None, None
        if action == "undo":
            entry = decisions.undo(ledger, name, axis, number, who)
        elif not axis:
            if action != "changed" or at is not None:
                raise UserError(
                    f'"{name}" has left {plant.path.name}. Give its history to another axis with `NEW rename {name}`, '
                    f"or say with `{name} changed` that it is out of service"
                )
            entry = decisions.retire(ledger, name)
        elif action == "rename":
            entry = decisions.rename(plant, ledger, axis, old_name)
        else:
            entry = (decisions.correct if action == "correct" else decisions.changed)(ledger, axis, at)
        if entry and action != "undo":
            entry = ledger.corrections.save(entry._replace(who=who, note=note))
        return {
            "entry": entry and _entry(entry),
            "before": before,
            "after": _figures(ledger, axis) if axis else None,
            "warnings": [*doubt_caveats(plant, ledger.axes.get(name).doubts, bool(axis and axis.rotary))],
        }


def history_entries(plant: Plant, ledger: Ledger, name: str) -> list[HistoryEntry]:
    """Newest first."""
    _axis(plant, ledger, name)
    return [_entry(entry) for entry in reversed(ledger.corrections.of_axis(name))]


def _axis(plant: Plant, ledger: Ledger, name: str) -> Axis | None:
    """None for one that has left the plant file."""
    return None if name not in plant.axes and name in ledger.axes.names() else plant.axis(name)


def _figures(stored: Ledger, axis: Axis) -> AxisFigures:
    with as_settled(stored, axis, stored.axes.get(axis.name)) as (ledger, record):
        now = ledger.now()
        wear = Assessment(ledger, axis, WearAt.latest(record, now), now, record).summary()
    return {
        "travel_km": wear["travel_km"],
        "lubrication_used": wear["lubrication"]["used"],
        "parts": [
            {
                "part": part["part"],
                "mean_load_N": part["mean_load_N"],
                "peak_load_N": part["peak_load_N"],
                "life_km": part["life_km"],
                "life_used": part["life_used"],
                "due": part["due"],
            }
            for part in wear["parts"]
        ],
    }


def _entry(entry: Correction) -> HistoryEntry:
    keys = ", ".join(entry.details.get("edited", [])) or "the description"
    summaries = {
        "correct": f"Corrected {keys}.",
        "changed": f"The machine changed: {keys}.",
        "rename": f"Took over the history of {entry.details.get('old_name')}.",
    }
    return {
        "id": entry.id,
        "axis": entry.axis,
        "action": entry.action,
        "recorded": iso(entry.recorded),
        "at": iso(entry.at),
        "summary": entry.details.get("summary") or summaries[entry.action],
        "who": entry.who,
        "note": entry.note,
        "undone": iso(entry.undone),
    }
