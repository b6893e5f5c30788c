"""Books travel of which an overloaded board kept no samples, only the length and the strokes.

Steady loads alone would make the life too long. So such travel does at least the mean damage of the travel that was
analysed between the last few of these spells.
"""

from .hysteresis import (
    AHEAD,
    DIRECTION,
    LONGEST,
    RANGE,
    SHORT_STROKES,
    STROKE,
    STROKE_LENGTH,
    STROKES,
    TRAVEL,
)
from .track import FINE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..reporting.totals import Totals
    from .odometer import Odometer

_STEADY = (0.0, 0.0, 0.0, 0.0)
_MEMORY = 8  # at each spell, the mean forgets one part in so many of what it has seen


class Unsampled:
    def __init__(self, totals: "Totals") -> None:
        self._totals = totals
        self._booked: "list[int]" = []  # `_figures` after the last spell
        self._analysed: "list[int]" = []  # what they have gained between spells

    def _figures(self) -> "list[int]":
        """The travel, and the damage of every corner."""
        return [self._totals.travel_um] + [
            total for part in self._totals.parts.values() for total in part.sums
        ]

    def book(
        self, odometer: "Odometer", us: int, step: int, length: int, hysteresis: "Sequence[int]"
    ) -> None:
        """In `us`, the axis travelled `length` counts and ended `step` from where it began."""
        totals, integrator = self._totals, odometer.integrator
        before = self._figures()
        none = [0] * len(before)
        self._analysed = [
            old - old // _MEMORY + now - then
            for old, now, then in zip(self._analysed or none, before, self._booked or none)
        ]
        _adopt(odometer, hysteresis)
        um = odometer.count(length * FINE >> odometer.shift)
        forward = um * min(max(length + step, 0), 2 * length) // (2 * length or 1)
        integrator.position = odometer.position(odometer.place)
        integrator.add(us // 2, forward, _STEADY, 0.0, 0.0)
        integrator.position = odometer.position(0)
        integrator.add(us - us // 2, forward - um, _STEADY, 0.0, 0.0)
        integrator.settle()
        if integrator.inputs:
            integrator.inputs.realign()
        odometer.resume()
        totals.unresolved_um += um
        at = 0
        for part in totals.parts.values():
            for corner, steady in enumerate(part.sums):
                at += 1
                part.sums[corner] = max(
                    steady, before[at] + self._analysed[at] * um // (self._analysed[0] or 1)
                )
        self._booked = self._figures()


def _adopt(odometer: "Odometer", theirs: "Sequence[int]") -> None:
    """The odometer goes on from where the sampling step's hysteresis, in counts, has got to."""
    own = odometer.hysteresis
    for field in (TRAVEL + AHEAD, TRAVEL + RANGE, STROKE + AHEAD, STROKE + RANGE, STROKE_LENGTH):
        own[field] = max(-LONGEST, min(LONGEST, theirs[field] * FINE >> odometer.shift))
    for field in (TRAVEL + DIRECTION, STROKE + DIRECTION, STROKES, SHORT_STROKES):
        own[field] = theirs[field]
