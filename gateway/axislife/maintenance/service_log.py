"""Reading the service log, which a pump can make millions of entries long."""

from collections.abc import Iterator

from axislife.ledger import Ledger, ServiceEntry, ServiceFilter
from axislife.maintenance.times import iso
from axislife.status.service import PumpCycles, ServiceRecord

_PAGE = 500


def service_entries(
    ledger: Ledger, axis: str | None = None, *, limit: int | None = None
) -> list[ServiceRecord]:
    """Newest first, with the undone ones."""
    return service_page(ledger, ServiceFilter(axis), limit)


def service_page(
    ledger: Ledger, wanted: ServiceFilter, limit: int | None = _PAGE, before: int | None = None
) -> list[ServiceRecord]:
    """Newest first. The last one's `id` is the `before` of the next page, on any connection."""
    return [service_record(entry) for entry in ledger.service.page(wanted, limit, before)]


def stream_service(ledger: Ledger, wanted: ServiceFilter) -> Iterator[ServiceRecord]:
    """All that are wanted, with one page in memory at a time."""
    before = None
    while page := service_page(ledger, wanted, _PAGE, before):
        yield from page
        before = page[-1]["id"]


def pump_cycles(ledger: Ledger, axis: str) -> list[PumpCycles]:
    """What `ServiceFilter(pump=False)` leaves out, as one line for each part."""
    return [
        {"part": part or None, "cycles": cycles, "first": iso(first), "last": iso(last)}
        for part, cycles, first, last in ledger.service.pump_totals(axis)
    ]


def service_record(entry: ServiceEntry) -> ServiceRecord:
    return {
        "id": entry.id,
        "revision": entry.revision,
        "axis": entry.axis,
        "action": entry.action,
        "part": entry.part or None,
        "at": iso(entry.at),
        "recorded": iso(entry.recorded),
        "who": entry.who,
        "note": entry.note,
        "key": entry.key,
        "undone": iso(entry.undone),
        "undone_by": entry.undone_by,
        "old_parts": entry.old_parts,
    }
