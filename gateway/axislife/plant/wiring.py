"""How an axis's signals reach a node: its `sensor`, the pins of its inputs, and the [node] table."""

import math
import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from axislife.plant.fields import POSITIVE, Angle, BadKey, Count, Length, Number, Secret, Table, Text


def _gpio(value: object) -> int:
    if not (match := re.fullmatch(r"(?i)\s*(?:GPIO|GP|IO)?\s*([0-9]{1,3})\s*", str(value))):
        raise ValueError('needs a GPIO number, such as 10 or "GP10"')
    return int(match[1])


def _two(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("needs two GPIO numbers, such as [2, 3]: A and B, or step and direction")
    return value


def _kind(value: object) -> object:
    spelt_out = re.fullmatch(r"(?i)(step|pulse)[-/_ ]?dir(ection)?", str(value))
    return "step-dir" if spelt_out else value


Gpio = Annotated[int, BeforeValidator(_gpio)]


class PulseCounter(Table):
    kind: Annotated[Literal["quadrature", "step-dir"], BeforeValidator(_kind)] = "quadrature"
    resolution: Length = 1e-6  # travel per count: each edge of A and B, or each step
    pins: Annotated[tuple[Gpio, Gpio], BeforeValidator(_two)] | None = None
    reverse: bool = False


def _motors(value: object) -> object:
    return "".join(value.upper().split()).replace("−", "-") if isinstance(value, str) else value


_PER_TURN = ("counts_per_turn", "lines_per_turn", "steps_per_turn", "step_angle")


class Sensor(PulseCounter):
    """A scale gives its `resolution`. A motor's encoder or a stepper gives its counts a turn instead."""

    node: str | None = None  # the axis whose board counts this one too
    # CoreXY and H-bot: the axis is half this sum. Its own pins count motor A if "A+B", and else motor B.
    motors: Annotated[Literal["A+B", "A-B"], BeforeValidator(_motors)] | None = None
    counts_per_turn: Annotated[Number, POSITIVE] | None = None
    lines_per_turn: Annotated[Number, POSITIVE] | None = None  # four counts each
    steps_per_turn: Annotated[Number, POSITIVE] | None = None
    step_angle: Annotated[Angle, POSITIVE] | None = None
    microsteps: Annotated[Count, POSITIVE] = 1
    ratio: Annotated[Number, POSITIVE] | None = None  # motor turns per turn of the screw, pulley or table
    lead: Length | None = None  # travel for that turn, where no screw or drive gives it

    @property
    def per_turn(self) -> float | None:
        """Counts for a turn of the motor."""
        if steps := self.steps_per_turn or (self.step_angle and 2 * math.pi / self.step_angle):
            return steps * self.microsteps
        return self.counts_per_turn or (self.lines_per_turn and 4 * self.lines_per_turn)

    @model_validator(mode="after")
    def _one_scale(self) -> Self:
        given = self.model_fields_set
        scales = [key for key in (*_PER_TURN, "resolution") if key in given]
        if len(scales) > 1:
            raise BadKey(scales[1], f"is not needed beside `{scales[0]}`: give one of them")
        stepper = bool(self.steps_per_turn or self.step_angle)
        if stepper != ("microsteps" in given):
            raise BadKey(
                "microsteps",
                "is missing: give the driver's setting, such as 16, or 1 for full steps"
                if stepper
                else "goes with `steps_per_turn` or `step_angle`",
            )
        for key in sorted(given & {"ratio", "lead"}) if not self.per_turn else ():
            raise BadKey(key, f"goes with one of {', '.join(_PER_TURN)}; `resolution` already includes it")
        return self

    def resolved(self, lead: float | None, ratio: float) -> Self:
        """With the `resolution` that follows from the axis's travel for a turn and its gear ratio."""
        if not self.per_turn:
            return self
        if not (lead := self.lead or lead):
            raise BadKey(
                "sensor.lead",
                'is missing: give the travel for a turn, such as "8 mm", or describe the `screw` or the `drive`',
            )
        resolution = lead / (self.per_turn * (self.ratio or ratio))
        if not 1e-12 <= resolution <= 0.1:
            raise BadKey("sensor", f"comes to {resolution * 1e6:g} um a count: check its figures")
        stepper = "kind" not in self.model_fields_set and (self.steps_per_turn or self.step_angle)
        return self.model_copy(update={"resolution": resolution} | ({"kind": "step-dir"} if stepper else {}))


class InputWiring(Table):
    column: str | int | None = None  # in a recording; the input's own name by default
    pin: Gpio | None = None
    divider: Annotated[Number, POSITIVE] = 1.0  # the signal for each volt at the pin
    sensor: PulseCounter | None = None  # a position with a counter of its own
    axis: str | None = None  # a position that another axis on the node counts

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        given = [key for key in ("pin", "sensor", "axis") if getattr(self, key) is not None]
        if len(given) > 1:
            raise BadKey(given[1], f"an input has one source: remove this or `{given[0]}`")
        return self


class NodeTable(Table):
    """Without `wifi_ssid`, boards speak over USB."""

    wifi_ssid: Text | None = None
    wifi_password: Secret | None = None
    wifi_country: str | None = None

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.wifi_ssid is None:
            for key in self.model_fields_set:
                raise BadKey("wifi_ssid", f"is missing: `{key}` is for boards on Wi-Fi, so name the network")
        elif not 1 <= len(self.wifi_ssid.encode()) <= 32:
            raise BadKey("wifi_ssid", "needs the network's name, of 1 to 32 bytes")
        if self.wifi_country is not None and not re.fullmatch("[A-Za-z]{2}", self.wifi_country):
            raise BadKey("wifi_country", 'needs a two-letter code, such as "DE"')
        return self
