"""LinuxCNC's sampler numbers the samples that it keeps. Only its `overruns` pin tells of those that it lost."""

import re
from collections.abc import Sequence

from axislife.recordings import names
from axislife.recordings.cells import SPACES
from axislife.recordings.choices import Choices
from axislife.recordings.columns import find
from axislife.recordings.layout import Column, Layout
from axislife.recordings.notes import Notes

LOST = "follow a place where halsampler lost samples, so some motion is missed"

_TITLE = re.compile(r"\boverruns?\b|\b(lost|dropped|missed) samples\b")
_MOST = 10**8  # a larger rise is a counter that was set


def overrun_column(choices: Choices, layout: Layout, taken: Sequence[int]) -> Column | None:
    """The one that is named so. Without a header, the last column that only counts upwards may be it."""
    if choices.overruns is not None:
        return find(choices.overruns, layout.columns, "--overruns")
    free = [column for column in layout.columns if column.index not in taken]
    if layout.separator != SPACES or any(column.title for column in free):
        return next((column for column in free if _TITLE.search(names.words(column.title))), None)
    for column in reversed(free):
        if all(cell.isdecimal() and len(cell) < 11 for cell in column.cells):
            counts = list(map(int, column.cells))
            if counts == sorted(counts) and len(set(counts)) <= 1 + len(counts) // 10:
                return column
    return None


class Overruns:
    """A column that is not `sure` may count something else. Its rise holds only where the position leaps too."""

    def __init__(self, sure: bool, notes: Notes) -> None:
        self._sure, self._notes = sure, notes
        self._cell = ""
        self._recent: list[float | None] = [None] * 3  # positions
        self._lost = 0

    def numbered(
        self,
        numbers: Sequence[float | None],
        cells: Sequence[str],
        positions: list[float | None],
        lines: Sequence[int],
    ) -> Sequence[float | None]:
        """The rows' numbers as if no sample had been lost."""
        recent = self._recent + positions
        self._recent = recent[-3:]
        if cells.count(self._cell) == len(cells) and not self._lost:
            return numbers
        shifted = []
        for row, (number, cell) in enumerate(zip(numbers, cells, strict=True)):
            if cell != self._cell and cell.strip().isdecimal() and len(cell) < 20:
                rise, self._cell = int(cell) - int(self._cell or cell), cell
                if 0 < rise < _MOST and (self._sure or _leaps(recent[row : row + 4])):
                    self._lost += rise
                    self._notes.count(LOST, lines[row], cell)
            shifted.append(None if number is None else number + self._lost)
        return shifted


def _leaps(positions: list[float | None]) -> bool:
    """Whether the last step is unlike the two before it."""
    if None in positions:
        return False
    a, b, c, d = (position or 0.0 for position in positions)
    older, old, new = b - a, c - b, d - c
    return abs(new - old) > 0.5 * abs(old) + 4 * abs(old - older) and bool(old or abs(new) > 0.02)
