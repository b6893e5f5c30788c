"""Keeps one copy of what axes have alike. That is half of a large plant's memory."""

from dataclasses import replace
from typing import Any

from axislife.plant.parts import Axis

_OF_THE_PARTS = ("parts", "guide", "screw", "bearing", "entries")


class Sharing:
    def __init__(self) -> None:
        self._by_ratings: dict[tuple[object, ...], Axis] = {}
        self._by_text: dict[str, Any] = {}  # equal numbers may differ in JSON, and so in a digest

    def of(self, axis: Axis) -> Axis:
        """An equal axis."""
        ratings = tuple((part.name, part.model, part.C, part.load_factor) for part in axis.parts)
        first = self._by_ratings.setdefault(ratings, axis)
        alike = {
            name: value for name in _OF_THE_PARTS if (value := getattr(first, name)) == getattr(axis, name)
        }
        model = {key: self._by_text.setdefault(repr(value), value) for key, value in axis.model.items()}
        return replace(axis, model=model, **alike)
