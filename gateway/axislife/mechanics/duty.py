"""The planned duty: strokes with constant ramps, and the wear of one such cycle."""

import math
from typing import NamedTuple

from axislife.mechanics.wear import Wear
from axislife.plant import Axis
from axislife.plant.loading import Duty
from axislife_core.loads.damage import DamageSum
from axislife_core.loads.model import LoadModel

_PIECES = 16  # of a ramp, where the loads depend on the speed
_MOST_CYCLES = 360


class Phase(NamedTuple):
    """Part of a stroke. The acceleration is along the motion."""

    distance: float
    acceleration: float
    duration: float


def top_speed(duty: Duty) -> float:
    """The planned speed, or less where the stroke is too short to reach it."""
    if not duty.acceleration or duty.continuous:
        return duty.speed
    braking = duty.deceleration or duty.acceleration
    return min(duty.speed, math.sqrt(2 * duty.stroke / (1 / duty.acceleration + 1 / braking)))


def phases(duty: Duty) -> list[Phase]:
    """Speeding up, cruising and braking."""
    speed, braking = top_speed(duty), duty.deceleration or duty.acceleration
    if not duty.acceleration or duty.continuous:
        return [Phase(duty.stroke, 0.0, duty.stroke / speed)]
    up = Phase(speed**2 / (2 * duty.acceleration), duty.acceleration, speed / duty.acceleration)
    down = Phase(speed**2 / (2 * braking), -braking, speed / braking)
    cruise = max(0.0, duty.stroke - up.distance - down.distance)
    return [up, Phase(cruise, 0.0, cruise / speed), down]


def moving_time(duty: Duty) -> float:
    """Seconds of motion in one cycle."""
    return len(duty.directions) * sum(phase.duration for phase in phases(duty))


def pace(duty: Duty) -> float | None:
    """Metres a second, pauses included."""
    if duty.continuous:
        return duty.speed
    return len(duty.directions) * duty.stroke * duty.cycles if duty.cycles else None


def planned_values(axis: Axis) -> list[float]:
    """The value of each of the model's inputs when nothing measures it: a switch is on."""
    tables = [axis.table.inputs[spec["name"]] for spec in axis.model["inputs"]]
    return [table.planned[0] if table.planned else 0.0 if table.scale else 1.0 for table in tables]


def planned_wear(axis: Axis, duty: Duty) -> Wear:
    """The wear of some whole cycles, with the modelled thrust where the axis would measure it."""
    model = LoadModel(axis.model | {"motor": None})
    totals, values = model.new_totals(), planned_values(axis)
    damage = DamageSum(model, totals)
    # An indexing table under a standing load goes all the way round.
    cycles = min(_MOST_CYCLES, math.ceil(1 / duty.stroke)) if duty.one_way and model.moving_rail else 1
    position = 0.0
    for direction in duty.directions * cycles:
        if not duty.continuous:
            damage.rest(position, values)
        start = 0.0 if duty.acceleration and not duty.continuous else duty.speed**2  # the speed, squared
        for phase in phases(duty):
            ramp, gain = direction * phase.acceleration, 2 * phase.acceleration * phase.distance
            pieces = _PIECES if model.needs_speed and ramp else 1
            length, um = phase.distance / pieces, round(phase.distance * 1e6 / pieces)
            for piece in range(pieces):
                speed = math.sqrt(max(0.0, start + gain * (piece + 0.5) / pieces))
                damage.wear(direction, ramp, position, um * 1e-6, um, values, speed)
                totals.travel_um += um
                position += direction * length
            if model.needs_speed:
                at = position - (gain < 0) * direction * phase.distance
                damage.wear(
                    direction, ramp, at, 0.0, 0.0, values, math.sqrt(max(start, start + gain))
                )  # the peak
            start += gain
    totals.peak_speed_um_s = round(top_speed(duty) * 1e6)
    totals.strokes = len(duty.directions)
    mean_speed = pace(duty)
    seconds = totals.travel_um / 1e6 / mean_speed if mean_speed else cycles * moving_time(duty)
    totals.elapsed_ms = totals.moving_ms = round(seconds * 1000)
    return Wear.of(totals)
