"""The life that other parts of the same size would reach under an axis's measured loads.

A candidate is rated under the duty spectrum where there is one. Else only the sums are known that were counted
with the fitted part's moment factors, direction weights and preload. Where a candidate's differ, its loads are
then taken as the most that they can be, so its life is a lower bound.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from axislife.catalog import Catalog, Entry
from axislife.mechanics.limits import limits
from axislife.mechanics.misuse import wrong_loads
from axislife.mechanics.rating import rate
from axislife.mechanics.wear import Wear
from axislife.plant import Axis, Part
from axislife.plant.catalogued import Finder
from axislife.plant.fields import BadKey
from axislife.plant.maintenance import Alerts
from axislife.plant.part_tables import ARRANGEMENT, Actuator, Rated
from axislife.plant.parts import complete
from axislife_core.life import EXPONENT

# The first of the `wears`, as another description of the axis would have booked it; None if unknown.
Rebook = Callable[[Axis], Wear | None]


class Rating(NamedTuple):
    life: float  # of its weakest piece, in metres; infinite where it is unloaded
    static_safety: float | None
    bounded: bool  # its loads were raised to a bound
    load_share: float  # the highest mean load of a part that rolls, over its C
    problems: list[str]  # the limits that it passes

    def raises_alert(self, alerts: Alerts) -> bool:
        overloaded = self.static_safety is not None and self.static_safety <= alerts.overload.warning
        return overloaded or bool(self.problems) or self.load_share >= alerts.off_spec.load


class Candidate(NamedTuple):
    entry: Entry
    rating: Rating
    warnings: list[str]

    @property
    def life(self) -> float:
        return self.rating.life


def roles(axis: Axis) -> list[str]:
    """What can be ordered for the axis by its life."""
    if axis.table.actuator:
        return ["actuator"]
    return list(dict.fromkeys(part.role for part in axis.parts if part.has_life))


def fitted_size(axis: Axis, role: str) -> float | None:
    entry = axis.entries.get("guide" if role == "actuator" else role)
    return (entry.size_of("size") or None) if entry else None


def fitted_rating(axis: Axis, role: str, wears: Sequence[Wear]) -> Rating:
    """By the same measure as the candidates'."""
    return _rating(axis, axis, role, wears, None)


def candidates(
    axis: Axis, role: str, size: float, wears: Sequence[Wear], catalog: Catalog, rebook: Rebook | None = None
) -> Iterator[Candidate]:
    """The parts of this size and of the fitted part's kind and lead, each under the worst of `wears`."""
    kind = _kind(axis, role)
    lead = axis.screw.lead if axis.screw and role in ("screw", "actuator") else None
    finder = Finder(catalog, {})
    rebooked: dict[
        str, Wear | None
    ] = {}  # many parts differ only in their ratings, and so share a load model
    for entry in catalog.entries:
        if (entry.kind or kind) != kind or not entry.has(size=size, lead=lead):
            continue
        if role == "actuator" and axis.guide and not entry.has(blocks=axis.guide.blocks_per_rail):
            continue
        try:
            table = axis.table.model_copy(update=_in_place(axis, role, entry))
            other = complete(axis.name, table, finder)
        except BadKey:
            continue  # it lacks a rating that this arrangement needs
        if {part.name for part in other.parts} <= {part.name for part in axis.parts}:
            if rebook and other.model["id"] not in rebooked:
                rebooked[other.model["id"]] = rebook(other)
            rating = _rating(axis, other, role, wears, rebooked.get(other.model["id"]))
            own = [warning for warning in other.warnings if warning.startswith(f"{entry.model}:")]
            yield Candidate(entry, rating, own + [f"{entry.model}: {each}" for each in rating.problems])


def _kind(axis: Axis, role: str) -> str:
    if role == "actuator":
        return role
    part = next(part for part in axis.parts if part.role == role)
    return (part.entry and part.entry.kind) or getattr(part.table, "family", role.replace("_", "-"))


