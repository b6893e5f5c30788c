"""Rates wear against a part's load ratings. Nothing rated is stored, so a corrected C re-rates all history."""

from typing import NamedTuple

from axislife.mechanics.wear import Wear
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


def rate(axis: Axis, part: Part, wear: Wear, unmeasured: float = 0.0) -> PartLife:
    """The life of `part` after `wear`.

    Travel for which the part has no loads counts at its mean load: `unmeasured` metres, and any of the
    axis's travel from before the part was in the plant file.
    """
    exponent = EXPONENT[part.element]
    peak = wear.peaks.get(part.name, 0) / 1000
    distance, damage = _damage(part, wear, peak)
    safety = part.factor * part.C0 / peak if part.C0 and peak else None
    if not distance:
        return PartLife(None, peak or None, safety, None, 0.0, None)
    mean = mean_load(damage, distance, exponent)
    if not mean:
        return PartLife(0.0, peak, safety, None, 0.0, None)
    table = axis.table
    life = table.a1 * rated_life(part.factor * part.C, table.fw * mean, exponent, part.rated_distance)
    travel = wear.travel + unmeasured
    return PartLife(mean, peak, safety, life, travel / life, max(0.0, life - travel))


def _damage(part: Part, wear: Wear, peak: float) -> tuple[int, float]:
    """The part's measured distance and the Σ P^p·Δs of its worst corner."""
    distance, damage = 0, 0.0
    for element, travel, total in wear.worst.get(part.name, ()):
        worst = float(total)
        if element != part.element:
            # Booked under the other exponent: take the most that it can be under this one.
            mean = mean_load(worst, travel, EXPONENT[element])
            bound = max(peak, mean) if part.element == "roller" else mean
            worst *= bound ** (EXPONENT[part.element] - EXPONENT[element]) if bound else 0.0
        distance += travel
        damage += worst
    return distance, damage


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
    measured = {name: sum(sums[1] for sums in kinds) for name, kinds in wear.worst.items()}
    if late := [part.name for part in axis.parts if measured.get(part.name, 0) < 0.99 * travel]:
        found.append(
            Caveat(
                "assumption",
                f"Some of the travel has no loads for {', '.join(late)}; it counts at the mean load measured since.",
            )
        )
    return found
