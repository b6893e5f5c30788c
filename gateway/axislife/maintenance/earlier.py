"""The life that a part used while nobody measured it: before monitoring began, or in reports that were lost.

It counts at a measured rate of wear. An average over all history would sink with every shutdown or light job, and
the part would grow younger. So the rate is the highest average up to any milestone of the history: 1, 2, 4 … weeks
for hours, and as many kilometres for travel. A milestone still ahead counts as if nothing more were to come.
"""

from functools import cached_property
from typing import NamedTuple

from axislife.ledger import MILESTONES
from axislife.maintenance.timeline import WearTimeline
from axislife.mechanics.rating import rate
from axislife.mechanics.wear import Wear
from axislife.plant import Axis, Part


class Unmeasured(NamedTuple):
    travel: float = 0.0
    used: float = 0.0  # a share of the part's life


class UnmeasuredWear:
    def __init__(self, axis: Axis, history: WearTimeline) -> None:
        self._axis = axis
        self._history = history

    def of(self, part: Part, missing: float) -> Unmeasured:
        """The part's earlier use, and `missing` metres more."""
        earlier = self._axis.table.earlier.of(part.name, part.role)
        travel, used = (earlier.travel or 0.0) + missing, 0.0
        if travel:
            used = travel * self._highest_rate(part, self._by_metres)
        if earlier.hours:
            travel += earlier.hours * self.pace
            used += earlier.hours * self._highest_rate(part, self._by_seconds)
        return Unmeasured(travel, used)

    @property
    def pace(self) -> float:
        """Metres for each second that the node is switched on."""
        return max(wear.travel / seconds for seconds, wear in self._by_seconds)

    def _highest_rate(self, part: Part, spans: list[tuple[float, Wear]]) -> float:
        return max((rate(self._axis, part, wear).used / size for size, wear in spans if size), default=0.0)

    @cached_property
    def _by_seconds(self) -> list[tuple[float, Wear]]:
        return [(count / 1000, wear) for count, wear in self._at_milestones("elapsed_ms")]

    @cached_property
    def _by_metres(self) -> list[tuple[float, Wear]]:
        wear = self._history.end.wear
        if wear.counters["travel_um"] < MILESTONES["travel_um"][0]:
            return [(wear.travel, wear)]  # the first few moves must not be held against the part for ever
        return [(count / 1e6, wear) for count, wear in self._at_milestones("travel_um")]

    def _at_milestones(self, counter: str) -> list[tuple[int, Wear]]:
        end = self._history.end.wear
        found: list[tuple[int, Wear]] = []
        for count in MILESTONES[counter]:
            if count >= end.counters[counter]:
                return [*found, (count, end)]
            found.append((count, self._history.reaching(counter, count).wear()))
        return found
