"""Thins the history with age. Checkpoints are cumulative, so dropping one changes no total."""

import bisect
import itertools
from collections.abc import Container, Iterable

from axislife.ledger.booking import CHECKPOINT_SECONDS
from axislife.ledger.checkpoints import raise_peaks
from axislife.ledger.database import to_json
from axislife.ledger.ledger import Ledger
from axislife.ledger.periods import Periods
from axislife.units import DAY

# From this age on, one checkpoint stays in each span of this length. Oldest first.
SPANS = ((60 * DAY, DAY), (3 * DAY, DAY / 24))
_HEALTH_SECONDS = 30 * DAY
_AXES_PER_SWEEP = 500


def checkpoint_silent(ledger: Ledger) -> None:
    """Ends the history of each axis that has fallen silent at its last report. Also stores the ledger's time."""
    with ledger.transaction():
        for (name,) in ledger.db.rows(
            "SELECT name FROM axes WHERE reported < ? AND checkpointed IS NOT reported LIMIT ?",
            *(ledger.now() - CHECKPOINT_SECONDS, _AXES_PER_SWEEP),
        ):
            record = ledger.axes.get(name)
            ledger.history.add(record)
            ledger.axes.save(record, ledger.revision)


def thin(ledger: Ledger, axis: str, spared: Iterable[int] = ()) -> None:
    """Spares the first checkpoint, and both sides of a service entry, a correction's date and a long silence.

    `spared` has the ids of others that stay this time.
    """
    db = ledger.db
    with ledger.transaction():
        now = ledger.clock_state().certain
        db.rows("DELETE FROM health_log WHERE axis = ? AND time < ?", axis, now - _HEALTH_SECONDS)
        # Age stops with the last report, so that the first forecast after a silence has a history to go by.
        now = min(now, ledger.axes.get(axis).reported or now)
        rows = db.rows("SELECT id, time FROM history WHERE axis = ? ORDER BY time", axis)
        staying = set(spared)
        for date in Periods([], ledger.corrections.of_axis(axis)).dates:
            after = bisect.bisect_right(rows, date, key=lambda row: row["time"])
            staying.update(row["id"] for row in rows[max(0, after - 1) : after + 1])
        for place, group in itertools.groupby(rows[1:], lambda row: _place(row["time"], now)):
            ids = [id for id, _ in group]
            if place and len(ids) > 1:
                _merge(ledger, ids, place[0], staying)
        _merge_bookings(ledger, axis)


def _merge_bookings(ledger: Ledger, axis: str) -> None:
    """Leaves one for each epoch between two checkpoints."""
    times = [
        time for (time,) in ledger.db.rows("SELECT time FROM history WHERE axis = ? ORDER BY time", axis)
    ]
    alike: dict[tuple[int, str], list[int]] = {}
    for id, time, epoch in ledger.bookings.times(axis):
        alike.setdefault((bisect.bisect_left(times, time), epoch), []).append(id)
    for ids in alike.values():
        if len(ids) > 1:
            ledger.bookings.merge(axis, ids)


def _place(time: float, now: float) -> tuple[float, float] | None:
    """The length and the number of the span that holds `time`; None while it is young."""
    return next(((span, time // span) for age, span in SPANS if now - time > age), None)


def _merge(ledger: Ledger, ids: list[int], span: float, spared: Container[int]) -> None:
    """A checkpoint that goes hands its peaks and its gap on to the next."""
    db = ledger.db
    peaks: dict[str, int] = {}
    gaps = 0.0
    for id in ids:
        gap, kept, own = db.row("SELECT gap, kept, peaks FROM history WHERE id = ?", id)
        raise_peaks(peaks, db.parse(own))
        gaps += gap
        if kept or gap >= span or id == ids[-1] or id in spared:
            db.rows("UPDATE history SET gap = ?, peaks = ? WHERE id = ?", gaps, to_json(peaks), id)
            peaks, gaps = {}, 0.0
        else:
            db.rows("DELETE FROM history WHERE id = ?", id)
