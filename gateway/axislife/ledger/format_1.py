"""Format 1 kept checkpoints and each epoch's totals, and no bookings. This works out the bookings that it lacks."""

from collections.abc import Sequence
from dataclasses import replace

from axislife.ledger.bookings import BookedWear
from axislife.ledger.checkpoints import Checkpoint
from axislife.ledger.epochs import Epoch
from axislife.ledger.reports import wear_of
from axislife.mechanics.wear import Wear


def missing_bookings(
    epochs: Sequence[Epoch], bookings: Sequence[BookedWear], checkpoints: Sequence[Checkpoint]
) -> list[BookedWear]:
    """What each checkpoint adds goes to the epochs in their order, so the checkpoints add up as they did."""
    logged = {booked.epoch for booked in bookings}
    left = {epoch.id: wear_of(epoch.booked) for epoch in epochs if epoch.booked}
    for booked in bookings:
        left[booked.epoch] -= booked.wear
    left = {id: wear for id, wear in left.items() if _holds_any(wear) or id not in logged}
    void = {epoch.id for epoch in epochs if epoch.verdict == "void"}
    waiting = [id for id in left if id not in void]
    later = [booked for booked in reversed(bookings) if booked.epoch not in void]
    found: list[BookedWear] = []
    given = Wear()
    for point in checkpoints:
        while later and later[-1].time <= point.time:
            given += later.pop().wear
        for id in list(waiting):
            if not _holds_any(owed := point.wear - given):
                break
            peaks = {name: min(peak, point.peaks.get(name, 0)) for name, peak in left[id].peaks.items()}
            if _holds_any(share := replace(_least(left[id], owed), peaks=peaks)):
                found.append(BookedWear(point.time, id, share, None))
                given, left[id] = given + share, left[id] - share
            if not _holds_any(left[id]):
                waiting.remove(id)
    reached: dict[str, Wear] = {}
    for booked in found:
        reached[booked.epoch] = reached.get(booked.epoch, Wear()) + booked.wear
    for epoch in epochs:
        if epoch.id in left and (
            _holds_any(left[epoch.id]) or reached.get(epoch.id, Wear()).peaks != left[epoch.id].peaks
        ):
            first = min((booked.time for booked in bookings if booked.epoch == epoch.id), default=None)
            found.append(
                BookedWear(first or epoch.booked_at or epoch.first_seen, epoch.id, left[epoch.id], None)
            )
    return found


def _holds_any(wear: Wear) -> bool:
    return max(wear.counters.values()) > 0 or any(max(sums) > 0 for sums in wear.damage.values())


def _least(one: Wear, other: Wear) -> Wear:
    """Each total of `one`, or as much of it as `other` has."""
    damage = {
        key: [max(0, min(pair)) for pair in zip(sums, other.damage.get(key, [0] * len(sums)), strict=True)]
        for key, sums in one.damage.items()
    }
    return Wear(
        {name: max(0, min(count, other.counters[name])) for name, count in one.counters.items()}, damage
    )
