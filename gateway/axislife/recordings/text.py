"""A recording in text, from a file or a pipe: stream -> layout -> cells -> rows -> timeline -> stages."""

from collections.abc import Iterator

from axislife.errors import UserError
from axislife.plant import Axis
from axislife.recordings.blocks import IDLE, Block
from axislife.recordings.choices import Choices
from axislife.recordings.columns import in_counts
from axislife.recordings.inputs import wanted_names
from axislife.recordings.items import Items, long_shape
from axislife.recordings.layout import Column, find_layout
from axislife.recordings.overlaps import Overlaps
from axislife.recordings.recording import Recording
from axislife.recordings.rows import RowReader, Rows
from axislife.recordings.stages import Stages
from axislife.recordings.stream import END, Lines, Stream
from axislife.recordings.table import Table, data_lines
from axislife.recordings.timeline import Timeline, refuse_newest_first
from axislife.recordings.where import Where


class TextRecording(Recording):
    def __init__(self, path: str, choices: Choices, axis: Axis) -> None:
        super().__init__()
        self._axis = axis
        self._stream = stream = Stream(
            path, [choices.position or "", choices.time or "", *wanted_names(axis)], choices.sheet
        )
        self.name, self.live = stream.name, stream.live
        head, self._batches = stream.open()
        with self._naming_the_source():
            layout = find_layout(head)
            self._where = Where(choices.where, layout) if choices.where else None
            self._layout = layout = self._where.layout if self._where else layout
            shape = long_shape(layout, choices)
            self._source = (
                Items(stream, layout, shape, choices, axis, self._notes)
                if shape
                else Table(layout, choices, axis, self._notes)
            )
            selection = self._source.selection
            self._reader = RowReader(layout, selection, choices, axis, self._notes)
        position, time = selection.position, selection.time
        size = self._reader.unit_size
        self._stages = Stages(
            axis, self._notes, selection.counted, choices.wrap and choices.wrap * size, size
        )
        self._overlaps = Overlaps(self._notes, isinstance(time, Column) and time.kind == "stamp")
        self.in_counts = in_counts(choices, position)
        unit = choices.unit or (position.unit.text if position.unit else "")
        timing = f"time from {time.label}" if isinstance(time, Column) else f"{time:g} rows a second"
        self.description = f"position from {position.label} in {unit}, {timing}"

    @property
    def progress(self) -> float | None:
        return self._stream.done / self._stream.size if self._stream.size else None

    def __iter__(self) -> Iterator[Block]:
        timeline = Timeline(self._notes, 1 + len(self._axis.model["inputs"]))
        samples = 0
        for batch in self._batches:
            with self._naming_the_source():
                rows = self._rows(batch)
                if not samples:
                    refuse_newest_first(rows)
                rows = timeline.add(self._overlaps.of(rows, final=batch is END))
            samples += len(rows.times)
            blocks = list(self._stages.of(rows.times, rows.values)) if rows.times or self.live else []
            yield from blocks or [IDLE] * self.live
        with self._naming_the_source():
            rows = timeline.finish()
            if self._where:
                self._where.finish()
            if samples + len(rows.times) < 2:
                label = self._source.selection.position.label
                raise UserError(" ".join([f"has fewer than two samples of {label}.", *self.warnings()]))
            self._reader.finish()
        if rows.times:
            yield from self._stages.of(rows.times, rows.values)
        yield from self._stages.finish()

    def _rows(self, batch: Lines) -> Rows:
        if batch is not END:
            batch = data_lines(batch, self._layout)
            batch = self._where.kept(batch) if self._where else batch
        return self._reader.read(self._source.cells(batch))
