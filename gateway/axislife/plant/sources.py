"""The [source.NAME] tables: a controller that tells its axes' positions, and where in it each signal is."""

import re
from collections.abc import Hashable, Mapping
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from axislife import units
from axislife.plant.fields import POSITIVE, BadKey, Count, Duration, Number, Rate, Secret, Table, Text

GRBL_LETTERS, KLIPPER_LETTERS = "XYZABCUVW", "XYZ"
COUNTS = ("count", "counts")
GRBL_HIGHEST_RATE = 50.0  # polls a second


def _url(example: str, *schemes: str) -> AfterValidator:
    def checked(text: str) -> str:
        parts = urlsplit(text.strip())
        if "@" in text or parts.scheme not in schemes or not parts.hostname or parts.port == 0 or parts.query:
            raise ValueError(f'needs the form "{example}", with no login in it')
        return parts.geturl()

    return AfterValidator(checked)


def _letter(letters: str) -> AfterValidator:
    def checked(text: str) -> str:
        if text.upper() not in list(letters):
            raise ValueError(f"needs the controller's letter for an axis: {', '.join(letters)}")
        return text.upper()

    return AfterValidator(checked)


def _node_id(text: str) -> str:
    if not re.fullmatch(r"(ns=[0-9]{1,5};|nsu=[^;]+;)?(i=[0-9]{1,10}|[sgb]=.+)", text.strip()):
        raise ValueError('needs a node id, such as "ns=2;s=X.Position" or "ns=3;i=1001"')
    return text.strip()


def _rate(highest: float) -> AfterValidator:
    def checked(rate: float) -> float:
        if not 1 <= rate <= highest:
            raise ValueError(f'must be from "1 Hz" to "{highest:g} Hz"')
        return rate

    return AfterValidator(checked)


NodeId = Annotated[Text, AfterValidator(_node_id)]
Baud = Annotated[Count, Field(ge=300, le=12_000_000)]
_ANY_CASE = BeforeValidator(lambda value: value.lower() if isinstance(value, str) else value)


class Signals(Table):
    """The addresses of one axis's position and inputs."""

    position: Hashable
    inputs: Mapping[str, Hashable] = Field(default_factory=dict)

    @property
    def addresses(self) -> list[Any]:
        return [self.position, *self.inputs.values()]


class ScaledSignals(Signals):
    unit: Text
    wrap: Annotated[Number, POSITIVE] | None = None  # the span of values after which the position repeats

    def size(self, rotary: bool) -> float:
        """Of a unit other than counts, in turns or metres. Raises ValueError where it does not fit."""
        text = self.unit or ("deg" if rotary else "mm")
        text = text if re.match(r"\s*[-+\d.,]", text) else f"1 {text}"
        return units.turns(text) if rotary else units.quantity(text, "length")


class SourceTable(Table):
    kind: str
    axis: Mapping[str, Signals]

    def addresses(self) -> list[Any]:
        """Each one once, the positions first."""
        found = [signals.position for signals in self.axis.values()]
        return list(dict.fromkeys(found + [each for own in self.axis.values() for each in own.addresses]))


class OpcUaSignals(ScaledSignals):
    position: NodeId
    inputs: dict[str, NodeId] = Field(default_factory=dict)


class OpcUaTable(SourceTable):
    url: Annotated[Text, _url("opc.tcp://HOST:4840", "opc.tcp")]
    rate: Annotated[Rate, _rate(10_000)] = 200.0
    username: Text | None = None
    password: Secret | None = None
    cert: Text | None = None
    key: Text | None = None
    server_cert: Text | None = None
    security: Literal["Basic256Sha256", "Aes128Sha256RsaOaep", "Aes256Sha256RsaPss"] = "Basic256Sha256"
    axis: dict[str, OpcUaSignals]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if bool(self.password) != bool(self.username):
            raise BadKey("username" if self.password else "password", "is missing: a login needs both")
        files = {"cert", "key", "server_cert"}
        if self.model_fields_set & {"security", *files}:
            for key in sorted(files - self.model_fields_set):
                raise BadKey(key, "is missing: encryption needs `cert`, `key` and `server_cert`")
        return self


_Number = Annotated[Count, Field(ge=0, le=65535)]
_AREAS = ("holding", "input", "coil", "discrete")


