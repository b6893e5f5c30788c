"""Columns that say whether a row's value is any good, and the codes by which they say that it is not."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

from axislife.recordings.layout import Column
from axislife.recordings.numbers import switch_level
from axislife.recordings.rows import NO_SAMPLE

_QUALITY = re.compile(r"\b(qual\w*|güte|valid\w*|gültig|status ?code)\b")
_STATUS = re.compile(r"\b(status|state|flags?|ok|good|bad|err|error|fault|fehler|online|connected)\b")
_GENERAL = re.compile(
    r"\b(data|signal|value|sample|tag|item|opc|ua|da|pv|is|code|flags?|q"
    r"|sensor|encoder|pos|position|measurement|reading)\b"
)
_BAD = re.compile(
    r"(?i)\W*(bad|invalid|not ?valid|unavailable|schlecht|ungültig|no ?data|comm\w* ?(fail|err|loss))"
)
_MAY_BE_BAD = re.compile(
    r"(?i)-?\d+|0x\w+|true|false|yes|no|nok|ng|(err|fault|fail|fehler|time ?out|offline).*"
)
_UA_BAD = re.compile(r"0[xX]8[0-9a-fA-F]{7}|-?2[01]\d{8}")


class Quality:
    """Words such as Bad speak for themselves. Codes differ by maker, so an unusual one needs a 0 beside it.

    A mere status may mean "idle". It counts only for a position that leaps to that 0, and only with a code
    that has stood beside nothing else.
    """

    def __init__(self, column: Column, values: Sequence[str], of_position: bool) -> None:
        self._coded, self._of_position = bool(_QUALITY.search(column.words)), of_position
        codes = Counter(
            _code(code) for code, cell in zip(column.cells, values, strict=False) if not _is_zero(cell)
        )
        self._usual = max(codes, key=codes.__getitem__, default=_code(column.cells[0]))
        self._beside_values = set(codes)
        self._earlier: list[str] = []  # the last two cells that were kept

    def rejected(self, codes: Sequence[str], cells: Sequence[str]) -> Iterator[int]:
        """The rows that are marked bad."""
        doubted = {code for code in set(codes) if self._doubts(_code(code))}
        if not doubted:
            self._earlier += [cell for cell in cells[-200:] if cell is not NO_SAMPLE]
            del self._earlier[:-2]
            return
        for row, (code, cell) in enumerate(zip(codes, cells, strict=True)):
            if cell is not NO_SAMPLE and code in doubted and self._rejects(_code(code), cell):
                yield row
            elif cell is not NO_SAMPLE:
                self._earlier = [*self._earlier[-1:], cell]

    def _doubts(self, code: str) -> bool:
        if _BAD.match(code):
            return True
        if code == self._usual:
            return False
        suspect = self._of_position and code not in self._beside_values and _MAY_BE_BAD.fullmatch(code)
        return self._coded or bool(suspect or _UA_BAD.fullmatch(code))

    def _rejects(self, code: str, cell: str) -> bool:
        if _BAD.match(code) or _UA_BAD.fullmatch(code):
            return True
        if not self._coded:
            if not _is_zero(cell) and len(self._beside_values) < 1000:
                self._beside_values.add(code)
            return code not in self._beside_values and self._is_far_from_zero()
        if self._usual == "192" and code.isdecimal():  # OPC Classic
            return len(code) < 3 and int(code) < 64
        if switch_level(self._usual) == 1 or self._usual == "1":
            return switch_level(code) == 0 or code == "0"
        return _is_zero(cell) and not code.lower().startswith("good") and code != "192"

    def _is_far_from_zero(self) -> bool:
        """Whether the last step, taken three times over, would not have brought the position to 0."""
        try:
            earlier, last = (float(cell.replace(",", ".")) for cell in self._earlier)
        except ValueError:
            return False
        return last != 0 and (earlier - last) / last < 1 / 3


@lru_cache(maxsize=1024)
def _code(cell: str) -> str:
    """A spreadsheet may have made 192.0 of 192."""
    return re.sub(r"(?<=\d)[.,]0+$", "", cell.strip())


def _is_zero(cell: str) -> bool:
    return not cell.strip(" +-0.,")


def grades(column: Column) -> bool:
    codes = set(map(_code, set(column.cells)))
    if column.unit or len(codes) > 20 or any(re.fullmatch(r"[-+]?\d*[.,]\d+", code) for code in codes):
        return False
    titled = _QUALITY.search(column.words) or _STATUS.search(column.words)
    return bool(titled) or any(_BAD.match(code) or code.lower() in ("good", "192") for code in codes)


def quality_of(signal: Column, graded: Sequence[Column]) -> Column | None:
    """The one that bears the signal's name, or else the nearest that names nothing else, such as a workpiece."""

    def subject(column: Column) -> set[str]:
        return set(_GENERAL.sub("", _STATUS.sub("", _QUALITY.sub("", column.words))).split())

    def rank(column: Column) -> tuple[bool, bool, bool, int]:
        plain = not (_QUALITY.search(column.words) or any(map(_BAD.match, set(column.cells))))
        return not subject(column), plain, column.index < signal.index, abs(column.index - signal.index)

    own = set(signal.words.split())
    fitting = (
        column
        for column in graded
        if all(any(word.startswith(part) for word in own) or part.isdigit() for part in subject(column))
    )
    return min(fitting, key=rank, default=None)
