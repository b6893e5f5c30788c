"""Limits apart from fatigue: of a screw, of sliding parts, of stroke and speed, and of the life equation itself."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from axislife.formatting import figure
from axislife.mechanics.rotation import shaft_turns
from axislife.mechanics.wear import Wear
from axislife.plant import Axis, Part
from axislife.plant.part_tables import Coupling, Follower, Guide, Joint, Screw
from axislife.plant.parts import is_lm_stroke
from axislife.plant.sliding import torque_radius
from axislife.status.parts import LimitMargin

# By end fixing: the catalogues' coefficients for buckling load (N from mm) and critical speed (rpm from mm).
# They include safety factors of 0.5 and 0.8.
_FIXING = {
    "fixed-free": (1.3e4, 3.4e7),
    "supported-supported": (5e4, 9.7e7),
    "fixed-supported": (10e4, 15.1e7),
    "fixed-fixed": (20e4, 21.9e7),
}
_PERMISSIBLE_STRESS = 147.0  # N/mm²
_RATED_PRESSURE = 9.8  # N/mm² on a sliding nut's teeth, under its permissible load
# The three points of the chart for nuts that the maker's examples give: N/mm², and the most m/min.
_NUT_SPEEDS = ((0.5, 47.0), (1.36, 16.0), (1.73, 13.5))
_LEAST_SAFETY = {"spherical": 3.0, "rod-end": 5.0, "link-ball": 5.0, "slide": 1.0}  # 2 for a nut
_OUTSIDE = "where the life equation does not hold and the life may be too long"

_WORDS = {"dn": "DN value", "pV": "pV value"}
_SLOWER = "Lower the speed."
_ADVICE = {
    "dn": "Lower the speed, or fit a screw with a longer lead; a thicker one makes it worse.",
    "critical_speed": "Lower the speed, shorten the free span, or fit a screw with a longer lead or a thicker shaft.",
    "buckling_load": "Ease the thrust, shorten the free span, or fit a thicker screw.",
    "speed": _SLOWER,
    "sliding_speed": _SLOWER,
    "cage_speed": _SLOWER,
    "stroke": "Shorten the stroke, or fit a part that is made for a longer one.",
    "pV": "Lower the speed or the load.",
}


class Limit(NamedTuple):
    part: str
    name: str
    unit: str
    limit: float | None
    value: float

    @property
    def passed(self) -> bool:
        return self.limit is not None and self.value > self.limit * 1.000001

    @property
    def advice(self) -> str:
        return _ADVICE.get(self.name, "Ease the duty now, or fit a larger part.")

    def __str__(self) -> str:
        figures = f"{figure(self.value)} against {figure(self.limit)} {self.unit}".strip()
        return f"{self.part} is past its {in_words(self.name)} limit: {figures}"


class _Reached(NamedTuple):
    """SI units, and turns a second."""

    speed: float
    mean_speed: float  # while it moves
    stroke: float
    rotation: float  # of a shaft that also turns


def in_words(name: str) -> str:
    return _WORDS.get(name, name.replace("_", " "))


def load_too_high(part: str, share_of_rating: float) -> str:
    return f"The mean load on {part} is {share_of_rating:.0%} of C, {_OUTSIDE}."


def strokes_too_short(share: float) -> str:
    return f"{share:.0%} of the strokes are shorter than twice the block, {_OUTSIDE}."


def margins(axis: Axis, wear: Wear) -> list[LimitMargin]:
    return [
        LimitMargin(
            part=part,
            name=name,
            unit=unit,
            limit=limit,
            value=value,
            margin=limit / value if limit and value else None,
        )
        for part, name, unit, limit, value in limits(axis, wear.peaks, wear)
    ]


def limits(axis: Axis, peaks: Mapping[str, int], wear: Wear | None = None) -> list[Limit]:
    """Each limit that the parts' data allow to be worked out, beside what `Wear.peaks` reached.

    Without `wear`, the top speed stands in for the mean one, and only the planned stroke is known.
    """
    reached = _reached(axis, peaks.get("speed", 0) / 1e6, wear or Wear())
    found: list[Limit] = []
    for part in axis.parts:
        table, load = part.table, peaks.get(part.name, 0) / 1000
        if isinstance(table, Screw):
            found += _screw(table, load, reached.speed)
        elif isinstance(table, Guide):
            found += _guide(part, table, reached)
        elif isinstance(table, Follower) and table.max_rpm and table.cam_diameter and table.outer_diameter:
            rpm = reached.speed * 60 * table.cam_diameter / table.outer_diameter
            found.append(Limit(part.name, "speed", "rpm", table.max_rpm, rpm))
        if isinstance(table, Coupling):
            found += _coupling(table, load, reached.speed / (axis.lead or 1.0))
        elif part.element == "sliding":
            found += (
                _joint(part, table, load, reached, axis.rotary)
                if isinstance(table, Joint)
                else _nut(part, load, reached)
            )
        if allowed := _permissible_load(part):
            found.append(Limit(part.name, "permissible_load", "N", allowed, load))
    return found


def _reached(axis: Axis, speed: float, wear: Wear) -> _Reached:
    """A node counts no longest stroke. The mean one is at most that, and the planned one may be longer."""
    counters, duty = wear.counters, axis.table.duty
    mean_stroke = wear.travel / counters["strokes"] if counters["strokes"] > 1 else 0.0
    planned = 0.0 if not duty else math.inf if len(duty.directions) == 1 else duty.stroke
    moving, elapsed = counters["moving_ms"] / 1000, counters["elapsed_ms"] / 1000
    steady = axis.table.rotation and axis.table.rotation.speed
    return _Reached(
        speed,
        min(speed, wear.travel / moving) if moving > 0 else speed,
        max(mean_stroke, planned),
        shaft_turns(axis, wear) / elapsed if elapsed > 0 else steady or 0.0,
    )


def _permissible_load(part: Part) -> float | None:
    table = part.table
    allowed = [table.permissible_load] if table.permissible_load else []
    if part.C0 and (table.safety_factor or (part.element == "sliding" and not torque_radius(table))):
        safety = table.safety_factor or _LEAST_SAFETY.get(getattr(table, "family", ""), 2.0)
        allowed.append(part.factor * part.C0 / safety)
    return min(allowed, default=None)


def _screw(screw: Screw, thrust: float, speed: float) -> Iterator[Limit]:
    rpm = speed / (screw.lead or math.inf) * 60
    if screw.root_diameter:
        root = screw.root_diameter * 1000
        if screw.span:
            span = screw.span * 1000
            buckling = _FIXING[screw.buckling_fixing or screw.fixing][0] * root**4 / span**2
            yield Limit("screw", "buckling_load", "N", buckling, thrust)
            yield Limit("screw", "critical_speed", "rpm", _FIXING[screw.fixing][1] * root / span**2, rpm)
        yield Limit("screw", "tension", "N", _PERMISSIBLE_STRESS * math.pi / 4 * root**2, thrust)
    if screw.ball_center_diameter:
        yield Limit("screw", "dn", "", screw.dn_limit, screw.ball_center_diameter * 1000 * rpm)


def _guide(part: Part, guide: Guide, reached: _Reached) -> Iterator[Limit]:
    name, stroke_mm = part.name, reached.stroke * 1000
    if guide.max_stroke:
        yield Limit(name, "stroke", "mm", guide.max_stroke * 1000, stroke_mm)
    by_stroke = part.entry.steps("speed_by_stroke") if part.entry else ()
    listed = next(
        (top for longest, top in by_stroke if stroke_mm <= longest + 1e-6), by_stroke and by_stroke[-1][1]
    )
    if top := guide.speed_limit or listed:
        yield Limit(name, "speed", "m/s", top, reached.speed)
    if guide.max_rpm and guide.outer_diameter:
        yield Limit(
            name, "speed", "rpm", guide.max_rpm, reached.speed * 60 / (math.pi * guide.outer_diameter)
        )
    if is_lm_stroke(guide) and guide.pitch_diameter:
        # dm·n + 10·ls·n1 in mm and minutes, with grease. ls·n1 is half the mean speed.
        value = (guide.pitch_diameter * reached.rotation + 5 * reached.mean_speed) * 60e3
        yield Limit(name, "cage_speed", "mm/min", 300e3, value)


def _nut(part: Part, load: float, reached: _Reached) -> Iterator[Limit]:
    """p = 9.8 N/mm² × load / permissible load. V is the feed speed, or a screw's along its thread."""
    table, speed = part.table, reached.speed * 60
    if isinstance(table, Guide) and table.family != "spline":
        return
    pressure = _RATED_PRESSURE * load / part.C
    yield Limit(part.name, "pressure", "N/mm²", _RATED_PRESSURE, pressure)
    if isinstance(table, Screw):
        if not (table.pitch_diameter and table.lead):
            return
        around = math.pi * table.pitch_diameter / table.lead
        is_change_nut = part.entry is not None and part.entry.kind == "change-nut"  # its lead angle is 45°
        speed *= math.hypot(around, around if is_change_nut else 1)
    most = _nut_pv(pressure)
    yield Limit(part.name, "sliding_speed", "m/min", most / pressure if pressure else None, speed)
    yield Limit(part.name, "pV", "N/mm²·m/min", most, pressure * speed)


