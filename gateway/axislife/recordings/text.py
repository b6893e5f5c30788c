"""A recording in text, from a file or a pipe: stream -> layout -> cells -> rows -> timeline -> blocks."""

from collections.abc import Iterator

from axislife.errors import UserError
from axislife.plant import Axis
from axislife.recordings.blocks import IDLE, Block, Blocks
from axislife.recordings.choices import Choices
from axislife.recordings.columns import in_counts
from axislife.recordings.inputs import wanted_names
from axislife.recordings.items import Items, long_shape
from axislife.recordings.layout import Column, find_layout
from axislife.recordings.recording import Recording
from axislife.recordings.rows import RowReader
from axislife.recordings.stream import Stream
from axislife.recordings.table import Table
from axislife.recordings.timeline import Timeline, refuse_newest_first


class TextRecording(Recording):
    def __init__(self, path: str, choices: Choices, axis: Axis) -> None:
        super().__init__()
        self._axis = axis
        self._stream = stream = Stream(
            path, [choices.position or "", choices.time or "", *wanted_names(axis)]
        )
        self.name, self.live = stream.name, stream.live
        head, self._batches = stream.open()
        with self._naming_the_source():
            layout = find_layout(head)
            shape = long_shape(layout, choices)
            self._source = (
                Items(stream, layout, shape, choices, axis, self._notes)
                if shape
                else Table(layout, choices, axis, self._notes)
            )
            selection = self._source.selection
            self._reader = RowReader(layout, selection, choices, axis, self._notes)
        position, time = selection.position, selection.time
        self.in_counts = in_counts(choices, position)
        unit = choices.unit or (position.unit.text if position.unit else "")
        timing = f"time from {time.label}" if isinstance(time, Column) else f"{time:g} rows a second"
        self.description = f"position from {position.label} in {unit}, {timing}"

    @property
    def progress(self) -> float | None:
        return self._stream.done / self._stream.size if self._stream.size else None

    def __iter__(self) -> Iterator[Block]:
        blocks = Blocks(self._axis.model["resolution"], self._notes)
        timeline = Timeline(self._notes, 1 + len(self._axis.model["inputs"]))
        for batch in self._batches:
            with self._naming_the_source():
                rows = self._reader.read(self._source.cells(batch))
                if not blocks.samples:
                    refuse_newest_first(rows)
                rows = timeline.add(rows)
            yield from blocks.of(rows.times, rows.values)
            if self.live and not rows.times:
                yield IDLE
        with self._naming_the_source():
            rows = timeline.finish()
            if blocks.samples + len(rows.times) < 2:
                label = self._source.selection.position.label
                raise UserError(" ".join([f"has fewer than two samples of {label}.", *self.warnings()]))
            self._reader.finish()
        yield from blocks.of(rows.times, rows.values)
