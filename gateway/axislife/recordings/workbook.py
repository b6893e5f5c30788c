"""One sheet of an Excel workbook (.xlsx), as lines of tab-separated text."""

import datetime
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any, BinaryIO

from axislife.errors import UserError
from axislife.recordings.notes import quoted

MOST_SHARED_MB = 100  # unpacked, of the texts and styles, which are held in memory
MOST_ROWS, MOST_COLUMNS = 1_048_576, 2000
_BATCH = 2000


def is_workbook(file: BinaryIO) -> bool:
    try:
        with zipfile.ZipFile(file) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except Exception:  # a damaged archive fails in many ways, and is then refused as not being text
        return False
    finally:
        file.seek(0)


def sheet_text(file: BinaryIO, name: str, wanted: str | None) -> Iterator[bytes]:
    """A line's number is its row's. Formulas give the values that were saved with them."""
    import openpyxl

    try:
        with zipfile.ZipFile(file) as archive:
            shared = sum(part.file_size for part in archive.infolist() if "/worksheets/" not in part.filename)
        if shared > MOST_SHARED_MB * 1e6:
            raise UserError(f"{name} holds more than {MOST_SHARED_MB} MB beside its sheets: save it as CSV")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            rows = islice(_rows(_chosen(book.worksheets, name, wanted)), MOST_ROWS)
        while True:
            with warnings.catch_warnings(action="ignore"):
                lines = ["\t".join(map(_text, row[:MOST_COLUMNS])) + "\n" for row in islice(rows, _BATCH)]
            if not lines:
                return
            yield "".join(lines).encode(errors="replace")
    except UserError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise UserError(
            f"{name} is a damaged spreadsheet ({quoted(str(error))}): save it again, or as CSV"
        ) from None


def _rows(sheet: Any) -> Iterator[tuple[object, ...]]:
    sheet.reset_dimensions()  # some programs write a wrong size, which would cut rows off
    yield from sheet.iter_rows(values_only=True)


def _chosen(sheets: list[Any], name: str, wanted: str | None) -> Any:
    if wanted is not None:
        found = [sheet for sheet in sheets if sheet.title.casefold() == wanted.strip().casefold()]
        found = found or [sheet for number, sheet in enumerate(sheets, 1) if str(number) == wanted.strip()]
    else:  # a cover sheet or a summary has few rows of numbers
        sizes = [sum(map(_has_numbers, islice(_rows(sheet), 300))) for sheet in sheets]
        found = [sheet for sheet, size in zip(sheets, sizes, strict=True) if size > max(sizes) / 5] or sheets[
            :1
        ]
    if len(found) == 1:
        return found[0]
    cause = "has several sheets of numbers" if found else f"has no sheet {quoted(wanted or '')}"
    listed = ", ".join(quoted(sheet.title) for sheet in (found or sheets)[:60])
    raise UserError(f"{name} {cause}: give --sheet one of {listed}")


def _has_numbers(row: tuple[object, ...]) -> bool:
    return any(_text(cell).lstrip("-")[:1].isdigit() for cell in row[:MOST_COLUMNS])


def _text(value: object) -> str:
    if isinstance(value, float):
        text = f"{value:.15g}"
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # 1.234 could be a thousand
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat(timespec="milliseconds")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return "" if value is None else " ".join(str(value).replace('"', "''").split())
