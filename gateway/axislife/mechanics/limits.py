"""Limits apart from fatigue: of a screw, of a follower's stud, and of the life equation itself."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from axislife.plant import Axis

# By end fixing: the catalogues' coefficients for buckling load (N from mm) and critical speed (rpm from mm).
# They include safety factors of 0.5 and 0.8.
_FIXING = {
    "fixed-free": (1.3e4, 3.4e7),
    "supported-supported": (5e4, 9.7e7),
    "fixed-supported": (10e4, 15.1e7),
    "fixed-fixed": (20e4, 21.9e7),
}
_PERMISSIBLE_STRESS = 147.0  # N/mm²
_OUTSIDE = "where the life equation does not hold and the life may be too long"


class Limit(NamedTuple):
    part: str
    name: str
    unit: str
    limit: float | None
    value: float

    @property
    def passed(self) -> bool:
        return self.limit is not None and self.value > self.limit

    def __str__(self) -> str:
        figures = f"{self.value:,.0f} against {self.limit:,.0f} {self.unit}".strip()
        return f"{self.part} is past its {in_words(self.name)} limit: {figures}"


def in_words(name: str) -> str:
    return "DN value" if name == "dn" else name.replace("_", " ")


def load_too_high(part: str, share_of_rating: float) -> str:
    return f"The mean load on {part} is {share_of_rating:.0%} of C, {_OUTSIDE}."


def strokes_too_short(share: float) -> str:
    return f"{share:.0%} of the strokes are shorter than twice the block, {_OUTSIDE}."


def limits(axis: Axis, peaks: Mapping[str, int]) -> list[Limit]:
    """Each limit that the parts' data allow to be worked out, beside what `Wear.peaks` reached."""
    found = _screw_limits(axis, peaks.get("screw", 0) / 1000, peaks.get("speed", 0) / 1e6)
    if axis.guide and (allowed := axis.guide.permissible_load):
        blocks = [part.name for part in axis.parts if part.role == "guide"]
        found += [Limit(name, "permissible_load", "N", allowed, peaks.get(name, 0) / 1000) for name in blocks]
    return found


def _screw_limits(axis: Axis, thrust: float, speed: float) -> list[Limit]:
    screw = axis.screw
    if not (screw and screw.lead):
        return []
    rpm = speed / screw.lead * 60
    found = []
    if screw.root_diameter:
        root = screw.root_diameter * 1000
        if screw.span:
            span = screw.span * 1000
            buckling = _FIXING[screw.buckling_fixing or screw.fixing][0] * root**4 / span**2
            found.append(Limit("screw", "buckling_load", "N", buckling, thrust))
            found.append(
                Limit("screw", "critical_speed", "rpm", _FIXING[screw.fixing][1] * root / span**2, rpm)
            )
        found.append(Limit("screw", "tension", "N", _PERMISSIBLE_STRESS * math.pi / 4 * root**2, thrust))
    if screw.ball_center_diameter:
        found.append(Limit("screw", "dn", "", screw.dn_limit, screw.ball_center_diameter * 1000 * rpm))
    return found
