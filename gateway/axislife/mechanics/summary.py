"""Rated wear in the shape that `predict`, `replay`, `status` and the HTTP API share."""

import functools
from collections.abc import Iterator

from axislife.mechanics.condition import figures
from axislife.mechanics.limits import limits, load_too_high, strokes_too_short
from axislife.mechanics.lubrication import interval
from axislife.mechanics.rating import PartLife, caveats, rate
from axislife.mechanics.wear import Wear
from axislife.plant import Axis, Part
from axislife.plant.maintenance import OffSpec, Overload
from axislife.status.caveats import Caveat
from axislife.status.lubrication import LubricationSummary
from axislife.status.parts import PartSummary, Ratings
from axislife.status.summary import AxisSummary, AxisTotals
from axislife.units import DAY

# Like parts share one, for a gateway holds the status of thousands of axes. Nothing may change it.
_ratings = functools.lru_cache(1024, typed=True)(Ratings)


def _km(metres: float | None) -> float | None:
    return None if metres is None else metres / 1000


def _count(metres: float | None, each: float | None) -> float | None:
    return metres / each if metres is not None and each else None


def part_summary(part: Part, life: PartLife, remaining_s: float | None) -> PartSummary:
    return {
        "part": part.name,
        "mean_load_N": life.mean_load,
        "peak_load_N": life.peak_load,
        "static_safety": life.static_safety,
        "life_km": _km(life.life),
        "life_used": life.used,
        "remaining_km": _km(life.remaining),
        "remaining_h": None if remaining_s is None else remaining_s / 3600,
        "life_turns": _count(life.life, life.turn),
        "remaining_turns": _count(life.remaining, life.turn),
        "life_swings": _count(life.life, life.swing),
        "ratings": _ratings(
            model=part.model,
            source=part.source,
            C_N=part.C,
            C0_N=part.C0,
            element=part.element,
            rated_km=part.rated_distance / 1000,
            load_factor=part.load_factor,
            has_life=part.has_life,
            count=part.count,
        ),
    }


def axis_totals(axis: Axis, wear: Wear) -> AxisTotals:
    strokes = wear.counters["strokes"]
    return {
        "axis": axis.name,
        "machine": axis.table.machine,
        "motion": axis.table.motion,
        "travel_km": wear.travel / 1000,
        "turns": wear.travel if axis.rotary else None,
        "strokes": strokes,
        "cycles": strokes // 2,
        "load_factor": max(part.load_factor for part in axis.parts),
        "reliability": axis.table.reliability / 100,
    }


def steady_summary(axis: Axis, wear: Wear, pace: float | None, booked: bool = True) -> AxisSummary:
    """New parts that go on as in `wear`, at `pace` metres a second. Unless `booked`, none of it is spent."""
    spent = wear if booked else Wear()
    parts, intervals = [], []
    for part in axis.parts:
        life = rate(axis, part, wear)
        intervals.append(interval(axis, part, life))
        if not booked:
            life = life._replace(used=0.0, remaining=life.life)
        parts.append(
            part_summary(part, life, life.remaining / pace if life.remaining is not None and pace else None)
        )
    known = [each for each in intervals if each] or [
        (axis.table.lubrication.distance, axis.table.lubrication.time)
    ]
    distance, time = map(min, zip(*known, strict=True))
    seconds = spent.counters["elapsed_ms"] / 1000
    lubrication: LubricationSummary = {
        "used": max(spent.travel / distance, seconds / time),
        "remaining_km": max(0.0, distance - spent.travel) / 1000,
        "remaining_days": max(0.0, time - seconds) / DAY,
    }
    excesses = [Caveat("limit", sentence) for sentence in _excesses(axis, wear, parts)]
    return {
        **axis_totals(axis, spent),
        "parts": parts,
        "lubrication": lubrication,
        "condition": figures(axis, wear),
        "alerts": [],
        "warnings": [*excesses, *caveats(axis, wear)],
    }


def _excesses(axis: Axis, wear: Wear, parts: list[PartSummary]) -> Iterator[str]:
    """What would raise `overload` or `off_spec` on a monitored axis, at the default thresholds."""
    overload, off_spec = Overload(), OffSpec()
    yield from (
        f"In this duty, {limit}. {limit.advice}" for limit in limits(axis, wear.peaks, wear) if limit.passed
    )
    for part in parts:
        name, safety = part["part"], part["static_safety"]
        rolls = part["ratings"]["element"] != "sliding"
        if safety and safety <= overload.warning:
            harm = " Below 1 its raceways dent, and the life is too long." if rolls else ""
            usual = f"a usual {overload.warning:g} or more"
            yield f"{name} has a static safety of only {safety:.2f}, against {usual}.{harm}"
        if rolls and (share := (part["mean_load_N"] or 0.0) / part["ratings"]["C_N"]) >= off_spec.load:
            yield load_too_high(name, share)
    if wear.short_share >= off_spec.short_strokes:
        yield strokes_too_short(wear.short_share)
