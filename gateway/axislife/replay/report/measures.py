"""The units in which the report gives the motion of a linear or a rotary axis."""

import math
from typing import NamedTuple

from axislife.formatting import distance, figure


class Measure(NamedTuple):
    unit: str
    per_si: float  # inside, a turn counts as a metre


class Measures(NamedTuple):
    rotary: bool
    position: Measure
    speed: Measure
    acceleration: Measure
    life: str

    def length(self, travel: float) -> str:
        if self.rotary and travel < 2:
            return f"{figure(360 * travel)}°"
        return distance(travel / 1000, self.rotary)


LINEAR = Measures(False, Measure("mm", 1000), Measure("m/s", 1), Measure("m/s²", 1), "km")
ROTARY = Measures(True, Measure("degrees", 360), Measure("rpm", 60), Measure("rad/s²", math.tau), "turns")
TURNS = Measure("turns", 1)
