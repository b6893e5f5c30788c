"""Compiles an axis into the load model that its node evaluates: geometry and masses, and no ratings."""

import hashlib
import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

from axislife import units
from axislife.plant.axis import AxisTable
from axislife.plant.drives import ACROSS
from axislife.plant.fields import BadKey
from axislife.plant.geometry import guide_model
from axislife.plant.loading import DIRECTIONS, AppliedForce, CarriedMass, Input
from axislife.plant.part_tables import Coupling, Guide, Joint, Rated, Ring, Screw
from axislife.plant.sliding import efficiency, torque_radius

Spec = dict[str, Any]


def compile_model(
    table: AxisTable, parts: Mapping[str, Rated], odd_blocks: Mapping[str, Guide], lead: float | None
) -> Spec:
    """`parts` are by role, and `lead` is the travel for a turn of the screw, pulley, pinion or table."""
    names = sorted(table.inputs)
    guide, screw = parts.get("guide"), parts.get("screw")
    guide = guide if isinstance(guide, Guide) else None
    losses = efficiency(screw if isinstance(screw, Screw) else None)
    if table.motor and "efficiency" in table.motor.model_fields_set:
        losses = table.motor.efficiency
    elif table.linear_motor:
        losses = 1.0
    moving_rail = bool(guide and guide.moving == "rail")
    longest = max((each.block_length or 0.0 for each in (guide, *odd_blocks.values()) if each), default=0.0)
    spec: Spec = {
        "resolution": table.sensor.resolution / (2 if table.sensor.motors else 1),
        "max_speed": table.max_speed,
        "stroke": table.min_stroke,
        "short_stroke": 2 * longest,
        "gravity": list(table.gravity),
        "drive_at": list(table.drive_at),
        "friction": 0.0 if table.rotary else table.friction,
        "drag": table.drag,
        "moving_rail": moving_rail or _depends_on_angle(table),
        "inputs": [_input(name, table.inputs[name]) for name in names],
        "loads": [*_loads(table, names), *_drive_loads(table)],
        "motor": _motor(table, lead, losses, names),
        "guide": guide_model(table, guide, odd_blocks) if guide else None,
        "thrust_parts": list(_thrust_parts(table, parts)),
    }
    newer = {
        "rotary": table.rotary,
        "motors": table.sensor.motors,
        "viscous": table.viscous_drag,
        "mesh": table.drive.mesh if table.drive and table.drive.kind == "rack" else None,
        "spring": _spring(table),
        "rotation": {"input": names.index(table.rotation.input)}
        if table.rotation and table.rotation.input
        else None,
        "other_parts": list(_other_parts(table, parts, lead, losses)),
    }
    spec |= {key: value for key, value in newer.items() if value}
    if newer["spring"] and not moving_rail:
        spec |= {"moving_rail": True, "blocks_move": True}
    rules = [spec["guide"] or {}, *spec["thrust_parts"]]
    unknown = any("own" in each or "share" in each or each.get("element") == "sliding" for each in rules)
    spec = {"v": 2 if unknown or any(newer.values()) else 1, **spec}
    # A board is told the direction either way, but the usual one leaves the id as a released node knows it.
    reverse = table.sensor.reverse
    digest = hashlib.sha256(
        json.dumps(spec | {"reverse": True} if reverse else spec, sort_keys=True).encode()
    )
    return {"id": digest.hexdigest()[:12], **spec, "reverse": reverse}


def _depends_on_angle(table: AxisTable) -> bool:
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


def _thrust_parts(table: AxisTable, parts: Mapping[str, Rated]) -> Iterator[Spec]:
    for role in () if table.rotary else ("screw", "bearing", "joint"):
        if part := parts.get(role):
            spec: Spec = {"name": role, "element": part.element, "preload": part.preload_force(role)}
            if spec["preload"]:
                spec["halves"] = True
            if (count := sharing(role, parts)) > 1:
                spec["share"] = 1 / count
            yield spec


def sharing(role: str, parts: Mapping[str, Rated]) -> int:
    """How many like parts share the load. Each of a linear axis's screws has its own bearing and coupling."""
    count: int = getattr(parts.get("screw" if role in ("bearing", "coupling") else role), "count", 1)
    return count


def _other_parts(
    table: AxisTable, parts: Mapping[str, Rated], lead: float | None, losses: float
) -> Iterator[Spec]:
    for role, part in parts.items():
        spec: Spec = {"name": role, "element": part.element, "share": 1 / sharing(role, parts)}
        if isinstance(part, Ring):
            if not part.pitch_diameter:
                raise BadKey(
                    "ring.pitch_diameter", "is missing: give the rollers' pitch circle dp, or a `model`"
                )
            yield spec | {
                "rule": "ring",
                "pitch_diameter": part.pitch_diameter,
                "preload": part.preload_force(role),
            }
        elif isinstance(part, Coupling):
            if not lead:
                raise BadKey(
                    "coupling", "needs the travel for a turn: describe the `screw`, or the `drive`'s pulley"
                )
            per_metre = units.TURN / lead  # radians
            yield spec | {
                "rule": "coupling",
                "gain": spec["share"] / per_metre / (torque_radius(part) or 1.0),
                "mass": part.inertia * per_metre**2 / spec["share"],
                "efficiency": 1.0 if table.rotary else losses,
            }
        elif isinstance(part, Joint) and table.rotary:
            yield spec | {"rule": part.family}
        elif role in ("follower", "spline_bearing"):
            yield spec | {"rule": role.removesuffix("_bearing")}


def _input(name: str, table: Input) -> Spec:
    if table.scale:
        kind = "position" if table.measures == "length" else "analog"
        scale, offset = table.scale[0], table.offset[0] if table.offset else 0.0
    else:
        kind = "digital"
        scale, offset = (-1.0, 1.0) if table.invert else (1.0, 0.0)
    return {"name": name, "kind": kind, "scale": scale, "offset": offset}


def _loads(table: AxisTable, inputs: list[str]) -> Iterator[Spec]:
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


def _drive_loads(table: AxisTable) -> Iterator[Spec]:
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


def _spring(table: AxisTable) -> Spec | None:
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


def _motor(table: AxisTable, lead: float | None, losses: float, inputs: list[str]) -> Spec | None:
    motor = table.motor
    if not motor:
        return None
    if table.linear_motor:
        gain = 1.0
    elif lead:
        gain = 2 * math.pi * table.ratio / lead  # radians of the motor per metre
    else:
        raise BadKey(
            "motor", "needs the travel for a turn: add the axis's `screw`, or a `drive` with its pulley"
        )
    return {
        "input": inputs.index(motor.input),
        "gain": gain,
        "mass": motor.inertia * gain**2,
        "efficiency": losses,
        "signed": motor.signed,
    }
