"""An axis's wear at any past time, from a few of the ledger's checkpoints.

A stamp says when the gateway heard of the wear, and the node's elapsed time says how long the wear took.
Where the two disagree (a backlog, a clock that was held back), the wear is spread over the longer.
"""

import math
from functools import cached_property
from typing import NamedTuple

from axislife.ledger import RESOLUTION, AxisRecord, Checkpoint, Ledger
from axislife.mechanics.wear import Wear

# The longest that a node takes to hand over a backlog.
CATCH_UP = 3600.0
# A window starts at a checkpoint that is this near, which spares the arithmetic of interpolating.
_NEAR = 1800.0
_MOST_SEARCH_STEPS = 64


class WearAt(NamedTuple):
    time: float
    wear: Wear

    @classmethod
    def latest(cls, record: AxisRecord, now: float) -> "WearAt":
        return cls(now if record.reported is None else record.reported, record.wear)


class WearSpan(NamedTuple):
    """The wear of a span of time."""

    seconds: float
    wear: Wear


def elapsed(wear: Wear) -> float:
    """Seconds under watch, by the node's clock."""
    return wear.counters["elapsed_ms"] / 1000


def _is_backlog(before: WearAt, after: WearAt) -> bool:
    return elapsed(after.wear) - elapsed(before.wear) > after.time - before.time + RESOLUTION


class Place(NamedTuple):
    """A share of the way from one point to the next."""

    before: WearAt
    after: WearAt
    share: float

    @classmethod
    def at(cls, time: float, before: WearAt, after: WearAt) -> "Place":
        return cls(before, after, (time - before.time) / (after.time - before.time))

    def wear(self) -> Wear:
        start = self.before.wear
        return start + (self.after.wear - start).scaled(self.share) if self.share else start

    def counter(self, name: str) -> float:
        start = self.before.wear.counters[name]
        return start + (self.after.wear.counters[name] - start) * self.share

    def earliest(self) -> "Place":
        """The least that the axis can have travelled by then: the rest fits in afterwards, at its top speed."""
        travel = self.after.wear.travel - self.before.wear.travel
        if not self.share or travel <= 0:
            return self
        seconds = self.after.time - self.before.time
        reach = self.after.wear.peaks.get("speed", 0) / 1e6 * seconds / travel
        if reach < 0.99:  # a top speed below the mean speed is no bound
            return self._replace(share=0.0)
        return self._replace(share=max(0.0, min(self.share, 1 - reach * (1 - self.share))))


class WearTimeline:
    """Up to `end`. Nothing that the ledger learnt later has a say."""

    def __init__(self, ledger: Ledger, axis: str, end: WearAt) -> None:
        self._checkpoints = ledger.history
        self._axis = axis
        self.end = end

    @cached_property
    def start(self) -> float:
        """When the node began to count."""
        return min(self.first_start, self.end.time - elapsed(self.end.wear))

    @cached_property
    def first_start(self) -> float:
        """The same by the first report alone. Unlike `start`, it never moves."""
        first = self.after(-math.inf)
        return first.time - elapsed(first.wear)

    @property
    def origin(self) -> WearAt:
        return WearAt(self.start, Wear())

    def before(self, time: float) -> WearAt:
        """The last point at or before a time."""
        return self._known(self._checkpoints.before(self._axis, min(time, self.end.time))) or self.origin

    def after(self, time: float) -> WearAt:
        """The first point later than a time."""
        return self._known(self._checkpoints.after(self._axis, time)) or self.end

    def reaching(self, counter: str, count: int, earlier: Place | None = None) -> Place:
        """Where a counter first reached a count, which is above zero and at most that at the end.

        `earlier` is the place of a lower count, which shortens the search.
        """

        def share(before: WearAt, after: WearAt) -> float:
            start = before.wear.counters[counter]
            return (count - start) / (after.wear.counters[counter] - start)

        if earlier and earlier.after.wear.counters[counter] >= count:
            return earlier._replace(share=share(earlier.before, earlier.after))
        low, high = earlier.after if earlier else self.origin, self.end
        for step in range(_MOST_SEARCH_STEPS):
            # Interpolating finds a steady counter at once, and halving bounds the work for any other.
            time = low.time + (high.time - low.time) * (0.5 if step % 2 else share(low, high))
            before, after = self.before(time), self.after(time)
            if before.wear.counters[counter] >= count:
                high = before
            elif after.wear.counters[counter] < count:
                low = after
            else:
                return Place(before, after, share(before, after))
        return Place(low, high, share(low, high))

    def whole(self) -> WearSpan:
        return WearSpan(self.end.time - self.start, self.end.wear)

    def last(self, seconds: float) -> WearSpan:
        """The end of the history, or all of it where it is shorter."""
        time = self.end.time - seconds
        if time <= self.start:
            return self.whole()
        before, after = self._bracket(time)
        if before and after.time - before.time <= CATCH_UP and _is_backlog(before, after):
            time -= CATCH_UP  # out of the backlog's arrival, into the silence that it belongs to
            before, after = self._bracket(time)
        before = before or WearAt(min(self.start, time), Wear())
        near = before if time - before.time < after.time - time else after
        if abs(near.time - time) > _NEAR or _is_backlog(before, after):
            near = WearAt(time, Place.at(time, before, after).wear())
        wear = self.end.wear - near.wear
        return WearSpan(max(self.end.time - near.time, elapsed(wear)), wear)

    def wear_since(self, service: float) -> Wear:
        return self.end.wear - self._place(service).earliest().wear()

    def run_since(self, service: float) -> tuple[float, float]:
        """The metres and the node's seconds of `wear_since`, for much less work."""
        place, end = self._place(service), self.end.wear.counters
        return (
            (end["travel_um"] - place.earliest().counter("travel_um")) / 1e6,
            (end["elapsed_ms"] - place.counter("elapsed_ms")) / 1000,
        )

    def _place(self, service: float) -> Place:
        """Wear that may have come on either side of a service counts as after it, which is the safe side.

        It rests on the two checkpoints that the ledger keeps for the entry, so nothing later can move it.
        """
        if service >= self.end.time:
            return Place(self.end, self.end, 0.0)
        before = self._known(self._checkpoints.before(self._axis, service))
        following = self._checkpoints.after(self._axis, service)
        after = self._known(following) or self.end
        if not before:
            return Place(WearAt(service, Wear()), after, 0.0)
        seconds = after.time - before.time
        leapt = following and following.gap > seconds + RESOLUTION  # and the clock has been put right
        if seconds <= RESOLUTION or leapt or _is_backlog(before, after):
            return Place(before, after, 0.0)
        return Place.at(service, before, after)

    def _bracket(self, time: float) -> tuple[WearAt | None, WearAt]:
        """The points either side of a time. A silence ends only when its backlog is in."""
        before = self._known(self._checkpoints.before(self._axis, time))
        following = self._checkpoints.after(self._axis, time)
        after = self._known(following) or self.end
        if before and not (following and following.gap > RESOLUTION):
            return before, after
        settled = self.end
        if after.time + CATCH_UP < settled.time:
            settled = self._known(self._checkpoints.before(self._axis, after.time + CATCH_UP)) or after
        return before, settled if _is_backlog(after, settled) else after

    def _known(self, checkpoint: Checkpoint | None) -> WearAt | None:
        if checkpoint and checkpoint.time <= self.end.time:
            return WearAt(checkpoint.time, checkpoint.wear)
        return None
