"""Copies the ledger's history into InfluxDB, a page at a time.

Nothing waits in memory. Progress moves only after InfluxDB has answered, and every point takes its time from
the ledger, so an outage, a restart and a rebuild all end in the same history.
"""

import math
from collections.abc import Container, Iterator
from typing import TypeVar

from axislife.influx import lines
from axislife.influx.database import Database
from axislife.influx.progress import Progress, digest
from axislife.influx.renames import Move, moves
from axislife.ledger import AlertChange, Checkpoint, HealthEntry, Ledger, ServiceEntry
from axislife.maintenance import rated_history
from axislife.mechanics.condition import figures as condition_figures
from axislife.mechanics.rating import capacity
from axislife.mechanics.wear import Wear
from axislife.plant import Axis, Plant

PAGE = 250
Row = TypeVar("Row", ServiceEntry, AlertChange, HealthEntry)


def _rating(axis: Axis) -> str:
    table = axis.table
    parts = [(part.name, part.element, capacity(axis, part), part.C0) for part in axis.parts]
    return digest(parts, table.machine, table.fw, table.a1, table.lubrication, table.earlier)


class HistoryCopy:
    def __init__(self, plant: Plant, ledger: Ledger, database: Database, progress: Progress) -> None:
        self._axes = plant.axes
        self._ledger = ledger
        self._database = database
        self._progress = progress
        self._events = 0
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
        behind, renaming = bool(self._progress.pending), self._follow_renames()
        # Service comes first: a checkpoint that is written before its entry is known would have to be deleted.
        more = self._copy_logs(self._progress.cursors) or behind or self._notice_checkpoints()
        self._copy_checkpoints()
        return more or renaming or bool(self._progress.pending)

    def _copy_logs(self, cursors: dict[str, int], only: Container[str] | None = None) -> bool:
        ledger = self._ledger
        entries = ledger.service.since_cursor(cursors.get("service", 0), PAGE)
        changes = ledger.alerts.since_cursor(cursors.get("alert", 0), PAGE)
        health = ledger.health.since_cursor(cursors.get("health", 0), PAGE)

        def wanted(rows: list[Row]) -> list[Row]:
            return [row for row in rows if only is None or row.axis in only]

        self._write(
            [
                *(lines.service_line(entry, self._machine(entry.axis)) for entry in wanted(entries)),
                *map(lines.alert_line, wanted(changes)),
                *map(lines.health_line, wanted(health)),
            ]
        )
        for entry in entries if only is None else ():
            self._owe(entry.axis, entry.at)
        if entries:
            cursors["service"] = entries[-1].revision
        if changes:
            cursors["alert"] = changes[-1].id
        if health:
            cursors["health"] = health[-1].id
        return PAGE in (len(entries), len(changes), len(health))

    def _follow_renames(self) -> bool:
        """Returns whether the logs of renamed axes are still being copied."""
        progress = self._progress
        cursor, axes = self._ledger.changed(self._events, routine=False)
        for move in moves(self._ledger, axes):
            if move.key not in progress.moves:
                self._follow(move)
                progress.moves.append(move.key)
        self._events = cursor
        if progress.moved and not self._copy_logs(progress.moved_cursors, progress.moved):
            progress.moved.clear()
        return bool(progress.moved)

    def _follow(self, move: Move) -> None:
        progress, source = self._progress, move.source
        # A first copy, and a rebuild, leave the points of a name that has a history of its own again.
        if source in progress.newest or source not in self._ledger.axes.names():
            self._database.delete((*lines.RATED, *lines.LOGS), source, lines.nanoseconds(move.since))
            progress.newest.pop(source, None)
        if source not in self._axes:
            self._database.delete(lines.PRESENT, source, 0)
        for name in (source, move.target):
            self._owe(name, 0.0)
        progress.moved, progress.moved_cursors = sorted({*progress.moved, source, move.target}), {}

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
                batch += self._condition_lines(self._axes[name], page)
            if not (room := room - len(page)):
                break
        self._write(batch)
        for name, page in taken.items():
            del progress.pending[name]
            if page:
                progress.newest[name] = page[-1].time
        if not room:  # the last axis may have more; the others go first
            self._owe(name, math.nextafter(page[-1].time, math.inf))

    def _condition_lines(self, axis: Axis, page: list[Checkpoint]) -> Iterator[str]:
        """Each is of the travel since the checkpoint before."""
        if not any(point.wear.condition for point in page):
            return
        before = self._ledger.history.before(axis.name, math.nextafter(page[0].time, -math.inf))
        wear = before.wear if before else Wear()
        for point in page:
            yield from lines.condition_lines(axis, condition_figures(axis, point.wear - wear), point.time)
            wear = point.wear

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
