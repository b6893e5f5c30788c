"""An axis's wear at any past time, from a few of the ledger's checkpoints.

A stamp says when the gateway heard of the wear, and the node's elapsed time says how long the wear took.
Where the two disagree (a backlog, a clock that was held back), the wear is spread over the longer.
"""

import math
from functools import cached_property
from typing import NamedTuple

from axislife.ledger import AxisRecord, Checkpoint, Ledger
from axislife.mechanics.wear import Wear

# Nothing is interpolated between checkpoints that are closer than this.
RESOLUTION = 900.0
# The longest that a node takes to hand over a backlog.
CATCH_UP = 3600.0


class Point(NamedTuple):
    time: float
    wear: Wear

    @classmethod
    def latest(cls, record: AxisRecord, now: float) -> "Point":
        return cls(now if record.reported is None else record.reported, record.wear)


class Stretch(NamedTuple):
    """The wear of a span of time."""

    seconds: float
    wear: Wear


def elapsed(wear: Wear) -> float:
    """Seconds under watch, by the node's clock."""
    return wear.counters["elapsed_ms"] / 1000


def _is_backlog(before: Point, after: Point) -> bool:
    return elapsed(after.wear) - elapsed(before.wear) > after.time - before.time + RESOLUTION


def _between(before: Point, after: Point, time: float) -> Wear:
    return before.wear + (after.wear - before.wear).scaled((time - before.time) / (after.time - before.time))


class History:
    """Up to `end`. Nothing that the ledger learnt later has a say."""

    def __init__(self, ledger: Ledger, axis: str, end: Point) -> None:
        self._checkpoints = ledger.history
        self._axis = axis
        self.end = end

    @cached_property
    def start(self) -> float:
        """When the node began to count."""
        first = self._known(self._checkpoints.after(self._axis, -math.inf)) or self.end
        return min(first.time - elapsed(first.wear), self.end.time - elapsed(self.end.wear))

    def whole(self) -> Stretch:
        return Stretch(self.end.time - self.start, self.end.wear)

    def last(self, seconds: float) -> Stretch:
        """The end of the history, or all of it where it is shorter."""
        time = self.end.time - seconds
        if time <= self.start:
            return self.whole()
        before, after = self._bracket(time)
        if before and after.time - before.time <= RESOLUTION and _is_backlog(before, after):
            time -= CATCH_UP  # out of the backlog's arrival, into the silence that it belongs to
            before, after = self._bracket(time)
        before = before or Point(min(self.start, time), Wear())
        close = after.time - before.time <= RESOLUTION
        wear = self.end.wear - (before.wear if close else _between(before, after, time))
        return Stretch(max(seconds, elapsed(wear)), wear)

    def before(self, time: float) -> Wear:
        """The wear up to a service. What may have come either side of it counts as after: the safe side."""
        if time >= self.end.time:
            return self.end.wear
        before, after = self._bracket(time)
        if not before:
            return Wear()
        if after.time - before.time <= RESOLUTION or _is_backlog(before, after):
            return before.wear
        return _between(before, after, time)

    def _bracket(self, time: float) -> tuple[Point | None, Point]:
        """The points either side of a time. A silence ends only when its backlog is in."""
        before = self._known(self._checkpoints.before(self._axis, time))
        after = self._known(self._checkpoints.after(self._axis, time)) or self.end
        if before and after.time - before.time <= RESOLUTION:
            return before, after
        settled = self.end
        if after.time + CATCH_UP < settled.time:
            settled = self._known(self._checkpoints.before(self._axis, after.time + CATCH_UP)) or after
        return before, settled if _is_backlog(after, settled) else after

    def _known(self, checkpoint: Checkpoint | None) -> Point | None:
        return (
            Point(checkpoint.time, checkpoint.wear)
            if checkpoint and checkpoint.time <= self.end.time
            else None
        )
