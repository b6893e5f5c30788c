"""Loads in a description that its parts are not made for, and a preload that it may have left out."""

import math
from collections.abc import Iterator

from axislife.formatting import HORIZON_KM, figure
from axislife.mechanics.duty import planned_values, top_speed
from axislife.plant import Axis, Part
from axislife.plant.part_tables import Guide, Joint
from axislife_core.life import EXPONENT, with_preload
from axislife_core.loads.model import LoadModel
from axislife_core.loads.rotary import rotary_wrench

_NEGLIGIBLE = 0.02  # of the load that the part is made for
_USUAL_PRELOADS = {"a light preload": 0.02, "a medium one": 0.05}  # shares of C

State = tuple[int, float, float, list[float], float]


def _states(axis: Axis) -> Iterator[State]:
    """The corners of the planned duty, with the switches on and off."""
    duty = axis.table.duty
    ramp = max(duty.acceleration, duty.deceleration or 0.0) if duty else 0.0
    on = [value or 1.0 for value in planned_values(axis)]
    off = [
        0.0 if spec["kind"] == "digital" else value
        for spec, value in zip(axis.model["inputs"], on, strict=True)
    ]
    for values in (on, off):
        for direction in (1, -1):
            for acceleration in (ramp, -ramp):
                for position in (
                    (0.0, duty.stroke / 2, duty.stroke) if duty and axis.model["moving_rail"] else (0.0,)
                ):
                    yield direction, acceleration, position, values, top_speed(duty) if duty else 0.0


def wrong_loads(axis: Axis) -> Iterator[str]:
    if axis.rotary:
        for part in axis.parts:
            if part.role in ("follower", "joint"):
                yield from _on_pivot(axis, part)
    elif (guide := axis.guide) and (guide.family in ("roller", "follower") or guide.element == "sliding"):
        yield from _on_guide(axis, guide)


def _on_guide(axis: Axis, guide: Guide) -> Iterator[str]:
    model, name = LoadModel(axis.model), guide.model or "guide"
    forces = [
        each
        for state in _states(axis)
        for block in model.block_forces(model.wrench(*state))
        for each in block
    ]
    lift, side = max(-radial for radial, _ in forces), max(abs(lateral) for _, lateral in forces)
    most = max(abs(radial) for radial, _ in forces)
    if guide.element == "sliding" and guide.family == "spline":
        if max(most, side) > 0:
            yield f"{name} is rated only for torque. Its radial load of {figure(max(most, side))} N is not checked."
        return
    if guide.element == "sliding" and "CT_ratio" in guide.model_fields_set:
        return  # a slide pack that is rated in every direction
    ending = "cannot carry that load, so its figures mean nothing unless other parts take it."
    if guide.family != "follower" and lift > _NEGLIGIBLE * most:
        yield f"{name} is made to be pressed on, and the table lifts off it with {figure(lift)} N. It {ending}"
    if side > _NEGLIGIBLE * most:
        what = "a thrust along its stud" if guide.family == "follower" else "a side load"
        yield f"{name} is rated only for radial load, and gets {what} of {figure(side)} N. It {ending}"


def _on_pivot(axis: Axis, part: Part) -> Iterator[str]:
    name, joint = part.model or part.name, part.table
    wrenches = [rotary_wrench(axis.model, *state, masses=part.role == "joint") for state in _states(axis)]
    loads = [(math.hypot(fx, fy), abs(fz), math.hypot(mx, my)) for _, fx, fy, fz, mx, my in wrenches]
    if not isinstance(joint, Joint):
        if any(axial > _NEGLIGIBLE * radial for radial, axial, _ in loads):
            yield f"{name} is rated only for radial load, and gets a thrust along its stud. It cannot carry that load."
        if not any(radial for radial, _, _ in loads):
            yield f"Nothing loads {name}: list its force on the cam in `forces`, or its life is too long."
        return
    if joint.family == "spherical" and any(axial > 0.5 * radial for radial, axial, _ in loads):
        yield f"{name} cannot carry a thrust of more than half its radial load, so the life is too long."
    if any(moment > 1e-3 * math.hypot(radial, axial) for radial, axial, moment in loads):
        yield f"{name} cannot carry a moment, so its load counts too low: give the forces through its centre."


def missing_preload(axis: Axis, part: Part, mean_load: float, life: float) -> str | None:
    """For the block with the shortest life, in metres, where its own load is slight beside any preload."""
    guide = part.table
    if not isinstance(guide, Guide) or guide.family != "guide" or axis.table.actuator:
        return None
    if "preload" in guide.model_fields_set or life / 1000 < HORIZON_KM:
        return None
    classes = (
        (pair.partition("=") for pair in part.entry.values.get("preload_classes", "").split())
        if part.entry
        else ()
    )
    shares = {
        f"class {name}": float(share) for name, _, share in classes if share.replace(".", "", 1).isdigit()
    }
    lives = {
        f"{name} ({share:.0%} of C)": life
        * (mean_load / with_preload(mean_load, share * part.C)) ** EXPONENT[part.element]
        for name, share in (shares or _USUAL_PRELOADS).items()
        if share
    }
    if not lives or min(lives.values()) > life / 10:
        return None
    cut = ", ".join(f"to {figure(metres / 1000, 2)} km with {name}" for name, metres in lives.items())
    return (
        f"The guide has no `preload`, and its load is so light that a usual one would decide its life: it falls {cut}. "
        "Set guide.preload, to 0 if it has none."
    )
