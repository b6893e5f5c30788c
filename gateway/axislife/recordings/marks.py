"""Columns that say what a row is: whose position it holds, in which unit, and whether it is any good (`quality.py`)."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from axislife.errors import UserError
from axislife.recordings import names
from axislife.recordings.layout import Column, Layout
from axislife.recordings.notes import Notes, quoted
from axislife.recordings.numbers import Numbers, is_missing
from axislife.recordings.quality import Quality, grades, quality_of
from axislife.recordings.rows import NO_SAMPLE

_SOURCE = re.compile(
    r"(axis|axes|achse|axe|eje|asse|joint|machine|maschine|device|gerät|asset|equipment|tag)"
    r"( ?(id|no|nr|number|name|index))?"
    r"|(motor|drive|channel|sensor|encoder|node|slave|unit) ?(id|no|nr|number|name)"
)
_UNIT_TITLE = re.compile(rf"(\w+ )*({names.UNIT.pattern})")
_UNIT_MODES = {"g20": "in", "g21": "mm", "metric": "mm", "imperial": "in"}
_MOST_SOURCES = 64


def _unit(cell: str) -> names.Unit | None:
    return names.parse_unit(_UNIT_MODES.get(cell.strip().lower(), cell))


def _holds_units(column: Column) -> bool:
    """By its title, or because all its cells are lengths or angles."""
    if column.kind != "text":
        return False
    found = map(_unit, {cell for cell in column.cells[:200] if not is_missing(cell)})
    return bool(_UNIT_TITLE.fullmatch(column.words)) or all(
        unit and unit.kind in names.PLACES for unit in found
    )


def with_unit_columns(columns: Sequence[Column]) -> list[Column]:
    """A column of a table takes the unit that the cells to its right give."""
    found = list(columns)
    for column, right in pairwise(columns):
        if not column.unit and column.kind == "number" and _holds_units(right):
            unit = names.parse_unit(next((cell for cell in right.cells if not is_missing(cell)), ""))
            found[column.index] = replace(column, unit=unit)
    return found


class Marks:
    """`signals` are the position's and then the inputs' columns; in a long-format log they are all one.

    `rows` are those of the layout's first rows that hold the position.
    """

    def __init__(
        self,
        layout: Layout,
        signals: Sequence[Column],
        taken: Sequence[int],
        rows: Sequence[int],
        notes: Notes,
    ) -> None:
        self._notes = notes
        used = {*taken, *(signal.index for signal in signals)}
        own = [replace(column, cells=[column.cells[row] for row in rows]) for column in layout.columns]
        free = [column for column in own if column.index not in used and column.cells]
        values = own[signals[0].index].cells
        _refuse_mixed_sources(free, values, layout)
        self._steady = [
            column
            for column in free
            if _names_sources(column) or column.label_only or _serves(column, own, used)
        ]
        self._first: dict[tuple[int, int], str] = {}
        graded = [column for column in free if grades(column)]
        self._qualities = {
            slot: (column.index, Quality(column, values, not slot))
            for slot, signal in enumerate(signals)
            if (column := quality_of(signal, graded))
        }
        self.indexes = sorted({c.index for c in self._steady} | {at for at, _ in self._qualities.values()})

    def reviewed(
        self, slot: int, lines: Sequence[int], cells: Sequence[str], marks: Mapping[int, Sequence[str]]
    ) -> Sequence[str]:
        """One signal's cells without those that are marked bad. `marks` has the cells of `indexes`."""
        for column in self._steady:
            if not slot or _holds_units(column):
                self._check_steady(slot, column, lines, marks[column.index])
        index, quality = self._qualities.get(slot, (0, None))
        if not quality or not (rejected := list(quality.rejected(marks[index], cells))):
            return cells
        cells = list(cells)
        what = "an input's value, so its last one held" if slot else "the position, and were skipped"
        for row in rejected:
            self._notes.count(f"give bad quality for {what}", lines[row], marks[index][row])
            cells[row] = "" if slot else NO_SAMPLE
        return cells

    def _check_steady(self, slot: int, column: Column, lines: Sequence[int], cells: Sequence[str]) -> None:
        for cell in dict.fromkeys(cells):
            if (
                is_missing(cell)
                or (first := self._first.setdefault((slot, column.index), cell.strip())) == cell.strip()
            ):
                continue
            old, new = _unit(first), _unit(cell)
            change = f"line {lines[cells.index(cell)]}: {column.label} changes from {quoted(first)} to {quoted(cell)}"
            if not (old and new and _holds_units(column)):
                raise UserError(
                    f"{change}, so the rows are not of one axis and unit: {_choose(column, first)}"
                )
            if old[1:] != new[1:]:
                raise UserError(f"{change}: use one unit throughout, or split the file there")


def _names_sources(column: Column) -> bool:
    """A column titled Axis or Machine may also hold a measurement, a state or the odd remark."""
    filled = [cell for cell in column.cells if not is_missing(cell)]
    labels = column.kind != "switch" and not column.unit and len(set(filled)) <= _MOST_SOURCES
    return bool(_SOURCE.fullmatch(column.words)) and labels and len(filled) > 0.9 * len(column.cells)


def _serves(column: Column, columns: Sequence[Column], used: set[int]) -> bool:
    """Whether the column holds units, and not just those of a neighbour that is not read."""
    if not _holds_units(column):
        return False
    left = columns[column.index - 1] if column.index else None
    return not left or left.index in used or left.kind != "number" or sum(map(_holds_units, columns)) == 1


def _refuse_mixed_sources(columns: Sequence[Column], cells: Sequence[str], layout: Layout) -> None:
    """A column tells axes apart if the position is far smoother within each of its values than down the rows."""
    candidates = [
        column for column in columns if 1 < len(set(column.cells)) <= min(_MOST_SOURCES, len(cells) / 4)
    ]
    if not candidates:
        return
    try:
        positions = Numbers(None, layout.mark).read(cells)
    except ValueError:
        return  # the reader will name the cell
    for column in candidates:
        rows = [(key, place) for key, place in zip(column.cells, positions, strict=True) if place is not None]
        if grades(column) and any(not place for _, place in rows):
            continue
        last: dict[str, float] = {}
        within = 0.0
        for key, place in rows:
            within, last[key] = within + abs(place - last.get(key, place)), place
        down = sum(abs(b - a) for (_, a), (_, b) in pairwise(rows))
        turns = sum(a != b for (a, _), (b, _) in pairwise(rows))
        # A flag such as "at the top" goes with the position, and leaves it no motion of its own.
        named = names.ITEM.fullmatch(column.words)
        smooth = len({place for _, place in rows}) > 4 * len(last) and turns > len(rows) / 3
        if within < down / 3 and turns >= 2 * len(last) and (named or smooth):
            listed = ", ".join(map(quoted, list(last)[:8]))
            raise UserError(
                f"has the rows of several axes or machines, which {column.label} tells apart ({listed}): "
                + _choose(column, next(iter(last)))
            )


def _choose(column: Column, value: str) -> str:
    condition = f"{column.title or column.index + 1}={value.strip()}"
    return f"choose one with --where {quoted(condition)}"
