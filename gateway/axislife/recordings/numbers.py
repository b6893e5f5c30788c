"""The numbers of one column, with either decimal mark and any grouping of thousands."""

import contextlib
import math
import re
import unicodedata
from collections.abc import Sequence
from typing import cast

from pydantic_core import SchemaValidator, core_schema

from axislife.recordings.names import Unit, parse_unit
from axislife.recordings.notes import quoted
from axislife.recordings.plain import PlainColumn

MARKS = {"point": ".", "comma": ","}
LARGEST = 1e20

# The same values as from `float`, in a third of the time.
_floats = SchemaValidator(core_schema.list_schema(core_schema.float_schema(), fail_fast=True)).validate_python

_NUMBER = re.compile(r"([+-]?(?:\d(?:[\d.,']| (?=\d{3}(?!\d)))*|[.,]\d+)(?:[eE][+-]?\d+)?)(-?) ?(\D{0,12})")
_HEX = re.compile(r"(?i)([+-]?)(?:0x|(?:D?W#)?16#|\$)([0-9a-f][0-9a-f_]{0,19})")
_BARE_HEX = re.compile(r"(?i)\s*[0-9a-f]{1,16}h?\s*")
_MISSING = re.compile(r"(?i)|-+|\?+|[+-]?(nan|inf|infinity)|#.*|n/?a|null|none|unavailable|bad")
_SWITCH = {
    **dict.fromkeys(("true", "on", "yes", "high", "wahr", "ein", "ja", "vrai", "active"), 1.0),
    **dict.fromkeys(("false", "off", "no", "low", "falsch", "aus", "nein", "faux", "inactive"), 0.0),
}


def _proof(mark: str, other: str) -> re.Pattern[str]:
    """Matches a number in which `mark` can only be the decimal mark, or `other` only a grouping."""
    return re.compile(
        rf"(?m)^[+-]?(\d*[{mark}](\d{{1,2}}|\d{{4,}})|(0?|\d{{4,}})[{mark}]\d+|\d*[{mark}]\d+[eE][+-]?\d+"
        rf"|\d{{1,3}}([{other} ']\d{{3}})+[{mark}]\d*|\d{{1,3}}([{other}]\d{{3}}){{2,}})$"
    )


_PROOFS = {".": _proof(".", ","), ",": _proof(",", ".")}
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{other}]\d{{3}})+([{mark}]\d*)?") for mark, other in (".,", ",.")
}


class BadCell(ValueError):
    """A cell after which reading on would give a wrong result."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = index


def split_number(cell: str) -> tuple[str, Unit | None] | None:
    """The plain digits of a cell and the unit that follows them, or None if it holds no number."""
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-").replace("’", "'")
    text = text.strip().lstrip("='").strip('"').strip()
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1]
    if hexadecimal := _HEX.fullmatch(text):
        return hexadecimal[1] + str(_signed_hex(hexadecimal[2].replace("_", ""))), None
    match = _NUMBER.fullmatch(text) if len(text) < 400 else None
    if not match:
        return None
    unit = parse_unit(match[3]) if match[3] else None
    return None if match[3] and not unit else (match[2] + match[1], unit)


def _signed_hex(digits: str) -> int:
    """Words of 32 and 64 bits are in two's complement. Where a shorter one wraps, `Wraps` follows it."""
    value, span = int(digits, 16), 16 ** len(digits)
    return value - span if len(digits) in (8, 16) and value >= span // 2 else value


def is_bare_hex(cells: Sequence[str]) -> bool:
    """Whether the cells are words such as 000027D8."""
    filled = [cell.strip() for cell in cells if not is_missing(cell)]
    if not all(map(_BARE_HEX.fullmatch, filled)):
        return False
    # One letter throughout is a unit, as in 12A, or an exponent.
    letters = set(re.findall(r"[a-f]", "".join(filled).lower()))
    padded = len(set(map(len, filled))) == 1 and len(filled[0]) >= 8
    return any(re.search(r"\d", cell) for cell in filled) and (
        len(letters) > 2 or (padded and bool(letters - {"e"}))
    )


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell.strip()))


