"""Keeps a step that no machine could follow from becoming a load: lost samples, spikes and shifted positions.

Such a step has a speed of its own, far outside those before and after it, among neighbours that are smooth.
"""

import math
import operator
from bisect import bisect_left
from collections.abc import Iterator
from statistics import median

from axislife.recordings.notes import Notes
from axislife.recordings.repairs.window import FITTED_S, UNBRIDGED_S, Grain, Repair, Window, differences

LOST = (
    "the position leapt ahead as no machine could, as it does where samples are lost. The missing time was put "
    "back, so the leap is no load; motion in that time is missed"
)
SPIKE = "the position left its path for a moment, as no machine could. Those rows were passed over"
STEP = "the position stepped as no machine could. The step counts as travel and as no load; check the sensor"

_REACH = 16  # samples on each side that show how rough the signal is
_FAULTY = 6  # of their changes of speed may belong to faults themselves
_CHUNK = 64
_HARMLESS = 2.0  # m/s²; a step that would read as less is left alone
_VIOLENT = 100.0  # m/s²; a step that would read as more is a fault even if it takes two samples
_INSTANT_REVERSAL, _INSTANT = 30.0, 250.0  # m/s², for a speed that changes within two samples
_JUMP = 1.05e-3  # metres; the Meter takes a longer step out itself, if it is also too fast
_LONGEST_LOSS_S = 5.0


class Splices(Window):
    """`counted` rows have their time from a rate, so that lost ones leave no gap in it."""

    def __init__(self, notes: Notes, grain: Grain, max_speed: float | None, counted: bool) -> None:
        super().__init__(notes, grain)
        self._jump_speed = 1.5 * max_speed if max_speed else 20.0
        self._counted = counted

    def margin(self, times: list[float]) -> float:
        interval = median(differences(times[-9:]) or [0.0])
        return max(3 * _REACH * interval, 2 * FITTED_S) if interval <= FITTED_S else 0.0

    def judge(self, times: list[float], positions: list[float], final: bool) -> tuple[list[Repair], int]:
        spans = differences(times)
        speeds = list(map(operator.truediv, map(operator.sub, positions[1:], positions), spans))
        changes = differences(speeds)
        found = [
            (at, surplus)
            for at in self._suspects(spans, changes)
            if (surplus := self._surplus(at, spans[at], speeds, changes)) is not None
        ]
        repairs: list[Repair] = []
        for index, (at, surplus) in enumerate(found):
            if repairs and at <= max(repairs[-1].start, repairs[-1].stop) - 1 + (not surplus):
                continue
            back = (
                later
                for later, other in found[index + 1 : index + 4]
                if later - at <= _REACH and abs(other + surplus) < 0.3 * abs(surplus)
            )
            if self._is_jump(surplus, speeds[at], spans[at]) and not self._counted:
                continue
            if (end := next(back, None)) is not None:
                repairs.append(Repair(at + 1, end + 1, SPIKE))
            elif repair := self._bridged(at, surplus, times, speeds):
                repairs.append(repair)
        return repairs, len(times)

    def _suspects(self, spans: list[float], changes: list[float]) -> Iterator[int]:
        """The steps whose third difference stands out. This look at every sample is most of the work."""
        thirds = differences(changes)
        for start in range(0, len(thirds), _CHUNK):
            chunk = thirds[start : start + _CHUNK]
            interval = min(spans[start], spans[start + len(chunk) // 2])
            least, size = self._least(interval) / interval, math.hypot(*chunk)
            if interval > FITTED_S or size < 2 * least:
                continue
            if max(max(chunk), -min(chunk)) > max(least, 3 * size / math.sqrt(_CHUNK)):
                least = max(least, 3 * median(map(abs, chunk)))
                yield from (start + 1 + at for at, third in enumerate(chunk) if abs(third) > least)

    def _least(self, span: float) -> float:
        """The smallest surplus that matters, in metres."""
        return max(_HARMLESS * span * span, 1.5 * self._grain.step, 6e-6)

    def _surplus(self, at: int, span: float, speeds: list[float], changes: list[float]) -> float | None:
        """The metres of this step that are no motion; 0 where the speed itself steps; None where all is well."""
        before, after = _around(speeds, at)
        extra = speeds[at] - min(max(speeds[at], min(before, after)), max(before, after))
        nearby = sorted(map(abs, changes[max(0, at - _REACH) : at + _REACH]))
        rough = nearby[max(0, len(nearby) - 1 - _FAULTY)]
        if span > FITTED_S or len(nearby) < 2 * _FAULTY:
            return None
        if abs(extra) > 4 * rough and abs(extra) * span > self._least(span):
            # A real move, however short, shows in the steps beside it too.
            beside = max((speeds[at - 1] - before) / extra, (speeds[at + 1] - after) / extra)
            if beside < 0.15 or abs(extra) > _VIOLENT * span:
                return extra * span
        sudden = abs(speeds[at + 1] - speeds[at - 1])
        reverses = self._counted and before * after < 0 and span < 0.005
        hardest = _INSTANT_REVERSAL if reverses else _INSTANT
        lasting = 0.85 * sudden < abs(after - before) < sudden / 0.85
        if lasting and sudden > max(8 * rough, 2 * span * hardest, 4 * self._least(span) / span):
            return 0.0
        return None

    def _is_jump(self, surplus: float, speed: float, span: float) -> bool:
        too_fast = abs(speed) > self._jump_speed or abs(surplus) > 500 * span * span
        return too_fast and abs(surplus) > max(_JUMP, 5 * self._grain.step, 0.3 * abs(speed) * span)

    def _bridged(self, at: int, surplus: float, times: list[float], speeds: list[float]) -> Repair | None:
        """Gives the step the time that its neighbours' speed needs, or else a gap that shows no acceleration."""
        span, (before, after) = times[at + 1] - times[at], _around(speeds, at)
        pace = (before + after) / 2
        lost = (speeds[at] / pace - 1) * span if pace and surplus and before * after >= 0 else 0.0
        if self._counted:
            lost = round(lost / span) * span
        if 0 < lost <= (_LONGEST_LOSS_S if self._counted else UNBRIDGED_S):
            return Repair(at + 1, at + 1, LOST, lost)
        if self._is_jump(surplus, speeds[at], span):
            return None
        if abs(after - before) > FITTED_S * _HARMLESS / 2:
            return Repair(at + 1, at + 1, STEP, UNBRIDGED_S)
        stop = bisect_left(times, times[at] + 1.1 * FITTED_S)
        return Repair(at + 1, min(stop, len(times) - 1), STEP)


def _around(speeds: list[float], at: int) -> tuple[float, float]:
    """The speeds before and after a step. The medians pass over a second fault next to it."""
    return median(speeds[max(0, at - 3) : at]), median(speeds[at + 1 : at + 4])
