"""What a screw's shaft can stand: buckling, tension, critical speed and DN value."""

import math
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


class Limit(NamedTuple):
    name: str
    unit: str
    limit: float | None
    value: float

    @property
    def passed(self) -> bool:
        return self.limit is not None and self.value > self.limit


def screw_limits(axis: Axis, thrust: float, speed: float) -> list[Limit]:
    """The limits that the screw's data allow to be worked out, beside a peak thrust (N) and speed (m/s)."""
    screw = axis.screw
    if not (screw and screw.lead):
        return []
    rpm = speed / screw.lead * 60
    limits = []
    if screw.root_diameter:
        root = screw.root_diameter * 1000
        if screw.span:
            span = screw.span * 1000
            buckling = _FIXING[screw.buckling_fixing or screw.fixing][0] * root**4 / span**2
            limits.append(Limit("buckling_load", "N", buckling, thrust))
            limits.append(Limit("critical_speed", "rpm", _FIXING[screw.fixing][1] * root / span**2, rpm))
        limits.append(Limit("tension", "N", _PERMISSIBLE_STRESS * math.pi / 4 * root**2, thrust))
    if screw.ball_center_diameter:
        limits.append(Limit("dn", "", screw.dn_limit, screw.ball_center_diameter * 1000 * rpm))
    return limits
