"""The masses and forces of a load model: the user's own, and those that a drive adds."""

import math
from collections.abc import Iterator
from typing import Any

from axislife import units
from axislife.plant.axis import AxisTable
from axislife.plant.drives import ACROSS
from axislife.plant.loading import DIRECTIONS, AppliedForce, CarriedMass

Spec = dict[str, Any]


def depends_on_angle(table: AxisTable) -> bool:
    """Whether loads that turn with a rotary table meet loads that do not."""
    tilted = bool(table.masses) and any(table.gravity[:2])
    standing = tilted or any(load.fixed for load in table.forces)
    turning = [*table.masses, *(load for load in table.forces if not load.fixed)]
    off_centre = any(
        any(load.at[:2])
        or load.shift.x
        or load.shift.y
        or (isinstance(load, AppliedForce) and not load.torque)
        for load in turning
    )
    return table.rotary and standing and off_centre


def listed_loads(table: AxisTable, inputs: list[str]) -> Iterator[Spec]:
    loads: list[CarriedMass | AppliedForce] = [*table.masses, *table.forces]
    for load in loads:
        spec = _load(load, inputs)
        if not (isinstance(load, AppliedForce) and load.torque is not None):
            yield spec
            continue
        for sign in (1, -1):  # a couple of forces, a metre apart
            arm, push = sign / 2, sign * load.torque
            if table.rotary:
                yield spec | {"at": [arm, 0.0, 0.0], "force": [0.0, push, 0.0]}
            else:
                yield spec | {"at": [0.0, arm, 0.0], "force": [0.0, 0.0, push]}


def _uphill(table: AxisTable) -> int:
    return -1 if table.gravity[0] > 0 else 1


def drive_loads(table: AxisTable) -> Iterator[Spec]:
    if weight := table.counterweight:
        # m·(g − a) is the inertia of a mass on the table, with the rope's pull in place of its weight.
        gx, gy, gz = table.gravity
        pull = (_uphill(table) * units.GRAVITY - gx, -gy, -gz)
        yield {"at": list(weight.at), "mass": weight.mass}
        yield {"at": list(weight.at), "force": [weight.mass * share + 0.0 for share in pull]}
    if (spring := table.gas_spring) and not spring.stroke:
        yield {"at": list(spring.at), "force": [_uphill(table) * spring.force, 0.0, 0.0]}
    if table.drive and (attraction := table.drive.attraction):
        yield {
            "at": list(table.drive_at),
            "force": [0.0, *(attraction * s for s in ACROSS[table.drive.toward])],
        }


def fading_spring(table: AxisTable) -> Spec | None:
    spring = table.gas_spring
    if not (spring and spring.compressed_force):
        return None
    forces = [spring.compressed_force, spring.force][:: _uphill(table)]
    return {
        "at": list(spring.at),
        "stroke": spring.stroke,
        "forces": [_uphill(table) * each for each in forces],
    }


def _load(load: CarriedMass | AppliedForce, inputs: list[str]) -> Spec:
    spec: Spec = {"at": list(load.at)}
    if isinstance(load, CarriedMass):
        spec["mass"] = load.mass or 1.0
    elif load.direction:
        spec["force"] = [share / math.hypot(*load.direction) for share in load.direction]
    else:
        spec["force"] = list(load.force or ())
    if isinstance(load, CarriedMass) and load.inertia:
        spec["inertia"] = load.inertia
    if isinstance(load, AppliedForce) and load.fixed:
        spec["fixed"] = True
    if load.input is not None:
        spec["input"] = inputs.index(load.input)
    if load.when in DIRECTIONS:
        spec["direction"] = DIRECTIONS[load.when]
    elif load.when is not None:
        spec["switch"] = inputs.index(load.when)
    shifts = [[inputs.index(name), *(int(along == a) for a in "xyz")] for along, name in load.shift if name]
    if shifts:
        spec["shifts"] = shifts
    return spec