def _in_place(axis: Axis, role: str, entry: Entry) -> dict[str, Rated | Actuator]:
    """The plant file's tables for `entry`, arranged and preloaded as the fitted part is."""
    if role != "actuator":
        fitted = (
            axis.guide if role == "guide" else next(part.table for part in axis.parts if part.role == role)
        )
        assert fitted
        return {role: _arranged(fitted, ARRANGEMENT | {"lead", "b4", "b5"}, entry.label)}
    values = entry.values
    actuator = {"model": entry.label, "grade": values.get("grade"), "blocks": int(values.get("blocks", 1))}
    beside = {name: getattr(axis.table, name) for name in ("guide", "screw", "bearing")}
    tables = {name: _arranged(own, ARRANGEMENT) for name, own in beside.items() if own}
    return {role: Actuator.model_validate(actuator), **tables}


def _arranged(fitted: Rated, keys: set[str], model: str | None = None) -> Rated:
    kept = {key: getattr(fitted, key) for key in keys & fitted.model_fields_set}
    return type(fitted)(model=model).model_copy(update=kept)


def _rating(axis: Axis, other: Axis, role: str, wears: Sequence[Wear], rebooked: Wear | None) -> Rating:
    parts = [part for part in other.parts if role in (part.role, "actuator")]
    lives, safeties, shares, bounded = [math.inf], [], [0.0], False
    for part in parts:
        if rebooked:
            rated = [(rate(other, part, rebooked), _heavier(axis, part.name, wears))]
            peak_gain = 1.0
        else:
            peak_gain = _load_gain(axis, other, part)
            rated = [(rate(other, part, wear), peak_gain) for wear in wears]
            bounded = bounded or peak_gain > 1.0001
        for life, gain in rated:
            lives += [] if life.life is None else [life.life / gain ** EXPONENT[part.element]]
            safeties += [] if life.static_safety is None else [life.static_safety / peak_gain]
            shares += [] if part.element == "sliding" else [(life.mean_load or 0.0) * gain / part.C]
    problems = _problems(axis, other, parts, rebooked or wears[-1])
    return Rating(min(lives), min(safeties, default=None), bounded, max(shares), problems)


def _heavier(axis: Axis, name: str, wears: Sequence[Wear]) -> float:
    """The fitted part's highest mean load in any of `wears`, over that in the first."""
    part = next(part for part in axis.parts if part.name == name)
    lives = [rate(axis, part, wear) for wear in wears]
    return max(life.mean_load or 0.0 for life in lives) / lives[0].mean_load if lives[0].mean_load else 1.0


def _problems(axis: Axis, other: Axis, parts: list[Part], wear: Wear) -> list[str]:
    names = {part.name for part in parts}
    found = [f"{limit}." for limit in limits(other, wear.peaks, wear) if limit.passed and limit.part in names]
    if any(part.role == "guide" for part in parts):
        found += wrong_loads(other)
        strokes = wear.counters["strokes"]
        if strokes > 1 and axis.model["short_stroke"] <= wear.travel / strokes < other.model["short_stroke"]:
            found.append("the usual stroke is shorter than twice this block.")
    return found


def _load_gain(axis: Axis, other: Axis, part: Part) -> float:
    """The most by which the load on `part` of `other` can exceed the load that was counted."""
    if part.role != "guide":
        was, now = (
            next(
                spec
                for spec in (*model["thrust_parts"], *model.get("other_parts", ()))
                if spec["name"] == part.name
            )
            for model in (axis.model, other.model)
        )
        lever = _most([now.get("pitch_diameter", 1.0)], [was.get("pitch_diameter", 1.0)])
        return max(lever, _most([was.get("preload", 0.0)], [now.get("preload", 0.0)]))
    was, now = (_rules(each.model["guide"], part.name) for each in (axis, other))
    weights = _most(was["pressed"] + was["lifted"], now["pressed"] + now["lifted"])
    moments = _most(_moment_factors(was), _moment_factors(now)) * _most(was["lift"], now["lift"])
    return max(weights * moments, _most([was["preload"]], [now["preload"]]))


def _rules(guide: dict[str, Any], block: str) -> dict[str, Any]:
    own: dict[str, Any] = guide.get("own", {}).get(block, {})
    return guide | own


def _moment_factors(guide: dict[str, Any]) -> list[float]:
    return [
        guide["torque"],
        guide.get("torque_static", guide["torque"]),
        *(abs(k) for _, corners in guide["blocks"] for corner in corners for k in corner),
    ]


def _most(was: Sequence[float], now: Sequence[float]) -> float:
    return max([1.0, *(new / old for old, new in zip(was, now, strict=True) if old)])
