"""The parts and the service log as CSV that a spreadsheet opens safely."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Final

from axislife.status.monitored import AxisStatus
from axislife.status.service import ServiceRecord

_FIGURES: Final = (
    "life_used",
    "life_km",
    "travel_km",
    "remaining_km",
    "remaining_h",
    "due",
    "due_earliest",
    "due_latest",
    "mean_load_N",
    "peak_load_N",
    "static_safety",
    "replaced",
)
_GREASE: Final = ("used", "due", "last", "remaining_km", "remaining_days")
_ENTRY: Final = (
    "id",
    "axis",
    "action",
    "part",
    "at",
    "who",
    "note",
    "key",
    "recorded",
    "undone",
    "undone_by",
)
# Where the list separator is a semicolon or a tab, those and line breaks begin a cell in spite of our quotes.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[ \"]*[=+\-@＝＋－＠])")  # noqa: RUF001


def as_text(text: str) -> str:
    """An apostrophe before whatever a spreadsheet could take for a formula."""
    return _FORMULA.sub(r"\1'", text)


def _sheet(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """With the byte-order mark that Excel needs to read UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(headings)
    for row in rows:
        writer.writerow(as_text(cell) if isinstance(cell, str) else cell for cell in row)
    return text.getvalue().encode("utf-8-sig")


def parts_sheet(statuses: Iterable[AxisStatus]) -> bytes:
    grease = [f"lubrication_{key}" for key in _GREASE]
    headings = ["axis", "machine", "part", "model", *_FIGURES, *grease, "grease_cc", "as_of", "warnings"]
    return _sheet(headings, (row for status in statuses for row in _part_rows(status)))


def _part_rows(status: AxisStatus) -> Iterator[list[object]]:
    for part in status["parts"]:
        yield [
            *(status["axis"], status["machine"], part["part"], part["ratings"]["model"]),
            *(part[key] for key in _FIGURES),
            *(part["lubrication"][key] for key in (*_GREASE, "grease_cc")),
            *(status["as_of"], " ".join(status["warnings"])),
        ]


def service_sheet(entries: Iterable[ServiceRecord]) -> bytes:
    return _sheet(_ENTRY, ([entry[key] for key in _ENTRY] for entry in entries))
