"""Finds the shape of a table from its first lines: separator, title rows, names, units and where data start."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from axislife.errors import UserError
from axislife.recordings import names
from axislife.recordings.names import Unit
from axislife.recordings.notes import quoted
from axislife.recordings.numbers import is_missing, proven_mark, split_number, switch_level
from axislife.recordings.times import has_date, is_date, is_stamp

SPACES = " "
_VALUES = ("number", "stamp", "date", "switch")


@dataclass(frozen=True)
class Column:
    index: int
    title: str  # empty where the file has no header
    unit: Unit | None
    kind: str  # number, stamp, date, switch, text or missing
    cells: Sequence[str]  # from the first lines

    @property
    def label(self) -> str:
        return quoted(self.title) if self.title else f"column {self.index + 1}"


@dataclass(frozen=True)
class Layout:
    separator: str
    start: int  # the number of the first line of data
    columns: list[Column]
    preamble: str  # the lines above the data
    mark: str | None  # the decimal mark of most columns


def split(line: str, separator: str) -> list[str]:
    """The cells of one line. A stray quote spoils that line and no other."""
    if '"' not in line:
        return line.split() if separator == SPACES else line.split(separator)
    if separator == SPACES:
        return [cell.strip('"') for cell in re.findall(r'"[^"]*"|\S+', line)]
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return line.split(separator)


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> str:
    if is_missing(cell):
        return "missing"
    if is_date(cell):
        return "date"
    if split_number(cell):
        return "number"
    if is_stamp(cell):
        return "stamp"
    return "text" if switch_level(cell) is None else "switch"


def find_layout(lines: list[str]) -> Layout:
    filled = [line for line in lines if re.search(r"\d", line) and not line.lstrip().startswith("#")]
    if not filled:
        raise UserError("has no rows of numbers" if any(map(str.strip, lines)) else "is empty")
    if sum(line.lstrip().startswith(("{", "<")) for line in filled) > len(filled) / 2:
        raise UserError("is JSON or XML: export it as CSV text")
    if sum(bool(re.search("[\0-\x08]", line)) for line in filled) > len(filled) / 2:
        raise UserError("is not text: export it as CSV")
    # The later lines are the surest to be data.
    body = filled[len(filled) // 2 :]
    body = body[:: len(body) // 60 + 1]
    separator = _separator(body, lines)
    rows = [split(line, separator) for line in lines]
    sample = [split(line, separator) for line in body]
    width = _most([len(row) for row in sample])
    kinds = [_kind([row[index] for row in sample if index < len(row)]) for index in range(width)]
    if not {"number", "stamp"} & set(kinds):
        raise UserError(f"has no column of numbers; a row reads {quoted(body[0])}")
    start, header = _start(rows, kinds, separator, lines)
    data = [
        row + [""] * (width - len(row))
        for row in rows[start:]
        if any(row) and not row[0].lstrip().startswith("#") and (separator != SPACES or len(row) == width)
    ]
    titles, stated = _titles(header, width)
    if separator == "," and header and len(titles) < width:
        _refuse_split_numbers(titles, data, start)
    columns = []
    for index in range(max(width, len(titles))):
        title = titles[index].strip() if index < len(titles) else ""
        cells = [row[index] if index < len(row) else "" for row in data]
        some = cells[:: len(cells) // 60 + 1]
        if all(map(is_missing, some)):
            some = [cell for cell in cells if not is_missing(cell)][:60]
        unit = (stated[index] if index < len(stated) else None) or names.split_unit(title)[1]
        columns.append(Column(index, title, unit or unit_in_cells(some), _kind(some), cells))
    mark = proven_mark([cell for row in sample for cell in row if kind_of(cell) == "number"])
    usual = {";": "," if any("," in line for line in body) else None, ",": "."}.get(separator)
    return Layout(separator, start + 1, columns, "\n".join(lines[:start]), mark or usual)


def unit_in_cells(cells: Sequence[str]) -> Unit | None:
    return next((found[1] for found in map(split_number, cells) if found and found[1]), None)


def _most(values: Sequence[int]) -> int:
    return Counter(values).most_common(1)[0][0]


def _kind(cells: Sequence[str]) -> str:
    found = Counter(kind for kind in map(kind_of, cells) if kind != "missing")
    return found.most_common(1)[0][0] if found else "missing"


def _separator(body: list[str], lines: list[str]) -> str:
    def used(separator: str) -> bool:
        return sum(len(split(line, separator)) > 1 for line in body) > len(body) / 2

    def share_of_values(separator: str) -> float:
        kinds = [kind_of(cell) for line in body for cell in split(line, separator)]
        return 1 - kinds.count("text") / len(kinds)

    for separator in "\t;|":
        if used(separator):
            return separator
    if not any("," in line for line in body):
        # One column, in which a space may group thousands or stand before a unit?
        lone = _lone_title(lines) and all(kind_of(line) != "text" for line in body)
        return "\t" if lone else SPACES
    if not used(",") and not used(SPACES):
        return "\t"
    if _lone_title(lines) and all(line.count(",") <= 1 and kind_of(line) != "text" for line in body):
        return "\t"  # one column with decimal commas
    return SPACES if share_of_values(SPACES) > share_of_values(",") or not used(",") else ","


def _lone_title(lines: list[str]) -> bool:
    """Whether the table opens with the name of one position column."""
    title = next((line for line in lines if line.strip()), "")
    name = names.split_unit(title)[0]
    words = names.words(name)
    return (
        not re.search(r"[,(\[]", name)
        and len(name.split()) == 1
        and bool(names.POSITION.search(words))
        and not names.TIME.search(words)
    )


def _start(
    rows: list[list[str]], kinds: list[str], separator: str, lines: list[str]
) -> tuple[int, list[list[str]]]:
    """The index of the first row of data, and the rows of names and units above it."""
    valued = [index for index, kind in enumerate(kinds) if kind in _VALUES]

    def found(row: list[str]) -> list[str]:
        return [kind_of(row[index]) if index < len(row) else "missing" for index in valued]

    def is_data(row: list[str]) -> bool:
        if (separator == SPACES and len(row) != len(kinds)) or row[0].lstrip().startswith("#"):
            return False
        cells = found(row)
        fitting = sum(kind == kinds[index] for kind, index in zip(cells, valued, strict=True))
        return fitting > cells.count("text") and fitting >= min(2, len(valued) - cells.count("missing"))

    def as_header(index: int) -> list[str] | None:
        line = re.sub(r"^\s*(#+|%|//)\s*(?=[^\s,;|])", "", lines[index])
        row = _spaced_titles(line, kinds, rows[first]) if separator == SPACES else split(line, separator)
        cells = found(row)
        named = 2 * cells.count("text") >= len(cells) and not {"number", "stamp", "date"} & set(cells)
        if separator == "," and len(row) < len(kinds) and _has_units(row):
            named = True
        return row if named or (row and _is_unit_row(row)) else None

    filled = [index for index, row in enumerate(rows) if any(map(str.strip, row))]
    fits = [is_data(rows[index]) for index in filled[:1100]]
    firsts = [at for at, fit in enumerate(fits) if fit]
    if not firsts:
        raise UserError(f"has no rows of numbers; a row reads {quoted(lines[filled[-1]])}")
    # Numbers among the title rows are followed by a header, and the first row of data is not.
    first = filled[firsts[0]]
    for at in range(firsts[0], min(firsts[0] + 60, len(fits))):
        if not fits[at] and (row := as_header(filled[at])) and _has_units(row):
            if any(as_header(index) == row for index in filled[: firsts[0]]) or sum(fits[:at]) > 8:
                break
            first = next((filled[later] for later in firsts if later > at), first)
    above = [(index, row) for index in filled if index < first and (row := as_header(index))]
    if above:
        return above[-1][0] + 1, [row for _, row in above[-4:]]
    # Without a header, rows that lack only their value are data too.
    while first and rows[first - 1] and kind_of(rows[first - 1][0]) == kinds[0] == "stamp":
        first -= 1
    return first, []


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
        re.findall(r"\S+(?:\s[(\[][^)\]]*[)\]])?", line),
        re.split(r"\s{2,}|\t", line.strip()),
        re.split(r"(?<=[)\]])\s+", line.strip()),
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
    found = [unit for cell in cells if (unit := names.parse_unit(cell))]
    if cells and all(cell.startswith(("(", "[")) for cell in cells):
        return True
    plain = [
        cell for cell in cells if not names.parse_unit(cell) and names.POSITION.search(names.words(cell))
    ]
    return (
        not plain
        and not any(kind_of(cell) == "number" for cell in cells)
        and any(unit.kind in ("length", "counts") or unit.text in ("s", "ms", "sec") for unit in found)
        and [cell.lower() for cell in cells[:2]] != ["t", "s"]
    )


def _titles(header: list[list[str]], width: int) -> tuple[list[str], list[Unit | None]]:
    """The names and the units in the rows above the data."""
    unit_rows = [row for row in header if _is_unit_row(row)]
    stated = [names.parse_unit(cell) for cell in unit_rows[-1]] if unit_rows else []
    others = [row for row in header if not _is_unit_row(row)]

    def worth(row: list[str]) -> tuple[bool, int]:
        return _has_units(row), min(width, sum(bool(cell.strip()) for cell in row))

    return max(reversed(others), key=worth, default=[]), stated


def _refuse_split_numbers(titles: list[str], data: list[list[str]], start: int) -> None:
    extra = any(kind_of(cell) == "number" for row in data[:50] for cell in row[len(titles) :])
    if extra and not any("." in cell for row in data for cell in row[:-1] if kind_of(cell) == "number"):
        raise UserError(
            f"line {start + 1}: the rows have more cells than the header's {len(titles)}: commas seem to part "
            "both columns and decimals. Export with semicolons, or with decimal points"
        )
