"""Rates wear against a part's load ratings. Nothing rated is stored, so a corrected C re-rates all history."""

from collections.abc import Sequence
from typing import NamedTuple

from axislife import formatting
from axislife.mechanics.misuse import missing_preload, wrong_loads
from axislife.mechanics.rotation import part_turns
from axislife.mechanics.wear import PartDamage, Wear
from axislife.plant import Axis, Part
from axislife.plant.axis import load_factor_at
from axislife.plant.parts import RATED_REVOLUTIONS
from axislife.status.caveats import Caveat
from axislife_core.life import EXPONENT, mean_load, rated_life

_WEIBULL_SLOPE = 10 / 9
RAMPS_ASSUMED = (
    "The signal is too slow to show acceleration, so the ramps are assumed: each move has its own speed and "
    "length, with the acceleration and deceleration of the duty. If the drive's ramps are harder, or it makes "
    "moves within a few samples, the life is too long."
)


class PartLife(NamedTuple):
    """SI units. None is unknown or unbounded."""

    mean_load: float | None
    peak_load: float | None
    static_safety: float | None
    life: float | None
    used: float
    remaining: float | None
    turn: float | None = None  # the travel for each of its turns, where the part's life is told in turns
    swing: float | None = None  # the travel for each swing of a plain bearing


def role_of(part: str) -> str:
    """`Part.role` from the name alone, for a part that the plant file may no longer have. Blocks are A1, B2, …"""
    return "guide" if part[1:].isdigit() else part


def capacity(axis: Axis, part: Part) -> float:
    """The Σ P^p·Δs, in N^p·µm, that ends the part's life: the rating life under a load of 1 N, at 90 %."""
    return (
        rated_life(part.factor * part.C, part.load_factor, EXPONENT[part.element], part.rated_distance) * 1e6
    )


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
    present, travel, a1 = capacity(axis, part), wear.travel, axis.table.a1
    turns = part_turns(axis, part, wear) if axis.table.rotation else None
    # The travel that would wear the part as much as the axis's travel and its shaft's rotation together.
    worn = travel if turns is None else turns * part.rated_distance / RATED_REVOLUTIONS
    distance, sums, rerated = 0, [], False
    for kind in kinds:
        distance += kind.travel_um
        sums.append(kind.corners if kind.element == part.element else _under_exponent(part, kind, peak))
        rerated = rerated or bool(kind.capacity)
    if not distance:
        used = peak**exponent * worn * 1e6 / present / a1 if turns else 0.0
        return PartLife(None, peak or None, safety, None, used, None)
    damage = _worst(sums)
    mean = mean_load(damage, distance, exponent)
    if not (mean and part.has_life and (worn or turns is None)):
        return PartLife(mean, peak, safety, None, 0.0, None)
    spent = _worst
    if part.role in ("screw", "bearing") and part.table.preload[0]:
        spent, damage = _both_halves, _both_halves(sums)
    share = damage / present
    if rerated:
        share = spent(
            [
                [total / kind.capacity for total in kind.corners]
                if kind.capacity
                else [total / present for total in corners]
                for kind, corners in zip(kinds, sums, strict=True)
            ]
        )
    gain = worn / travel if turns and travel else 1.0
    used = gain * share * (travel + unmeasured) * 1e6 / distance / a1
    life = a1 * present / damage * distance / 1e6 / gain
    turn = 1.0 if axis.table.rotary else travel / turns if turns else None
    strokes = wear.counters["strokes"]
    swing = 2 * travel / strokes if part.role == "joint" and strokes > 1 else None
    return PartLife(mean, peak, safety, life, used, max(0.0, 1 - used) * life, turn, swing)


def _under_exponent(part: Part, kind: PartDamage, peak: float) -> Sequence[float]:
    """Sums that were booked under the other exponent count as the most that they can be under the part's."""
    mean = mean_load(max(0, *kind.corners), kind.travel_um, EXPONENT[kind.element])
    bound = max(peak, mean) if EXPONENT[part.element] > EXPONENT[kind.element] else mean
    gain = bound ** (EXPONENT[part.element] - EXPONENT[kind.element]) if bound else 0.0
    return [total * gain for total in kind.corners]


