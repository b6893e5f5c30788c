"""Under which loads and ratings each piece of an axis's history counts, once its corrections are applied."""

import bisect
from collections.abc import Iterable
from typing import NamedTuple

from axislife.ledger.descriptions import Correction, Described
from axislife.mechanics.description import carried_over, rerated_parts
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
        self.dates = sorted({entry.at or 0.0 for entry in dates if entry.details.get("dated")})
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
        spec, source, decided = booked.spec, booked, booked
        capacities: dict[str, float] = {}
        replaced: dict[str, float] = {}  # no later word gives a part that came out other ratings
        current = True  # no change of the machine has come since
        for entry in self.entries:
            details = entry.details
            present = self._by_key[details["description"]]
            previous = self._by_key.get(details.get("previous", ""), decided)
            if booked.order > present.order:
                continue
            if entry.action == "upgrade":
                if booked.order <= previous.order:
                    spec = spec and carried_over(spec, previous.spec, present.spec)
                    decided = _upgraded(decided, previous, present)
                continue
            after = current if entry.at is None else _is_after(entry, booked, previous, time)
            then = previous if decided.order > previous.order else decided
            ended = {
                name: then.body["ratings"][name]["capacity"]
                for name in rerated_parts(then.body, present.body)
                if not after and entry.at is not None and name in details.get("parts", [name])
            }
            if entry.action == "replaced":
                replaced = ended | capacities | replaced
            if "parts" in details:
                continue
            if after:
                spec, source, capacities = present.spec, present, {}
            elif entry.at is None:
                spec = spec and carried_over(spec, decided.spec, present.spec)
            else:
                capacities = ended | capacities
                if source.order > previous.order:  # described ahead of the change
                    spec, source = previous.spec, previous
            decided, current = present, after
        return Period(booked, spec, capacities | replaced, decided)


def _is_after(entry: Correction, booked: Described, previous: Described, time: float) -> bool:
    at = entry.at or 0.0
    if entry.details.get("dated"):
        return time > at
    return booked.order > previous.order or time > at + _HANDOVER


def _upgraded(decided: Described, previous: Described, present: Described) -> Described:
    """An edit that was open before an upgrade stays open."""
    if decided.body == previous.body:
        return present
    return decided._replace(spec=decided.spec and carried_over(decided.spec, previous.spec, present.spec))
