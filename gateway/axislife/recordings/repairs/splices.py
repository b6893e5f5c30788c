"""Keeps a step that no machine could follow from becoming a load: lost samples, spikes and shifted positions.

Such a step has a speed of its own, far outside those before and after it, among neighbours that are smooth.
"""

import math
import operator
from bisect import bisect_left
from collections.abc import Iterator
from statistics import median

from axislife.recordings.notes import Notes
from axislife.recordings.repairs.window import (
    FITTED_S,
    IMPOSSIBLE,
    UNBRIDGED_S,
    Grain,
    Repair,
    Window,
    differences,
    is_regular,
)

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
        repairs: list[Repair] = []
        done = -1  # the last step that a repair has dealt with
        for step in self._suspects(times, positions):
            if step <= done:
                continue
            first = max(0, step - _REACH - 3)
            at, near = step - first, slice(first, step + _REACH + 5)
            spans = differences(times[near])
            speeds = list(map(operator.truediv, differences(positions[near]), spans))
            if (surplus := self._surplus(at, spans[at], speeds)) is None:
                continue
            done = step + (not surplus)
            if (back := _way_back(at, surplus, spans, speeds)) is not None:
                done = max(done, first + back)
                # The Meter counts a single sample far out as two jumps, and loses no travel by it.
                if abs(back - at) > 1 or not self._is_jump(surplus, speeds[at], spans[at]):
                    repairs.append(Repair(first + min(at, back) + 1, first + max(at, back) + 1, SPIKE))
            elif repair := self._bridged(step, surplus, times, speeds[at], _around(speeds, at)):
                done = max(done, repair.stop - 1)
                repairs.append(repair)
        return repairs, len(times)

    def _suspects(self, times: list[float], positions: list[float]) -> Iterator[int]:
        """The steps whose third difference stands out. This look at every sample is most of the work."""
        regular, paces = is_regular(times), differences(positions)
        if not regular:
            paces = list(map(operator.truediv, paces, differences(times)))
        for start in range(0, len(paces) - 2, _CHUNK):
            chunk = paces[start : start + _CHUNK + 2]
            interval = min(times[start + 1] - times[start], times[start + 2] - times[start + 1])
            least = self._least(interval) / (1.0 if regular else interval)
            if interval > FITTED_S or math.dist(chunk[1:], chunk[:-1]) < 1.3 * least:
                continue
            thirds = differences(differences(chunk))
            # A surplus gives a third difference of twice its size. Rounding gives up to three steps.
            bound = max(2.05 * least, 3 * math.hypot(*thirds) / math.sqrt(_CHUNK))
            if max(thirds) > bound or min(thirds) < -bound:
                least = max(least, 3 * median(map(abs, thirds)))
                yield from (start + 1 + at for at, third in enumerate(thirds) if abs(third) > least)

    def _least(self, span: float) -> float:
        """The smallest surplus that matters, in metres."""
        return max(_HARMLESS * span * span, 1.5 * self._grain.step, 6e-6)

    def _surplus(self, at: int, span: float, speeds: list[float]) -> float | None:
        """The metres of this step that are no motion; 0 where the speed itself steps; None where all is well."""
        before, after = _around(speeds, at)
        extra = _extra(speeds, at)
        nearby = sorted(map(abs, differences(speeds[max(0, at - _REACH) : at + _REACH + 1])))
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
        too_fast = abs(speed) > self._jump_speed or abs(surplus) > IMPOSSIBLE * span * span
        return too_fast and abs(surplus) > max(_JUMP, 5 * self._grain.step, 0.3 * abs(speed) * span)

    def _bridged(
        self, at: int, surplus: float, times: list[float], speed: float, around: tuple[float, float]
    ) -> Repair | None:
        """Gives the step the time that its neighbours' speed needs, or else a gap that shows no acceleration."""
        span, (before, after) = times[at + 1] - times[at], around
        pace, changed = (before + after) / 2, abs(after - before) > FITTED_S * _HARMLESS / 2
        lost = (speed / pace - 1) * span if pace and surplus and before * after >= 0 else 0.0
        if self._counted:
            lost = round(lost / span) * span
        # A count that was set anew goes on at its old speed.
        jump = self._is_jump(surplus, speed, span)
        if jump and not (changed or self._counted):
            return None
        if 0 < lost <= (_LONGEST_LOSS_S if self._counted else UNBRIDGED_S):
            # Where the speed has changed much, the time is too uncertain for a curve to be fitted across it.
            sure = abs(after - before) < 0.4 * abs(pace)
            return Repair(at + 1, at + 1, LOST, lost if sure else max(lost, 1.1 * FITTED_S))
        if jump and (not changed or abs(speed) * span > self._jump_speed * UNBRIDGED_S):
            return None
        if changed:
            return Repair(at + 1, at + 1, STEP, UNBRIDGED_S)
        stop = bisect_left(times, times[at] + 1.1 * FITTED_S)
        return Repair(at + 1, min(stop, len(times) - 1), STEP)


def _extra(speeds: list[float], at: int) -> float:
    """By how much a step's speed lies outside those around it."""
    low, high = sorted(_around(speeds, at))
    return speeds[at] - min(max(speeds[at], low), high)


def _way_back(at: int, surplus: float, spans: list[float], speeds: list[float]) -> int | None:
    """A step nearby that undoes this one."""
    for other in range(max(1, at - 3), min(at + _REACH, len(speeds) - 1)):
        if abs(_extra(speeds, other) * spans[other] + surplus) < 0.5 * abs(surplus):
            return other
    return None


def _around(speeds: list[float], at: int) -> tuple[float, float]:
    """The speeds before and after a step. The medians pass over a second fault next to it."""
    return median(speeds[max(0, at - 3) : at]), median(speeds[at + 1 : at + 4])
