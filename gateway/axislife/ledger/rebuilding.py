"""Works an axis's wear and checkpoints out anew from its bookings, after a correction or a verdict."""

from collections.abc import Iterable, Sequence

from axislife.ledger.axes import AxisRecord
from axislife.ledger.checkpoints import Checkpoint, raise_peaks
from axislife.ledger.corrected import AxisBookings, CorrectedWear
from axislife.ledger.epochs import Epoch
from axislife.ledger.ledger import Ledger
from axislife.ledger.periods import Periods
from axislife.ledger.service_log import REPLACEMENTS, ServiceFilter
from axislife.mechanics.wear import Wear


def periods_of(ledger: Ledger, axis: str) -> Periods:
    return Periods(ledger.descriptions.of_axis(axis), ledger.corrections.of_axis(axis))


def replacement_times(ledger: Ledger, axis: str) -> list[float]:
    pages = (ledger.service.page(ServiceFilter(axis, action), None) for action in REPLACEMENTS)
    return sorted({entry.at for page in pages for entry in page if entry.undone is None})


def log_all(ledger: Ledger, axis: str) -> None:
    """Gives all of the axis's wear its bookings. Call it before an epoch's verdict or name changes."""
    record = ledger.axes.get(axis)
    if record.first_seen is not None:
        ledger.history.flush(record)
        for booked in AxisBookings(ledger, axis).from_format_1 if record.unsplit else ():
            ledger.bookings.add(axis, booked)
        record.unsplit = False
        ledger.axes.save(record, ledger.revision)


def rebuild(ledger: Ledger, axis: str) -> None:
    """Checkpoints keep their times, so service dates keep their meaning."""
    with ledger.transaction():
        log_all(ledger, axis)
        record, periods = ledger.axes.get(axis), periods_of(ledger, axis)
        if record.first_seen is None:
            return
        bookings = AxisBookings(ledger, axis)
        timed, doubts = [(row.time, row.wear) for row in bookings.rows], {}
        if periods.entries:
            pieces = bookings.pieces(periods)
            corrected = CorrectedWear(periods, pieces)
            converted = corrected.convert(pieces, replacement_times(ledger, axis))
            timed = sorted(
                ((piece.time, wear) for piece, wear in zip(pieces, converted, strict=True)),
                key=lambda pair: pair[0],
            )
            doubts = dict(corrected.doubts)
        _write_checkpoints(ledger, record, timed, periods.dates)
        changes = [
            entry.at for entry in periods.entries if entry.at is not None and entry.action != "replaced"
        ]
        record.changed = max(changes, default=None)
        record.rated_as = periods.latest.body["model"] if periods.entries else None
        record.doubts = doubts | epoch_doubts(bookings.epochs.values())
        record.corrected, record.settled = ledger.now(), None
        record.missing_um = sum(ledger.epochs.missing_um(axis).values())
        ledger.axes.save(record, ledger.revision)
        ledger.touch(axis)


def epoch_doubts(epochs: Iterable[Epoch]) -> dict[str, int]:
    """The travel that verdicts have dropped, and that which a simulator made up."""
    found = {"dropped": 0, "simulated": 0}
    for epoch in epochs:
        if epoch.signal == "simulated":
            found["simulated"] += epoch.wear.counters["travel_um"]
        else:
            found["dropped"] += epoch.dropped_um
    return {cause: um for cause, um in found.items() if um}


def _write_checkpoints(
    ledger: Ledger, record: AxisRecord, timed: list[tuple[float, Wear]], dates: Sequence[float]
) -> None:
    stored = ledger.history.between(record.name)
    points = {point.time: point for point in stored}
    ends = [time for time, _ in timed if time in dates] + [time for time, _ in timed[-1:]]
    for time in ends:
        points.setdefault(time, Checkpoint(0, record.name, time, 0.0, time in dates, Wear(), {}))
    total, waiting, written = Wear(), timed[::-1], []
    for time, point in sorted(points.items()):
        peaks: dict[str, int] = {}
        while waiting and waiting[-1][0] <= time:
            _, wear = waiting.pop()
            total += wear
            raise_peaks(peaks, wear.peaks)
        written.append(point._replace(wear=total, peaks=peaks))
        if written[-1] != point or not point.id:
            ledger.history.rewrite(written[-1])
    for point in stored:
        if points[point.time] is not point:  # two of one time, after a rename
            ledger.db.rows("DELETE FROM history WHERE id = ?", point.id)
    ledger.history.renew_peaks(record.name, written)
    record.wear = total
    if written:
        record.reported = record.checkpointed = written[-1].time
