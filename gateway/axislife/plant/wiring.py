"""How an axis's signals reach a node: its `sensor`, the pins of its inputs, and the [node] table."""

import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from axislife.plant.fields import POSITIVE, BadKey, Length, Number, Secret, Table, Text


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


class Sensor(PulseCounter):
    node: str | None = None  # the axis whose board counts this one too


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
