"""The rigid-body load model: from acceleration, position and inputs to the load on every part.

The gateway compiles an axis into a `spec` of plain JSON in SI units. It holds geometry and masses and no
ratings. docs/method.md has the frame and the equations.
"""

from math import sqrt

from ..life import EXPONENT, with_preload
from ..reporting.totals import PartTotals, Totals

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    Wrench = tuple[float, float, float, float, float, float]

MODEL_VERSION = 1
# A spec is of version 2 only where a node that knows version 1 would get its loads wrong.
MODEL_VERSIONS = (1, 2)


def _fixed_masses(
    spec: "dict[str, Any]", carried: bool
) -> "tuple[float, float, float, float, float, float, float, float, list[Any]]":
    """Sums up the masses that never change, which saves a board a fifth of each evaluation.

    Returns their mass, its moments about the drive in z and y, their Fy, Fz, Mx, My and Mz, and the other loads.
    """
    mass = x = y = z = 0.0
    others = []
    for load in spec["loads"]:
        if carried or len(load) > 2 or "mass" not in load:
            others.append(load)
        else:
            own, at = max(0.0, load["mass"]), load["at"]
            mass, x, y, z = mass + own, x + own * at[0], y + own * at[1], z + own * at[2]
    (_, gy, gz), (_, drive_y, drive_z) = spec["gravity"], spec["drive_at"]
    return (
        mass,
        z - mass * drive_z,
        y - mass * drive_y,
        mass * gy,
        mass * gz,
        y * gz - z * gy,
        -x * gz,
        x * gy,
        others,
    )


