"""An operator's word on an epoch. The history is corrected with the total, so service dates keep their meaning."""

from collections.abc import Callable

from axislife.errors import UserError
from axislife.ledger.checkpoints import Checkpoint, raise_peaks
from axislife.ledger.epochs import Epoch
from axislife.ledger.ledger import Ledger
from axislife.ledger.reports import Report
from axislife.mechanics.wear import Wear


def accept_epoch(ledger: Ledger, epoch: Epoch) -> None:
    """Books a void epoch again, or else what is set aside. The node is believed for the rest of the epoch."""
    before, start = epoch.wear, epoch.first_seen
    held, booked = epoch.held, epoch.booked
    if epoch.verdict != "void" and not held:
        raise UserError(f"epoch {epoch.id} is booked already")
    if epoch.verdict == "void" and booked:
        epoch.verdict = None
        epoch.reason = "a report was set aside while the epoch was void" if held else None
    else:
        if held and not (booked and _overtaken(held, booked)):
            start = epoch.booked_at or start
            epoch.booked, epoch.booked_at = held, epoch.held_at
        epoch.verdict, epoch.held, epoch.reason = "accepted", None, None
    _settle(ledger, epoch, before, start)


def _overtaken(held: Report, booked: Report) -> bool:
    return held["seq"] < booked["seq"] and held["totals"]["travel_um"] <= booked["totals"]["travel_um"]


def void_epoch(ledger: Ledger, epoch: Epoch) -> None:
    """Takes the whole epoch out of the totals. Its reports stay, so `accept_epoch` undoes this."""
    before = epoch.wear
    epoch.verdict, epoch.reason = "void", None
    _settle(ledger, epoch, before, epoch.first_seen)


def dismiss_epoch(ledger: Ledger, epoch: Epoch) -> None:
    """Ends the alert, and leaves what is booked as it is."""
    if not epoch.reason:
        raise UserError(f"epoch {epoch.id} has nothing set aside")
    epoch.reason = None
    _settle(ledger, epoch, epoch.wear, epoch.first_seen)


def _settle(ledger: Ledger, epoch: Epoch, before: Wear, start: float) -> None:
    """The epoch's wear was `before`, and has changed from the time `start` on."""
    with ledger.transaction():
        ledger.epochs.save(epoch)
        record = ledger.axes.get(epoch.axis)
        record.missing_um = sum(ledger.epochs.missing_um(epoch.axis).values())
        if epoch.wear != before:
            end = epoch.booked_at or start
            if record.checkpointed != record.reported:
                ledger.history.add(record)
            record.wear = sum((each.wear for each in ledger.epochs.of_axis(epoch.axis)), Wear())
            _correct_history(ledger, epoch, before, start, record.wear)
            record.corrected = ledger.now()
            record.reported = record.checkpointed = max(record.reported or end, end)
        ledger.axes.save(record, ledger.revision)
        ledger.touch(epoch.axis)


def _correct_history(ledger: Ledger, epoch: Epoch, before: Wear, start: float, total: Wear) -> None:
    history, axis, after = ledger.history, epoch.axis, epoch.wear
    end = epoch.booked_at or start
    points = history.between(axis)
    earlier = [point for point in points if point.time < start]
    floor = earlier[-1].wear if earlier else Wear()
    later = points[len(earlier) :]
    if not any(point.time == end for point in later):
        known = history.before(axis, end)
        later.append(Checkpoint(0, axis, end, 0.0, False, known.wear if known else Wear(), {}))
        later.sort(key=lambda point: point.time)
    risen = {name: peak for name, peak in after.peaks.items() if peak > before.peaks.get(name, 0)}
    for point in later:
        if point.time < end:
            # Within the epoch its share is not known. What is in doubt counts as later.
            change = _each(min, after - before, Wear())
            wear = _each(min, _each(max, point.wear + change, floor), total)
        else:
            wear = point.wear + after - before
        peaks = _capped(point.peaks, total.peaks)
        if point.time == end:
            raise_peaks(peaks, risen)
        damage = {key: sums for key, sums in wear.damage.items() if key in total.damage}
        wear = Wear(wear.counters, damage, _capped(wear.peaks, total.peaks))
        history.rewrite(point._replace(wear=wear, peaks=peaks))
    ledger.db.rows("DELETE FROM peaks WHERE axis = ?", axis)
    for point in history.between(axis):
        history.note_peaks(point)


def _capped(peaks: dict[str, int], highest: dict[str, int]) -> dict[str, int]:
    return {name: min(peak, highest[name]) for name, peak in peaks.items() if name in highest}


def _each(pick: Callable[[int, int], int], one: Wear, other: Wear) -> Wear:
    """`one`, with `pick` applied to each of its totals and the same total of `other`."""
    damage = {
        key: list(map(pick, sums, other.damage.get(key, [0] * len(sums)))) for key, sums in one.damage.items()
    }
    counters = {name: pick(count, other.counters[name]) for name, count in one.counters.items()}
    return Wear(counters, damage, one.peaks)
