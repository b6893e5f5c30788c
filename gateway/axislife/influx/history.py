"""Copies the ledger's history into InfluxDB, a page at a time.

Nothing waits in memory. Progress moves only after InfluxDB has answered, and every point takes its time from
the ledger, so an outage, a restart and a rebuild all end in the same history.
"""

import math

from axislife.influx import lines
from axislife.influx.database import Database
from axislife.influx.progress import Progress, digest
from axislife.ledger import Checkpoint, Ledger
from axislife.maintenance import rated_history
from axislife.plant import Axis, Plant

PAGE = 250


def _rating(axis: Axis) -> str:
    table = axis.table
    parts = [(p.name, p.element, p.C, p.C0, p.rated_distance, p.factor) for p in axis.parts]
    return digest(parts, table.machine, table.fw, table.a1, table.lubrication, table.earlier)


class HistoryCopy:
    def __init__(self, plant: Plant, ledger: Ledger, database: Database, progress: Progress) -> None:
        self._axes = plant.axes
        self._ledger = ledger
        self._database = database
        self._progress = progress
        for name, axis in plant.axes.items():
            if progress.ratings.get(name) != (rating := _rating(axis)):
                progress.ratings[name] = rating
                self._owe(name, 0.0)
        # An axis that returns to the plant file is written anew.
        for name in progress.ratings.keys() - plant.axes.keys():
            del progress.ratings[name]
            progress.pending.pop(name, None)

    def step(self) -> bool:
        """Copies a page of each kind. Returns whether there is more."""
        behind = bool(self._progress.pending)
        # Service comes first: a checkpoint that is written before its entry is known would have to be deleted.
        more = self._copy_logs() or behind or self._notice_checkpoints()
        self._copy_checkpoints()
        return more or bool(self._progress.pending)

    def _copy_logs(self) -> bool:
        ledger, cursors = self._ledger, self._progress.cursors
        entries = ledger.service.since_cursor(cursors.get("service", 0), PAGE)
        changes = ledger.alerts.since_cursor(cursors.get("alert", 0), PAGE)
        health = ledger.health.since_cursor(cursors.get("health", 0), PAGE)
        self._write(
            [
                *(lines.service_line(entry, self._machine(entry.axis)) for entry in entries),
                *map(lines.alert_line, changes),
                *map(lines.health_line, health),
            ]
        )
        for entry in entries:
            self._owe(entry.axis, entry.at)
        if entries:
            cursors["service"] = entries[-1].revision
        if changes:
            cursors["alert"] = changes[-1].id
        if health:
            cursors["health"] = health[-1].id
        return PAGE in (len(entries), len(changes), len(health))

    def _write(self, batch: list[str]) -> None:
        """The first point of each series goes ahead by itself.

        With its default index, InfluxDB 1.6 loses count of a deleted series that returns with several points in one
        write. A later deletion then drops the whole measurement, with the history of every other axis.
        """
        firsts: dict[str, str] = {}
        others = [line for line in batch if firsts.setdefault(lines.series_of(line), line) is not line]
        self._database.write(list(firsts.values()))
        self._database.write(others)

    def _owe(self, axis: str, since: float) -> None:
        if axis in self._axes:
            pending = self._progress.pending
            pending[axis] = min(since, pending.get(axis, since))

    def _machine(self, axis: str) -> str | None:
        return self._axes[axis].table.machine if axis in self._axes else None

    def _notice_checkpoints(self) -> bool:
        cursors = self._progress.cursors
        checkpoints = self._ledger.history.since_cursor(cursors.get("history", 0), PAGE)
        for checkpoint in checkpoints:
            self._owe(checkpoint.axis, checkpoint.time)
            cursors["history"] = checkpoint.id
        return len(checkpoints) == PAGE

    def _copy_checkpoints(self) -> None:
        progress = self._progress
        batch: list[str] = []
        taken: dict[str, list[Checkpoint]] = {}
        room = PAGE
        for name, since in list(progress.pending.items()):
            self._delete_outdated(name, since)
            with self._ledger.snapshot():
                taken[name] = page = self._page(name, since, room)
                rated = rated_history(self._ledger, self._axes[name], page)
                for checkpoint, figures in zip(page, rated, strict=True):
                    batch += lines.rated_lines(self._axes[name], checkpoint, figures)
            if not (room := room - len(page)):
                break
        self._write(batch)
        for name, page in taken.items():
            del progress.pending[name]
            if page:
                progress.newest[name] = page[-1].time
        if not room:  # the last axis may have more; the others go first
            self._owe(name, math.nextafter(page[-1].time, math.inf))

    def _page(self, axis: str, since: float, size: int) -> list[Checkpoint]:
        """Stops at the cursor: whatever lies beyond it is yet to be noticed, and would then seem a correction."""
        history, cursor = self._ledger.history, self._progress.cursors.get("history", 0)
        page: list[Checkpoint] = []
        time = math.nextafter(since, -math.inf)
        while len(page) < size and (checkpoint := history.after(axis, time)) and checkpoint.id <= cursor:
            page.append(checkpoint)
            time = checkpoint.time
        return page

    def _delete_outdated(self, axis: str, since: float) -> None:
        """Overwriting is not enough: InfluxDB also has points that the ledger has thinned out since."""
        newest = self._progress.newest
        if since < newest.get(axis, -math.inf) and (first := self._ledger.history.after(axis, 0.0)):
            # What is older than this ledger is not its to delete.
            self._database.delete(lines.RATED, axis, lines.nanoseconds(max(since, first.time)))
            newest[axis] = since
