"""Loads that only some drives have. A model that needs none of them never imports this."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    Wrench = tuple[float, float, float, float, float, float]


def with_spring(wrench: "Wrench", spec: "dict[str, Any]", position: float) -> "Wrench":
    """Adds a gas spring, whose force along x runs evenly from one end of its stroke to the other."""
    spring = spec["spring"]
    at_start, at_end = spring["forces"]
    push = at_start + (at_end - at_start) * min(1.0, max(0.0, position / spring["stroke"]))
    (_, y, z), (_, drive_y, drive_z) = spring["at"], spec["drive_at"]
    fx, fy, fz, mx, my, mz = wrench
    return fx + push, fy, fz, mx, my + (z - drive_z) * push, mz - (y - drive_y) * push


def with_mesh(wrench: "Wrench", spec: "dict[str, Any]", thrust: float) -> "Wrench":
    """Adds what a rack's teeth do beside driving: they push the pinion out of mesh, and helical ones sideways."""
    (apart_y, apart_z), (side_y, side_z) = spec["mesh"]
    py, pz = apart_y * abs(thrust) + side_y * thrust, apart_z * abs(thrust) + side_z * thrust
    x, y, z = spec["drive_at"]
    fx, fy, fz, mx, my, mz = wrench
    return fx, fy + py, fz + pz, mx + y * pz - z * py, my - x * pz, mz + x * py


def coupling_load(part: "dict[str, Any]", direction: int, acceleration: float, thrust: float) -> float:
    """The torque through a coupling, as the force at its rim. Losses never count in its favour."""
    driven = thrust / part["efficiency"] if thrust * direction > 0 else thrust
    load: float = abs(driven + part["mass"] * acceleration) * part["gain"]
    return load


def spline_bearing_load(forces: "Sequence[Sequence[tuple[float, float]]]") -> float:
    """The bearing round a spline nut carries the nut's radial load and moment, and not its torque."""
    load: float = max([(r * r + t * t) ** 0.5 for corners in forces for r, t in corners])
    return load
