"""Leaves out the zeros that a logger writes for "no reading", where the signal is fast enough to show them up.

They are entered and left by steps that no machine could follow. Unlike other spikes, they may come in crowds.
"""

from collections.abc import Iterator
from operator import length_hint

from axislife.recordings.repairs.window import FITTED_S, IMPOSSIBLE, UNBRIDGED_S, Repair, Window

DROPOUT = "the position fell to 0 and came back, as no machine could. Those rows were passed over"

_SHORTEST = 1e-3  # metres; a shorter step is left to `Splices`


class Dropouts(Window):
    def margin(self, times: list[float]) -> float:
        return 0.0

    def judge(self, times: list[float], positions: list[float], final: bool) -> tuple[list[Repair], int]:
        repairs: list[Repair] = []
        for first, stop in _zeros(positions):
            if not _leaps(times, positions, first) or times[stop - 1] - times[first] >= UNBRIDGED_S:
                continue
            if stop == len(times):
                return repairs, stop if final else first
            before, after = positions[first - 1], positions[stop]
            if _leaps(times, positions, stop) and abs(after - before) < min(abs(before), abs(after)):
                repairs.append(Repair(first, stop, DROPOUT))
        return repairs, len(times)


def _zeros(positions: list[float]) -> Iterator[tuple[int, int]]:
    """Where each run of zeros after the first other value starts and stops."""
    rest, count = iter(positions), len(positions)
    moved = any(rest)
    while moved and not all(rest):
        first = count - length_hint(rest) - 1
        moved = any(rest)
        yield first, count - length_hint(rest) - moved


def _leaps(times: list[float], positions: list[float], row: int) -> bool:
    interval, step = times[row] - times[row - 1], abs(positions[row] - positions[row - 1])
    return interval <= FITTED_S and step > max(_SHORTEST, IMPOSSIBLE * interval**2)
