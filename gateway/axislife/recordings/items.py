"""Long-format logs, in which each row is a time, an item's name and its value. MTConnect writes these."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from axislife.errors import UserError
from axislife.plant import Axis
from axislife.recordings import names
from axislife.recordings.cells import kind_of
from axislife.recordings.choices import Choices
from axislife.recordings.columns import position_column, time_column
from axislife.recordings.inputs import input_columns, wanted_names
from axislife.recordings.layout import Column, Layout, unit_in_cells
from axislife.recordings.marks import Marks
from axislife.recordings.notes import Notes
from axislife.recordings.rows import NO_SAMPLE, Cells, Selection
from axislife.recordings.stream import END, Lines, Stream
from axislife.recordings.table import CUT_OFF, data_lines, is_cut_off, split_rows, time_parts
from axislife.recordings.titles import Titles

MOST_ITEMS = 10_000


class Shape(NamedTuple):
    name: Column
    value: Column
    unit: Column | None


def long_shape(layout: Layout, choices: Choices) -> Shape | None:
    """The columns of a long-format log, or None for a table with one sample a row."""
    titled = any(column.title for column in layout.columns)
    shape = (_by_titles if titled else _by_order)(layout, choices)
    if shape and choices.position and not names.matches(choices.position, shape.name.cells, in_part=False):
        others = [
            column.title for column in layout.columns if column.kind == "number" and column != shape.value
        ]
        if names.matches(choices.position, others, in_part=False):
            return None
    return shape or _by_wanted_item(layout, choices)


def _titled(columns: Iterable[Column], pattern: re.Pattern[str]) -> list[Column]:
    return [column for column in columns if pattern.fullmatch(column.words)]


def _by_order(layout: Layout, choices: Choices) -> Shape | None:
    """Without a header: a time in one or two columns, a name and a value. The name may also come first."""
    columns = layout.columns
    name = next((column for column in columns[:-1][:3] if column.kind == "text"), None)
    if not name:
        return None
    if not name.index:
        numbers = [column for column in columns if column.kind == "number"]
        stamped = any(column.kind == "stamp" for column in columns)
        values = numbers if stamped or len(numbers) == 1 else numbers[1:]
        return Shape(name, values[0], None) if values and not (choices.position or "").isdigit() else None
    surely = _takes_turns(name) and (layout.separator == "|" or len(columns) <= name.index + 2)
    if (choices.position or "").isdigit() and not surely:
        return None
    return Shape(name, columns[name.index + 1], None)


def _by_titles(layout: Layout, choices: Choices) -> Shape | None:
    columns = layout.columns
    texts = [column for column in columns if column.kind == "text"]
    unit = next(iter(_titled(texts, names.UNIT)), None)
    named, values = _titled(texts, names.ITEM), _titled(columns, names.VALUE)
    if len(values) == 1:
        numbered = [column for column in _titled(columns, names.ITEM) if all(map(str.isdigit, column.cells))]
        named = named or [column for column in numbered + texts if column != unit and _takes_turns(column)]
        named = [column for column in named if column != values[0]]
    else:  # time, axis, position
        named = [column for column in named if _takes_turns(column)]
        values = [column for column in columns if names.POSITION.search(names.words(column.title))]
    if not named or len(values) != 1:
        return None
    name = max(named, key=lambda column: len(set(column.cells)))
    if len(set(name.cells)) == 1 and names.matches(choices.position or "?", [values[0].title], in_part=False):
        return None
    return Shape(name, values[0], unit)


def _by_wanted_item(layout: Layout, choices: Choices) -> Shape | None:
    """Whatever the titles: `--position` is no column but a cell, and one column is left for the value."""
    columns, wanted = layout.columns, choices.position
    if not wanted or names.matches(wanted, [column.title for column in columns]):
        return None
    named = [column for column in columns if column.kind == "text" and wanted in map(str.strip, column.cells)]
    numbers = [column for column in columns if column.kind == "number"]
    if not named or not numbers:
        return None
    clock = time_column(choices, layout, [])
    values = [column for column in numbers if column != clock]
    return Shape(named[0], values[0], None) if len(values) == 1 else None


def _takes_turns(column: Column) -> bool:
    cells = column.cells
    return sum(a != b for a, b in pairwise(cells)) > len(cells) / 5 and len(set(cells)) <= len(cells) / 2


class Items:
    """Gathers the wanted items of each moment into one row."""

    def __init__(
        self, stream: Stream, layout: Layout, shape: Shape, choices: Choices, axis: Axis, notes: Notes
    ) -> None:
        self._layout = layout
        self._shape = shape
        self._notes = notes
        # An MTConnect line may hold several pairs of name and value.
        self._several = layout.separator == "|" and not shape.name.title
        head = [list(row) for row in zip(*(column.cells for column in layout.columns), strict=True)]
        items = self._survey(head)
        wanted = [choices.position or "", *wanted_names(axis)]
        if not all(name in items and items[name].kind != "missing" for name in wanted):
            if stream.live:  # they may yet come
                items = {name: self._item(name, [], "") for name in wanted if name} | items
            else:
                again = Stream(stream.path, stream.names, stream.sheet)
                batches = (data_lines(batch, layout) for batch in again.open()[1])
                items = self._survey(
                    row for batch in batches for _, row in split_rows(batch, layout.separator)
                )
        found = sorted(items.values(), key=lambda item: (item.kind != "number", item.title))
        inputs = input_columns(axis, found, numbered=False)
        position = position_column(choices, found, inputs, axis, numbered=False)
        self._slots: dict[str, list[int]] = {}
        for slot, item in enumerate([position, *inputs]):
            self._slots.setdefault(item.title, []).append(slot)
        self._inputs = inputs
        time = time_column(choices, layout, [shape.value])
        self.selection = Selection(position, time, inputs, not isinstance(time, Column))
        self._time, self._time_form = time_parts(layout, time)
        own = [row for row, name in enumerate(shape.name.cells) if name.strip() == position.title]
        beside = range(shape.name.index, len(layout.columns)) if self._several else [shape.name.index]
        signals = [replace(item, index=shape.value.index) for item in (position, *inputs)]
        self._marks = Marks(layout, signals, [*beside, *self._time], own, notes)
        self._titles = Titles(layout, [shape.value, *(layout.columns[at] for at in self._time)], notes)
        self._open: tuple[int, str, list[str]] | None = None
        self._recent: list[str] = []

    def _pairs(self, row: list[str]) -> Iterator[tuple[str, str]]:
        name, value = self._shape.name.index, self._shape.value.index
        if self._several:
            yield from zip(map(str.strip, row[name::2]), row[value::2], strict=False)
        elif len(row) > name:
            yield row[name].strip(), row[value] if len(row) > value else ""

    def _survey(self, rows: Iterable[list[str]]) -> dict[str, Column]:
        values: dict[str, list[str]] = {}
        stated: dict[str, str] = {}
        unit = self._shape.unit
        for row in rows:
            for name, value in self._pairs(row):
                if name and (name in values or len(values) < MOST_ITEMS):
                    cells = values.setdefault(name, [])
                    if len(cells) < 5 and kind_of(value) != "missing":
                        cells.append(value)
                        stated[name] = row[unit.index] if unit and unit.index < len(row) else ""
        return {name: self._item(name, cells, stated.get(name, "")) for name, cells in values.items()}

    def _item(self, name: str, cells: list[str], unit: str) -> Column:
        kinds = [kind_of(cell) for cell in cells]
        stated = names.parse_unit(unit) or names.split_unit(name)[1] or unit_in_cells(cells)
        kind = "number" if "number" in kinds else kinds[0] if kinds else "missing"
        return Column(-1, name, stated or self._shape.value.unit, kind, cells)

    def cells(self, batch: Lines) -> Cells:
        """The rows that are complete. `END` completes the last one."""
        done = []
        separator = self._layout.separator
        for line, row in split_rows(batch, separator):
            for name, value in self._pairs(row):
                if name not in self._slots:
                    if name == self._shape.name.title or not name:
                        self._titles.is_title(line, row)
                    continue
                slots = self._slots[name]
                self._check(line, row)
                if batch.unfinished and 0 in slots and value is row[-1] and is_cut_off(value, self._recent):
                    self._notes.count(CUT_OFF, line, batch.text)
                    continue
                if self._marks.indexes:
                    marks = {at: row[at : at + 1] or [""] for at in self._marks.indexes}
                    [value] = self._marks.reviewed(slots[0], [line], [value], marks)
                time = self._time_form.format(
                    *(row[at].strip() if at < len(row) else "" for at in self._time)
                )
                if self._open and (
                    self._open[1] != time or (0 in slots and self._open[2][0] is not NO_SAMPLE)
                ):
                    done.append(self._open)
                    self._open = None
                self._open = self._open or (line, time, [NO_SAMPLE] + [""] * len(self._inputs))
                for slot in slots:
                    self._open[2][slot] = value
                if 0 in slots:
                    self._open = (line, time, self._open[2])
                    self._recent = [*self._recent[-19:], value]
        if self._open and batch is END:
            done.append(self._open)
            self._open = None
        columns = [[cells[slot] for _, _, cells in done] for slot in range(1 + len(self._inputs))]
        return Cells([line for line, _, _ in done], [time for _, time, _ in done], columns[0], columns[1:])

    def _check(self, line: int, row: list[str]) -> None:
        width = len(self._layout.columns)
        if self._layout.separator == "," and len(row) > width and kind_of(row[width]) == "number":
            raise UserError(
                f"line {line} has {len(row)} cells where the log has {width}: a number may hold a comma. "
                "Put such numbers in quotes"
            )
