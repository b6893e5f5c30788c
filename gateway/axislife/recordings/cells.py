"""Parts a line into cells, and tells what kind of value a cell holds."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from axislife.recordings.numbers import is_missing, split_number, switch_level
from axislife.recordings.times import is_date, is_stamp

SPACES = " "  # as a separator: any run of white space

_SPREADSHEET_ERROR = re.compile(r"\s*(#[A-Z/0]+[!?]|#N/?[AV]|#{3,}(?=[,;\t].*\d))")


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


def is_comment(line: str) -> bool:
    return line.lstrip().startswith("#") and not _SPREADSHEET_ERROR.match(line)


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> str:
    """One of number, stamp, date, switch, text and missing."""
    if is_missing(cell):
        return "missing"
    if is_date(cell):
        return "date"
    if split_number(cell):
        return "number"
    if is_stamp(cell):
        return "stamp"
    return "text" if switch_level(cell) is None else "switch"


def usual_kind(cells: Sequence[str]) -> str:
    found = Counter(kind for kind in map(kind_of, cells) if kind != "missing")
    return found.most_common(1)[0][0] if found else "missing"
