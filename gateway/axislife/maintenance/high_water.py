"""The most life that each part on a turning shaft has been seen to have used.

A shaft's turns count at the mean load so far, so a light job would give some of their wear back.
"""

from axislife.ledger import AxisRecord, Done, Ledger
from axislife.mechanics.rating import capacity
from axislife.plant import Axis, Part

STEP = 1.001  # a mark is stored once the figure has passed it by this factor

Marks = dict[str, tuple[str, float]]  # by part: what the figure rests on, and the figure


class HighWater:
    def __init__(self, ledger: Ledger, axis: Axis, record: AxisRecord) -> None:
        self._axis, self._record, self._key = axis, record, f"high water {axis.name}"
        self._marks: Marks = ledger.get(self._key, {})
        self.risen = False

    def at_least(self, part: Part, fitted: Done | None, used: float) -> float:
        """A mark lapses with a replacement, a correction, or an edit of what the figure rests on."""
        table = self._axis.table
        facts = [self._record.corrected, fitted and fitted.id, capacity(self._axis, part), table.a1]
        earlier = table.earlier.of(part.name, part.role)
        basis = repr([*facts, earlier.travel, earlier.hours, table.rotation and table.rotation.speed])
        known, mark = self._marks.get(part.name, ("", 0.0))
        mark = mark if known == basis else 0.0
        if used > STEP * mark:
            self._marks[part.name], self.risen = (basis, used), True
        return max(used, mark)

    def store(self, ledger: Ledger) -> None:
        ledger.put(self._key, self._marks)
