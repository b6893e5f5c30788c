"""The edits that need no word from the user: a part that was replaced, and rules that an upgrade corrected."""

import contextlib
from collections.abc import Iterable, Iterator
from dataclasses import replace

from axislife.history.edits import Edits, differ
from axislife.ledger import (
    AxisRecord,
    Correction,
    Described,
    Details,
    Ledger,
    covering,
    rebuild,
    replacement_times,
    trial,
)
from axislife.mechanics.corrections import corrected_rules
from axislife.mechanics.description import edited_keys, fingerprint, rerated_parts, same_loads, without_rules
from axislife.plant import Axis, Part
from axislife.units import DAY

# An older replacement says nothing of an edit: the next part may be described before it is fitted.
REPLACED_WITHIN = 30 * DAY
_AXES_AT_ONCE = 500
_RATED_AGAIN = (
    "The history is rated again, as axislife or the catalogue now gives other figures for these parts."
)


def settle_all(ledger: Ledger, axes: Iterable[Axis]) -> list[str]:
    """For a gateway that starts or reloads. Returns a sentence for each entry that this has made."""
    waiting, said = list(axes), []
    for start in range(0, len(waiting), _AXES_AT_ONCE):
        some = waiting[start : start + _AXES_AT_ONCE]
        with ledger.transaction():
            records = ledger.axes.many([axis.name for axis in some])
            for axis in some:
                if not is_settled(records[axis.name], axis):
                    said += [f"{axis.name}: {entry.details['summary']}" for entry in settle(ledger, axis)]
    return said


def is_settled(record: AxisRecord, axis: Axis) -> bool:
    """A quick test. False means only that `Edits` must be asked."""
    return record.reported is None or record.settled == fingerprint(axis)


def settle(ledger: Ledger, axis: Axis) -> list[Correction]:
    """Stores the present description, and makes the entries that follow from it."""
    with ledger.transaction():
        now, first = ledger.now(), ledger.descriptions.is_empty(axis.name)
        if ledger.descriptions.note(axis, now):
            ledger.mark(axis.name, now)
        made: list[Correction] = []
        while entry_due := _next_entry(edits := Edits(ledger, axis, now), first and not made):
            made.append(ledger.corrections.save(entry_due))
        if any("description" in entry.details for entry in made):
            rebuild(ledger, axis.name)
        record = ledger.axes.get(axis.name)
        if record.first_seen is not None:
            record.settled = None if edits.undecided else fingerprint(axis)
            ledger.axes.save(record, ledger.revision)
    return made


@contextlib.contextmanager
def as_settled(ledger: Ledger, axis: Axis, record: AxisRecord) -> Iterator[tuple[Ledger, AxisRecord]]:
    """The axis's records as a gateway would leave them, for a reader that comes before any gateway has."""
    if not is_settled(record, axis):
        edits = Edits(ledger, axis, ledger.now())
        if _next_entry(edits, ledger.descriptions.is_empty(axis.name)):
            with trial(ledger, [axis.name]) as copy:
                settle(copy, axis)
                yield copy, copy.axes.get(axis.name)
            return
    yield ledger, record


def as_fitted(ledger: Ledger, axis: Axis) -> Axis:
    """With the ratings from before an undecided edit, which are those of a part that comes out now."""
    edits = Edits(ledger, axis, ledger.now())
    if not (edits.undecided and edits.previous):
        return axis
    old = edits.previous.body["ratings"]
    parts = (replace(part, **old[part.name]["fields"]) if part.name in old else part for part in axis.parts)
    return replace(axis, parts=tuple(parts))


def reopen(ledger: Ledger, axis: str) -> None:
    """Undoes each entry whose replacement has been undone in the service log."""
    times = replacement_times(ledger, axis)
    for entry in ledger.corrections.of_axis(axis):
        if entry.action == "replaced" and entry.undone is None and entry.at not in times:
            ledger.corrections.save(
                entry._replace(undone=ledger.now(), details=entry.details | {"lapsed": True})
            )
            rebuild(ledger, axis)


