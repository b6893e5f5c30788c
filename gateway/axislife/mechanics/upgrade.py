"""The life that other parts of the same size would reach under an axis's measured loads.

The sums were counted with the fitted part's moment factors, direction weights and preload. Where a candidate's
differ, its loads are taken as the most that they can be, so its life is a lower bound.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from axislife.catalog import Catalog, Entry
from axislife.mechanics.limits import Limit, limits
from axislife.mechanics.rating import rate
from axislife.mechanics.wear import Wear
from axislife.plant import Axis, Part
from axislife.plant.catalogued import Finder
from axislife.plant.fields import BadKey
from axislife.plant.part_tables import ARRANGEMENT, Actuator, Rated
from axislife.plant.parts import complete
from axislife_core.life import EXPONENT


class Candidate(NamedTuple):
    entry: Entry
    life: float  # of its weakest piece, in metres; infinite where it is unloaded
    static_safety: float | None
    bounded: bool  # its loads were raised to a bound
    warnings: list[str]


def roles(axis: Axis) -> list[str]:
    """What can be ordered for the axis."""
    return ["actuator"] if axis.table.actuator else list(dict.fromkeys(part.role for part in axis.parts))


def fitted_size(axis: Axis, role: str) -> float | None:
    entry = axis.entries.get("guide" if role == "actuator" else role)
    return (entry.size_of("size") or None) if entry else None


def least_life(axis: Axis, role: str, wears: Sequence[Wear]) -> float:
    """The fitted part's life, by the same measure as the candidates'."""
    return _rated(axis, axis, role, wears)[0]


def candidates(
    axis: Axis, role: str, size: float, wears: Sequence[Wear], catalog: Catalog
) -> Iterator[Candidate]:
    """The parts of this size and of the fitted part's kind and lead, each under the worst of `wears`."""
    kind = axis.guide.family if role == "guide" and axis.guide else role
    lead = axis.screw.lead if axis.screw and role in ("screw", "actuator") else None
    finder = Finder(catalog, {})
    for entry in catalog.entries:
        if (entry.kind or role) != kind or not entry.has(size=size, lead=lead):
            continue
        if role == "actuator" and axis.guide and not entry.has(blocks=axis.guide.blocks_per_rail):
            continue
        try:
            table = axis.table.model_copy(update=_in_place(axis, role, entry))
            other = complete(axis.name, table, finder)
        except BadKey:
            continue  # it lacks a rating that this arrangement needs
        if {part.name for part in other.parts} <= {part.name for part in axis.parts}:
            own = [warning for warning in other.warnings if warning.startswith(f"{entry.model}:")]
            own += [f"{entry.model}: {limit}." for limit in _passed(other, role, wears[-1])]
            yield Candidate(entry, *_rated(axis, other, role, wears), own)


def _in_place(axis: Axis, role: str, entry: Entry) -> dict[str, Rated | Actuator]:
    """The plant file's tables for `entry`, arranged and preloaded as the fitted part is."""
    if role != "actuator":
        return {role: _arranged(getattr(axis, role), ARRANGEMENT | {"lead"}, entry.label)}
    values = entry.values
    actuator = {"model": entry.label, "grade": values.get("grade"), "blocks": int(values.get("blocks", 1))}
    beside = {name: getattr(axis.table, name) for name in ("guide", "screw", "bearing")}
    tables = {name: _arranged(own, ARRANGEMENT) for name, own in beside.items() if own}
    return {role: Actuator.model_validate(actuator), **tables}


def _arranged(fitted: Rated, keys: set[str], model: str | None = None) -> Rated:
    kept = {key: getattr(fitted, key) for key in keys & fitted.model_fields_set}
    return type(fitted)(model=model).model_copy(update=kept)


def _passed(other: Axis, role: str, wear: Wear) -> list[Limit]:
    names = {part.name for part in other.parts if role in (part.role, "actuator")}
    return [limit for limit in limits(other, wear.peaks) if limit.passed and limit.part in names]


def _rated(axis: Axis, other: Axis, role: str, wears: Sequence[Wear]) -> tuple[float, float | None, bool]:
    lives, safeties, bounded = [math.inf], [], False
    for part in other.parts:
        if role not in (part.role, "actuator"):
            continue
        gain = _load_gain(axis, other, part)
        bounded = bounded or gain > 1.0001
        for rated in (rate(other, part, wear) for wear in wears):
            if rated.life is not None:
                lives.append(rated.life / gain ** EXPONENT[part.element])
            if rated.static_safety is not None:
                safeties.append(rated.static_safety / gain)
    return min(lives), min(safeties, default=None), bounded


def _load_gain(axis: Axis, other: Axis, part: Part) -> float:
    """The most by which the load on `part` of `other` can exceed the load that was counted."""
    if part.role != "guide":
        was, now = (
            next(spec["preload"] for spec in each.model["thrust_parts"] if spec["name"] == part.name)
            for each in (axis, other)
        )
        return _most([was], [now])
    was, now = axis.model["guide"], other.model["guide"]
    weights = _most(was["pressed"] + was["lifted"], now["pressed"] + now["lifted"])
    moments = _most(_moment_factors(was), _moment_factors(now)) * _most(was["lift"], now["lift"])
    return max(weights * moments, _most([was["preload"]], [now["preload"]]))


def _moment_factors(guide: dict[str, Any]) -> list[float]:
    return [
        guide["torque"],
        *(abs(k) for _, corners in guide["blocks"] for corner in corners for k in corner),
    ]


def _most(was: Sequence[float], now: Sequence[float]) -> float:
    return max([1.0, *(new / old for old, new in zip(was, now, strict=True) if old)])
