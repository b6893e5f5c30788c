"""The loads of a rotary axis. A turn counts as a metre, so a force along the motion is 2π times a torque.

z is the axis of rotation, and x and y turn with the table. docs/method.md has the equations.
"""

import math

from ..life import with_preload

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    Wrench = tuple[float, float, float, float, float, float]

TURN = 2 * math.pi
# A spherical plain bearing's thrust factor Y, for Fa/Fr up to 0.1, 0.2, 0.3, 0.4 and 0.5.
_THRUST_FACTORS = (0.8, 1.0, 1.5, 2.5, 3.0)


def rotary_wrench(
    spec: "dict[str, Any]",
    direction: int,
    acceleration: float,
    position: float,
    values: "Sequence[float]",
    speed: float,
    masses: bool = True,
) -> "Wrench":
    """2π·Mz, which the drive takes, and then Fx, Fy, Fz, Mx and My, which the bearing takes."""
    angle = TURN * (position % 1) if spec["moving_rail"] else 0.0
    cos, sin = math.cos(angle), math.sin(angle)
    gx, gy, gz = spec["gravity"]
    gx, gy = gx * cos + gy * sin, gy * cos - gx * sin
    alpha, omega_squared = TURN * acceleration, (TURN * speed) ** 2
    fx = fy = fz = mx = my = mz = 0.0
    for load in spec["loads"]:
        if load.get("direction", direction) != direction or ("mass" in load and not masses):
            continue
        if "switch" in load and values[load["switch"]] < 0.5:
            continue
        size = values[load["input"]] if "input" in load else 1.0
        x, y, z = load["at"]
        for index, dx, dy, dz in load.get("shifts", ()):
            x, y, z = x + values[index] * dx, y + values[index] * dy, z + values[index] * dz
        if "mass" in load:
            mass = max(0.0, size * load["mass"])
            px = mass * (gx + omega_squared * x + alpha * y)
            py = mass * (gy + omega_squared * y - alpha * x)
            pz = mass * gz
            mz -= load.get("inertia", 0.0) * alpha
        else:
            px, py, pz = [size * share for share in load["force"]]
            if "fixed" in load:
                px, py, x, y = px * cos + py * sin, py * cos - px * sin, x * cos + y * sin, y * cos - x * sin
        fx, fy, fz = fx + px, fy + py, fz + pz
        mx += y * pz - z * py
        my += z * px - x * pz
        mz += x * py - y * px
    return TURN * mz, fx, fy, fz, mx, my


def bearing_loads(
    part: "dict[str, Any]", wrench: "Wrench", thrust: float, drive_at: "Sequence[float]"
) -> "tuple[float, float]":
    """The equivalent load for wear, and the static one.

    A pinion or worm at `drive_at` pushes with the torque over its radius, which counts in the worst direction.
    """
    _, fx, fy, fz, mx, my = wrench
    radius = (drive_at[0] ** 2 + drive_at[1] ** 2) ** 0.5
    push = abs(thrust) / TURN / radius if radius else 0.0
    radial, axial = ((fx * fx + fy * fy) ** 0.5 + push) * part["share"], abs(fz) * part["share"]
    rule = part["rule"]
    if rule == "ring":
        radial += 2 * ((mx * mx + my * my) ** 0.5 + push * abs(drive_at[2])) / part["pitch_diameter"]
        load = radial + 0.45 * axial if axial <= 1.5 * radial else 0.67 * (radial + axial)
        return with_preload(load, part["preload"]), with_preload(radial + 0.44 * axial, part["preload"])
    if rule == "spherical":
        step = int(min(4.0, 9.999 * axial / radial)) if radial else 4
        load = radial + _THRUST_FACTORS[step] * axial
    else:
        load = radial if rule == "follower" else (radial * radial + axial * axial) ** 0.5
    return load, load
