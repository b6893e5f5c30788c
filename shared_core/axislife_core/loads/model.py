"""The rigid-body load model: from acceleration, position and inputs to the load on every part.

The gateway compiles an axis into a `spec` of plain JSON in SI units. It holds geometry and masses and no
ratings. docs/method.md has the frame and the equations.
"""

from ..life import EXPONENT, with_preload
from ..reporting.totals import PartTotals, Totals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    Wrench = tuple[float, float, float, float, float, float]

MODEL_VERSION = 1


class LoadModel:
    """One axis. `direction` is 1 forward, -1 backward or 0 at rest; `values` are the inputs in SI units."""

    def __init__(self, spec: "dict[str, Any]") -> None:
        if spec["v"] != MODEL_VERSION:
            raise ValueError("load model version %r is not supported" % (spec["v"],))
        self.spec = spec
        self.id: str = spec["id"]
        self.resolution: float = spec["resolution"]  # metres per count
        self.max_speed: "float | None" = spec["max_speed"]
        self.stroke: float = spec["stroke"]  # movement in a new direction that makes a stroke
        self.short_stroke: float = spec["short_stroke"]
        # Each is {"name", "kind": digital | analog | position, "scale", "offset"}.
        self.inputs: "list[dict[str, Any]]" = spec["inputs"]
        self.moving_rail: bool = spec["moving_rail"]  # the loads depend on the position
        self._guide = spec["guide"]
        # Name, rolling element and number of corners, in the order of `evaluate`.
        self.parts: "list[tuple[str, str, int]]" = []
        if self._guide:
            for name, corners in self._guide["blocks"]:
                self.parts.append((name, self._guide["element"], len(corners)))
        for part in spec["thrust_parts"]:
            self.parts.append((part["name"], part["element"], 2))
        self.exponents = [EXPONENT[element] for _, element, _ in self.parts]

    def new_totals(self) -> Totals:
        return Totals({name: PartTotals(element, [0] * corners) for name, element, corners in self.parts})

    def wrench(
        self, direction: int, acceleration: float, position: float, values: "Sequence[float]"
    ) -> "Wrench":
        """Fx, Fy, Fz and the moments Mx, My, Mz left for the blocks once the drive has taken Fx."""
        gx, gy, gz = self.spec["gravity"]
        gx -= acceleration
        _, drive_y, drive_z = self.spec["drive_at"]
        fx = fy = fz = mx = my = mz = 0.0
        for load in self.spec["loads"]:
            if load.get("direction", direction) != direction:
                continue
            if "switch" in load and values[load["switch"]] < 0.5:
                continue
            size = values[load["input"]] if "input" in load else 1.0
            if "mass" in load:
                mass = max(0.0, size * load["mass"])
                px, py, pz = mass * gx, mass * gy, mass * gz
            else:
                px, py, pz = load["force"]
                px, py, pz = size * px, size * py, size * pz
            x, y, z = load["at"]
            if self.moving_rail:
                x += position
            for index, dx, dy, dz in load.get("shifts", ()):
                shift = values[index]
                x, y, z = x + shift * dx, y + shift * dy, z + shift * dz
            fx += px
            fy += py
            fz += pz
            mx += y * pz - z * py
            my += (z - drive_z) * px - x * pz
            mz += x * py - (y - drive_y) * px
        return fx, fy, fz, mx, my, mz

    def block_forces(self, wrench: "Wrench") -> "list[list[tuple[float, float]]]":
        """The radial and lateral force at each corner of each block. Positive presses onto the rail."""
        _, fy, fz, mx, my, mz = wrench
        blocks = self._guide["blocks"]
        radial, lateral = -fz / len(blocks), fy / len(blocks)
        pitch_lift, roll_lift = self._guide["lift"]
        forces = []
        for _, corners in blocks:
            at_corners = []
            for k_pitch, k_roll, k_yaw in corners:
                pitch, roll = k_pitch * my, k_roll * mx
                # Radial-type blocks publish a smaller moment factor for the corner that lifts.
                if pitch < 0:
                    pitch *= pitch_lift
                if roll < 0:
                    roll *= roll_lift
                at_corners.append((radial + pitch + roll, lateral + k_yaw * mz))
            forces.append(at_corners)
        return forces

    def thrust(
        self, direction: int, acceleration: float, wrench: "Wrench", values: "Sequence[float]"
    ) -> float:
        """The force with which the screw pushes the table forward."""
        spec = self.spec
        resistance = spec["friction"] * (abs(wrench[1]) + abs(wrench[2])) + spec["drag"]
        thrust: float = direction * resistance - wrench[0]
        motor = spec["motor"]
        if motor:
            spin_up = motor["mass"] * acceleration  # the rotating inertia, as a mass on the table
            driven = values[motor["input"]] * motor["gain"]
            if not motor["signed"]:
                driven = abs(driven) if thrust + spin_up >= 0 else -abs(driven)
            thrust = driven - spin_up
            # Losses come out of the motor's torque while it drives, and add to it while it brakes.
            thrust *= motor["efficiency"] if thrust * direction > 0 else 1 / motor["efficiency"]
        return thrust

    def evaluate(
        self, direction: int, acceleration: float, position: float, values: "Sequence[float]"
    ) -> "list[tuple[list[float], float]]":
        """For each of `parts`: the equivalent load at each corner, and the highest static load."""
        wrench = self.wrench(direction, acceleration, position, values)
        result = self._block_loads(wrench) if self._guide else []
        if self.spec["thrust_parts"]:
            thrust = self.thrust(direction, acceleration, wrench, values)
            ahead, behind = (thrust, 0.0) if thrust > 0 else (0.0, -thrust)
            for part in self.spec["thrust_parts"]:
                loads = [with_preload(ahead, part["preload"]), with_preload(behind, part["preload"])]
                result.append((loads, max(loads)))
        return result

    def _block_loads(self, wrench: "Wrench") -> "list[tuple[list[float], float]]":
        guide = self._guide
        preload = guide["preload"]
        twist = guide["torque"] * abs(wrench[3])
        result = []
        for corners in self.block_forces(wrench):
            loads = []
            peak = 0.0
            for radial, lateral in corners:
                # Weights of |R| and |T| for fatigue, then for static safety.
                weight_r, weight_t, static_r, static_t = guide["lifted" if radial < 0 else "pressed"]
                radial, lateral = abs(radial), abs(lateral)
                if guide["round"]:
                    radial, lateral = (radial * radial + lateral * lateral) ** 0.5, 0.0
                loads.append(with_preload(weight_r * radial + weight_t * lateral + twist, preload))
                peak = max(peak, static_r * radial + static_t * lateral + twist)
            result.append((loads, with_preload(peak, preload)))
        return result
