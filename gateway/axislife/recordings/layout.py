"""Finds the shape of a table from its first lines: separator, title rows, names, units and where data start."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile
from statistics import mode

from axislife.errors import UserError
from axislife.recordings import names
from axislife.recordings.cells import SPACES, is_comment, kind_of, split, usual_kind
from axislife.recordings.header import Header, find_header
from axislife.recordings.names import Unit
from axislife.recordings.notations import Notation, find_notation
from axislife.recordings.notes import quoted
from axislife.recordings.numbers import is_bare_hex, is_missing, proven_mark, split_number


@dataclass(frozen=True)
class Column:
    index: int
    title: str  # empty where the file has no header
    unit: Unit | None
    kind: str  # number, stamp, date, switch, text or missing
    cells: Sequence[str]  # from the first lines
    aliases: Sequence[str] = ()  # from other rows of the header
    bare_hex: bool = False
    label_only: bool = False  # each cell names the next column, in rows of name, value, name, value

    @property
    def words(self) -> str:
        """The title without its unit, in plain lower-case words."""
        return names.words(names.split_unit(self.title)[0])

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
    notation: Notation | None = None


def find_layout(lines: list[str]) -> Layout:
    lines = _joined_titles(lines)
    if notation := find_notation(body := _surest_data(lines)):
        lines = notation.plain("\n".join(lines)).split("\n")
        body = _surest_data(lines)
    separator = _separator(body, lines)
    sample = [split(line, separator) for line in body]
    width = mode(len(row) for row in sample)
    kinds = [usual_kind([row[index] for row in sample if index < len(row)]) for index in range(width)]
    if not {"number", "stamp"} & set(kinds):
        raise UserError(f"has no column of numbers; a row reads {quoted(body[0])}")
    header = find_header(lines, separator, kinds)
    rows = [split(line, separator) for line in lines[header.start :] if not is_comment(line)]
    data = [row for row in rows if any(row) and (separator != SPACES or len(row) == width)]
    if separator == "," and 0 < len(header.titles) < width:
        _refuse_split_numbers(header.titles, data, header.start)
    columns = [_column(index, header, data) for index in range(max(width, len(header.titles)))]
    mark = proven_mark([cell for row in sample for cell in row if kind_of(cell) == "number"])
    usual = {";": "," if any("," in line for line in body) else None, ",": "."}.get(separator)
    columns = _named_in_rows(columns) if separator != "|" else columns
    return Layout(
        separator, header.start + 1, columns, "\n".join(lines[: header.start]), mark or usual, notation
    )


def _named_in_rows(columns: list[Column]) -> list[Column]:
    """Where each row has the same names before its values, as halscope writes them, those are the titles."""
    pairs = [
        (name, value)
        for name, value in pairwise(columns)
        if name.kind == "text"
        and value.kind in ("number", "switch")
        and len(set(map(str.strip, name.cells))) == 1
    ]
    # One name after a time is a long-format log whose other items are yet to come.
    if not pairs or (len(pairs) == 1 and pairs[0][0].index) or any(value.title for _, value in pairs):
        return columns
    columns = list(columns)
    for name, value in pairs:
        title = name.cells[0].strip().rstrip(":=")
        columns[name.index] = replace(name, title="", label_only=True)
        columns[value.index] = replace(value, title=title, unit=value.unit or names.split_unit(title)[1])
    return columns


def _joined_titles(lines: list[str]) -> list[str]:
    """A spreadsheet's title may hold a line break. Its row goes to its last line, so line numbers hold."""
    lines = list(lines)
    for at in range(min(len(lines) - 1, 50)):
        opened = lines[at].count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', lines[at])
        if opened and re.match(r'[^"\d]*"([,;\t]|$)', lines[at + 1]):
            lines[at : at + 2] = "", f"{lines[at]} {lines[at + 1]}"
    return lines


