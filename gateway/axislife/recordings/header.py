"""The rows above a table's data: where they end, and which of them give the columns' names and units."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from axislife.errors import UserError
from axislife.recordings import names
from axislife.recordings.cells import SPACES, is_comment, kind_of, split
from axislife.recordings.names import Unit
from axislife.recordings.notes import quoted
from axislife.recordings.numbers import is_missing
from axislife.recordings.times import has_date

_VALUES = ("number", "stamp", "date", "switch")
_MOST_ROWS = 60

# The first cell of a row such as "Unit,mm,N" or "Horizontal Units,s".
_UNIT_LABEL = re.compile(r"(\w+ )?([hvxy]?units?|einheit(en)?|unités?)( label)?|x dimension")
_NAME_LABEL = re.compile(r"((trace|channel|signal) ?)?name")
_CLOCK_LABEL = re.compile(r"horizontal|h ?unit|x |time|zeit")


class Header(NamedTuple):
    start: int  # the index of the first line of data
    titles: list[str]
    units: dict[int, Unit]  # from rows of their own, by column
    others: list[list[str]]  # further rows of names


def find_header(lines: list[str], separator: str, kinds: list[str]) -> Header:
    """`kinds` are those of the columns further down."""
    start, rows = _Search(lines, separator, kinds).run()
    rows = [row[: len(kinds)] if _is_unit_row(row[: len(kinds)]) else row for row in rows]
    named = [row for row in rows if not _is_unit_row(row) and (kinds[0] == "text" or not _label(row))]

    def worth(row: list[str]) -> tuple[bool, bool, int]:
        cells = [cell.strip() for cell in row[: len(kinds)]]
        labelled = kinds[0] != "text" and len(cells) == len(kinds) and _NAME_LABEL.fullmatch(cells[0].lower())
        return bool(labelled), _has_units(row), len(set(cells) - {""})

    # A header such as "time,count" is no row of units, where there are no names for it to serve.
    if rows and not any(len(row) >= len(kinds) for row in named) and _names_counts(rows[-1]):
        named = rows[-1:]
    titles = max(reversed(named), key=worth, default=[])
    # A row of units stands next to the names, or below them.
    near = rows[max(0, rows.index(titles) - 1) :] if titles else rows
    unit_rows = [row for row in near if _is_unit_row(row) and not _label(row)]
    stated = {
        index: unit for row in unit_rows for index, cell in enumerate(row) if (unit := names.parse_unit(cell))
    }
    above = [split(line, separator) for line in lines[:start]]
    # TwinCAT gives each channel a clock, and only the label of this row tells its unit.
    clocks = next((row for row in above if row and row[0].startswith("SampleTime[")), [])
    titles = [
        clocks[0] if clocks[at : at + 1] == clocks[:1] != [] else name for at, name in enumerate(titles)
    ]
    return Header(start, titles, _labelled_units(above, titles, kinds) | stated, named)


class _Search:
    def __init__(self, lines: list[str], separator: str, kinds: list[str]) -> None:
        self._lines, self._separator, self._kinds = lines, separator, kinds
        self._rows = [split(line, separator) for line in lines]
        self._valued = [index for index, kind in enumerate(kinds) if kind in _VALUES]

    def run(self) -> tuple[int, list[list[str]]]:
        """The index of the first row of data, and the rows of names and units above it."""
        rows = self._rows
        filled = [index for index, row in enumerate(rows) if any(map(str.strip, row))]
        first = self._first_data(filled)
        above = [(at, row) for at in filled if at < first and (row := self._as_header(at, first))]
        if not above:
            # Without a header, rows that lack only their value are data too.
            while first and rows[first - 1] and kind_of(rows[first - 1][0]) == self._kinds[0] == "stamp":
                first -= 1
            return first, []
        last = max([above[-1][0], *(at for at in filled if at < first and self._is_labelled(rows[at]))])
        plain = [row for at, row in above if not is_comment(self._lines[at])]
        whole = any(len(row) >= len(self._kinds) and not _is_unit_row(row) for row in plain)
        return last + 1, (plain if whole else [row for _, row in above])[-_MOST_ROWS:]

    def _first_data(self, filled: list[int]) -> int:
        def data_from(start: int) -> Iterator[int]:
            return (at for at in range(start, len(filled)) if self._is_data(filled[at]))

        top = next(data_from(0), None)
        if top is None:
            raise UserError(f"has no rows of numbers; a row reads {quoted(self._lines[filled[-1]])}")
        fits = [self._is_data(index) for index in filled[: top + _MOST_ROWS]]
        # Numbers among the title rows are followed by a header, and the first row of data is not.
        first = filled[top]
        for at in range(top, len(fits)):
            if not fits[at] and (row := self._as_header(filled[at], first)) and _has_units(row):
                repeated = any(self._as_header(index, first) == row for index in filled[:top])
                if repeated or sum(fits[:at]) > 8:
                    break
                first = next((filled[later] for later in data_from(at + 1)), first)
        return first

    def _found(self, row: list[str]) -> list[str]:
        return [kind_of(row[index]) if index < len(row) else "missing" for index in self._valued]

    def _is_labelled(self, row: list[str]) -> bool:
        """Whether the row opens with a word where the data do not, as "Offset,0,0" does."""
        return self._kinds[0] != "text" and kind_of(row[0]) == "text" and not re.search(r"\d", row[0])

    def _is_data(self, at: int) -> bool:
        row, kinds = self._rows[at], self._kinds
        if self._separator == SPACES and len(row) != len(kinds):
            return False
        if is_comment(self._lines[at]) or self._is_labelled(row):
            return False
        cells = self._found(row)
        fitting = sum(kind == kinds[index] for kind, index in zip(cells, self._valued, strict=True))
        return fitting > cells.count("text") and fitting >= min(2, len(cells) - cells.count("missing"))

    def _as_header(self, at: int, first: int) -> list[str] | None:
        line = re.sub(r"^\s*(#+|%|//)\s*(?=[^\s,;|])", "", self._lines[at])
        row = split(line, self._separator)
        if len(row) == len(self._kinds) - 1 and re.match(r'"\d+"\s*[^"\s]?[-\d]', self._lines[first]):
            row = ["", *row]  # R numbers its rows in quotes, in a column that the header leaves out
        elif self._separator == SPACES:
            row = _spaced_titles(line, self._kinds, self._rows[first])
        cells = self._found(row)
        numbered = {"number", "stamp", "date"} & set(cells)
        # Among many names, a few may be numbers.
        named = cells.count("text") >= len(cells) * (0.7 if numbered else 0.5)
        if self._separator == "," and len(row) < len(self._kinds) and _has_units(row):
            named = True
        return row if named or (row and _is_unit_row(row)) else None


def _has_units(row: list[str]) -> bool:
    """Whether the row names several columns, among them a position, a time or one with a unit."""
    known = [
        cell
        for cell in row
        if names.split_unit(cell)[1]
        or names.POSITION.search(words := names.words(cell))
        or names.TIME.search(words)
    ]
    return len(known) >= min(2, len(row)) > 0 and all(kind_of(cell) in ("text", "missing") for cell in row)


def _spaced_titles(line: str, kinds: list[str], data: list[str]) -> list[str]:
    """Titles above columns that spaces part, where a title may itself hold spaces."""
    ways = [
        split(line, SPACES),
        re.findall(r"\S+(?:\s[(\[][^)\]]{0,80}[)\]])?", line),
        re.split(r"\s{2,}|\t", line.strip()),
        re.split(r"(?<=[)\]])\s+", line.strip()),
        [title.strip() for title in re.split("[,;]", line)],
    ]
    for titles in ways:
        if len(titles) == len(kinds):
            return titles
    if "date" in kinds[:-1] and not has_date(data[at := kinds.index("date") + 1]):
        for titles in ways:
            if len(titles) == len(kinds) - 1:  # one title for the date and the clock
                return [*titles[: at - 1], "", *titles[at - 1 :]]
    return []


def _is_unit_row(row: list[str]) -> bool:
    cells = [cell.strip() for cell in row if not is_missing(cell)]
    if cells and all(cell.startswith(("(", "[")) and cell.endswith((")", "]")) for cell in cells):
        return any(map(names.parse_unit, cells)) or not _has_units(row)
    unknown = [cell for cell in cells if not names.parse_unit(cell)]
    return (
        not any(kind_of(cell) == "number" or names.POSITION.search(names.words(cell)) for cell in unknown)
        and any(re.fullmatch(r"(?i)m?s|sec|seconds?|volts?", cell) or _is_length(cell) for cell in cells)
        and [cell.lower() for cell in cells[:2]] != ["t", "s"]
    )


def _names_counts(row: list[str]) -> bool:
    found = map(names.parse_unit, row)
    return _is_unit_row(row) and any(unit and unit.kind in ("counts", "angle") for unit in found)


def _is_length(cell: str) -> bool:
    unit = names.parse_unit(cell)
    return bool(unit and unit.kind in (*names.PLACES, "counts"))


def _label(row: list[str]) -> str:
    """The words that open a row of units, if it has such a label."""
    words = names.words(row[0]) if row else ""
    names_columns = any(names.POSITION.search(names.words(cell)) for cell in row[1:])
    return words if _UNIT_LABEL.fullmatch(words) and not names_columns else ""


def _labelled_units(above: list[list[str]], titles: list[str], kinds: list[str]) -> dict[int, Unit]:
    """A labelled row gives the unit of the clock, one for each further column, or that of the only one."""
    numbers = [index for index, kind in enumerate(kinds) if kind == "number"]
    words = [names.words(title) for title in titles] + [""] * len(kinds)
    clocks = [index for index in numbers if names.TIME.search(words[index]) or words[index] == "x value"]
    others = [index for index in numbers if index not in clocks]
    found: dict[int, Unit] = {}
    for row in above:
        if len(cells := [cell for cell in row if cell.strip()]) == 1:
            row = re.split("[:=]", cells[0], maxsplit=1)
        if not (label := _label(row)) or len(row) < 2:
            continue
        if _CLOCK_LABEL.match(label):
            # LabVIEW writes "X_Dimension Time" above a column of seconds.
            unit = names.parse_unit("s" if row[1].strip() == "Time" else row[1])
            found |= {index: unit for index in clocks if unit and unit.kind == "time"}
        elif len(others) == 1 and len(cells) <= 2:
            found |= {index: unit for index in others if (unit := names.parse_unit(row[1]))}
        elif others and len(row) > others[-1]:
            found |= {
                index: unit for index in others if (unit := names.parse_unit(row[index].partition(" (")[0]))
            }
    own = [index for index, title in enumerate(titles) if names.split_unit(title)[1]]
    return {index: unit for index, unit in found.items() if index not in own}
