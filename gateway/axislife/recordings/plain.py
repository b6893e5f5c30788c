"""The quickest way through a batch of rows that hold nothing but numbers: a JSON parser reads them all in one go.

That makes no text of each cell, which is otherwise a quarter of the work of reading a recording.
"""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pydantic_core import from_json

# JSON that is no number has one of these.
_NO_NUMBER = '"[]{tfnNI'


class PlainColumn(Sequence[str]):
    """Cells whose `numbers` are known, if `mark` is their decimal mark. Their text is cut out only when it is read."""

    def __init__(self, numbers: list[float], mark: str, cells: Callable[[], list[str]]) -> None:
        self.numbers, self.mark = numbers, mark
        self._cut_out = cells

    @functools.cached_property
    def cells(self) -> list[str]:
        return self._cut_out()

    def __len__(self) -> int:
        return len(self.numbers)

    def __iter__(self) -> Iterator[str]:
        return iter(self.cells)

    def __getitem__(self, at: Any) -> Any:
        return self.cells[at]


def plain_columns(text: str, separator: str, width: int, wanted: Sequence[int]) -> list[PlainColumn] | None:
    """None unless every line has `width` numbers, written as JSON has them but for a decimal comma."""
    mark = "," if separator != "," and "," in text else "."
    if any(character in text for character in _NO_NUMBER) or (mark == "," and "." in text):
        return None
    listed = text if separator == "," else text.replace(",", ".").replace(separator, ",")
    marked = listed.replace("\n", ",null,")
    try:
        values = from_json(f"[{marked}0]")
    except ValueError:
        return None
    count = (len(marked) - len(listed)) // len("null,")
    if len(values) != count * (width + 1) + 1 or values[width :: width + 1] != [None] * count:
        return None

    def cells(index: int) -> list[str]:
        return text.replace("\n", separator).split(separator)[index:-1:width]

    return [PlainColumn(values[at : -1 : width + 1], mark, functools.partial(cells, at)) for at in wanted]
