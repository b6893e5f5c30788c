"""What moves an axis beside a screw: a belt, a rack or a linear motor, and what holds up its weight."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from axislife.plant.fields import ORIGIN, POSITIVE, Angle, BadKey, Count, Force, Length, Mass, Point, Table

# y and z of each direction.
ACROSS = {"+y": (1.0, 0.0), "-y": (-1.0, 0.0), "+z": (0.0, 1.0), "-z": (0.0, -1.0)}
_WHEEL = {"teeth", "pitch", "pitch_diameter"}
_KEYS = {
    "belt": _WHEEL,
    "rack": _WHEEL | {"module", "pressure_angle", "helix_angle", "toward"},
    "linear-motor": {"attraction", "toward"},
}


class Drive(Table):
    """It acts at the axis's `drive_at`. Its own wear is not rated."""

    kind: Literal["belt", "rack", "linear-motor"]
    teeth: Annotated[Count, POSITIVE] | None = None
    pitch: Length | None = None
    module: Length | None = None
    pitch_diameter: Length | None = None
    pressure_angle: Annotated[Angle, Field(ge=0, le=0.7)] = math.radians(20)
    helix_angle: Annotated[Angle, Field(ge=-0.8, le=0.8)] = 0.0
    attraction: Force | None = None
    toward: Literal["+y", "-y", "+z", "-z"] = "-z"  # from the table to the rack or the magnets

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key in sorted(self.model_fields_set - _KEYS[self.kind] - {"kind"}):
            raise BadKey(key, f"is not for a {self.kind}: remove it")
        sizes = [key for key in ("pitch", "module", "pitch_diameter") if getattr(self, key)]
        if len(sizes) > 1:
            raise BadKey(sizes[1], f"is not needed beside `{sizes[0]}`: give one of them")
        if (self.pitch or self.module) and not self.teeth:
            raise BadKey("teeth", "is missing: give the number of teeth on the pulley or pinion")
        if self.teeth and not sizes:
            raise BadKey(
                "pitch", 'is missing: give the pitch of the teeth, such as "2 mm", or a rack\'s `module`'
            )
        return self

    @property
    def lead(self) -> float | None:
        """The travel for a turn of the pulley or pinion. A helical rack's module is the normal one."""
        if self.pitch_diameter:
            return math.pi * self.pitch_diameter
        pitch = self.pitch or (self.module and math.pi * self.module / math.cos(self.helix_angle))
        return self.teeth * pitch if self.teeth and pitch else None

    @property
    def mesh(self) -> list[list[float]]:
        """y and z of the force on the table: for each newton of thrust either way, and for each one forward."""
        y, z = ACROSS[self.toward]
        apart = math.tan(self.pressure_angle) / math.cos(self.helix_angle)
        side = math.tan(self.helix_angle)
        return [[-y * apart, -z * apart], [abs(z) * side, abs(y) * side]]


class Counterweight(Table):
    """On a rope that pulls the table uphill at `at`."""

    mass: Mass
    at: Point = ORIGIN


class GasSpring(Table):
    """It pushes the table uphill at `at`. Position 0 is the backward end of its stroke."""

    force: Force  # when extended
    compressed_force: Force | None = None
    stroke: Length | None = None
    at: Point = ORIGIN

    @model_validator(mode="after")
    def _both_ends(self) -> Self:
        if (self.compressed_force is None) != (self.stroke is None):
            missing = "stroke" if self.stroke is None else "compressed_force"
            raise BadKey(missing, "is missing: `compressed_force` and `stroke` go together")
        return self
