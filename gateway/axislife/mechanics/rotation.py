"""Parts of a linear axis that also wear when its shaft turns: LM strokes, and a screw-spline's bearings."""

import math

from axislife.mechanics.wear import Wear
from axislife.plant import Axis, Part
from axislife.plant.parts import RATED_REVOLUTIONS, is_lm_stroke
from axislife_core.motion.rotation import ROTATION


def shaft_turns(axis: Axis, wear: Wear) -> float:
    """As measured; else at the described speed, for all the time under watch."""
    rotation = axis.table.rotation
    if not rotation:
        return 0.0
    if rotation.input and ROTATION in wear.condition:
        return max(0, wear.condition[ROTATION]) / 1e6
    return (rotation.speed or 0.0) * wear.counters["elapsed_ms"] / 1000


def part_turns(axis: Axis, part: Part, wear: Wear) -> float | None:
    """The turns that count against the part's rating, or None where only the travel does."""
    if not axis.table.rotation:
        return None
    turned, travelled = shaft_turns(axis, wear), wear.travel / part.rated_distance * RATED_REVOLUTIONS
    if part.role == "spline_bearing":
        return turned
    if part.role == "bearing":  # the screw's nut turns with the shaft, and on top of that for the travel
        return turned + travelled
    if not is_lm_stroke(part.table):
        return None
    # The maker's rule for combined motion counts a stroke π times as much as the rule for a stroke alone.
    # The second term leads from the one to the other, so that a slight rotation makes no step.
    return min(math.hypot(turned, math.pi * travelled), travelled + math.pi * turned)
