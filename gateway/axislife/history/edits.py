"""An axis's present description beside those that its history was booked under."""

import math
from functools import cached_property

from axislife.ledger import Action, Correction, Described, Details, Ledger, Periods
from axislife.mechanics.description import edited_keys, rerated_parts, same_loads
from axislife.mechanics.wear import Wear
from axislife.plant import Axis

# A description under which nothing moved matters only if a standing load came this near to a part's C0.
_NOTABLE_SHARE_OF_C0 = 0.4


def differ(one: Described, other: Described) -> bool:
    """Whether the same motion would use up another share of some life."""
    return not same_loads(one.spec, other.spec) or bool(rerated_parts(one.body, other.body))


class Edits:
    """Reads the ledger, and writes nothing. The ledger need not have seen the present description."""

    def __init__(self, ledger: Ledger, axis: Axis, now: float) -> None:
        self.ledger, self.axis, self.now = ledger, axis, now
        self.descriptions = ledger.descriptions.of_axis(axis.name, axis, now)
        self.entries = ledger.corrections.of_axis(axis.name)
        self.periods = Periods(self.descriptions, self.entries)
        self.present = self.descriptions[-1]

    @cached_property
    def travel_um(self) -> dict[str, int]:
        """By the key of each description that anything was booked under: the travel of the epochs that it had."""
        found: dict[str, int] = {}
        for model, first, last, um in self.ledger.epochs.uses(self.axis.name):
            alike = [each for each in self.descriptions if each.body["model"] == model]
            starts = [-math.inf, *(each.since for each in alike[1:]), math.inf]
            for each, start, end in zip(alike, starts, starts[1:], strict=False):
                if first <= end and last > start:
                    found[each.key] = found.get(each.key, 0) + um
        return found

    @cached_property
    def undecided(self) -> list[Described]:
        """The descriptions, oldest first, that some history still counts under, and that nobody has spoken of."""
        decided = [
            (each, self.periods.of(each, self.now).decided)
            for each in self.descriptions
            if each.key in self.travel_um
        ]
        return [word for each, word in decided if differ(word, self.present) and self._matters(each)]

    def _matters(self, booked: Described) -> bool:
        if self.travel_um[booked.key]:
            return True
        epochs = self.ledger.epochs.of_axis(self.axis.name)
        peaks = sum((epoch.wear for epoch in epochs if epoch.model == booked.body["model"]), Wear()).peaks
        return any(
            part.C0 and peaks.get(part.name, 0) / 1000 > _NOTABLE_SHARE_OF_C0 * part.C0
            for part in self.axis.parts
        )

    @cached_property
    def previous(self) -> Described | None:
        """The last description before the present one that differs from it, and that ever counted."""
        details = [entry.details for entry in self.periods.entries]
        declared = {each["description"] for each in details}
        outdated = {
            entry.details.get("previous") for entry in self.periods.entries if entry.action == "upgrade"
        }
        counted = [
            each
            for each in self.descriptions
            if each.key not in outdated
            and (each.key in declared or (each.key in self.travel_um and self._matters(each)))
        ]
        return next((each for each in reversed(counted) if differ(each, self.present)), None)

    @property
    def since(self) -> float:
        """When the ledger first saw the machine described as it is now."""
        order = self.previous.order if self.previous else -math.inf
        return min(
            each.since for each in self.descriptions if each.order > order and not differ(each, self.present)
        )

    @cached_property
    def keys(self) -> list[str]:
        """What was edited, as keys of the plant file. None are known of a description from format 1."""
        olds = self.undecided or filter(None, [self.previous])
        return list(dict.fromkeys(key for old in olds for key in edited_keys(old.body, self.present.body)))

    def entry(self, action: Action, at: float | None = None, more: Details | None = None) -> Correction:
        """One that declares the present description true; it is not stored yet."""
        details: Details = {"description": self.present.key, "edited": self.keys, "dated": at is not None}
        if self.previous:
            details["previous"] = self.previous.key
        if action == "changed" and at is None:
            at = self.since
        details.update(more or {})
        return Correction(self.axis.name, action, self.now, details, at)