def _nut_pv(pressure: float) -> float:
    """Straight between the known points, and level beyond them."""
    points = [(p, p * speed) for p, speed in _NUT_SPEEDS]
    pressure = min(max(pressure, points[0][0]), points[-1][0])
    (p0, pv0), (p1, pv1) = next(pair for pair in pairwise(points) if pressure <= pair[1][0])
    return pv0 + (pv1 - pv0) * (pressure - p0) / (p1 - p0)


def _joint(part: Part, joint: Joint, load: float, reached: _Reached, rotary: bool) -> Iterator[Limit]:
    if joint.family != "spherical":
        rpm = reached.mean_speed * 60 if rotary else 0.0
        yield Limit(part.name, "dynamic_load", "N", part.C / max(1.0, rpm) ** (1 / 3), load)
        return
    diameter = (joint.sphere_diameter or 0.0) * 1000
    speed = math.pi * diameter * reached.mean_speed
    yield Limit(part.name, "sliding_speed", "mm/s", 300.0 if reached.stroke >= 1 else 100.0, speed)
    if joint.width:
        pressure = load / (diameter * joint.width * 1000)
        yield Limit(part.name, "pressure", "N/mm²", None, pressure)
        yield Limit(part.name, "pV", "N/mm²·mm/s", 400.0, pressure * speed)


def _coupling(coupling: Coupling, force: float, turns_a_second: float) -> Iterator[Limit]:
    yield Limit("coupling", "torque", "N·m", coupling.C_torque, force * (torque_radius(coupling) or 0.0))
    if coupling.max_rpm:
        yield Limit("coupling", "speed", "rpm", coupling.max_rpm, turns_a_second * 60)
