"""The status reports of grbl 0.9 and 1.1, grblHAL and FluidNC, as machine coordinates."""

import re
from typing import NamedTuple

from axislife.errors import UserError

_STATUS = re.compile(r"<([A-Za-z]++)[^<>]*+>")
_FIELD = re.compile(r"[|,](MPos|WPos|WCO):(-?\d{1,9}\.\d+(?:,-?\d{1,9}\.\d+)*)(?=[|>]|,[A-Z])")
_DIAMETER = re.compile(r"\|D:([01])[|>]")
# All three print millimetres with three decimals and inches ($13=1) with four.
_METRES_BY_DECIMALS = {3: 1e-3, 4: 0.0254}


class Status(NamedTuple):
    positions: list[float]  # of each axis in metres, in machine coordinates
    frame: int  # changes whenever the coordinates may have been set anew


class StatusReader:
    """Follows a controller's lines. `metres` is the size of their unit, where the user gave it."""

    def __init__(self, metres: float | None) -> None:
        self._metres = metres
        self._offsets: list[float] | None = None
        self._frame = 0
        self._state = ""
        self._diameter: bool | None = None  # grblHAL doubles X under G7, and says so only when that changes
        self._x = 0.0

    def read(self, line: str) -> Status | None:
        if re.match(r"\W*Grbl\w* \d", line):  # the greeting after a reset
            self._frame += 1
            self._diameter = None
        if not (match := _STATUS.search(line)):
            return None
        guessed = self._diameter is None
        if mode := _DIAMETER.search(match[0]):
            self._diameter = mode[1] == "1"
        fields = {name: self._lengths(text) for name, text in _FIELD.findall(match[0])}
        if "WCO" in fields:
            if self._offsets is None and "MPos" not in fields and any(fields["WCO"]):
                self._frame += 1
            self._offsets = fields["WCO"]
        positions = fields.get("MPos") or fields.get("WPos")
        if not positions:
            return None
        if "MPos" not in fields and self._offsets:
            positions = [place + offset for place, offset in zip(positions, self._offsets, strict=False)]
        # Homing sets the coordinates, and plain grbl is silent from the alarm until it has finished.
        homed = match[1] == "Home" or self._state in ("Home", "Alarm")
        was_diameter = guessed and mode and abs(positions[0] - self._x / 2) < abs(positions[0] - self._x)
        if homed or was_diameter:
            self._frame += 1
        self._state, self._x = match[1], positions[0]
        return Status(positions, self._frame)

    def _length(self, cell: str) -> float:
        """Each by itself, since grblHAL gives degrees beside inches."""
        metres = self._metres or _METRES_BY_DECIMALS.get(len(cell.partition(".")[2]))
        if not metres:
            raise UserError(
                f"it reports {cell}, which does not tell its unit: "
                'give --unit mm or --unit in, or `unit = "mm"` in the plant file'
            )
        return float(cell) * metres

    def _lengths(self, text: str) -> list[float]:
        x, *others = map(self._length, text.split(","))
        return [x / 2 if self._diameter else x, *others]
