"""Totals summed over epochs and load models, exactly. The ledger stores this form."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from operator import add, sub
from typing import Any, NamedTuple

from axislife_core.reporting.totals import COUNTERS, Totals


class PartDamage(NamedTuple):
    element: str
    travel_um: int
    corners: list[int]  # Σ P^p·Δs
    capacity: float | None  # that the part had at the time, where that is not its present one


@dataclass(frozen=True)
class Wear:
    """`counters` has the names in `COUNTERS`.

    `damage` maps "part/element/corners" to [travel_um, Σ P^p·Δs of each corner]. Sums taken under another
    exponent or arrangement have another key, so they never mix. Sums from before a change of the ratings have
    "/capacity" added: the Σ P^p·Δs that would have ended the part's life, as it was rated then.
    `peaks` maps each part to its highest static load in mN, and "speed" to the highest speed in µm/s.
    `condition` has the signed sums of the measured condition.
    """

    counters: dict[str, int] = field(default_factory=lambda: dict.fromkeys(COUNTERS, 0))
    damage: dict[str, list[int]] = field(default_factory=dict)
    peaks: dict[str, int] = field(default_factory=dict)
    condition: dict[str, int] = field(default_factory=dict)

    @classmethod
    def of(cls, totals: Totals) -> "Wear":
        return cls.of_totals(totals.to_dict())

    @classmethod
    def of_totals(cls, totals: Mapping[str, Any]) -> "Wear":
        """From the totals as a report carries them."""
        parts, travel = totals["parts"].items(), totals["travel_um"]
        return cls(
            {name: totals[name] for name in COUNTERS},
            {
                f"{name}/{part['element']}/{len(part['sums'])}": [travel, *part["sums"]]
                for name, part in parts
            },
            {name: part["peak_mN"] for name, part in parts} | {"speed": totals["peak_speed_um_s"]},
            totals.get("condition", {}),
        )

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Wear":
        return cls(data["counters"], data["damage"], data["peaks"], data.get("condition", {}))

    def to_dict(self) -> dict[str, Any]:
        data = {"counters": self.counters, "damage": self.damage, "peaks": self.peaks}
        return data | {"condition": self.condition} if self.condition else data

    @property
    def travel(self) -> float:
        """In metres."""
        return self.counters["travel_um"] / 1e6

    @property
    def short_share(self) -> float:
        """The share of the strokes that were shorter than twice the block."""
        strokes = self.counters["strokes"]
        return self.counters["short_strokes"] / strokes if strokes > 0 else 0.0

    @cached_property
    def by_part(self) -> dict[str, list[PartDamage]]:
        """For each part, each of its keys that has travel."""
        found: dict[str, list[PartDamage]] = {}
        for key, (travel, *corners) in self.damage.items():
            if travel > 0:
                name, element, _, *rating = key.split("/")
                found.setdefault(name, []).append(
                    PartDamage(element, travel, corners, float(rating[0]) if rating else None)
                )
        return found

    def __add__(self, other: "Wear") -> "Wear":
        peaks = self.peaks | {name: max(peak, self.peaks.get(name, 0)) for name, peak in other.peaks.items()}
        return self._combine(other, 1, peaks)

    def __sub__(self, earlier: "Wear") -> "Wear":
        """The wear since `earlier`. Peaks cannot be taken apart, so they stay."""
        return self._combine(earlier, -1, self.peaks)

    def scaled(self, share: float) -> "Wear":
        """A share of this wear, at the same loads."""
        top, bottom = share.as_integer_ratio()
        return Wear(
            {name: count * top // bottom for name, count in self.counters.items()},
            {key: [total * top // bottom for total in sums] for key, sums in self.damage.items()},
            self.peaks,
            {name: total * top // bottom for name, total in self.condition.items()},
        )

    def _combine(self, other: "Wear", sign: int, peaks: dict[str, int]) -> "Wear":
        damage = dict(self.damage)
        for key, sums in other.damage.items():
            own = damage.get(key) or [0] * len(sums)
            damage[key] = [mine + sign * theirs for mine, theirs in zip(own, sums, strict=True)]
        counters = {name: count + sign * other.counters[name] for name, count in self.counters.items()}
        return Wear(counters, damage, peaks, summed(self.condition, other.condition, sign))


def summed(sums: dict[str, int], others: dict[str, int], sign: int) -> dict[str, int]:
    """Name by name. A name that one of them lacks counts as 0 there."""
    if list(sums) == list(others):  # as they mostly are, and much quicker
        return dict(zip(sums, map(add if sign > 0 else sub, sums.values(), others.values()), strict=True))
    return sums | {name: sums.get(name, 0) + sign * total for name, total in others.items()}
