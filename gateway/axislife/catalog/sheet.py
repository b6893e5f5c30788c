"""Reads a table of parts from CSV: the ones that ship, and users' own as spreadsheets save them."""

import csv
import difflib
import io
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from axislife import units
from axislife.catalog.entry import COLUMNS, ROLES, Entry
from axislife.errors import UserError
from axislife.text import legible, read_text

_ALIASES = {"ca": "C", "c0a": "C0", "co": "C0", "coa": "C0", "family": "kind", "rated": "rated_distance"}
_NAMES = {name.lower(): name for name in COLUMNS} | _ALIASES
_NOTHING = {"", "-", "–", "—", "n/a", "na", "#n/a", "none", "null"}
_NUMBER = re.compile(r"([+-]?[\d.,' ]*\d(?:[eE][+-]?\d+)?)\s*(.*)", re.S)

Row = tuple[int, list[str]]  # line number and cells


def read_shipped(path: Path) -> Iterator[Entry]:
    with path.open(encoding="utf-8", newline="") as file:
        rows = csv.reader(file)
        columns = [_heading(cell) for cell in next(rows)]
        for row in rows:
            cells = zip(columns, row, strict=True)
            values = {name: f"{cell} {unit}" if unit else cell for (name, unit), cell in cells if cell}
            yield Entry(values, f"{values['maker']} catalogue")


def read_users(path: Path) -> list[Entry]:
    separator, (line, header), rows = _table(path)
    columns = [_heading(cell) for cell in header]
    names = [name for name, _ in columns]
    for cell, name in zip(header, names, strict=True):
        if name in COLUMNS and names.count(name) > 1:
            raise UserError(f"{path}, line {line}: two columns give {name}: keep one")
        if name not in COLUMNS and (close := difflib.get_close_matches(name, _NAMES, 1, 0.85)):
            raise UserError(
                f'{path}, line {line}: unknown column "{cell}": did you mean "{_NAMES[close[0]]}"?'
            )
    model = names.index("model")
    if (
        rows
        and not any(rows[0][1][model : model + 1])
        and not re.search(r"(?<![\w^])\d", " ".join(rows[0][1]))
    ):
        under = rows.pop(0)[1] + [""] * len(columns)  # a row of units under the headings
        columns = [(name, unit or under[index].strip("()[]")) for index, (name, unit) in enumerate(columns)]
    figures = [index for index, name in enumerate(names) if COLUMNS.get(name, "text") != "text"]
    mark = _decimal_mark([cell for _, row in rows for index, cell in enumerate(row) if index in figures])
    entries = []
    for line, row in rows:
        place = f"{path}, line {line}"
        if row == header or not any(cell for index, cell in enumerate(row) if index in figures):
            continue
        if any(row[len(columns) :]):
            raise UserError(
                f'{place}: more cells than headings: put numbers that hold a "{separator}" in quotes'
            )
        values = {}
        for (name, unit), cell in zip(columns, row, strict=False):
            if name in COLUMNS and cell.lower() not in _NOTHING:
                try:
                    values[name] = _cell(name, cell, unit, mark, separator)
                except ValueError as error:
                    raise UserError(f"{place}, column {name}: {error}") from None
        if "model" not in values:
            raise UserError(f"{place}: the part has no model name")
        if "kind" not in values and "lead" in values:
            values["kind"] = "screw"
        entries.append(Entry(values, path.name, place))
    return entries


def _table(path: Path) -> tuple[str, Row, list[Row]]:
    """The separator, the heading row and the filled rows below it. Title rows are passed over."""
    text = unicodedata.normalize("NFKC", read_text(path))
    for separator in "\t;,|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            rows = [
                (reader.line_num, [cell.strip() for cell in row]) for row in reader if "".join(row).strip()
            ]
        except csv.Error as error:
            raise UserError(f"{path}, line {reader.line_num}: {error}; save the file as CSV") from None
        for index, (_, row) in enumerate(rows[:50]):
            if {"model", "C"} <= {_heading(cell)[0] for cell in row}:
                return separator, rows[index], rows[index + 1 :]
    raise UserError(f'{path}: no heading row: a CSV file of parts needs the columns "model" and "C (kN)"')


def _heading(cell: str) -> tuple[str, str]:
    """The column and unit in "C (kN)", "C [kgf]", "C_kN" or "Block length, mm"."""
    text = cell.strip()
    whole = re.sub(r"[\s_-]+", "_", text.lower())
    if whole in _NAMES:
        return _NAMES[whole], ""
    match = re.fullmatch(r"(.*?)[\s_]*[(\[](.*)[)\]]", text) or re.fullmatch(r"(.*?)[\s_,]+([^\s_,]+)", text)
    if not match:
        return whole, ""
    name = re.sub(r"[\s_-]+", "_", match[1].lower())
    if COLUMNS.get(_NAMES.get(name, "")) == "text" and name != "model":
        return (_NAMES[name], "") if text[-1] in ")]" else (whole, "")
    if name == "model":
        return ("model", "") if match[2].lower().rstrip(".") in ("no", "name", "number") else (whole, "")
    return (_NAMES[name], match[2].strip()) if name in _NAMES else (name if text[-1] in ")]" else whole, "")


def _decimal_mark(cells: list[str]) -> str | None:
    """The mark that the file's own numbers prove, where they agree."""
    marks = set()
    for cell in cells:
        digits = match[1] if (match := _NUMBER.fullmatch(cell)) else ""
        if found := re.search(
            r"(?:^-?0|\d{4}|[., ']\d{3}(?=[.,]\d+$))([.,])\d+$|([.,])(?:\d\d?|\d{4,})$", digits
        ):
            mark = found[1] or found[2]
            if digits.count(mark) == 1:
                marks.add(mark)
    return marks.pop() if len(marks) == 1 else None


def _cell(name: str, cell: str, unit: str, mark: str | None, separator: str) -> str:
    quantity = COLUMNS[name]
    if name in ("kind", "element", "grade", "preloaded", "lubricated"):
        cell = cell.lower()
        if name == "kind" and cell not in ROLES:
            raise ValueError(f'unknown kind "{cell}"; the choices are {", ".join(ROLES)}')
    if name in ("load_factors", "speed_by_stroke"):
        steps = Entry({name: cell}, "").steps(name)
        if any(figure < (1 if name == "load_factors" else 1e-6) for _, figure in steps):
            raise ValueError(f'"{cell}" holds a figure that is too small')
    if quantity == "text":
        return legible(cell)
    match = _NUMBER.fullmatch(cell)
    if not match:
        raise ValueError(f'"{cell}" is not a number')
    digits, unit = match[1], match[2] or unit
    if grouped := re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", digits):
        # In a comma-separated file, a rating of "4,791" N or kgf is thousands, and 4.791 is not.
        plain = separator == "," and (grouped[1] == "." or unit in ("N", "kgf", "lbf"))
        if not (mark or plain):
            whole = digits.replace(grouped[1], "")
            raise ValueError(f"{digits} can be read two ways: write {whole}, or add a fourth decimal")
        digits = digits.replace(",", ".") if grouped[1] == (mark or ".") else digits.replace(grouped[1], "")
    value = f"{units.number(digits):.12g}"
    if quantity in ("number", "count"):
        return value
    if not unit:
        usual = "km" if name == "rated_distance" else units.KINDS[quantity][1]
        raise ValueError(f'{cell} has no unit: put it in the heading, such as "{name} ({usual})"')
    if units.quantity(f"{value} {unit}", quantity) <= 0 and quantity != "angle":
        raise ValueError(f"{cell} must be more than 0")
    return f"{value} {unit}"
