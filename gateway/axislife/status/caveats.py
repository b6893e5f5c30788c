"""A warning: a reason why the figures may be wrong."""

from typing import Any, Literal, Self

from pydantic_core import core_schema

CaveatKind = Literal[
    "description",  # the plant file may not be true of the machine
    "catalogue",  # a rating is uncertain, or has changed
    "limit",  # the duty is past what the part, or the life equation, is good for
    "assumption",  # something that was not measured is taken as given
    "signal",  # the samples are too slow, too coarse or faulty
    "data",  # reports are missing, refused or set aside
    "forecast",  # the history is too short, or too still, for a due date
]


class Caveat(str):
    """The sentence, with its kind. As a `str` it is a plain sentence in the JSON's `warnings`."""

    __slots__ = ("kind",)
    kind: CaveatKind

    def __new__(cls, kind: CaveatKind, sentence: str) -> Self:
        caveat = super().__new__(cls, sentence)
        caveat.kind = kind
        return caveat

    def __reduce__(self) -> tuple[type[Self], tuple[CaveatKind, str]]:
        return type(self), (self.kind, str(self))

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> core_schema.CoreSchema:
        return core_schema.str_schema()
