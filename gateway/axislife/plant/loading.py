"""What loads an axis: masses, forces, the inputs that switch or measure them, and the planned duty."""

from typing import Annotated, Self

from pydantic import PlainValidator, model_validator

from axislife import units
from axislife.plant.fields import (
    ORIGIN,
    POSITIVE,
    Acceleration,
    BadKey,
    Direction,
    Factor,
    ForceVector,
    Inertia,
    Length,
    Mass,
    Number,
    Point,
    Rate,
    Speed,
    Table,
)
from axislife.plant.wiring import InputWiring

DIRECTIONS = {"forward": 1, "backward": -1}


def _measure(value: object) -> tuple[float, str, str]:
    _, slash, per = str(value).rpartition("/")
    return *units.measure(str(value)), per.strip() if slash else ""


# A value in SI, its kind (which the key alone does not fix), and the unit after its last slash.
Measure = Annotated[tuple[float, str, str], PlainValidator(_measure)]


class Input(InputWiring):
    """Digital without a `scale`; otherwise value = signal × scale + offset."""

    scale: Measure | None = None
    offset: Measure | None = None
    planned: Measure | None = None
    invert: bool = False

    @property
    def measures(self) -> str:
        return self.scale[1] if self.scale else "switch"

    @property
    def per(self) -> str:
        """The signal's unit, where the scale names one: "V" in "500 N/V"."""
        return self.scale[2] if self.scale else ""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.scale and (self.measures not in ("mass", "force", "torque", "length") or not self.scale[0]):
            raise BadKey(
                "scale", 'needs the mass, force, torque or length per unit of signal, such as "500 N/V"'
            )
        if self.scale and self.invert:
            raise BadKey("invert", "is for digital inputs: give this one a negative scale")
        for key, value in (("offset", self.offset), ("planned", self.planned)):
            if value and value[1] != self.measures:
                raise BadKey(key, "needs a unit of the same kind as this input's scale")
        return self


class Shift(Table):
    """The position inputs that move a load along each direction."""

    x: str | None = None
    y: str | None = None
    z: str | None = None


class Load(Table):
    at: Point = ORIGIN
    when: str | None = None
    input: str | None = None
    shift: Shift = Shift()


class CarriedMass(Load):
    mass: Mass | None = None

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if (self.mass is None) == (self.input is None):
            raise BadKey("mass", 'give either a mass, such as "80 kg", or the `input` that measures it')
        return self


class AppliedForce(Load):
    force: ForceVector | None = None
    direction: Direction | None = None

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if (self.force is None) == (self.input is None):
            raise BadKey("force", 'give either ["0 N", "0 N", "-500 N"] or the `input` that measures it')
        if (self.input is not None) != any(self.direction or ()):
            raise BadKey("direction", "goes with `input`, and gives the force's line, such as [0, 0, -1]")
        return self


class Motor(Table):
    """The motor's measured torque, which replaces the modelled thrust."""

    input: str
    efficiency: Factor = 0.9
    ratio: Annotated[Number, POSITIVE] = 1.0  # motor turns per screw turn
    inertia: Inertia = 0.0  # all that rotates, referred to the motor's shaft
    signed: bool = True


class Duty(Table):
    stroke: Length
    speed: Speed
    acceleration: Acceleration
    deceleration: Acceleration | None = None
    cycles: Rate | None = None
