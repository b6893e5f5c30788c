"""Leaves out rows that came before, as where exports overlap: the time steps back, to the same positions."""

from bisect import bisect_left, bisect_right

from axislife.recordings.notes import Notes
from axislife.recordings.rows import Rows

REPEATED = "repeat earlier rows, as where exports overlap, and were skipped"

_REMEMBERED = 60_000  # rows; half are the newest, and the others are thinned out evenly
_PROOF = 5000  # rows that agree, where the axis stands still


class Overlaps:
    """A clock that is not `dated` and starts again from its first value begins another run, however like the last."""

    def __init__(self, notes: Notes, dated: bool) -> None:
        self._notes, self._dated = notes, dated
        self._stamps: list[float] = []  # in order
        self._positions: list[float] = []
        self._thinned = 0  # how many of those are all that is left of their time
        self._stride = 8
        self._doubted: list[tuple[float, ...]] = []  # the line, stamp and values of rows that may be repeats
        self._agreed: list[float] = []  # their positions, where they were found among the earlier ones
        self._proven = False

    def of(self, rows: Rows, final: bool = False) -> Rows:
        times, known = rows.times, self._stamps
        busy = self._doubted or self._proven or (known and times and times[0] < known[-1])
        if not busy and times == sorted(times):
            self._remember(times, rows.values[0])
            return rows
        kept: list[tuple[float, ...]] = []
        for row in zip(rows.lines, times, *rows.values, strict=True):
            kept += self._take(row)
        if final:
            kept += self._settle(len(self._agreed) > 1)
        lines, stamps, *values = (
            map(list, zip(*kept, strict=True)) if kept else [[], []] + [[]] * len(rows.values)
        )
        return Rows(list(map(int, lines)), stamps, values)

    def _take(self, row: tuple[float, ...]) -> list[tuple[float, ...]]:
        stamps, (_, stamp, position, *_) = self._stamps, row
        behind = bool(self._doubted) or self._proven
        if not stamps or stamp > stamps[-1] or (stamp == stamps[-1] and not behind):
            released = self._settle(len(self._agreed) > 1)
            self._remember([stamp], [position])
            return [*released, row]
        first, last = bisect_left(stamps, stamp), bisect_right(stamps, stamp)
        found = position in self._positions[first:last]
        again = not (behind or self._dated or stamp > 1e6) and stamp <= stamps[0]
        # Among the thinned rows this one may be missing, even where others have its stamp.
        around = self._positions[max(0, first - 1) : last + 1]
        possible = first == last or min(around) < position < max(around)
        unknown = 0 < first <= self._thinned and possible and len(self._doubted) < _PROOF + self._stride
        if again or not (found or unknown):
            released = self._settle(stamp == stamps[-1] and len(self._agreed) > 1)
            self._remember([stamp], [position])
            return [*released, row]
        self._doubted.append(row)
        if found:
            self._agreed.append(position)
            if self._proven or len(self._agreed) >= _PROOF or len(set(self._agreed[-20:])) > 10:
                self._settle(True)
                self._proven = True
        return []

    def _settle(self, repeats: bool) -> list[tuple[float, ...]]:
        """Drops the doubted rows, or gives them out."""
        rows, self._doubted, self._agreed = self._doubted, [], []
        repeats, self._proven = repeats or self._proven, False
        for row in rows:
            if repeats:
                self._notes.count(REPEATED, int(row[0]))
            else:
                self._remember([row[1]], [row[2]])
        return [] if repeats else rows

    def _remember(self, stamps: list[float], positions: list[float]) -> None:
        if stamps and self._stamps and stamps[0] < self._stamps[-1]:  # the clock was set back
            keep = bisect_left(self._stamps, stamps[0])
            del self._stamps[keep:], self._positions[keep:]
            self._thinned = min(self._thinned, keep)
        self._stamps += stamps
        self._positions += positions
        if (old := len(self._stamps) - _REMEMBERED // 2) > self._thinned + _REMEMBERED // 4:
            halve = self._thinned > _REMEMBERED // 2
            for column in (self._stamps, self._positions):
                column[:old] = (
                    column[: self._thinned : 1 + halve] + column[self._thinned : old : self._stride]
                )
            self._thinned, self._stride = len(self._stamps) - _REMEMBERED // 2, self._stride << halve
