"""Rates wear against a part's load ratings. Nothing rated is stored, so a corrected C re-rates all history."""

from typing import NamedTuple

from axislife.mechanics.wear import PartDamage, Wear
from axislife.plant import Axis, Part
from axislife.plant.axis import load_factor_at
from axislife.status.caveats import Caveat
from axislife_core.life import EXPONENT, mean_load, rated_life


class PartLife(NamedTuple):
    """SI units. None is unknown or unbounded."""

    mean_load: float | None
    peak_load: float | None
    static_safety: float | None
    life: float | None
    used: float
    remaining: float | None


def capacity(axis: Axis, part: Part) -> float:
    """The Σ P^p·Δs, in N^p·µm, that ends the part's life: the rating life under a load of 1 N, at 90 %."""
    return rated_life(part.factor * part.C, axis.table.fw, EXPONENT[part.element], part.rated_distance) * 1e6


def rate(axis: Axis, part: Part, wear: Wear, unmeasured: float = 0.0) -> PartLife:
    """The life of `part` after `wear`.

    Travel for which the part has no loads counts at its mean load: `unmeasured` metres, and any of the
    axis's travel from before the part was in the plant file. Wear from before a change of the ratings has used
    the share of a life that it used then (Miner's rule); `life` is that of the part as it is rated now.
    """
    exponent = EXPONENT[part.element]
    peak = wear.peaks.get(part.name, 0) / 1000
    safety = part.factor * part.C0 / peak if part.C0 and peak else None
    kinds = wear.by_part.get(part.name, ())
    if not (distance := sum(kind.travel_um for kind in kinds)):
        return PartLife(None, peak or None, safety, None, 0.0, None)
    present = capacity(axis, part)
    sums = [_under_exponent(part, kind, peak) for kind in kinds]
    damage = _worst(sums)
    if not damage:
        return PartLife(0.0, peak, safety, None, 0.0, None)
    shares = [
        [total / kind.capacity for total in kind.corners]
        if kind.capacity
        else [total / present for total in corners]
        for kind, corners in zip(kinds, sums, strict=True)
    ]
    used = _worst(shares) * (wear.travel + unmeasured) * 1e6 / distance / axis.table.a1
    life = axis.table.a1 * present / damage * distance / 1e6
    return PartLife(
        mean_load(damage, distance, exponent), peak, safety, life, used, max(0.0, 1 - used) * life
    )


def _under_exponent(part: Part, kind: PartDamage, peak: float) -> list[float]:
    """Sums that were booked under the other exponent count as the most that they can be under the part's."""
    gain = 1.0
    if kind.element != part.element:
        mean = mean_load(max(0, *kind.corners), kind.travel_um, EXPONENT[kind.element])
        bound = max(peak, mean) if part.element == "roller" else mean
        gain = bound ** (EXPONENT[part.element] - EXPONENT[kind.element]) if bound else 0.0
    return [total * gain for total in kind.corners]


def _worst(sums: list[list[float]]) -> float:
    """The total of the worst corner. Corners of unlike arrangements cannot be matched, so there the worst add up."""
    if len({len(corners) for corners in sums}) > 1:
        return sum(max(0.0, *corners) for corners in sums)
    return max(0.0, *map(sum, zip(*sums, strict=True)))


def caveats(axis: Axis, wear: Wear) -> list[Caveat]:
    """Every known reason why the lives from this wear may be wrong."""
    found = [Caveat("catalogue", sentence) for sentence in axis.warnings]
    counters = wear.counters
    travel = counters["travel_um"]
    if counters["unresolved_um"] > 0.05 * travel:
        found.append(
            Caveat(
                "signal",
                f"Over {counters['unresolved_um'] / travel:.0%} of the travel the sampling is too slow or too coarse "
                "to show acceleration: inertia is missed and the life is too long.",
            )
        )
    if counters["jumps"]:
        found.append(
            Caveat(
                "signal",
                f"The position jumped {counters['jumps']} time(s) faster than the axis can move (homing, a counter "
                "reset or a sensor fault); jumps count as no travel and no load. If the axis really is that fast, "
                "raise max_speed: the life is too long.",
            )
        )
    speed = wear.peaks.get("speed", 0) / 1e6
    if not axis.table.load_factor and load_factor_at(speed * 0.95) > axis.table.fw:
        found.append(
            Caveat(
                "description",
                f"The axis reached {speed:.2f} m/s, which calls for a load factor of {load_factor_at(speed * 0.95):g}, "
                f"not {axis.table.fw:g}: the life is too long. Set max_speed or load_factor.",
            )
        )
    if axis.table.max_speed and speed > 1.1 * axis.table.max_speed:
        found.append(
            Caveat(
                "description",
                f"The axis reached {speed:.2f} m/s, above its max_speed of {axis.table.max_speed:g} m/s: "
                "check max_speed and the sensor's resolution.",
            )
        )
    measured = {name: sum(kind.travel_um for kind in kinds) for name, kinds in wear.by_part.items()}
    if late := [part.name for part in axis.parts if measured.get(part.name, 0) < 0.99 * travel]:
        found.append(
            Caveat(
                "assumption",
                f"Some of the travel has no loads for {', '.join(late)}; it counts at the mean load measured since.",
            )
        )
    return found
