"""Compiles an axis into the load model that its node evaluates: geometry and masses, and no ratings."""

import hashlib
import json
import math
from collections.abc import Iterator, Mapping

from axislife import units
from axislife.plant.axis import AxisTable
from axislife.plant.fields import BadKey
from axislife.plant.geometry import guide_model
from axislife.plant.loading import Input
from axislife.plant.model_loads import Spec, depends_on_angle, drive_loads, fading_spring, listed_loads
from axislife.plant.part_tables import Coupling, Guide, Joint, Rated, Ring, Screw
from axislife.plant.sliding import efficiency, torque_radius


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
        "moving_rail": moving_rail or depends_on_angle(table),
        "inputs": [_input(name, table.inputs[name]) for name in names],
        "loads": [*listed_loads(table, names), *drive_loads(table)],
        "motor": _motor(table, lead, losses, names),
        "guide": guide_model(table, guide, odd_blocks) if guide else None,
        "thrust_parts": list(_thrust_parts(table, parts)),
    }
    newer = {
        "rotary": table.rotary,
        "motors": table.sensor.motors,
        "viscous": table.viscous_drag,
        "mesh": table.drive.mesh if table.drive and table.drive.kind == "rack" else None,
        "spring": fading_spring(table),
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