def _next_entry(edits: Edits, first: bool) -> Correction | None:
    """`first` says that the axis has not been described in this ledger before."""
    made = [entry for entry in edits.entries if not entry.details.get("lapsed")]
    for entry in (*_upgrades(edits, first), *_replacements(edits)):
        alike = (
            other.action == entry.action
            and other.at == entry.at
            and all(other.details.get(key) == entry.details.get(key) for key in ("previous", "parts"))
            for other in made
        )
        if not any(alike):  # one that the user has undone is not made again
            return entry
    return None


def _upgrades(edits: Edits, first: bool) -> Iterator[Correction]:
    # The rules that `corrected_rules` knows are those since format 1, whose descriptions were not stored.
    rules = " ".join(f"{', '.join(names)}: {why}" for names, why in corrected_rules(edits.axis))
    news = f"This release of axislife gives other lives, also for the past. {rules}"
    for old in edits.descriptions[:-1]:
        if old.key in edits.travel_um or old is edits.previous:
            decided = edits.periods.of(old, edits.now).decided
            if differ(decided, edits.present) and _only_rules_differ(decided, edits.present):
                summary = news if rules and decided.body["keys"] is None else _RATED_AGAIN
                notice = not same_loads(decided.spec, edits.present.spec)
                yield edits.entry(
                    "upgrade", None, {"previous": decided.key, "summary": summary, "notice": notice}
                )
    if rules and first and edits.ledger.axes.get(edits.axis.name).unsplit:
        yield edits.entry("upgrade")._replace(details={"summary": news, "notice": True})


def _only_rules_differ(old: Described, new: Described) -> bool:
    if old.body["keys"] is not None:
        return not edited_keys(old.body, new.body)
    return bool(old.spec and new.spec) and same_loads(
        without_rules(old.spec or {}), without_rules(new.spec or {})
    )


def _replacements(edits: Edits) -> Iterator[Correction]:
    """The one around the edit, or else the first since: an undo may open an edit again years later."""
    if not (edits.undecided and edits.previous):
        return
    soon = min(edits.since + REPLACED_WITHIN, edits.now)
    later = [time for time in replacement_times(edits.ledger, edits.axis.name) if soon < time <= edits.now]
    for until in (soon, *later):
        yield from _replacement(edits, edits.previous, until)


def _replacement(edits: Edits, previous: Described, until: float) -> Iterator[Correction]:
    axis, log = edits.axis, edits.ledger.service.standing(edits.axis.name, until).replaced
    fitted = {
        part.name: done.at
        for part in axis.parts
        if (done := covering(part.name, log)) and done.at >= edits.since - REPLACED_WITHIN
    }
    about = {key: {part.name for part in _parts_of(axis, key, edits.keys)} for key in edits.keys}
    settled = {key: names for key, names in about.items() if names and names <= fitted.keys()}
    if not settled:
        return
    names = {name for each in settled.values() for name in each}
    summary = f"{', '.join(sorted(names))} came with new ratings; the wear before that keeps the old ones."
    more: Details = {"edited": list(settled), "summary": summary}
    if settled != about or any(old.body["keys"] is None for old in edits.undecided):
        following = names | ({"bearing"} if "screw" in names else set())  # it turns with the screw's lead
        more["parts"] = [
            name for name in rerated_parts(previous.body, edits.present.body) if name in following
        ]
    yield edits.entry("replaced", max(fitted[name] for name in names), more)


def _parts_of(axis: Axis, key: str, keys: list[str]) -> list[Part]:
    """The parts that a key of the plant file describes."""
    table, *rest = key.split(".")
    if rest == ["lead"] and "screw.lead" in keys:
        table = "screw"
    if table == "guide" and rest[:1] == ["blocks"]:
        return [part for part in axis.parts if rest[1:2] in ([], [part.name])]
    return [part for part in axis.parts if table in (part.role, "actuator")]
