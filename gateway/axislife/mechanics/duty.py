"""The planned duty: out and back with constant ramps, and the wear of one such cycle."""

import math
from typing import NamedTuple

from axislife.mechanics.wear import Wear
from axislife.plant import Axis
from axislife.plant.loading import Duty
from axislife_core.loads.damage import DamageSum
from axislife_core.loads.model import LoadModel


class Phase(NamedTuple):
    """Part of a stroke. The acceleration is along the motion."""

    distance: float
    acceleration: float
    duration: float


def top_speed(duty: Duty) -> float:
    """The planned speed, or less where the stroke is too short to reach it."""
    braking = duty.deceleration or duty.acceleration
    return min(duty.speed, math.sqrt(2 * duty.stroke / (1 / duty.acceleration + 1 / braking)))


def phases(duty: Duty) -> list[Phase]:
    """Speeding up, cruising and braking."""
    speed, braking = top_speed(duty), duty.deceleration or duty.acceleration
    up = Phase(speed**2 / (2 * duty.acceleration), duty.acceleration, speed / duty.acceleration)
    down = Phase(speed**2 / (2 * braking), -braking, speed / braking)
    cruise = max(0.0, duty.stroke - up.distance - down.distance)
    return [up, Phase(cruise, 0.0, cruise / speed), down]


def moving_time(duty: Duty) -> float:
    """Seconds of motion in one cycle."""
    return 2 * sum(phase.duration for phase in phases(duty))


def planned_values(axis: Axis) -> list[float]:
    """The value of each of the model's inputs when nothing measures it: a switch is on."""
    tables = [axis.table.inputs[spec["name"]] for spec in axis.model["inputs"]]
    return [table.planned[0] if table.planned else 0.0 if table.scale else 1.0 for table in tables]


def planned_wear(axis: Axis, duty: Duty) -> Wear:
    """The wear of some whole cycles, with the modelled thrust where the axis would measure it."""
    model = LoadModel(axis.model | {"motor": None})
    totals, values = model.new_totals(), planned_values(axis)
    damage = DamageSum(model, totals)
    position = 0.0
    for direction in (1, -1):
        damage.rest(position, values)
        for phase in phases(duty):
            damage.add(
                direction, direction * phase.acceleration, position, round(phase.distance * 1e6), values
            )
            position += direction * phase.distance
    totals.peak_speed_um_s = round(top_speed(duty) * 1e6)
    return Wear.of(totals)
