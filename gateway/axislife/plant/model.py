"""Compiles an axis into the load model that its node evaluates: geometry and masses, and no ratings."""

import hashlib
import json
import math
from typing import Any

from axislife.plant.axis import AxisTable
from axislife.plant.fields import BadKey
from axislife.plant.geometry import guide_model
from axislife.plant.loading import DIRECTIONS, AppliedForce, CarriedMass, Input
from axislife.plant.part_tables import Bearing, Guide, Rated, Screw
from axislife_core.loads.model import MODEL_VERSION


def compile_model(
    table: AxisTable, guide: Guide | None, screw: Screw | None, bearing: Bearing | None
) -> dict[str, Any]:
    names = sorted(table.inputs)
    loads: list[CarriedMass | AppliedForce] = [*table.masses, *table.forces]
    spec = {
        "v": MODEL_VERSION,
        "resolution": table.sensor.resolution,
        "max_speed": table.max_speed,
        "stroke": table.min_stroke,
        "short_stroke": 2 * (guide.block_length or 0.0) if guide else 0.0,
        "gravity": list(table.gravity),
        "drive_at": list(table.drive_at),
        "friction": table.friction,
        "drag": table.drag,
        "moving_rail": bool(guide and guide.moving == "rail"),
        "inputs": [_input(name, table.inputs[name]) for name in names],
        "loads": [_load(load, names) for load in loads],
        "motor": _motor(table, screw, names),
        "guide": guide_model(table, guide, _preload("guide", guide)) if guide else None,
        "thrust_parts": [
            {"name": name, "element": part.element, "preload": _preload(name, part)}
            for name, part in (("screw", screw), ("bearing", bearing))
            if part
        ],
    }
    # A board is told the direction either way, but the usual one leaves the id as a released node knows it.
    reverse = table.sensor.reverse
    digest = hashlib.sha256(
        json.dumps(spec | {"reverse": True} if reverse else spec, sort_keys=True).encode()
    )
    return {"id": digest.hexdigest()[:12], **spec, "reverse": reverse}


def _preload(role: str, part: Rated) -> float:
    size, kind = part.preload
    if isinstance(size, str):
        raise BadKey(
            f"{role}.preload",
            f"the catalogue has no figure for class {size} of this part: give the preload as a fraction of C "
            '(such as 0.02) or as a force (such as "500 N")',
        )
    return size if kind == "force" else size * (part.C or 0.0)


def _input(name: str, table: Input) -> dict[str, Any]:
    if table.scale:
        kind = "position" if table.measures == "length" else "analog"
        scale, offset = table.scale[0], table.offset[0] if table.offset else 0.0
    else:
        kind = "digital"
        scale, offset = (-1.0, 1.0) if table.invert else (1.0, 0.0)
    return {"name": name, "kind": kind, "scale": scale, "offset": offset}


def _load(load: CarriedMass | AppliedForce, inputs: list[str]) -> dict[str, Any]:
    spec: dict[str, Any] = {"at": list(load.at)}
    if isinstance(load, CarriedMass):
        spec["mass"] = load.mass or 1.0
    elif load.direction:
        spec["force"] = [share / math.hypot(*load.direction) for share in load.direction]
    else:
        spec["force"] = list(load.force or ())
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


def _motor(table: AxisTable, screw: Screw | None, inputs: list[str]) -> dict[str, Any] | None:
    motor = table.motor
    if not motor:
        return None
    if not (screw and screw.lead):
        raise BadKey("motor", "gives the thrust of a screw: add the axis's `screw`")
    gain = 2 * math.pi * motor.ratio / screw.lead  # radians of the motor per metre
    return {
        "input": inputs.index(motor.input),
        "gain": gain,
        "mass": motor.inertia * gain**2,
        "efficiency": motor.efficiency,
        "signed": motor.signed,
    }
