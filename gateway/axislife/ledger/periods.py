"""Under which loads and ratings each piece of an axis's history counts, once its corrections are applied."""

import bisect
from collections.abc import Iterable
from typing import NamedTuple

from axislife.ledger.descriptions import Correction, Described
from axislife.mechanics.description import PartRating, carried_over, rerated_parts, with_corrected_c
from axislife.mechanics.spectrum import Spec

# After an edit, a node has this long to hand in what it counted before.
_HANDOVER = 3600.0


class Period(NamedTuple):
    booked: Described
    spec: Spec | None  # the load model that was true
    capacities: dict[str, float]  # of the parts whose ratings were not the present ones
    decided: Described  # the description that the latest word on this period was about


class Periods:
    """`descriptions` and `entries` are an axis's, oldest first."""

    def __init__(self, descriptions: list[Described], entries: Iterable[Correction]) -> None:
        self.descriptions = descriptions
        self._by_key = {each.key: each for each in descriptions}
        self.entries = [entry for entry in entries if entry.undone is None and "description" in entry.details]
        dates = [entry for entry in self.entries if entry.at is not None]
        # Where a long booking is split.
        self.dates = sorted(
            {(entry.at or 0.0) + _HANDOVER * (not entry.details.get("dated")) for entry in dates}
        )
        self._cuts = sorted({(entry.at or 0.0) + wait for entry in dates for wait in (0.0, _HANDOVER)})
        self._known: dict[tuple[str, int], Period] = {}

    @property
    def latest(self) -> Described:
        """The description of the latest entry, or without entries the newest."""
        return (
            self._by_key[self.entries[-1].details["description"]] if self.entries else self.descriptions[-1]
        )

    def at(self, model: str, time: float) -> Period:
        """For wear that was booked under a load model at a time. Like periods are one object."""
        alike = [each for each in self.descriptions if each.body["model"] == model]
        booked = next((each for each in reversed(alike) if each.since < time), alike[0])
        place = booked.key, bisect.bisect_left(self._cuts, time)
        if place not in self._known:
            period = self.of(booked, time)
            self._known[place] = next((known for known in self._known.values() if known == period), period)
        return self._known[place]

    def of(self, booked: Described, time: float) -> Period:
        period = _Rating(booked)
        for entry in self.entries:
            present = self._by_key[entry.details["description"]]
            previous = self._by_key.get(entry.details.get("previous", ""), period.decided)
            if booked.order > present.order:
                continue
            if entry.action == "upgrade":
                period.upgrade(previous, present)
            elif entry.at is None:
                period.correct(present)
            else:
                period.change(entry, previous, present, _is_after(entry, booked, previous, time))
        capacities = {name: rating["capacity"] for name, rating in (period.ended | period.replaced).items()}
        return Period(booked, period.spec, capacities, period.decided)


class _Rating:
    """How one piece of history is rated, as the entries are applied in turn."""

    def __init__(self, booked: Described) -> None:
        self.spec, self.decided = booked.spec, booked
        self.ended: dict[str, PartRating] = {}  # the ratings that a change of the machine has ended
        self.replaced: dict[
            str, PartRating
        ] = {}  # and those that a replacement has; no later date moves these
        self._booked = self._source = booked
        self._fitted: set[str] = (
            set()
        )  # parts that were in the machine before the rest of their edit was decided
        self._current = True  # the machine has not changed since

    def upgrade(self, previous: Described, present: Described) -> None:
        """An edit that was open before an upgrade stays open."""
        if self._booked.order <= previous.order:
            self.spec = self.spec and carried_over(self.spec, previous.spec, present.spec)
            spec = self.decided.spec and carried_over(self.decided.spec, previous.spec, present.spec)
            self.decided = present if self.decided.body == previous.body else self.decided._replace(spec=spec)

    def correct(self, present: Described) -> None:
        """Before a change of the machine, only what that change left alone is corrected."""
        if self._current:
            self.spec, self._source = present.spec, present
        else:
            self.spec = self.spec and carried_over(self.spec, self.decided.spec, present.spec)
        for ratings in (self.ended, self.replaced):
            for name, own in ratings.items():
                ratings[name] = with_corrected_c(own, name, self.decided.body, present.body)
        self.decided = present

    def change(self, entry: Correction, previous: Described, present: Described, after: bool) -> None:
        then = previous if self.decided.order > previous.order else self.decided
        parts = entry.details.get("parts")
        ended = {
            name: self.ended.get(name, then.body["ratings"][name])
            for name in rerated_parts(then.body, present.body)
            if name not in self._fitted and (parts is None or name in parts)
        }
        if entry.action == "replaced" and not after:
            self.replaced = ended | self.replaced
        if parts is not None:
            self._fitted.update(parts if after else ())
            return
        if after:
            self.spec, self._source, self.ended = present.spec, present, {}
        else:
            self.ended |= ended
            if self._source.order > previous.order:  # described ahead of the change
                self.spec, self._source = previous.spec, previous
        self.decided, self._current, self._fitted = present, after, set()


def _is_after(entry: Correction, booked: Described, previous: Described, time: float) -> bool:
    at = entry.at or 0.0
    if entry.details.get("dated"):
        return time > at
    return booked.order > previous.order or time > at + _HANDOVER