def _worst(sums: Sequence[Sequence[float]]) -> float:
    """The total of the worst corner. Corners of unlike arrangements cannot be matched, so there the worst add up."""
    if len(sums) == 1:
        return max(0.0, *sums[0])
    if len({len(corners) for corners in sums}) > 1:
        return sum(max(0.0, *corners) for corners in sums)
    return max(0.0, *map(sum, zip(*sums, strict=True)))


def _both_halves(sums: Sequence[Sequence[float]]) -> float:
    """Either half of a preloaded nut may fail first: L = (L1^(−10/9) + L2^(−10/9))^(−0.9), by ISO 3408-5."""
    halves = (max(0.0, sum(half)) for half in zip(*sums, strict=False))
    total: float = sum(half**_WEIBULL_SLOPE for half in halves) ** (1 / _WEIBULL_SLOPE)
    return total


def preload_caveats(axis: Axis, wear: Wear) -> list[Caveat]:
    if not axis.guide or "preload" in axis.guide.model_fields_set:
        return []
    blocks = [part for part in axis.parts if part.role == "guide"]
    part = max(blocks, key=lambda part: sum(max(kind.corners) for kind in wear.by_part.get(part.name, ())))
    life = rate(axis, part, wear)
    sentence = life.life and life.mean_load and missing_preload(axis, part, life.mean_load, life.life)
    return [Caveat("assumption", sentence)] if sentence else []


def caveats(axis: Axis, wear: Wear) -> list[Caveat]:
    """Every known reason why the lives from this wear may be wrong."""
    found = [Caveat("catalogue", sentence) for sentence in axis.warnings]
    found += [Caveat("limit", sentence) for sentence in wrong_loads(axis)]
    if "guide" in axis.entries:  # a part with its own ratings is told in `predict`
        found += preload_caveats(axis, wear)
    counters = wear.counters
    travel = counters["travel_um"]
    if counters["unresolved_um"] > 0.05 * travel > 0:
        found.append(
            Caveat(
                "signal",
                f"Over {counters['unresolved_um'] / travel:.0%} of the travel the sampling is too slow or too coarse "
                "to show acceleration: inertia is missed and the life is too long.",
            )
        )
    if wear.condition.get("assumed_um", 0) > 0.05 * travel:
        found.append(Caveat("assumption", RAMPS_ASSUMED))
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
    kinds = {(part.speed_classes, part.load_factor) for part in axis.parts if part.speed_classes}
    called_for = [(load_factor_at(speed * 0.95, classes), given) for classes, given in kinds]
    if too_low := [pair for pair in called_for if pair[0] > pair[1]]:
        found.append(
            Caveat(
                "description",
                f"The axis reached {speed:.2f} m/s, which calls for a load factor of {max(too_low)[0]:g}, "
                f"not {max(too_low)[1]:g}: the life is too long. Set max_speed or load_factor.",
            )
        )
    if axis.table.max_speed and speed > 1.1 * axis.table.max_speed:
        allowed = (
            formatting.speed(axis.table.max_speed, True) if axis.rotary else f"{axis.table.max_speed:g} m/s"
        )
        found.append(
            Caveat(
                "description",
                f"The axis reached {formatting.speed(speed, axis.rotary)}, above its max_speed of {allowed}: "
                "check max_speed and the sensor's resolution.",
            )
        )
    measured = {name: sum([kind.travel_um for kind in own]) for name, own in wear.by_part.items()}
    if late := [part.name for part in axis.parts if measured.get(part.name, 0) < 0.99 * travel]:
        found.append(
            Caveat(
                "assumption",
                f"Some of the travel has no loads for {', '.join(late)}; it counts at the mean load measured since.",
            )
        )
    return found