def _surest_data(lines: list[str]) -> list[str]:
    """Some of the later lines."""
    filled = [line for line in filter(re.compile(r"\d").search, lines) if not is_comment(line)]
    if not filled:
        raise UserError("has no rows of numbers" if any(map(str.strip, lines)) else "is empty")
    if sum(line.lstrip().startswith(("{", "<")) for line in filled) > len(filled) / 2:
        raise UserError("is JSON or XML: export it as CSV text")
    if sum(map(bool, map(re.compile("[\0-\x08]").search, filled))) > len(filled) / 2:
        raise UserError("is not text: export it as CSV")
    body = filled[len(filled) // 2 :][-400:]
    return body[:: len(body) // 60 + 1 | 1]  # an odd step, since two kinds of row may take turns


def _column(index: int, header: Header, data: list[list[str]]) -> Column:
    title, *aliases = (
        row[index].strip() if index < len(row) else "" for row in [header.titles, *header.others]
    )
    cells = [row[index] if index < len(row) else "" for row in data]
    some = cells[:: len(cells) // 60 + 1 | 1]
    if all(map(is_missing, some)):
        some = [cell for cell in cells if not is_missing(cell)][:60]
    unit = header.units.get(index) or names.split_unit(title)[1] or unit_in_cells(some)
    if is_bare_hex(some) and is_bare_hex(cells):
        return Column(index, title, unit, "number", cells, aliases, bare_hex=True)
    return Column(index, title, unit, usual_kind(some), cells, aliases)


def unit_in_cells(cells: Sequence[str]) -> Unit | None:
    return next((found[1] for found in map(split_number, cells) if found and found[1]), None)


def _separator(body: list[str], lines: list[str]) -> str:
    def used(separator: str) -> bool:
        return sum(len(split(line, separator)) > 1 for line in body) > len(body) / 2

    def texts(separator: str) -> list[str]:
        return [cell for line in body for cell in split(line, separator) if kind_of(cell) == "text"]

    def share_of_values(separator: str) -> float:
        return 1 - len(texts(separator)) / sum(len(split(line, separator)) for line in body)

    def values(separator: str) -> int:
        return sum(len(split(line, separator)) for line in body) - len(texts(separator))

    def leaves_commas(separator: str) -> bool:
        """Whether commas part values that this separator leaves in one cell of text."""
        left = sum("," in cell for cell in texts(separator))
        return left > len(body) / 2 and values(",") > values(separator)

    for separator in "\t;|":
        if used(separator) and not leaves_commas(separator):
            return separator
    if not any("," in line for line in body):
        # One column, in which a space may group thousands or stand before a unit?
        lone = _lone_title(lines) and all(kind_of(line) != "text" for line in body)
        return "\t" if lone else SPACES
    if not used(","):
        return SPACES if used(SPACES) else "\t"
    if _lone_title(lines) and all(line.count(",") <= 1 and kind_of(line) != "text" for line in body):
        return "\t"  # one column with decimal commas
    spaced = used(SPACES) and share_of_values(SPACES) > share_of_values(",") and not leaves_commas(SPACES)
    return SPACES if spaced else ","


def _lone_title(lines: list[str]) -> bool:
    """Whether the last row of words above the numbers is the name of one position column."""
    above = takewhile(lambda line: not re.match(r"\W*\d", line), lines)
    title = next((line for line in reversed(list(above)) if line.strip() and not names.parse_unit(line)), "")
    name = names.split_unit(title)[0]
    words = names.words(name)
    return (
        not re.search(r"[,(\[]", name)
        and len(name.split()) == 1
        and bool(names.POSITION.search(words))
        and not names.TIME.search(words)
    )


def _refuse_split_numbers(titles: list[str], data: list[list[str]], start: int) -> None:
    extra = any(kind_of(cell) == "number" for row in data[:50] for cell in row[len(titles) :])
    if extra and not any("." in cell for row in data for cell in row[:-1] if kind_of(cell) == "number"):
        raise UserError(
            f"line {start + 1}: the rows have more cells than the header's {len(titles)}: commas seem to part "
            "both columns and decimals. Export with semicolons, or with decimal points"
        )