class LoadModel:
    """One axis. `direction` is 1 forward, -1 backward or 0 at rest; `values` are the inputs in SI units."""

    def __init__(self, spec: "dict[str, Any]") -> None:
        if spec["v"] not in MODEL_VERSIONS:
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
        self.rotary: bool = spec.get("rotary", False)  # a turn then counts as a metre
        self._viscous: float = spec.get("viscous", 0.0)
        self.needs_speed = self.rotary or bool(self._viscous)
        self._fixed: "tuple[float, float, float, float, float, float, float, float, list[Any]] | None" = None
        self._guide = spec["guide"]
        self._plain = spec["v"] == 1
        if not self._plain:
            from .drives import Drive  # a board with only plain axes saves its heap

            self._drive = Drive(spec)
        # Name, rolling element and number of corners, in the order of `evaluate`.
        self.parts: "list[tuple[str, str, int]]" = []
        if self._guide:
            for name, corners in self._guide["blocks"]:
                self.parts.append((name, self._rules(name)["element"], len(corners)))
        for part in spec["thrust_parts"]:
            self.parts.append((part["name"], part["element"], 2))
        for part in spec.get("other_parts", ()):
            self.parts.append((part["name"], part["element"], 1))
        self.exponents = [EXPONENT[element] for _, element, _ in self.parts]
        self._corners = sum([len(corners) for _, corners in self._guide["blocks"]]) if self._guide else 0
        self.width = sum([corners + 1 for _, _, corners in self.parts])  # of the `figures`

    def _rules(self, block: str) -> "dict[str, Any]":
        """The guide's weights and preload, or those of a block that differs from the rest."""
        rules: "dict[str, Any]" = self._guide.get("own", {}).get(block, self._guide)
        return rules

    def new_totals(self) -> Totals:
        return Totals({name: PartTotals(element, [0] * corners) for name, element, corners in self.parts})

    def wrench(
        self,
        direction: int,
        acceleration: float,
        position: float,
        values: "Sequence[float]",
        speed: float = 0.0,
    ) -> "Wrench":
        """Fx, Fy, Fz and the moments Mx, My, Mz left for the blocks once the drive has taken Fx."""
        if self.rotary:
            return self._drive.rotary_wrench(self.spec, direction, acceleration, position, values, speed)
        carried = self.moving_rail and "blocks_move" not in self.spec  # the loads travel past the blocks
        gx, gy, gz = self.spec["gravity"]
        gx -= acceleration
        _, drive_y, drive_z = self.spec["drive_at"]
        if self._fixed is None:
            self._fixed = _fixed_masses(self.spec, carried)
        mass, pitch, yaw, fy, fz, mx, my, mz, others = self._fixed
        fx, my, mz = mass * gx, my + pitch * gx, mz - yaw * gx
        for load in others:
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
            if carried:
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
        if not self._plain and "spring" in self.spec:
            return self._drive.with_spring((fx, fy, fz, mx, my, mz), position)
        return fx, fy, fz, mx, my, mz

    def block_forces(self, wrench: "Wrench") -> "list[list[tuple[float, float]]]":
        """The radial and lateral force at each corner of each block. Positive presses onto the rail."""
        flat = iter(self._corner_forces(wrench))
        return [[(next(flat), next(flat)) for _ in corners] for _, corners in self._guide["blocks"]]

    def _corner_forces(self, wrench: "Wrench") -> "list[float]":
        """The same, one after the other."""
        _, fy, fz, mx, my, mz = wrench
        blocks = self._guide["blocks"]
        radial, lateral = fz / -len(blocks), fy / len(blocks)
        pitch_lift, roll_lift = self._guide["lift"]
        forces, at = [0.0] * (2 * self._corners), 0
        for name, corners in blocks:
            if not self._plain:
                pitch_lift, roll_lift = self._rules(name)["lift"]
            for k_pitch, k_roll, k_yaw in corners:
                pitch, roll = k_pitch * my, k_roll * mx
                # Radial-type blocks publish a smaller moment factor for the corner that lifts.
                if pitch_lift != 1 and pitch < 0:
                    pitch *= pitch_lift
                if roll_lift != 1 and roll < 0:
                    roll *= roll_lift
                forces[at] = radial + pitch + roll
                forces[at + 1] = lateral + k_yaw * mz if lateral else k_yaw * mz
                at += 2
        return forces

    def thrust(
        self,
        direction: int,
        acceleration: float,
        wrench: "Wrench",
        values: "Sequence[float]",
        speed: float = 0.0,
    ) -> float:
        """The force with which the drive pushes the table forward."""
        spec = self.spec
        resistance = spec["friction"] * (abs(wrench[1]) + abs(wrench[2])) + spec["drag"]
        if self._viscous:
            resistance += self._viscous * abs(speed)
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
        self,
        direction: int,
        acceleration: float,
        position: float,
        values: "Sequence[float]",
        speed: float = 0.0,
    ) -> "list[tuple[list[float], float]]":
        """For each of `parts`: the equivalent load at each corner, and the highest static load."""
        figures, result, at = self.figures(direction, acceleration, position, values, speed), [], 0
        for _, _, corners in self.parts:
            result.append((figures[at : at + corners], figures[at + corners]))
            at += corners + 1
        return result

    def figures(
        self,
        direction: int,
        acceleration: float,
        position: float,
        values: "Sequence[float]",
        speed: float = 0.0,
    ) -> "list[float]":
        """The same, one after the other. A board makes that in half the time."""
        spec, plain = self.spec, self._plain
        wrench = self.wrench(direction, acceleration, position, values, speed)
        thrust, figures = 0.0, [0.0] * self.width
        if spec["thrust_parts"] or not plain:
            thrust = self.thrust(direction, acceleration, wrench, values, speed)
            if not plain:
                wrench = self._drive.with_mesh(wrench, thrust)
        forces = self._corner_forces(wrench) if self._guide else []
        at, size = self._block_loads(forces, wrench[3], figures) if forces else 0, abs(thrust)
        for part in spec["thrust_parts"]:
            load = size if plain else size * part.get("share", 1.0)
            pressed, idle = load, part["preload"]
            if idle:
                pressed = with_preload(load, idle)
                if "halves" in part:  # the other half of the nut is relieved by as much as the thrust
                    idle = pressed - load
            figures[at] = pressed if thrust > 0 else idle
            figures[at + 1] = idle if thrust > 0 else pressed
            figures[at + 2] = pressed
            at += 3
        if not plain:
            figures[at:] = self._drive.other_loads(
                direction, acceleration, position, values, wrench, thrust, forces
            )
        return figures

    def _block_loads(self, forces: "list[float]", roll: float, figures: "list[float]") -> int:
        """Fills in the blocks' figures, and returns their number."""
        rules = self._guide
        is_round, twist, static_twist = rules["round"], 0.0, 0.0
        read = at = 0
        for name, corners in self._guide["blocks"]:
            if not self._plain:
                rules = self._rules(name)
            preload, peak = rules["preload"], 0.0
            if is_round:
                twist = rules["torque"] * abs(roll)
                static_twist = rules.get("torque_static", rules["torque"]) * abs(roll)
            for _ in corners:
                radial, lateral = forces[read], forces[read + 1]
                # Weights of |R| and |T| for fatigue, then for static safety.
                weight_r, weight_t, static_r, static_t = rules["lifted" if radial < 0 else "pressed"]
                radial, lateral = abs(radial), abs(lateral)
                if is_round:
                    radial, lateral = sqrt(radial * radial + lateral * lateral), 0.0
                load = static = (
                    radial + lateral if weight_r == weight_t == 1 else weight_r * radial + weight_t * lateral
                )
                if static_r != weight_r or static_t != weight_t:
                    static = static_r * radial + static_t * lateral
                if is_round:
                    load, static = load + twist, static + static_twist
                figures[at] = with_preload(load, preload) if preload else load
                peak = max(peak, static)
                read, at = read + 2, at + 1
            figures[at] = with_preload(peak, preload) if preload else peak
            at += 1
        return at
