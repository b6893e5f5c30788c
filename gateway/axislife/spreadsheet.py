"""CSV that a spreadsheet opens safely."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal

# Where the list separator is a semicolon or a tab, those and line breaks begin a cell in spite of our quotes.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[ \"]*[=+\-@＝＋－＠])")  # noqa: RUF001
_ROWS_A_CHUNK = 500


def as_text(text: str) -> str:
    """An apostrophe before whatever a spreadsheet could take for a formula."""
    return _FORMULA.sub(r"\1'", text)


def csv_chunks(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[bytes]:
    """With the byte-order mark that Excel needs to read UTF-8. `rows` is read as the chunks are taken."""
    yield _lines([headings]).encode("utf-8-sig")
    rest = iter(rows)
    while lines := _lines(itertools.islice(rest, _ROWS_A_CHUNK)):
        yield lines.encode()


def _cell(value: object) -> object:
    if isinstance(value, float) and not 1e-4 <= abs(value) < 1e16:
        return f"{Decimal(repr(value)):f}"  # the same digits without an exponent
    return as_text(value) if isinstance(value, str) else value


def _lines(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    return text.getvalue()
