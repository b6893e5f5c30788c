"""Title and header rows in the midst of a table, as where blocks or files are joined. A changed unit is refused."""

import re
from collections.abc import Sequence

from axislife.errors import UserError
from axislife.recordings import names
from axislife.recordings.cells import kind_of, split
from axislife.recordings.layout import Column, Layout
from axislife.recordings.notes import Notes, quoted
from axislife.recordings.stream import Lines

_STATED_UNIT = re.compile(
    r"(?im)^[^\d\n]{0,40}?(?:units?|einheit|unité)(?:_label)?[ \t:=,;\"]+([^\s,;\"]+).*"
)


def _shape(cell: str) -> str:
    return re.sub(r"\d+", "", cell).strip()


class Titles:
    """`read` are the position's column and then the others that are read."""

    def __init__(self, layout: Layout, read: Sequence[Column], notes: Notes) -> None:
        self._layout, self._read, self._notes = layout, read, notes
        self._above = set(layout.preamble.split("\n"))
        rows = (split(line, layout.separator) for line in self._above)
        self._openings = {_shape(row[0]) for row in rows if row and kind_of(row[0]) == "text"}

    def check_remarks(self, batch: Lines) -> None:
        """For rows and comments such as "# Unit: inch"."""
        lowered = batch.text.lower()
        for match in _STATED_UNIT.finditer(batch.text) if "unit" in lowered or "einheit" in lowered else ():
            if match[0] in self._above or not (unit := names.parse_unit(match[1])):
                continue
            above = [names.parse_unit(other[1]) for other in _STATED_UNIT.finditer(self._layout.preamble)]
            known = [
                old
                for old in (*(column.unit for column in self._read), *above)
                if old and old.kind == unit.kind
            ]
            if known and all(old.size != unit.size for old in known):
                line = batch.first + batch.text.count("\n", 0, match.start())
                raise UserError(
                    f"line {line}: the unit changes from {known[0].text} to {unit.text}: {_SPLIT}"
                )

    def is_title(self, line: int, row: list[str]) -> bool:
        """Whether the row is no row of data. One that starts another table is refused."""
        columns = self._layout.columns
        if not any(kind_of(cell) in ("number", "stamp") for cell in row) and self._is_header(line, row):
            return True
        if columns[0].kind == "text" or kind_of(row[0]) != "text":
            return False
        if _shape(row[0]) in self._openings:
            return True
        if len(row) > len(columns) and sum(kind_of(cell) == "text" for cell in row) > 1:
            self._notes.count("look like titles and were skipped", line, " ".join(row))
            return True
        return False

    def _is_header(self, line: int, row: list[str]) -> bool:
        position = self._read[0]
        if self._layout.separator == " " and len(row) != len(self._layout.columns):
            row = re.findall(r"\S+(?:\s[(\[][^)\]]{0,80}[)\]])?", " ".join(row))
        cells = [row[column.index].strip() if column.index < len(row) else "" for column in self._read]
        restated = False
        for column, cell in zip(self._read, cells, strict=True):
            unit = names.parse_unit(cell) or names.split_unit(cell)[1] if cell != column.title else None
            if unit and column.unit and unit[1:] != column.unit[1:]:
                raise UserError(
                    f"line {line} starts another table, in which the unit of {column.label} changes from "
                    f"{column.unit.text} to {unit.text}: {_SPLIT}"
                )
            restated = restated or bool(column is position and column.unit and names.parse_unit(cell))
        if not position.title or kind_of(cells[0]) != "text":
            return False
        if cells[0] == position.title or restated:
            return True
        if position.title in map(str.strip, row) or names.split_unit(cells[0])[1]:
            raise UserError(
                f"line {line} starts another table, with {quoted(cells[0])} in place of {position.label}: "
                "split the file there"
            )
        return False


_SPLIT = "use one unit throughout, or split the file there"
