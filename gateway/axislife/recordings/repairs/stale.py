"""Leaves out rows that only repeat an old position: it is polled faster than it is updated, or it has frozen.

A real stop is entered with shrinking steps and left with growing ones. A stale value is neither.
"""

from bisect import bisect_left

from axislife.recordings.repairs.window import FITTED_S, UNBRIDGED_S, Repair, Window, differences, equal_runs

STALE = (
    "the position stood still in mid-move, and then caught up. It is stale or frozen there, so the repeated "
    "values were passed over; if the axis really stopped, the life is too long"
)
FROZEN = (
    "the position stopped dead from full speed and stayed there. It was taken as frozen and not as a crash; "
    "check the sensor, since any motion after that is missed"
)

_BRIEF_S = 0.05  # no axis stops dead, rests and is at speed again within this
_SLOWEST_UPDATE_S = 0.55
_LONGEST_FREEZE_S = 30.0  # for which the catching up is awaited
_NOISE = 50e-6  # metres; smaller steps may be a sensor's noise, which repeats a value by chance
_GENTLE, _ABRUPT, _DEAD_STOP = 2.0, 10.0, 50.0  # m/s², for a speed that is gained or lost within one sample


class StaleValues(Window):
    def margin(self, times: list[float]) -> float:
        return UNBRIDGED_S

    def judge(self, times: list[float], positions: list[float], final: bool) -> tuple[list[Repair], int]:
        repairs: list[Repair] = []
        least, end = 2.5 * self._grain.step, len(times) - 1
        rest = (0, -1)  # the last run of equal values that is no fault
        for first, last in equal_runs(positions):
            if (start := _caught_up_from(times, positions, first, last, least)) is not None:
                repairs.append(Repair(start, last + 1, STALE))
                continue
            if first < 2:
                rest = (first, last)
                continue
            entering = positions[first] - positions[first - 1]
            leaving = positions[last + 1] - positions[last] if last < end else 0.0
            earlier = positions[first - 1] - positions[first - 2]
            interval, lasted = times[first + 1] - times[first], times[last] - times[first]
            open_ended = last >= end - 1 - (interval <= FITTED_S)
            if open_ended and _is_unbraked(positions, first):
                entering = earlier  # the last step was cut short
            if abs(earlier) > 2 * abs(entering) or max(abs(entering), abs(leaving)) < least:
                rest = (first, last)
                continue
            hardness = max(abs(entering), abs(leaving)) / interval**2 if interval <= FITTED_S else 0.0
            if open_ended and lasted < _LONGEST_FREEZE_S and not final:
                if hardness > _ABRUPT:
                    return repairs, first
            elif last == end or lasted >= _LONGEST_FREEZE_S:
                if (
                    earlier * entering > 0
                    and abs(entering) / interval**2 > _DEAD_STOP
                    and interval <= FITTED_S
                ):
                    stop = min(last, bisect_left(times, times[first] + UNBRIDGED_S))
                    repairs.append(Repair(first, stop, FROZEN))
            elif _is_stale(times, positions, first, last, hardness):
                if rest[1] == first - 1:  # the move's first update was as long in coming as its second
                    start = bisect_left(times, times[first] - lasted - interval / 2)
                    repairs.append(Repair(max(start, rest[0] + 1), first, ""))
                told = hardness and abs(leaving) >= _NOISE  # in a slow signal, the repeats were no load
                repairs.append(Repair(first + 1, last + 1, STALE if told else ""))
            else:
                rest = (first, last)
        return repairs, len(times)


def _is_unbraked(positions: list[float], first: int) -> bool:
    """The steps before a real stop shrink so fast that they would end within two or three more."""
    if first < 3:
        return False
    before, earlier, entering = differences(positions[first - 3 : first + 1])
    onwards = before * earlier > 0 and entering * earlier > 0 and abs(entering) < 3 * abs(earlier)
    return onwards and abs(earlier) > 3 * (abs(before) - abs(earlier))


def _caught_up_from(
    times: list[float], positions: list[float], first: int, last: int, least: float
) -> int | None:
    """Where a run of equal values ends in a leap that catches up with the motion: its first row that was old."""
    if (
        last - first < 2
        or last + 3 >= len(times)
        or (interval := times[last + 2] - times[last + 1]) > FITTED_S
    ):
        return None
    leaving, later, latest = differences(positions[last : last + 4])
    if abs(leaving) <= 1.5 * abs(later) + max(least, _NOISE, _GENTLE * interval**2):
        return None
    moved = first > 2 and all(step * leaving > 0 for step in differences(positions[first - 3 : first + 1]))
    ended = moved and not later and times[last] - times[first] < UNBRIDGED_S / 2
    if ended or _is_unbraked(positions, first):
        return first  # a freeze may begin between two samples
    if min(later * leaving, latest * leaving) > 0 and (ramp := 2 * interval * leaving / later) < UNBRIDGED_S:
        return max(first + 1, bisect_left(times, times[last] - ramp))  # the move began during the freeze
    return None


def _is_stale(times: list[float], positions: list[float], first: int, last: int, hardness: float) -> bool:
    entering, leaving = positions[first] - positions[first - 1], positions[last + 1] - positions[last]
    later = positions[last + 2] - positions[last + 1] if last + 2 < len(times) else leaving
    if abs(later) > 2 * abs(leaving) or abs(leaving) < abs(entering) / 100:
        return False
    lasted, onwards = times[last] - times[first], entering * leaving > 0
    # An update with a repeat on either side of it, as where every value comes several times.
    lone = not later or positions[first - 1] == positions[first - 2]
    if not hardness:
        return lone and onwards and last - first <= 3 and lasted <= _SLOWEST_UPDATE_S
    earlier = positions[first - 1] - positions[first - 2]
    if not onwards and abs(entering) > 2 * abs(earlier) and (hardness > _DEAD_STOP or earlier):
        return False  # a value out of line, such as a 0 for "no reading", which is held and taken back
    if lasted <= _BRIEF_S:
        steady = earlier * entering > 0 and later * leaving > 0 and abs(leaving) >= _NOISE
        return (onwards and (lone or steady)) or hardness > _DEAD_STOP or (lone and not later)
    return (lone and onwards and lasted <= _SLOWEST_UPDATE_S) or hardness > _ABRUPT
