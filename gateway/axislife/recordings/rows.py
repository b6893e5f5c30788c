"""From the text of rows to numbers: what tables and long-format logs have in common."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, compress
from typing import NamedTuple, TypeVar, cast

from axislife.errors import UserError
from axislife.plant import Axis
from axislife.recordings.choices import Choices
from axislife.recordings.columns import position_size, time_size, warn_of_diameter_mode
from axislife.recordings.inputs import Levels
from axislife.recordings.layout import Column, Layout
from axislife.recordings.notes import Notes, quoted
from axislife.recordings.numbers import BadCell, Numbers
from axislife.recordings.overruns import Overruns
from axislife.recordings.plain import PlainColumn
from axislife.recordings.times import Stamps

T = TypeVar("T")

# In place of a position: the row gives no sample; halsampler's word for samples that it lost.
NO_SAMPLE, OVERRUN = "no sample", "overrun"
OVERRUN_S = 1.0  # the gap that an overrun is taken for, long enough that the step across it is no false load


class Cells(NamedTuple):
    """The text of some rows, by column."""

    lines: Sequence[int]
    times: Sequence[str]  # unused where the rows have a rate
    positions: Sequence[str]
    inputs: Sequence[Sequence[str]]
    overruns: Sequence[str] = ()


class Rows(NamedTuple):
    """Some samples, by column."""

    lines: Sequence[int]
    times: list[float]  # seconds, as recorded
    values: list[list[float]]  # the position in metres, then each input's signal


@dataclass(frozen=True)
class Selection:
    position: Column
    time: Column | float  # or the rows a second
    inputs: list[Column]
    counted: bool = False  # the time comes from a rate
    overruns: Column | None = None


class RowReader:
    def __init__(
        self, layout: Layout, selection: Selection, choices: Choices, axis: Axis, notes: Notes
    ) -> None:
        def numbers(column: Column) -> Numbers:
            return Numbers(choices.mark, layout.mark, column.unit, column.bare_hex)

        position, time = selection.position, selection.time
        if position.kind not in ("number", "missing"):
            example = next(filter(str.strip, position.cells), "")
            raise UserError(f"{position.label} holds no positions, but {quoted(example)}: check --position")
        if position == time:
            raise UserError(f"{position.label} cannot be both the position and the time")
        self._notes = notes
        self._positions = numbers(position)
        self._times: Numbers | Stamps | None = None
        self._second = 1.0
        self._row = 0
        sure = choices.overruns is not None or bool(selection.overruns and selection.overruns.title)
        self._overruns = Overruns(sure, notes) if selection.overruns else None
        if choices.overruns is not None and not selection.overruns:
            raise UserError("--overruns is for a table whose rows have their time from --rate")
        warn_of_diameter_mode(choices, position, layout, notes)
        asked = []
        try:
            self.unit_size = position_size(choices, position, axis, notes)
        except UserError as error:
            asked.append(str(error))
        try:
            if not isinstance(time, Column):
                self._second = 1 / time
            elif time.kind == "stamp":
                self._times = Stamps(notes)
            else:
                self._times, self._second = numbers(time), time_size(choices, time, notes)
        except UserError as error:
            asked.append(str(error))
        if asked:
            raise UserError(". And ".join(asked))
        self._inputs = [
            Levels(spec["name"], axis.table.inputs[spec["name"]], column, numbers(column), notes)
            for spec, column in zip(axis.model["inputs"], selection.inputs, strict=True)
        ]

    def read(self, cells: Cells) -> Rows:
        lines = cells.lines
        positions = _naming_the_line(lines, lambda: self._positions.read(cells.positions))
        reader = self._times
        times = (
            _naming_the_line(lines, lambda: reader.read(cells.times)) if reader else self._row_numbers(cells)
        )
        if self._overruns:
            times = self._overruns.numbered(times, cells.overruns, positions, lines)
        levels = [
            _naming_the_line(lines, lambda: levels.read(column, lines))  # noqa: B023
            for levels, column in zip(self._inputs, cells.inputs, strict=True)
        ]
        if _has_gaps(positions) or (self._times and _has_gaps(times)):
            keep = [self._usable(cells, row, times[row], positions[row]) for row in range(len(lines))]
            lines, times, positions = (
                list(compress(lines, keep)),
                list(compress(times, keep)),
                list(compress(positions, keep)),
            )
            levels = [list(compress(column, keep)) for column in levels]
        second, metre = self._second, self.unit_size
        return Rows(
            lines,
            cast(list[float], times)
            if second == 1 and reader
            else [time * second for time in cast(list[float], times)],
            [[position * metre for position in cast(list[float], positions)]]
            + [
                self._filled(reader, column, lines)
                for reader, column in zip(self._inputs, levels, strict=True)
            ],
        )

    def _row_numbers(self, cells: Cells) -> Sequence[float | None]:
        lost = round(OVERRUN_S / self._second)
        if isinstance(cells.positions, PlainColumn):
            numbers = list(range(self._row, self._row + len(cells.lines) + 1))
        else:
            steps = (lost if cell is OVERRUN else 1 for cell in cells.positions)
            numbers = list(accumulate(steps, initial=self._row))
        self._row = numbers.pop()
        return numbers

    def _usable(self, cells: Cells, row: int, time: float | None, position: float | None) -> bool:
        if position is None:
            if cells.positions[row] not in (NO_SAMPLE, OVERRUN):
                self._notes.count("have no position and were skipped", cells.lines[row], cells.positions[row])
        elif time is None:
            self._notes.count("have no readable time and were skipped", cells.lines[row], cells.times[row])
        return position is not None and time is not None

    def _filled(self, reader: Levels, levels: list[float | None], lines: Sequence[int]) -> list[float]:
        if levels and levels[0] is None:
            for level, line in zip(levels, lines, strict=True):
                if level is None:
                    self._notes.count(
                        f'come before the first value of the input "{reader.name}", and took its signal as 0',
                        line,
                    )
            return [level or 0.0 for level in levels]
        return cast(list[float], levels)

    def finish(self) -> None:
        for reader in self._inputs:
            if reader.level is None and not reader.is_torque:
                raise UserError(f'{reader.column.label} holds no value for the input "{reader.name}"')


def _has_gaps(numbers: Sequence[float | None]) -> bool:
    """Adding them up takes a fifth of the time of `None in numbers`."""
    try:
        sum(cast(list[float], numbers))
    except TypeError:
        return True
    return False


def _naming_the_line(lines: Sequence[int], read: Callable[[], T]) -> T:
    try:
        return read()
    except BadCell as error:
        raise UserError(f"line {lines[error.index]}: {error}") from None
