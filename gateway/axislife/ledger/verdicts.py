"""An operator's word on an epoch. The history is corrected with the total, so service dates keep their meaning."""

from axislife.errors import UserError
from axislife.ledger.epochs import Epoch
from axislife.ledger.ledger import Ledger
from axislife.ledger.rebuilding import log_all, rebuild
from axislife.ledger.reports import Report


def accept_epoch(ledger: Ledger, epoch: Epoch) -> None:
    """Books a void epoch again, or else what is set aside. The node is believed for the rest of the epoch."""
    held, booked = epoch.held, epoch.booked
    if epoch.verdict != "void" and not held:
        raise UserError(f"epoch {epoch.id} is booked already")
    if epoch.verdict == "void" and booked:
        epoch.verdict = None
        epoch.reason = "a report was set aside while the epoch was void" if held else None
    else:
        if held and not (booked and _overtaken(held, booked)):
            epoch.booked, epoch.booked_at = held, epoch.held_at
        epoch.verdict, epoch.held, epoch.reason = "accepted", None, None
    _settle(ledger, epoch)


def _overtaken(held: Report, booked: Report) -> bool:
    return held["seq"] < booked["seq"] and held["totals"]["travel_um"] <= booked["totals"]["travel_um"]


def void_epoch(ledger: Ledger, epoch: Epoch) -> None:
    """Takes the whole epoch out of the totals. Its reports stay, so `accept_epoch` undoes this."""
    epoch.verdict, epoch.reason = "void", None
    with ledger.transaction():
        if epoch.booked_at is not None:
            ledger.condition.forget(epoch.axis, epoch.first_seen, epoch.booked_at)
        _settle(ledger, epoch)


def dismiss_epoch(ledger: Ledger, epoch: Epoch) -> None:
    """Ends the alert, and leaves what is booked as it is."""
    if not epoch.reason:
        raise UserError(f"epoch {epoch.id} has nothing set aside")
    epoch.reason = None
    _settle(ledger, epoch)


def _settle(ledger: Ledger, epoch: Epoch) -> None:
    with ledger.transaction():
        log_all(ledger, epoch.axis)
        if epoch.booked and "spectrum" in epoch.booked["totals"]:
            ledger.bookings.note_spectrum(epoch.axis, epoch.booked)
        ledger.epochs.save(epoch)
        rebuild(ledger, epoch.axis)
