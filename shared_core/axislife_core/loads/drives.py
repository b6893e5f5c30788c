"""Loads that only some drives have. A model of version 1 needs none of them, and never imports this."""

from math import sqrt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    Wrench = tuple[float, float, float, float, float, float]


class Drive:
    def __init__(self, spec: "dict[str, Any]") -> None:
        self._spec = spec
        if spec.get("rotary"):
            from .rotary import bearing_loads, rotary_wrench  # a board with only linear axes saves its heap

            self.rotary_wrench, self._bearing_loads = rotary_wrench, bearing_loads

    def with_spring(self, wrench: "Wrench", position: float) -> "Wrench":
        """Adds a gas spring, whose force along x runs evenly from one end of its stroke to the other."""
        spring = self._spec["spring"]
        at_start, at_end = spring["forces"]
        push = at_start + (at_end - at_start) * min(1.0, max(0.0, position / spring["stroke"]))
        (_, y, z), (_, drive_y, drive_z) = spring["at"], self._spec["drive_at"]
        fx, fy, fz, mx, my, mz = wrench
        return fx + push, fy, fz, mx, my + (z - drive_z) * push, mz - (y - drive_y) * push

    def with_mesh(self, wrench: "Wrench", thrust: float) -> "Wrench":
        """Adds what a rack's teeth do beside driving: they push the pinion out of mesh, and helical ones sideways."""
        if "mesh" not in self._spec:
            return wrench
        (apart_y, apart_z), (side_y, side_z) = self._spec["mesh"]
        py, pz = apart_y * abs(thrust) + side_y * thrust, apart_z * abs(thrust) + side_z * thrust
        x, y, z = self._spec["drive_at"]
        fx, fy, fz, mx, my, mz = wrench
        return fx, fy + py, fz + pz, mx + y * pz - z * py, my - x * pz, mz + x * py

    def other_loads(
        self,
        direction: int,
        acceleration: float,
        position: float,
        values: "Sequence[float]",
        wrench: "Wrench",
        thrust: float,
        corner_forces: "Sequence[float]",
    ) -> "list[float]":
        """The equivalent and the static load of each part that is neither a block nor under the thrust alone."""
        spec = self._spec
        figures: "list[float]" = []
        for part in spec.get("other_parts", ()):
            if part["rule"] == "coupling":
                figures += [_coupling_load(part, direction, acceleration, thrust)] * 2
            elif part["rule"] == "spline":
                figures += [_spline_bearing_load(corner_forces)] * 2
            elif part["rule"] == "follower":  # it carries the forces, and not the cam's weight
                forces = self.rotary_wrench(spec, direction, 0.0, position, values, 0.0, False)
                figures += self._bearing_loads(part, forces, 0.0, spec["drive_at"])
            else:
                figures += self._bearing_loads(part, wrench, thrust, spec["drive_at"])
        return figures


def _coupling_load(part: "dict[str, Any]", direction: int, acceleration: float, thrust: float) -> float:
    """The torque through a coupling, as the force at its rim. Losses never count in its favour."""
    driven = thrust / part["efficiency"] if thrust * direction > 0 else thrust
    load: float = abs(driven + part["mass"] * acceleration) * part["gain"]
    return load


def _spline_bearing_load(forces: "Sequence[float]") -> float:
    """The bearing round a spline nut carries the nut's radial load and moment, and not its torque."""
    return sqrt(max([r * r + t * t for r, t in zip(forces[::2], forces[1::2])]))
