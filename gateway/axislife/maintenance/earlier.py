"""The life that a part used while nobody measured it: before monitoring began, or in reports that were lost.

It counts at a measured rate of wear. An average over all history would sink with every shutdown or light job, and
the part would grow younger. So the rate is the highest average up to any milestone of the history: 1, 2, 4 … weeks
for hours, and 8, 16, 31 … metres for travel. A milestone still ahead counts as if nothing more were to come.
"""

import bisect
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple
from weakref import WeakKeyDictionary

from axislife.ledger import FIRST_MOVES, MILESTONES, AxisRecord, Ledger
from axislife.maintenance.timeline import WearTimeline
from axislife.mechanics.rating import rate
from axislife.mechanics.wear import Wear
from axislife.plant import Axis, Part

_KILOMETRE_UM = MILESTONES["travel_um"][0]


class Unmeasured(NamedTuple):
    travel: float = 0.0
    used: float = 0.0  # a share of the part's life


class _Scale(NamedTuple):
    counter: str
    milestones: tuple[int, ...]
    unit: float  # counts for a second or a metre


_TIME = _Scale("elapsed_ms", MILESTONES["elapsed_ms"], 1e3)
_TRAVEL = _Scale("travel_um", MILESTONES["travel_um"], 1e6)
_FIRST_MOVES = _Scale("travel_um", FIRST_MOVES, 1e6)

Rates = list[float]  # for each second or metre: the share of each part's life, and last the travel

# A passed milestone stays as it is until the history is corrected, and finding them all costs more than the rest of
# a status. By axis: what the rates rest on, and for each scale the number of passed milestones and their rates.
_known: WeakKeyDictionary[Ledger, dict[str, tuple[object, dict[_Scale, tuple[int, Rates]]]]] = (
    WeakKeyDictionary()
)


class UnmeasuredWear:
    """`record` is given where the history ends in the present."""

    def __init__(self, ledger: Ledger, axis: Axis, history: WearTimeline, record: AxisRecord | None) -> None:
        self._ledger, self._axis, self._history, self._record = ledger, axis, history, record
        self._end = history.end.wear

    def of(self, part: Part) -> Unmeasured:
        """The part's earlier use, and the travel that is missing."""
        earlier = self._axis.table.earlier.of(part.name, part.role)
        missing = self._record.missing_um / 1e6 if self._record else 0.0
        if not (earlier.travel or earlier.hours or missing):
            return Unmeasured()
        place = [own.name for own in self._axis.parts].index(part.name)
        travel, used = missing, 0.0
        if missing:  # it may yet arrive, so it can fall in any case
            young = self._end.counters["travel_um"] < _KILOMETRE_UM
            used += missing * (self._so_far if young else self._by_kilometres)[place]
        if earlier.travel:
            travel += earlier.travel
            used += earlier.travel * self._by_metres[place]
        if earlier.hours:
            travel += earlier.hours * self.pace
            used += earlier.hours * self._by_seconds[place]
        return Unmeasured(travel, used)

    @property
    def pace(self) -> float:
        """Metres for each second that the node is switched on."""
        return self._by_seconds[-1]

    @property
    def is_provisional(self) -> bool:
        """Whether earlier travel counts at clearly less than the mean wear so far."""
        return self._end.counters["travel_um"] < _KILOMETRE_UM and any(
            counted < 0.97 * mean for counted, mean in zip(self._by_metres, self._so_far, strict=True)
        )

    @cached_property
    def _so_far(self) -> Rates:
        return self._rates(self._end, self._end.travel)

    @cached_property
    def _by_seconds(self) -> Rates:
        return self._highest(_TIME)

    @cached_property
    def _by_kilometres(self) -> Rates:
        return self._highest(_TRAVEL)

    @cached_property
    def _by_metres(self) -> Rates:
        if not self._end.travel:
            return self._so_far
        return list(map(max, self._highest(_FIRST_MOVES), self._by_kilometres))

    def _highest(self, scale: _Scale) -> Rates:
        passed = bisect.bisect_right(scale.milestones, self._end.counters[scale.counter])
        count, rates = self._remembered.get(scale, (-1, []))
        if count != passed:
            rates = [
                max(own) for own in zip(self._rates(Wear(), 0.0), *self._passed(scale, passed), strict=True)
            ]
            self._remembered[scale] = passed, rates
        if passed == len(scale.milestones):
            return rates
        return list(map(max, rates, self._rates_at(scale, scale.milestones[passed], self._end, True)))

    def _passed(self, scale: _Scale, count: int) -> Iterator[Rates]:
        place = None
        for milestone in scale.milestones[:count]:
            place = self._history.reaching(scale.counter, milestone, place)
            yield self._rates_at(scale, milestone, place.wear(), False)

    def _rates_at(self, scale: _Scale, milestone: int, wear: Wear, ahead: bool) -> Rates:
        """In the first moves, chance must not be held against a part for ever.

        So they are spread over one stroke more, and a shaft's turning before the axis got going is left out.
        """
        size = milestone / scale.unit
        if scale is _FIRST_MOVES:
            strokes = max(wear.counters["strokes"], ahead)
            size *= 1 + 1 / strokes if strokes else 1
            wear = Wear(wear.counters | {"elapsed_ms": 0}, wear.damage, wear.peaks)
        return self._rates(wear, size)

    def _rates(self, wear: Wear, size: float) -> Rates:
        if not size:
            return [0.0] * (len(self._axis.parts) + 1)
        return [*(rate(self._axis, part, wear).used / size for part in self._axis.parts), wear.travel / size]

    @cached_property
    def _remembered(self) -> dict[_Scale, tuple[int, Rates]]:
        if not self._record or self._ledger.history.is_noting_reads:
            return {}
        known, basis = _known.setdefault(self._ledger, {}), (self._axis, self._record.corrected)
        if self._axis.name not in known or known[self._axis.name][0] != basis:
            known[self._axis.name] = basis, {}
        return known[self._axis.name][1]
