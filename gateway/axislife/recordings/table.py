"""Cuts the wanted columns out of a table with one sample a row."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from axislife.errors import UserError
from axislife.plant import Axis
from axislife.recordings import names
from axislife.recordings.cells import SPACES, is_comment, kind_of, split
from axislife.recordings.choices import Choices
from axislife.recordings.columns import find, position_column, time_column
from axislife.recordings.inputs import input_columns
from axislife.recordings.layout import Column, Layout
from axislife.recordings.marks import Marks, with_unit_columns
from axislife.recordings.notes import Notes
from axislife.recordings.numbers import split_number
from axislife.recordings.overruns import overrun_column
from axislife.recordings.plain import plain_columns
from axislife.recordings.rows import NO_SAMPLE, OVERRUN, Cells, Selection
from axislife.recordings.stream import Lines
from axislife.recordings.titles import Titles

CUT_OFF = "look cut off and were skipped"

_RECENT = 20  # rows by which a last one is judged to be cut off
_Columns = tuple[Sequence[int], Sequence[Sequence[str]]]  # each row's line, and the wanted columns' cells


def data_lines(batch: Lines, layout: Layout) -> Lines:
    """The batch as plain rows, without the title and header rows."""
    if layout.notation and batch.text:
        batch = batch._replace(text=layout.notation.plain(batch.text))
    above = layout.start - batch.first
    if above <= 0:
        return batch
    return Lines(max(layout.start, batch.first), batch.text.split("\n", above)[-1], batch.unfinished)


def split_rows(batch: Lines, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each line's number and cells, without empty rows and comments."""
    for line, text in enumerate(batch.text.split("\n")[:-1], batch.first):
        row = split(text, separator)
        if "".join(row).strip() and not is_comment(text):
            yield line, row


def time_parts(layout: Layout, time: Column | float) -> tuple[list[int], str]:
    """The columns that make up the time, and the format that joins their cells.

    A clock may have a date to its left, and AM or PM or the milliseconds to its right.
    """
    if not isinstance(time, Column):
        return [], ""
    at, columns = time.index, layout.columns
    indexes, form = [at], "{}"
    if time.kind == "stamp" and at + 1 < len(columns):
        after = columns[at + 1]
        if after.cells[0].strip().upper() in ("AM", "PM"):
            indexes, form = [at, at + 1], "{} {}"
        elif names.MILLISECONDS.fullmatch(names.words(after.title)) and not re.search(
            "[.,]", time.cells[0][-7:]
        ):
            indexes, form = [at, at + 1], "{}:{}"
    if time.kind == "stamp" and at > 0 and columns[at - 1].kind == "date":
        return [at - 1, *indexes], "{} " + form
    return indexes, form


def is_cut_off(cell: str, earlier: Sequence[str]) -> bool:
    """Whether the cell that ends a recording has lost digits, judging by the cells above it."""
    if not earlier or len(cell.strip()) >= len(earlier[-1].strip()):
        return False
    found = [split_number(text) for text in (*earlier, cell)]
    digits = [number[0].replace(",", ".") for number in found if number]
    if not found[-1] or len(digits) < 4:
        return not found[-1] and kind_of(cell) != "switch"
    decimals = [len(text.partition(".")[2]) for text in digits]
    if decimals[-1] < min(decimals[:-1]) == max(decimals[:-1]):
        return True
    try:
        steps = [b - a for a, b in pairwise(map(float, digits))]
    except ValueError:
        return False
    bends = [abs(b - a) for a, b in pairwise(steps)]
    return len(bends) >= 10 and bends[-1] > 3 * max(bends[:-1]) + 1e-9


