"""One [axis.NAME] table."""

import difflib
import math
from functools import cache, cached_property
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from axislife import units
from axislife.plant.drives import Counterweight, Drive, GasSpring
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
    Viscous,
)
from axislife.plant.loading import DIRECTIONS, AppliedForce, CarriedMass, Duty, Input, Load, Motor, Rotation
from axislife.plant.maintenance import Earlier, Lubrication, Standstill
from axislife.plant.part_tables import (
    Actuator,
    Bearing,
    Coupling,
    Follower,
    Guide,
    Joint,
    LoadFactor,
    Rated,
    Ring,
    Screw,
)
from axislife.plant.rotary import turns_as_metres
from axislife.plant.wiring import Sensor

# Roll and pitch in degrees.
MOUNTINGS = {"horizontal": (0, 0), "inverted": (180, 0), "wall": (90, 0), "vertical": (0, 90)}
# The life factor a1 of ISO 281, by the percentage of parts that survive.
RELIABILITY = {90: 1.0, 95: 0.64, 96: 0.55, 97: 0.47, 98: 0.37, 99: 0.25}
# The top of the catalogues' range of fw, up to each speed in m/s.
SpeedClasses = tuple[tuple[float, float], ...]
LOAD_FACTORS: SpeedClasses = ((0.25, 1.2), (1, 1.5), (2, 2.0), (math.inf, 3.5))
_ROTARY_LOAD_FACTOR = 1.5  # ordinary motion, at any speed
# The keys that only one kind of motion has.
_ONLY = {
    "linear": {
        *("guide", "screw", "bearing", "spline_bearing", "actuator"),
        *("drive", "counterweight", "gas_spring", "rotation", "friction"),
    },
    "rotary": {"ring", "follower"},
}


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
    motion: Literal["linear", "rotary"] = "linear"
    mounting: Literal["horizontal", "inverted", "wall", "vertical"] = "horizontal"
    roll: Angle = 0.0
    pitch: Angle = 0.0
    load_factor: LoadFactor | None = None
    hardness_factor: Factor = 1.0
    temperature_factor: Factor = 1.0
    reliability: Annotated[int, BeforeValidator(_percent)] = 90
    max_speed: Speed | None = None
    min_stroke: Length = 1e-3
    drive_at: Point = ORIGIN
    friction: Annotated[Number, Field(ge=0, le=1)] = 0.003
    drag: Annotated[SignedForce, NOT_NEGATIVE] = 0.0
    viscous_drag: Viscous = 0.0
    masses: Annotated[tuple[CarriedMass, ...], Field(max_length=16)] = ()
    forces: Annotated[tuple[AppliedForce, ...], Field(max_length=16)] = ()
    inputs: dict[str, Input] = Field(default_factory=dict, max_length=8)
    motor: Motor | None = None
    drive: Drive | None = None
    counterweight: Counterweight | None = None
    gas_spring: GasSpring | None = None
    rotation: Rotation | None = None
    guide: Guide | None = None
    screw: Screw | None = None
    bearing: Bearing | None = None
    spline_bearing: Rated | None = None
    ring: Ring | None = None
    follower: Follower | None = None
    joint: Joint | None = None
    coupling: Coupling | None = None
    actuator: Actuator | None = None
    sensor: Sensor = Sensor()
    # A plain default that holds a dict would be copied for each axis.
    lubrication: Lubrication = Field(default_factory=cache(Lubrication))
    earlier: Earlier = Field(default_factory=cache(Earlier))
    standstill: Standstill | None = None
    duty: Duty | None = None

    @model_validator(mode="before")
    @classmethod
    def _in_metres(cls, data: Any) -> Any:
        if not isinstance(data, dict) or (motion := data.get("motion", "linear")) not in ("linear", "rotary"):
            return data
        other = "linear" if motion == "rotary" else "rotary"
        for key in sorted(data.keys() & _ONLY[other]):
            raise BadKey(key, f'is for a {other} axis: remove it, or set motion = "{other}"')
        return turns_as_metres(data)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not (self.masses or (self.rotary and self.forces)):
            raise BadKey("masses", 'is missing: list what moves, such as masses = [{ mass = "80 kg" }]')
        if self.rotary:
            self._check_rotary()
        else:
            self._check_linear()
        if self.duty and self.max_speed and self.duty.speed > self.max_speed * 1.000001:
            raise BadKey("duty.speed", "is above max_speed: lower it, or raise max_speed")
        self._check_inputs()
        return self

    def _check_rotary(self) -> None:
        if not (self.ring or self.follower or self.joint or self.coupling):
            raise BadKey("ring", "is missing: a rotary axis needs a ring, follower, joint or coupling")
        if self.sensor.motors or self.sensor.lead:
            raise BadKey(
                "sensor.motors" if self.sensor.motors else "sensor.lead", "is for a linear axis: remove it"
            )

    def _check_linear(self) -> None:
        if not (self.guide or self.screw or self.bearing or self.actuator or self.joint):
            raise BadKey("guide", "is missing: an axis needs a guide, screw, bearing or actuator")
        if self.drive and (self.screw or self.actuator or self.bearing):
            raise BadKey("drive", "is for an axis without a screw: remove one of them")
        for key in ("stroke", "acceleration"):
            if self.duty and key not in self.duty.model_fields_set:
                raise BadKey(f"duty.{key}", "is missing: add it")
        only_rotary = {
            "duty.one_way": self.duty and self.duty.one_way,
            **{f"masses[{n}].inertia": load.inertia for n, load in enumerate(self.masses, 1)},
            **{f"forces[{n}].fixed": load.fixed for n, load in enumerate(self.forces, 1)},
        }
        for key in filter(only_rotary.get, only_rotary):
            raise BadKey(key, 'is for a rotary axis: remove it, or set motion = "rotary"')

    def _check_inputs(self) -> None:
        uses = (
            [("motor.input", self.motor.input, "force" if self.linear_motor else "torque")]
            if self.motor
            else []
        )
        if self.rotation and (shaft := self.rotation.input) is not None:
            if shaft not in self.inputs or self.inputs[shaft].measures not in ("length", "rate"):
                raise BadKey(
                    "rotation.input", f'needs an angle or a speed: add inputs.{shaft} = {{ scale = "1 deg" }}'
                )
            uses.append(("rotation.input", shaft, self.inputs[shaft].measures))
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

    @property
    def rotary(self) -> bool:
        return self.motion == "rotary"

    @property
    def linear_motor(self) -> bool:
        return self.drive is not None and self.drive.kind == "linear-motor"

    @property
    def ratio(self) -> float:
        """The motor's turns for one of the screw, pulley or table. `motor` and `sensor` need not both give it."""
        if self.motor and "ratio" in self.motor.model_fields_set:
            return self.motor.ratio
        return self.sensor.ratio or 1.0

    @cached_property
    def fw(self) -> float:
        """The load factor for vibration and impact, of a part that has no table of its own."""
        return self.load_factor_by(LOAD_FACTORS)

    def load_factor_by(self, classes: SpeedClasses) -> float:
        """An axis of unknown speed is taken to reach 1 m/s."""
        top = self.max_speed or (self.duty.speed if self.duty else 1.0)
        return self.load_factor or (_ROTARY_LOAD_FACTOR if self.rotary else load_factor_at(top, classes))

    @cached_property
    def a1(self) -> float:
        """The life factor for `reliability`. Between the standard's steps, the stricter one holds."""
        return next(factor for percent, factor in RELIABILITY.items() if percent >= self.reliability)


def load_factor_at(speed: float, classes: SpeedClasses = LOAD_FACTORS) -> float:
    return next((fw for top, fw in classes if round(speed, 9) <= top), classes[-1][1])
