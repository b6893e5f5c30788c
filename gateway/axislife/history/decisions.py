"""The user's word on an edit. Each function is one transaction, and returns None where there is nothing to record."""

from axislife.errors import UserError
from axislife.history.edits import Edits
from axislife.history.settling import settle
from axislife.ledger import Correction, Details, Ledger, rebuild, rename_axis, undo_rename
from axislife.mechanics.description import same_loads
from axislife.plant import Axis, Plant
from axislife.plant.fields import suggestion


def correct(ledger: Ledger, axis: Axis, since: float | None = None) -> Correction | None:
    """The present description was true since a time, or since the machine last changed."""
    with ledger.transaction():
        edits = _edits(ledger, axis)
        # Also where nothing moved under a mistyped mass, its standing load has been booked.
        idle = [
            edits.periods.of(each, edits.now).decided
            for each in edits.descriptions
            if each.key in edits.travel_um
        ]
        if (
            since is None
            and not edits.undecided
            and all(same_loads(each.spec, edits.present.spec) for each in idle)
        ):
            return None
        return _record(edits, edits.entry("correct", since))


def changed(ledger: Ledger, axis: Axis, at: float | None = None) -> Correction | None:
    """The machine changed at a time, or when the ledger first saw the edit."""
    with ledger.transaction():
        edits = _edits(ledger, axis)
        if at is None and not edits.undecided:
            return None
        return _record(edits, edits.entry("changed", at))


def _edits(ledger: Ledger, axis: Axis) -> Edits:
    settle(ledger, axis)
    return Edits(ledger, axis, ledger.now())


def _record(edits: Edits, entry: Correction) -> Correction | None:
    ledger = edits.ledger
    if entry.at is not None:
        if not edits.previous:
            return None
        ledger.mark(entry.axis, entry.at)
    entry = ledger.corrections.save(entry)
    rebuild(ledger, entry.axis)
    settle(ledger, edits.axis)
    return entry


def rename(plant: Plant, ledger: Ledger, axis: Axis, old: str) -> Correction:
    """The axis was called `old`."""
    with ledger.transaction():
        gone = [name for name in ledger.axes.names() if name not in plant.names]
        if old in plant.names:
            raise UserError(
                f'"{old}" is still an axis of {plant.path.name}: give the name that has left the file'
            )
        if old not in gone:
            hint = suggestion(old, gone) if gone else "no axis with a history has left the plant file"
            raise UserError(f'the ledger has no axis "{old[:64]}"; {hint}')
        details: Details = {"old_name": old, "moved": rename_axis(ledger, old, axis.name)}
        entry = ledger.corrections.save(Correction(axis.name, "rename", ledger.now(), details))
        settle(ledger, axis)
        return entry


def retire(ledger: Ledger, name: str) -> Correction | None:
    """An axis that has left the plant file is out of service, and was not renamed. Its history stays."""
    with ledger.transaction():
        if is_retired(ledger, name):
            return None
        details: Details = {"summary": "The axis is out of service."}
        return ledger.corrections.save(Correction(name, "changed", ledger.now(), details))


def is_retired(ledger: Ledger, name: str) -> bool:
    seen = ledger.axes.get(name).seen or 0.0
    return any(
        entry.action == "changed" and entry.at is None and entry.undone is None and entry.recorded >= seen
        for entry in ledger.corrections.of_axis(name)
    )


def undo(ledger: Ledger, name: str, axis: Axis | None, number: int, who: str | None = None) -> Correction:
    """`axis` is None for one that has left the plant file."""
    with ledger.transaction():
        entries = ledger.corrections.of_axis(name)
        entry = next((each for each in entries if each.id == number), None)
        if not entry:
            raise UserError(
                f"{name} has no history entry {number}: `axislife history PLANT {name} list` shows them"
            )
        if entry.undone is not None:
            raise UserError(f"history entry {number} is undone already")
        later = [each.id for each in entries if each.id > number and each.undone is None]
        if entry.action == "rename" and later:
            raise UserError(f"entry {later[-1]} builds on that rename: undo it first")
        entry = ledger.corrections.save(entry._replace(undone=ledger.now(), undone_by=who))
        if entry.action == "rename":
            undo_rename(ledger, entry.details["old_name"], name, entry.details["moved"])
        else:
            rebuild(ledger, name)
        if axis:
            settle(ledger, axis)
        return entry