def switch_level(cell: str) -> float | None:
    return _SWITCH.get(cell.strip().lower())


def _digits(cells: Sequence[str]) -> list[str]:
    return [found[0] for found in map(split_number, cells) if found]


def proven_mark(cells: Sequence[str]) -> str | None:
    """The decimal mark that most of these cells prove, if any does."""
    text = "\n".join(_digits(cells))
    proofs = {mark: len(proof.findall(text)) for mark, proof in _PROOFS.items()}
    return max(proofs, key=proofs.__getitem__) if any(proofs.values()) else None


def _checked(cells: Sequence[str | float]) -> list[float | None]:
    """Raises ValueError unless all are plain numbers of a usable size."""
    if not math.hypot(*(values := _floats(cells))) < LARGEST:
        raise ValueError
    return cast(list[float | None], values)


class Numbers:
    """Reads a column batch by batch. Its own cells settle its decimal mark; failing that, `usual` does."""

    def __init__(
        self, mark: str | None, usual: str | None, unit: Unit | None = None, bare_hex: bool = False
    ) -> None:
        self._bare_hex = bare_hex
        self._mark = mark
        self._usual = usual
        self._unit = unit

    def read(self, cells: Sequence[str]) -> list[float | None]:
        """None for a cell without a number."""
        if self._bare_hex:
            return [
                float(_signed_hex(cell.strip().rstrip("hH"))) if _BARE_HEX.fullmatch(cell) else None
                for cell in cells
            ]
        if isinstance(cells, PlainColumn):
            with contextlib.suppress(ValueError, OverflowError):
                if cells.mark == self._mark or type(sum(cells.numbers)) is int:
                    return _checked(cells.numbers)
            cells = cells.cells
        text = "\n".join(cells)
        if not self._mark and ("." in text or "," in text):
            self._mark = (
                proven_mark(cells[:: len(cells) // 200 + 1]) or proven_mark(cells) or self._assume(cells)
            )
        if "_" not in text and not (self._mark == "," and "." in text):
            with contextlib.suppress(ValueError):
                return _checked(text.replace(",", ".").split("\n") if self._mark == "," else cells)
        return [self._one(index, cell) for index, cell in enumerate(cells)]

    def _assume(self, cells: Sequence[str]) -> str | None:
        """The mark of cells such as "1,234", which can be read two ways."""
        digits = _digits(cells)
        marked = [text for text in digits if "." in text or "," in text]
        if not marked:
            return None
        mark = "," if "," in marked[0] else "."
        # Decimals are written always, or without their last zeros. 998, 999, 1,000 is neither.
        grouped = any(text.endswith("0") for text in marked) and any(
            text.lstrip("+-").isdigit() and int(text) for text in digits
        )
        assumed = self._usual or ("." if mark == "." else None)
        if not assumed or (grouped and assumed == mark):
            index = next(index for index, cell in enumerate(cells) if mark in cell)
            raise BadCell(
                index, f"{quoted(cells[index])} can be read two ways: add --decimal comma or --decimal point"
            )
        return assumed

    def _one(self, index: int, cell: str) -> float | None:
        found = split_number(cell)
        if not found:
            if len(cell) >= 8 and cell.startswith("0") and is_bare_hex([cell]):
                raise BadCell(
                    index, f"{quoted(cell)} looks hexadecimal, and the rows above did not: put 0x before each"
                )
            return None
        digits, unit = found
        if unit and (not self._unit or unit[1:] != self._unit[1:]):
            raise BadCell(index, f"{quoted(cell)} has another unit than the rest of its column: use one unit")
        digits = re.sub("[ ']", "", digits)
        other = "." if self._mark == "," else ","
        if other in digits:
            if _GROUPED[self._mark or "."].fullmatch(digits):
                digits = digits.replace(other, "")
            elif _PROOFS[other].fullmatch(digits):
                raise BadCell(
                    index,
                    f'{quoted(cell)} has "{other}" as its decimal mark, and its column was read with '
                    f'"{self._mark}": use one mark throughout, and name it with --decimal',
                )
            else:
                return None
        try:
            value = float(digits.replace(",", "."))
        except ValueError:
            return None
        return value if abs(value) < LARGEST else None