class Table:
    def __init__(self, layout: Layout, choices: Choices, axis: Axis, notes: Notes) -> None:
        self._layout = layout = replace(layout, columns=with_unit_columns(layout.columns))
        columns = layout.columns
        inputs = input_columns(axis, columns)
        given = [find(choices.time, columns, "--time")] if choices.time and not choices.rate else []
        position = position_column(choices, columns, inputs + given, axis)
        time = time_column(choices, layout, [position, *inputs])
        self._notes = notes
        self._time, self._time_form = time_parts(layout, time)
        self._signals = signals = [position, *inputs]
        taken = [*(signal.index for signal in signals), *self._time]
        counted = bool(choices.rate) or not isinstance(time, Column)
        overruns = overrun_column(choices, layout, taken) if counted else None
        self.selection = Selection(position, time, inputs, counted, overruns)
        taken += [overruns.index] if overruns else []
        self._marks = Marks(layout, signals, taken, range(len(position.cells)), notes)
        clocks = [] if counted else [columns[index] for index in self._time]
        self._titles = Titles(layout, [*signals, *clocks], notes)
        self._needed = max(taken[: len(signals) + len(self._time)]) + 1
        self._wanted = [*taken, *self._marks.indexes]
        self._recent: list[Sequence[str]] = [[] for _ in self._wanted]  # they end with the last rows
        numeric = layout.separator != SPACES and all(column.kind == "number" for column in columns)
        # Inputs, marks and overruns are read from their text.
        self._plain = numeric and len(self._wanted) == 1 + (not counted)

    def cells(self, batch: Lines) -> Cells:
        lines, columns = self._numbers(batch) or self._regular(batch) or self._irregular(batch)
        if len(lines) >= _RECENT:
            self._recent = list(columns)
        elif lines:
            self._recent = [[*old[-_RECENT:], *new] for old, new in zip(self._recent, columns, strict=True)]
        by_index = dict(zip(self._wanted, columns, strict=True))
        parts = [by_index[index] for index in self._time]
        times = (
            parts[0]
            if len(parts) == 1
            else [self._time_form.format(*map(str.strip, row)) for row in zip(*parts, strict=True)]
        )
        position, *inputs = (
            self._marks.reviewed(slot, lines, columns[slot], by_index) for slot in range(len(self._signals))
        )
        overruns = self.selection.overruns
        return Cells(lines, times, position, inputs, by_index[overruns.index] if overruns else ())

    def _numbers(self, batch: Lines) -> _Columns | None:
        layout = self._layout
        if batch.unfinished or not self._plain:
            return None
        columns = plain_columns(batch.text, layout.separator, len(layout.columns), self._wanted)
        return (range(batch.first, batch.first + len(columns[0])), columns) if columns else None

    def _regular(self, batch: Lines) -> _Columns | None:
        """The quick way, for a batch whose rows are all alike: one split for all of it."""
        text, separator = batch.text, self._layout.separator
        if batch.unfinished or '"' in text or "#" in text or "\0" in text:
            return None
        count = text.count("\n")
        marked = text.replace("\n", f"{separator}\0{separator}")
        cells = marked.split() if separator == SPACES else marked.split(separator)
        if separator != SPACES:
            cells.pop()  # the empty one after the last mark
        width = len(self._layout.columns)
        if len(cells) != count * (width + 1) or cells[width :: width + 1].count("\0") != count:
            return None
        columns = [cells[index :: width + 1] for index in self._wanted]
        if "" in columns[0] or _has_words(columns[0]):
            return None
        titled = self._layout.start > 2 and self._layout.columns[0].kind == "number"
        if titled and _has_words(cells[:: width + 1]):
            return None
        return range(batch.first, batch.first + count), columns

    def _irregular(self, batch: Lines) -> _Columns:
        lines, rows = [], []
        width, separator = len(self._layout.columns), self._layout.separator
        self._titles.check_remarks(batch)
        for line, row in split_rows(batch, separator):
            plain = (
                len(row) > self._wanted[0] and row[0][-1:].isdigit() and row[self._wanted[0]][-1:].isdigit()
            )
            if not (plain and len(row) == width) and row != [OVERRUN] and self._titles.is_title(line, row):
                continue
            if len(row) > width and separator != SPACES:
                self._check_long_row(line, row)
            if batch.unfinished and self._is_cut_off(row):
                self._notes.count(CUT_OFF, line, batch.text)
                continue
            if row == [OVERRUN]:
                self._notes.count("say that halsampler lost samples, so some motion is missed", line)
                row = self._placeholder(OVERRUN)
            elif len(row) != width and separator == SPACES and not self._ends_in_text(row):
                # With no separator to mark an empty cell, the others may have moved.
                self._notes.count(f"do not have {width} cells and were skipped", line, " ".join(row))
                row = self._placeholder(NO_SAMPLE)
            else:
                row += [""] * (width - len(row))
            lines.append(line)
            rows.append(row)
        return lines, [[row[index] for row in rows] for index in self._wanted]

    def _placeholder(self, position: str) -> list[str]:
        """A row that gives no sample, and keeps its place among rows at a steady rate."""
        return [position if index == self._wanted[0] else "" for index in range(max(self._wanted) + 1)]

    def _ends_in_text(self, row: list[str]) -> bool:
        """Whether the row differs only in words at its end, which may hold spaces."""
        last = self._layout.columns[-1]
        return last.kind == "text" and len(row) >= last.index >= self._needed

    def _is_cut_off(self, row: list[str]) -> bool:
        last = len(row) - 1
        if last < self._needed - 1:
            return True
        if last not in self._wanted[: 1 + len(self.selection.inputs)] and last not in self._time:
            return False
        earlier = self._recent[self._wanted.index(last)][-_RECENT:]
        if self._layout.columns[last].kind == "stamp":
            return bool(earlier) and len(row[last]) < min(map(len, earlier))
        return bool(row[last].strip()) and is_cut_off(row[last], earlier)

    def _check_long_row(self, line: int, row: list[str]) -> None:
        columns = self._layout.columns
        last = max(column.index for column in columns if column.kind != "missing" or column.title)
        if any(kind_of(cell) == "number" for cell in row[last + 1 :]) and columns[last].kind != "text":
            raise UserError(
                f"line {line} has {len(row)} cells where the table has {len(columns)}: a number may hold the "
                "separator, or two rows have run together. Put such numbers in quotes, or mend the line"
            )


def _has_words(cells: list[str]) -> bool:
    return bool("".join(cells).translate(_NUMERALS))


_NUMERALS = str.maketrans("", "", "0123456789+-.,eE ")
