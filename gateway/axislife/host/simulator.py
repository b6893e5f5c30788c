"""The samples that a sensor would give on an axis that runs its planned duty for ever."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from axislife.mechanics.duty import moving_time, phases, planned_values
from axislife.plant import Axis
from axislife.plant.loading import Duty
from axislife.recordings.blocks import MASK, Block
from axislife_core.condition.torque import Torque
from axislife_core.loads.model import LoadModel

_PAUSE = 0.2  # seconds at each end, where the duty gives no `cycles`
_SETTLE = 0.05  # the two ends of a pause are sampled as motion is, and its middle sparsely
_RAMP = 0.05  # seconds, where the duty gives no acceleration
_STEP_US, _REST_STEP_US = 1000, 20000
_BLOCK = 1000


class Leg(NamedTuple):
    """A span of constant acceleration."""

    duration: float
    position: float
    speed: float = 0.0
    acceleration: float = 0.0
    direction: int = 0
    step_us: int = _STEP_US


def cycle(duty: Duty) -> list[Leg]:
    """The strokes of one cycle from position 0, with a pause before each."""
    if duty.continuous:
        return [Leg(duty.stroke / duty.speed, 0.0, duty.speed, direction=1)]
    if not duty.acceleration:
        duty = duty.model_copy(update={"acceleration": duty.speed / _RAMP})
    pause = max(0.0, 1 / duty.cycles - moving_time(duty)) / len(duty.directions) if duty.cycles else _PAUSE
    settle = min(pause / 2, _SETTLE)
    legs = []
    for sign, position in zip(duty.directions, (0.0, duty.stroke), strict=False):
        edge = Leg(settle, position)
        legs += [edge, Leg(pause - 2 * settle, position, step_us=_REST_STEP_US), edge]
        speed = 0.0
        for phase in phases(duty):
            legs.append(Leg(phase.duration, position, sign * speed, sign * phase.acceleration, sign))
            position += sign * phase.distance
            speed += phase.acceleration * phase.duration
    return legs


def _levels(
    axis: Axis, torque: Torque | None, leg: Leg, position: float, speed: float, seconds: float
) -> list[float]:
    """Each input's signal: its planned value, and for the motor the torque that gives the modelled thrust."""
    values = planned_values(axis)
    if torque:
        values = torque.modelled(leg.direction, leg.acceleration, position, values, speed)
    if (rotation := axis.table.rotation) and rotation.speed and "rotation" in axis.model:
        index = axis.model["rotation"]["input"]
        is_angle = axis.model["inputs"][index]["kind"] == "position"
        values[index] = rotation.speed * seconds % 1 if is_angle else rotation.speed
    inputs = zip(values, axis.model["inputs"], strict=True)
    return [(value - spec["offset"]) / spec["scale"] for value, spec in inputs]


def simulate(axis: Axis, duty: Duty) -> Iterator[Block]:
    model = LoadModel(axis.model)
    torque = Torque(model, None) if axis.model["motor"] else None
    legs = [(leg, _levels(axis, torque, leg, leg.position, leg.speed, 0.0)) for leg in cycle(duty)]
    varying = "rotation" in axis.model or (axis.model["motor"] and (model.needs_speed or model.moving_rail))
    origin = 0.0  # where this cycle began
    per_metre = 1 / axis.model["resolution"]
    tick = 0
    into_us = 0.0  # how far the next sample lies into the present leg
    while True:
        for leg, levels in legs:
            length_us = leg.duration * 1e6
            while into_us < length_us:
                left_us = length_us - into_us
                step = leg.step_us if left_us >= leg.step_us else _STEP_US
                offsets = range(0, step * min(_BLOCK, max(1, int(left_us / step))), step)
                times = [(into_us + offset) * 1e-6 for offset in offsets]
                places = [origin + leg.position + t * (leg.speed + t * leg.acceleration / 2) for t in times]
                columns = [[level] * len(offsets) for level in levels]
                if varying:
                    samples = [
                        _levels(
                            axis, torque, leg, place, leg.speed + t * leg.acceleration, (tick + offset) * 1e-6
                        )
                        for place, t, offset in zip(places, times, offsets, strict=True)
                    ]
                    columns = [list(column) for column in zip(*samples, strict=True)]
                yield Block(
                    [(tick + offset) & MASK for offset in offsets],
                    [math.floor(place * per_metre + 0.5) & MASK for place in places],
                    columns,
                    0,
                    0.0,
                )
                tick += offsets.stop
                into_us += offsets.stop
            into_us -= length_us
        origin += duty.stroke * sum(duty.directions)
