"""What the plant file's tables are made of: quantities with units, secrets, and tables that refuse unknown keys."""

import difflib
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainValidator, model_validator

from axislife import units
from axislife.errors import UserError
from axislife.text import legible

_VARIABLE = re.compile(r"\$\{(\w+)\}")


class BadKey(ValueError):
    """A fault in one key of the table being checked. `key` may be a dotted path."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


@contextmanager
def within_block(name: str) -> Iterator[None]:
    """A fault in the guide's keys is one in those of this block."""
    try:
        yield
    except BadKey as error:
        raise BadKey(error.key.replace("guide.", f"guide.blocks.{name}.", 1), str(error)) from None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The likely meaning of a misspelt word, or else all the choices."""
    known = {choice.lower(): choice for choice in choices}
    close = difflib.get_close_matches(word.lower(), known, 1)
    return f'did you mean "{known[close[0]]}"?' if close else "the choices are " + ", ".join(known.values())


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True, hide_input_in_errors=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            known = cls.model_fields
            for key in data:
                if key not in known:
                    raise BadKey(key, "unknown key; " + suggestion(key, known))
        return data


def _expand(text: object) -> str:
    def value(match: re.Match[str]) -> str:
        if match[1] not in os.environ:
            raise ValueError(f"the plant file uses ${{{match[1]}}}: set that environment variable")
        return os.environ[match[1]]

    return _VARIABLE.sub(value, _string(text))


def _string(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("needs text in quotes")
    return legible(value)


class Hidden:
    """Text that no log or error may show. `${NAME}` is read on use, so other commands run without it."""

    def __init__(self, text: object) -> None:
        self._text = _string(text)

    def reveal(self) -> str:
        try:
            return _expand(self._text)
        except ValueError as error:
            raise UserError(str(error)) from None

    def __repr__(self) -> str:
        return "<secret>"


def _of(kind: str, usual: str | None = None) -> BeforeValidator:
    return BeforeValidator(lambda value: units.quantity(value, kind, usual))


def _number(value: object) -> float:
    if isinstance(value, str | int | float) and not isinstance(value, bool):
        size, kind = units.measure(str(value))
        if kind == "number":
            return size
    raise ValueError("needs a plain number, without a unit")


def _three(value: object) -> object:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise ValueError("needs a list of three values: [x, y, z]")
    return value


POSITIVE = Field(gt=0)
NOT_NEGATIVE = Field(ge=0)

Text = Annotated[str, BeforeValidator(_expand)]
Secret = Annotated[Hidden, PlainValidator(Hidden)]
Count = Annotated[int, Field(strict=True, lt=10**9)]
Number = Annotated[float, BeforeValidator(_number)]  # 0.8 or "80 %"
Factor = Annotated[Number, Field(gt=0, le=1)]
Offset = Annotated[float, _of("length")]
Length = Annotated[Offset, POSITIVE]
Distance = Annotated[float, _of("length", "km"), POSITIVE]
SignedForce = Annotated[float, _of("force")]
Force = Annotated[SignedForce, POSITIVE]
Mass = Annotated[float, _of("mass"), POSITIVE]
Duration = Annotated[float, _of("time"), POSITIVE]
Hours = Annotated[float, _of("time", "h"), POSITIVE]
Angle = Annotated[float, _of("angle")]
Speed = Annotated[float, _of("speed"), POSITIVE]
Acceleration = Annotated[float, _of("acceleration"), POSITIVE]
Moment = Annotated[float, _of("torque"), POSITIVE]
Inertia = Annotated[float, _of("inertia"), NOT_NEGATIVE]
Rate = Annotated[float, _of("rate"), POSITIVE]
MomentFactor = Annotated[float, _of("moment factor"), POSITIVE]
Viscous = Annotated[float, _of("viscous drag"), NOT_NEGATIVE]
Torque = Annotated[float, _of("torque")]
Volume = Annotated[float, _of("volume"), POSITIVE]
Point = Annotated[tuple[Offset, Offset, Offset], BeforeValidator(_three)]
ForceVector = Annotated[tuple[SignedForce, SignedForce, SignedForce], BeforeValidator(_three)]
Direction = Annotated[tuple[Number, Number, Number], BeforeValidator(_three)]

ORIGIN = (0.0, 0.0, 0.0)
