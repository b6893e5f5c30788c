"""Recording and undoing service."""

import unicodedata
from dataclasses import replace

from axislife.errors import UserError
from axislife.history.settling import as_fitted, reopen, settle
from axislife.ledger import REPLACEMENTS, Ledger, ServiceEntry
from axislife.maintenance.assessment import Assessment
from axislife.maintenance.service_log import service_record
from axislife.maintenance.timeline import WearAt, WearTimeline
from axislife.maintenance.times import past_time
from axislife.plant import Axis
from axislife.plant.fields import suggestion
from axislife.status.parts import PartStatus
from axislife.status.service import ServiceRecord

ACTIONS = ("lubricated", *REPLACEMENTS, "inspected")


def record_service(
    ledger: Ledger,
    axis: Axis,
    action: str,
    now: float,
    *,
    part: str | None = None,
    at: float | None = None,
    who: str | None = None,
    note: str | None = None,
    key: str | None = None,
) -> ServiceRecord:
    """`part` is a part's name, "guide" for all blocks, or None for the whole axis.

    `key` is a pump's id for its cycle: one that the axis has seen records nothing, and gives the first entry.
    """
    if action not in ACTIONS:
        raise UserError(f'unknown service "{action}"; {suggestion(action, ACTIONS)}')
    scope = "" if part is None else _scope(axis, part)
    who, note, key = plain("who", who, 100), plain("note", note, 2000), plain("id", key, 64)
    with ledger.transaction():
        if key and (first := ledger.service.keyed(axis.name, key)):
            return service_record(first)
        at = now if at is None else past_time(at, now, "record service once it is done")
        old_parts = _old_parts(ledger, as_fitted(ledger, axis), scope, at) if action in REPLACEMENTS else []
        if key:
            ledger.touch(axis.name)  # a checkpoint kept for each cycle would fill the disk
        else:
            ledger.mark(axis.name, at)
        entry = ServiceEntry(0, 0, axis.name, action, scope, at, now, who, note, key, None, None, old_parts)
        entry = ledger.service.add(entry)
        if action in REPLACEMENTS:
            settle(ledger, axis)
        return service_record(entry)


def undo_service(ledger: Ledger, axis: str, number: int, now: float, who: str | None = None) -> ServiceRecord:
    with ledger.transaction():
        entry = ledger.service.get(axis, number) if 0 < number < 2**63 else None
        if not entry:
            raise UserError(f"{axis} has no service entry {number}")
        if entry.undone is not None:
            raise UserError(f"service entry {number} is undone already")
        ledger.touch(axis)
        entry = ledger.service.undo(number, now, plain("who", who, 100))
        if entry.action in REPLACEMENTS:
            reopen(ledger, axis)
        return service_record(entry)


def plain(name: str, text: str | None, most: int) -> str | None:
    """A user's text, checked for its length and for characters that a terminal would obey."""
    text = (text or "").replace("\r\n", "\n").strip()
    if len(text) > most:
        raise UserError(f"{name} is longer than the limit of {most} characters")
    if any(unicodedata.category(letter) in ("Cc", "Cs") and letter not in "\n\t" for letter in text):
        raise UserError(f"{name} holds a control character or bytes that are not UTF-8: use plain text")
    return text or None


def distinct_scopes(axis: Axis, parts: list[str]) -> list[str | None]:
    """The parts as the axis spells them, each once: a block that "guide" covers is left out."""
    scopes = dict.fromkeys(_scope(axis, part) for part in parts)
    covered = {part.name for part in axis.parts if part.role != part.name and part.role in scopes}
    return [scope for scope in scopes if scope not in covered]


def _scope(axis: Axis, part: str) -> str:
    known = {name.lower(): name for own in axis.parts for name in (own.name, own.role)}
    if part.strip().lower() not in known:
        raise UserError(f'{axis.name} has no part "{part}"; its parts are {", ".join(known.values())}')
    return known[part.strip().lower()]


def _old_parts(ledger: Ledger, axis: Axis, scope: str, at: float) -> list[PartStatus]:
    """The parts that come out, as rated today: the plant file may name another model tomorrow."""
    record = ledger.axes.get(axis.name)
    end = WearAt.latest(record, at)
    if at < end.time:
        then = end.wear - WearTimeline(ledger, axis.name, end).wear_since(at)
        peaks = ledger.wear_at(axis.name, at).peaks
        assessment = Assessment(ledger, axis, WearAt(at, replace(then, peaks=peaks)), at)
    else:
        assessment = Assessment(ledger, axis, end, at, record)
    parts = assessment.summary()["parts"]
    return [
        rated for part, rated in zip(axis.parts, parts, strict=True) if scope in ("", part.name, part.role)
    ]