class Register(Table):
    """One Modbus value. Its number is the one on the wire, which counts from 0."""

    holding: _Number | None = None
    input: _Number | None = None
    coil: _Number | None = None
    discrete: _Number | None = None
    type: Annotated[
        Literal["int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"] | None,
        _ANY_CASE,
    ] = None
    bit: Annotated[Count, Field(ge=0, le=15)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(self.model_fields_set.intersection(_AREAS)) != 1:
            raise ValueError("needs one of `holding`, `input`, `coil` and `discrete`, with its number")
        if self.area in ("coil", "discrete"):
            for key in self.model_fields_set - {self.area}:
                raise BadKey(key, f"is for registers, and a {self.area} is one bit: remove it")
        elif (self.type is None) == (self.bit is None):
            raise BadKey("type", 'give either a type, such as "int32", or the `bit` of a status word')
        if self.start + self.size > 65536:
            raise BadKey(self.area, "leaves no room for this type below register 65536")
        return self

    @property
    def area(self) -> str:
        return next(area for area in _AREAS if getattr(self, area) is not None)

    @property
    def start(self) -> int:
        return int(getattr(self, self.area))

    @property
    def size(self) -> int:
        """In registers, or in bits for a coil."""
        return int(self.type[-2:]) // 16 if self.type else 1

    def __str__(self) -> str:
        return f"{self.area} {self.start}"


def _numeric(register: Register) -> Register:
    if not register.type:
        raise ValueError('needs a register with a type, such as { holding = 100, type = "int32" }')
    return register


class ModbusSignals(ScaledSignals):
    position: Annotated[Register, AfterValidator(_numeric)]
    inputs: dict[str, Register] = Field(default_factory=dict)


class ModbusTable(SourceTable):
    host: Text | None = None
    port: Annotated[Count, Field(ge=1, le=65535)] = 502
    serial: Text | None = None
    baud: Baud = 19200
    parity: Annotated[Literal["even", "odd", "none"], _ANY_CASE] = "even"
    stop_bits: Annotated[Count, Field(ge=1, le=2)] = 1
    device: Annotated[Count, Field(ge=0, le=255)] = 1
    word_order: Annotated[Literal["high-first", "low-first"], _ANY_CASE] = "high-first"
    rate: Annotated[Rate, _rate(1000)] = 10.0
    clock: Annotated[Register, AfterValidator(_numeric)] | None = None
    clock_unit: Duration = 1e-3
    axis: dict[str, ModbusSignals]

    @model_validator(mode="after")
    def _one_line(self) -> Self:
        if bool(self.host) == bool(self.serial):
            raise BadKey("host", "give either `host`, for Modbus TCP, or `serial`, for Modbus RTU")
        if self.host and re.fullmatch(r"[^:]*:[^:]*", self.host):
            raise BadKey("host", "takes only the name or address: give the port as `port = 502`")
        own, others = ("host", {"baud", "parity", "stop_bits"}) if self.host else ("serial", {"port"})
        for key in self.model_fields_set & others:
            raise BadKey(key, f"does not go with `{own}`: remove it")
        return self


class MtConnectSignals(ScaledSignals):
    position: Text
    inputs: dict[str, Text] = Field(default_factory=dict)
    unit: Text = ""  # the standard's: millimetres, or degrees for a rotary axis


class MtConnectTable(SourceTable):
    url: Annotated[Text, _url("http://HOST:5000/DEVICE", "http", "https")]
    axis: dict[str, MtConnectSignals]


class KlipperSignals(Signals):
    position: Annotated[Text, _letter(KLIPPER_LETTERS)]
    inputs: dict[str, Annotated[Text, _letter(KLIPPER_LETTERS)]] = Field(default_factory=dict)


class KlipperTable(SourceTable):
    socket: Text
    axis: dict[str, KlipperSignals]


class GrblSignals(Signals):
    position: Annotated[Text, _letter(GRBL_LETTERS)]
    inputs: dict[str, Annotated[Text, _letter(GRBL_LETTERS)]] = Field(default_factory=dict)


class GrblTable(SourceTable):
    serial: Text
    baud: Baud = 115200
    rate: Annotated[Rate, _rate(GRBL_HIGHEST_RATE)] = 10.0
    unit: Literal["mm", "in"] | None = None
    axis: dict[str, GrblSignals]


KINDS: dict[str, type[SourceTable]] = {
    "opcua": OpcUaTable,
    "modbus": ModbusTable,
    "mtconnect": MtConnectTable,
    "klipper": KlipperTable,
    "grbl": GrblTable,
}
