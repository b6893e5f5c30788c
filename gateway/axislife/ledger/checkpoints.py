"""Checkpoints of each axis's cumulative wear."""

import contextlib
import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from axislife.ledger.axes import AxisRecord
from axislife.ledger.bookings import BookingLog
from axislife.ledger.database import Database, to_json
from axislife.mechanics.wear import Wear

RESOLUTION = 900.0  # wear that came within so many seconds is not split at a date
_SELECT = "SELECT id, axis, time, gap, kept, wear, peaks FROM history WHERE "


class Checkpoint(NamedTuple):
    id: int  # rises in the order of writing; a corrected checkpoint gets a new one
    axis: str
    time: float
    gap: float  # seconds since the previous checkpoint in which no report came
    kept: bool  # thinning spares it
    wear: Wear
    peaks: dict[str, int]  # since the previous checkpoint: mN by part, and "speed" in µm/s


def raise_peaks(peaks: dict[str, int], others: Mapping[str, int]) -> None:
    for name, value in others.items():
        if value > peaks.get(name, -1):
            peaks[name] = value


class CheckpointLog:
    def __init__(self, db: Database) -> None:
        self._db = db
        self._bookings = BookingLog(db)
        self._read: set[int] | None = None

    @contextlib.contextmanager
    def noting_reads(self) -> Iterator[set[int]]:
        """Gathers the id of each checkpoint that is read inside it."""
        self._read = set()
        try:
            yield self._read
        finally:
            self._read = None

    @property
    def is_noting_reads(self) -> bool:
        return self._read is not None

    def between(self, axis: str, start: float = -math.inf, end: float = math.inf) -> list[Checkpoint]:
        """Oldest first, with both ends."""
        return self._select("axis = ? AND time BETWEEN ? AND ? ORDER BY time", axis, start, end)

    def before(self, axis: str, time: float) -> Checkpoint | None:
        """The last one at or before `time`."""
        found = self._select("axis = ? AND time <= ? ORDER BY time DESC LIMIT 1", axis, time)
        return found[0] if found else None

    def after(self, axis: str, time: float) -> Checkpoint | None:
        """The first one later than `time`."""
        found = self._select("axis = ? AND time > ? ORDER BY time LIMIT 1", axis, time)
        return found[0] if found else None

    def since_cursor(self, cursor: int, limit: int = 1000) -> list[Checkpoint]:
        """Of all axes, in the order of writing. The last one's `id` is the next cursor; the first cursor is 0."""
        return self._select("id > ? ORDER BY id LIMIT ?", cursor, limit)

    def peaks_since(self, record: AxisRecord, time: float) -> dict[str, int]:
        """The highest loads and speed after `time`, with all of the interval that holds it. Scans no history."""
        query = "SELECT name, max(value) FROM peaks WHERE axis = ? AND time > ? GROUP BY name"
        peaks = dict(self._db.rows(query, record.name, time))
        if record.reported is not None and record.reported > time:
            raise_peaks(peaks, record.recent_peaks)
        return peaks

    def add(self, record: AxisRecord, gap: float = 0.0, kept: bool = False) -> None:
        """Checkpoints the record as last reported. The caller saves the record."""
        if record.reported is None:
            return
        self._bookings.log_pending(record.name, record.recent_peaks)
        point = Checkpoint(0, record.name, record.reported, gap, kept, record.wear, record.recent_peaks)
        if record.checkpointed == record.reported and (same := self.before(record.name, record.reported)):
            raise_peaks(point.peaks, same.peaks)
            point = point._replace(id=same.id, gap=same.gap, kept=kept or same.kept)
        self.rewrite(point)
        self._note_peaks(point.axis, point.time, point.peaks)
        record.checkpointed, record.recent_peaks = record.reported, {}

    def flush(self, record: AxisRecord) -> None:
        """Leaves nothing that is booked without a checkpoint. The caller saves the record."""
        if record.checkpointed != record.reported or record.recent_peaks:
            self.add(record)
        self._bookings.log_pending(record.name, {})

    def rewrite(self, point: Checkpoint) -> None:
        """Stores it under a new id, so that whoever follows the cursor sees it again."""
        self._db.rows("DELETE FROM history WHERE id = ?", point.id)
        self._db.put(
            "history",
            axis=point.axis,
            time=point.time,
            gap=point.gap,
            kept=point.kept,
            wear=to_json(point.wear.to_dict()),
            peaks=to_json(point.peaks),
        )

    def renew_peaks(self, axis: str, points: list[Checkpoint]) -> None:
        """From all of the axis's checkpoints, oldest first."""
        self._db.rows("DELETE FROM peaks WHERE axis = ?", axis)
        later: dict[str, int] = {}
        for point in reversed(points):
            for name, value in point.peaks.items():
                if value > later.get(name, -1):
                    later[name] = value
                    self._db.put("peaks", axis=axis, name=name, value=value, time=point.time)

    def _note_peaks(self, axis: str, time: float, peaks: dict[str, int]) -> None:
        """The table holds only the peaks that no later one has reached, which is all that `peaks_since` needs."""
        for name, value in peaks.items():
            self._db.rows("DELETE FROM peaks WHERE axis = ? AND name = ? AND value <= ?", axis, name, value)
            self._db.put("peaks", axis=axis, name=name, value=value, time=time)

    def _select(self, condition: str, *values: object) -> list[Checkpoint]:
        parse = self._db.parse
        found = [
            Checkpoint(id, axis, time, gap, bool(kept), Wear.from_dict(parse(wear)), parse(peaks))
            for id, axis, time, gap, kept, wear, peaks in self._db.rows(_SELECT + condition, *values)
        ]
        if self._read is not None:
            self._read.update(point.id for point in found)
        return found
