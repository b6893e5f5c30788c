"""One [axis.NAME] table."""

import difflib
import math
from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from axislife import units
from axislife.plant.fields import (
    NOT_NEGATIVE,
    ORIGIN,
    Angle,
    BadKey,
    Factor,
    Length,
    Number,
    Point,
    SignedForce,
    Speed,
    Table,
    Text,
)
from axislife.plant.loading import DIRECTIONS, AppliedForce, CarriedMass, Duty, Input, Load, Motor
from axislife.plant.maintenance import Earlier, Lubrication, Standstill
from axislife.plant.part_tables import Actuator, Bearing, Guide, Screw
from axislife.plant.wiring import Sensor

# Roll and pitch in degrees.
MOUNTINGS = {"horizontal": (0, 0), "inverted": (180, 0), "wall": (90, 0), "vertical": (0, 90)}
# The life factor a1 of ISO 281, by the percentage of parts that survive.
RELIABILITY = {90: 1.0, 95: 0.64, 96: 0.55, 97: 0.47, 98: 0.37, 99: 0.25}


def _percent(value: object) -> int:
    size, kind = units.measure(str(value))
    percent = size * 100 if size < 1 else size
    if kind != "number" or not 90 <= round(percent, 6) <= 99 or abs(percent - round(percent)) > 1e-6:
        raise ValueError('needs a whole percentage from "90 %" to "99 %"')
    return round(percent)


class Naming(Table):
    like: str | None = None
    machine: Text | None = None


class AxisTable(Naming):
    mounting: Literal["horizontal", "inverted", "wall", "vertical"] = "horizontal"
    roll: Angle = 0.0
    pitch: Angle = 0.0
    load_factor: Annotated[Number, Field(ge=1, le=10)] | None = None
    hardness_factor: Factor = 1.0
    temperature_factor: Factor = 1.0
    reliability: Annotated[int, BeforeValidator(_percent)] = 90
    max_speed: Speed | None = None
    min_stroke: Length = 1e-3
    drive_at: Point = ORIGIN
    friction: Annotated[Number, Field(ge=0, le=1)] = 0.003
    drag: Annotated[SignedForce, NOT_NEGATIVE] = 0.0
    masses: Annotated[tuple[CarriedMass, ...], Field(max_length=16)] = ()
    forces: Annotated[tuple[AppliedForce, ...], Field(max_length=16)] = ()
    inputs: dict[str, Input] = Field(default_factory=dict, max_length=8)
    motor: Motor | None = None
    guide: Guide | None = None
    screw: Screw | None = None
    bearing: Bearing | None = None
    actuator: Actuator | None = None
    sensor: Sensor = Sensor()
    lubrication: Lubrication = Lubrication()
    earlier: Earlier = Earlier()
    standstill: Standstill | None = None
    duty: Duty | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.masses:
            raise BadKey("masses", 'is missing: list what moves, such as masses = [{ mass = "80 kg" }]')
        if not (self.guide or self.screw or self.bearing or self.actuator):
            raise BadKey("guide", "is missing: an axis needs a guide, screw, bearing or actuator")
        if self.duty and self.max_speed and self.duty.speed > self.max_speed * 1.000001:
            raise BadKey("duty.speed", "is above max_speed: lower it, or raise max_speed")
        self._check_inputs()
        return self

    def _check_inputs(self) -> None:
        uses = [("motor.input", self.motor.input, "torque")] if self.motor else []
        groups: list[tuple[str, str, tuple[Load, ...]]] = [
            ("masses", "mass", self.masses),
            ("forces", "force", self.forces),
        ]
        for group, kind, loads in groups:
            for number, load in enumerate(loads, 1):
                key = f"{group}[{number}]"
                uses += [(f"{key}.shift.{along}", name, "length") for along, name in load.shift if name]
                if load.input is not None:
                    uses.append((f"{key}.input", load.input, kind))
                if load.when is not None and load.when not in DIRECTIONS:
                    self._declare_switch(f"{key}.when", load.when)
                    uses.append((f"{key}.when", load.when, "switch"))
        for key, name, kind in uses:
            if name not in self.inputs:
                example = f'inputs.{name} = {{ scale = "1 {units.KINDS[kind][1]}" }}'
                raise BadKey(key, f'no input is named "{name}": add {example}')
            if self.inputs[name].measures != kind:
                raise BadKey(key, f'needs a {kind} input, and "{name}" gives a {self.inputs[name].measures}')
        for name in self.inputs.keys() - {name for _, name, _ in uses}:
            raise BadKey(
                f"inputs.{name}", "loads nothing: name it in a mass, a force or `motor`, or remove it"
            )

    def _declare_switch(self, key: str, name: str) -> None:
        """A `when` names a digital input without more ado, unless it looks like a slip of the pen."""
        if name in self.inputs:
            return
        meant = {"up": "forward", "down": "backward", "back": "backward", "reverse": "backward"}.get(
            name.lower()
        )
        close = [meant] if meant else difflib.get_close_matches(name.lower(), DIRECTIONS, 1, 0.75)
        if close:
            raise BadKey(
                key, f'did you mean "{close[0]}"? For an input of this name, add inputs.{name} = {{}}'
            )
        self.inputs[name] = Input()

    @property
    def gravity(self) -> tuple[float, float, float]:
        roll, pitch = (math.radians(degrees) for degrees in MOUNTINGS[self.mounting])
        roll, pitch = roll + self.roll, pitch + self.pitch
        down = (-math.sin(pitch), -math.cos(pitch) * math.sin(roll), -math.cos(pitch) * math.cos(roll))
        x, y, z = (round(share, 12) * units.GRAVITY + 0.0 for share in down)
        return x, y, z

    @cached_property
    def fw(self) -> float:
        """The load factor for vibration and impact."""
        top = self.max_speed or (self.duty.speed if self.duty else None)
        return self.load_factor or (load_factor_at(top) if top else 1.5)

    @cached_property
    def a1(self) -> float:
        """The life factor for `reliability`. Between the standard's steps, the stricter one holds."""
        return next(factor for percent, factor in RELIABILITY.items() if percent >= self.reliability)


def load_factor_at(speed: float) -> float:
    """The top of the catalogues' range of fw for a speed."""
    return next(
        fw for top, fw in ((0.25, 1.2), (1, 1.5), (2, 2.0), (math.inf, 3.5)) if round(speed, 9) <= top
    )
