"""A rotary axis goes through the same tables as a linear one, with a turn counting as a metre."""

from collections.abc import Callable
from typing import Any

from axislife import units
from axislife.plant.fields import BadKey

Convert = Callable[[object], str]


def _turns(order: int) -> Convert:
    return lambda value: f"{units.turns(value, order):.15g} {('m', 'm/s', 'm/s^2')[order]}"


def _per_turn(kind: str, power: int, unit: str) -> Convert:
    """A torque does 2π times its size in work over a turn, so that is its force on the metre."""
    return lambda value: f"{units.quantity(value, kind) * units.TURN**power:.15g} {unit}"


# "*" is any key.
_ANGULAR: dict[str, Convert] = {
    **dict.fromkeys(("min_stroke", "duty.stroke", "sensor.resolution"), _turns(0)),
    **dict.fromkeys(("lubrication.distance", "lubrication.parts.*.distance"), _turns(0)),
    **dict.fromkeys(("earlier.travel", "earlier.parts.*.travel"), _turns(0)),
    **dict.fromkeys(("max_speed", "duty.speed"), _turns(1)),
    **dict.fromkeys(("duty.acceleration", "duty.deceleration"), _turns(2)),
    "drag": _per_turn("torque", 1, "N"),
    "viscous_drag": _per_turn("viscous torque", 2, "N*s/m"),
}


def turns_as_metres(axis: dict[str, Any]) -> dict[str, Any]:
    """A copy of an axis's keys with its angles as lengths."""
    keys = _ANGULAR if axis.get("motion") == "rotary" else {}
    rotation, inputs = axis.get("rotation"), axis.get("inputs")
    name = rotation.get("input") if isinstance(rotation, dict) else getattr(rotation, "input", None)
    for path, convert in keys.items():
        axis = _converted(axis, path.split("."), convert, "")
    if isinstance(name, str) and isinstance(inputs, dict):
        for steps in (["scale"], ["offset"], ["sensor", "resolution"]):
            axis = _converted(axis, ["inputs", name, *steps], _angle_or_speed, "")
    return axis


def _angle_or_speed(value: object) -> str:
    """The signal of a shaft's rotation. What follows its last slash may name the signal's own unit."""
    kind = units.measure(str(value))[1]
    if kind == "rate":
        return str(value)
    per = "/V" if str(value).replace(" ", "").upper().endswith("/V") else ""
    if kind == "angular speed":
        return f"{units.turns(value, 1):.15g} Hz{per}"
    return _turns(0)(value) + per


def _converted(table: Any, steps: list[str], convert: Convert, path: str) -> Any:
    if not steps:
        try:
            return convert(table)
        except ValueError as error:
            raise BadKey(path.lstrip("."), str(error)) from None
    if not isinstance(table, dict):
        return table
    return {
        key: _converted(value, steps[1:], convert, f"{path}.{key}") if steps[0] in (key, "*") else value
        for key, value in table.items()
    }
