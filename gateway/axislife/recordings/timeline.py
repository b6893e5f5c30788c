"""Makes recorded times rise strictly: mends repeated stamps, stray stamps and clocks that start again."""

import operator
import statistics
from collections import deque
from collections.abc import Sequence
from itertools import groupby, islice, pairwise
from typing import NamedTuple

from axislife.errors import UserError
from axislife.recordings.notes import Notes
from axislife.recordings.rows import Rows

LOOK_AHEAD = 1000  # rows from which a clock is judged, unless the source is live
MOST_AT_ONE_STAMP = 100_000
_OFTEN = 20  # lines


class _Group(NamedTuple):
    """Consecutive rows with one stamp."""

    stamp: float
    lines: list[int]
    values: list[Sequence[float]]


class Timeline:
    """The result does not depend on how rows are batched. The last few rows wait for those that follow."""

    def __init__(self, notes: Notes, width: int) -> None:
        self._notes = notes
        self._width = width
        self._waiting: deque[_Group] = deque()
        self._stamp: float | None = None  # of the last row given out, as recorded
        self._time = 0.0  # of that row, as mended
        self._position = 0.0  # of that row
        self._shift = 0.0  # mended minus recorded
        self._shared_at = -_OFTEN  # the last line that shared its stamp
        self._coarse = False  # different rows often share one; then equal rows are a rest, and no copies
        self._steps: deque[float] = deque(maxlen=9)

    def add(self, rows: Rows) -> Rows:
        out = self._empty()
        count, times = len(rows.times), rows.times
        if count > 40 and all(map(operator.lt, times, islice(times, 1, None))):
            # Only the ends of a batch that is in order need a closer look.
            self._take(rows, 0, 10, out)
            if self._stamp == times[7]:
                self._waiting.clear()
                shift = self._shift
                out.times.extend([time + shift for time in times[8:-2]] if shift else times[8:-2])
                for column, values in zip(out.values, rows.values, strict=True):
                    column.extend(values[8:-2])
                self._steps.extend(b - a for a, b in pairwise(out.times[-10:]))
                self._stamp, self._time, self._position = times[-3], out.times[-1], out.values[0][-1]
                self._take(rows, count - 2, count, out)
            else:
                self._take(rows, 10, count, out)
        else:
            self._take(rows, 0, count, out)
        return out

    def finish(self) -> Rows:
        out = self._empty()
        while self._waiting:
            self._release(out)
        return out

    def _empty(self) -> Rows:
        return Rows((), [], [[] for _ in range(self._width)])

    def _take(self, rows: Rows, start: int, stop: int, out: Rows) -> None:
        waiting = self._waiting
        values = zip(*(column[start:stop] for column in rows.values), strict=True)
        for line, stamp, row in zip(rows.lines[start:stop], rows.times[start:stop], values, strict=True):
            if waiting and waiting[-1].stamp == stamp:
                waiting[-1].lines.append(line)
                waiting[-1].values.append(row)
                if len(waiting[-1].lines) > MOST_AT_ONE_STAMP:
                    raise _standing(waiting[-1])
            else:
                waiting.append(_Group(stamp, [line], [row]))
                if len(waiting) > 2:
                    self._release(out)

    def _release(self, out: Rows) -> None:
        group = self._waiting.popleft()
        stamp, last = group.stamp, self._stamp
        following = self._waiting[0].stamp if self._waiting else None
        rows = group.values
        alike, often = rows.count(rows[0]) == len(rows), group.lines[0] - self._shared_at < _OFTEN
        if len(rows) > 1:
            self._shared_at, self._coarse = group.lines[-1], often and (self._coarse or not alike)
        if alike and not self._coarse:
            rows = rows[:1]
        elif len(rows) > 1 and not often and self._has_room_for_one(stamp):
            for line in group.lines[1:]:
                self._notes.count("repeat a time stamp among regular rows and were skipped", line)
            between = (self._position + self._waiting[0].values[0][0]) / 2
            rows = [min(rows, key=lambda row: abs(row[0] - between))]
        if last is not None and following is not None and len(rows) == 1 and not last < stamp < following:
            later = self._waiting[-1].stamp
            # Would the clock be in order without this row? Then the stamp is wrong, and not the clock.
            if last < following and (stamp <= last or later > following or len(self._waiting) == 1):
                self._notes.count("are out of order in time and were skipped", group.lines[0])
                return
        ahead = following - stamp if following is not None and following > stamp else None
        if last is not None and stamp <= last:
            self._notes.count("step back in time; the recording was taken to run on there", group.lines[0])
            self._shift = self._time + (self._usual() or ahead or 1.0) - stamp
        times = [stamp + self._shift] if len(rows) == 1 else self._spread(group, ahead)
        for time, row in zip(times, rows, strict=True):
            if self._stamp is not None:
                self._steps.append(time - self._time)
            self._stamp, self._time, self._position = stamp, time, row[0]
            out.times.append(time)
            for column, value in zip(out.values, row, strict=True):
                column.append(value)

    def _has_room_for_one(self, stamp: float) -> bool:
        """Whether the rows before and after this stamp keep their pace if it has a single row."""
        usual, waiting = self._usual(), self._waiting
        if not usual or self._stamp is None or not waiting or any(len(group.lines) > 1 for group in waiting):
            return False
        steps = [*self._steps, stamp - self._stamp, waiting[0].stamp - stamp]
        return all(abs(step - usual) < 0.1 * usual for step in steps)

    def _usual(self) -> float | None:
        return statistics.median(self._steps) if self._steps else None

    def _spread(self, group: _Group, ahead: float | None) -> list[float]:
        """Times for rows that share a stamp: towards the next stamp, or back where that fits the pace better."""
        count, time, usual = len(group.lines), group.stamp + self._shift, self._usual()
        for line in group.lines[1:]:
            self._notes.count(
                "repeat a time stamp and were spaced evenly, which can distort the loads; --rate is exact "
                "for rows at a steady rate",
                line,
            )
        if ahead is None and usual is None:
            raise _standing(group)
        step = ahead / count if ahead else usual or 0.0
        if usual:
            behind = (time - self._time) / count
            if abs(behind - usual) < 0.25 * usual < abs(step - usual):
                return [time - behind * (count - 1 - row) for row in range(count)]
            if step > 2 * usual and behind <= 2 * usual and len(self._steps) > 2:
                step = usual  # a pause follows
        elif self._waiting and len(self._waiting[0].lines) > count:
            step *= count / len(self._waiting[0].lines)  # the recording began within this stamp
            time += (ahead or 0.0) - count * step
        return [time + step * row for row in range(count)]


def _standing(group: _Group) -> UserError:
    return UserError(
        f"line {group.lines[0]}: the time stands still for {len(group.lines):,} rows: "
        "give the rows a second with --rate, or name another column with --time"
    )


def refuse_newest_first(rows: Rows) -> None:
    stamps = [stamp for stamp, _ in groupby(rows.times[:LOOK_AHEAD])]
    if len(stamps) > 2 and sum(b < a for a, b in pairwise(stamps)) > 0.7 * (len(stamps) - 1):
        raise UserError(f"line {rows.lines[1]}: the time runs backwards: sort the rows with the oldest first")
