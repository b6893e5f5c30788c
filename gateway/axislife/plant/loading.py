"""What loads an axis: masses, forces, the inputs that switch or measure them, and the planned duty."""

from typing import Annotated, Self

from pydantic import BeforeValidator, PlainValidator, model_validator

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
    Torque,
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
        if self.scale and (
            self.measures not in ("mass", "force", "torque", "length", "rate") or not self.scale[0]
        ):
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
    inertia: Inertia = 0.0  # about its own centre, on a rotary axis

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if (self.mass is None) == (self.input is None):
            raise BadKey("mass", 'give either a mass, such as "80 kg", or the `input` that measures it')
        return self


class AppliedForce(Load):
    force: ForceVector | None = None
    direction: Direction | None = None
    torque: Torque | None = None  # about the line of travel, or the axis of rotation
    fixed: bool = False  # it does not turn with a rotary table

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if self.torque is not None:
            for key in sorted(self.model_fields_set - {"torque", "when"}):
                raise BadKey(key, "does not go with `torque`: list the force by itself")
            return self
        if (self.force is None) == (self.input is None):
            raise BadKey("force", 'give either ["0 N", "0 N", "-500 N"] or the `input` that measures it')
        if (self.input is not None) != any(self.direction or ()):
            raise BadKey("direction", "goes with `input`, and gives the force's line, such as [0, 0, -1]")
        return self


class Motor(Table):
    """The motor's measured torque, or a linear motor's force, which replaces the modelled thrust."""

    input: str
    efficiency: Factor = 0.9
    ratio: Annotated[Number, POSITIVE] = 1.0  # motor turns per turn of the screw, pulley, pinion or table
    inertia: Inertia = 0.0  # all that rotates, referred to the motor's shaft
    signed: bool = True


class Rotation(Table):
    """The shaft of a linear axis also turns: at a steady `speed`, or as an input measures."""

    speed: Annotated[float, BeforeValidator(lambda value: units.turns(value, 1)), POSITIVE] | None = None
    input: str | None = None

    @model_validator(mode="after")
    def _known(self) -> Self:
        if self.speed is None and self.input is None:
            raise BadKey(
                "speed", 'is missing: give the mean speed, such as "300 rpm", or the `input` that measures it'
            )
        return self


class Duty(Table):
    """Only a rotary axis may leave out the stroke, and so turn on and on, or the ramps."""

    stroke: Length = 1.0
    speed: Speed
    acceleration: Acceleration = 0.0
    deceleration: Acceleration | None = None
    cycles: Rate | None = None
    one_way: bool = False  # a cycle is one stroke forward, as on an indexing table

    @property
    def continuous(self) -> bool:
        return "stroke" not in self.model_fields_set

    @property
    def directions(self) -> tuple[int, ...]:
        """Of the strokes of one cycle."""
        return (1,) if self.one_way or self.continuous else (1, -1)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.deceleration and not self.acceleration:
            raise BadKey("acceleration", "is missing: add it")
        return self
