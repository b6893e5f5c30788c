"""Counts the turns of a shaft that also turns while its axis travels, or while that stands still."""

from .jumps import MASK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..loads.model import LoadModel
    from ..reporting.totals import Totals

ROTATION = "rotation_u"  # among the totals' named sums, in millionths of a turn
_FASTEST = 1e4  # turns a second; more is an instrument's mark for "no reading"
_LONGEST_US = 2000000  # the most time that one sample of a speed stands for


class Rotation:
    """The input is an angle, which may wrap at a turn, or a speed. Either way of turning counts."""

    def __init__(self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None") -> None:
        self._index: int = model.spec["rotation"]["input"]
        spec = model.inputs[self._index]
        self._is_angle = spec["kind"] == "position"
        self._scale: float = spec["scale"] * (units[self._index] if units else 1.0)
        self._offset: float = spec["offset"]
        self._sums = totals.condition
        self._sums.setdefault(ROTATION, 0)
        self._last: "tuple[int, float] | None" = None  # the tick and level of the latest good sample
        self._part = 0.0  # what rounding has left over

    def feed(
        self, ticks: "Sequence[int]", levels: "Sequence[Sequence[float]]", start: int, stop: int
    ) -> None:
        column, scale, turns = levels[self._index], self._scale, 0.0
        tick, before = self._last or (ticks[start], column[start])
        for k in range(start, stop):
            level = column[k]
            if level - level != 0:  # not a finite number
                continue
            if self._is_angle:
                step = abs((level - before) * scale) % 1 if before - before == 0 else 0.0
                turns += min(step, 1 - step)
            else:
                speed = abs(level * scale + self._offset)
                if speed < _FASTEST:
                    turns += speed * min((ticks[k] - tick) & MASK, _LONGEST_US) * 1e-6
            tick, before = ticks[k], level
        self._last = tick, before
        exact = turns * 1e6 + self._part
        self._sums[ROTATION] += int(exact)
        self._part = exact - int(exact)
