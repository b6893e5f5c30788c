"""Tells a jump of the count (homing, a counter reset, a glitch) from motion."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import TypeVar

    Number = TypeVar("Number", int, float)

MASK = 0x3FFFFFFF  # ticks and counts wrap at 2**30, so that they stay small ints on a 32-bit board
HALF = 0x20000000
REACH = 24  # samples on each side of a step that are asked for their opinion

_SMALLEST = 1.05e-3  # metres; anything less may be one step of a coarse signal
_MARGIN = 1.5  # on max_speed
_ANY_SPEED = 20.0  # m/s and m/s² that no axis on rolling guides reaches
_ANY_ACCELERATION = 500.0
_FEWEST_COUNTS = 5  # nor is dither a jump, however coarse the counts
_NEIGHBOURS = 3  # steps on each side whose median speed is the one to expect
_PATIENCE_US = 500000  # the longest wait for more than those
_STANDS_OUT = 0.3  # the share of a step's speed that must be unexpected
_ALIKE, _COMPANY = 0.7, 2  # so many other steps with that share of its speed make it motion


def signed(step: int) -> int:
    """The difference of two wrapping counts or ticks."""
    step &= MASK
    return step - MASK - 1 if step > MASK >> 1 else step


class Jumps:
    def __init__(self, resolution: float, max_speed: "float | None") -> None:
        self.smallest = max(_FEWEST_COUNTS, int(_SMALLEST / resolution))  # in counts
        # Both in counts and microseconds.
        self._speed = (_MARGIN * max_speed if max_speed else _ANY_SPEED) * 1e-6 / resolution
        self._acceleration = _ANY_ACCELERATION * 1e-12 / resolution

    def suspect(self, ticks: "Sequence[int]", at: int, step: int, previous: int) -> bool:
        """A quick look at the step that ends at sample `at`, which clears most of them."""
        us = (ticks[at] - ticks[at - 1]) & MASK
        if abs(step) <= us * min(self._speed, self._acceleration * us):
            return False
        before = (ticks[at - 1] - ticks[at - 2]) & MASK if at > 1 else 0
        return abs(step - (previous / before * us if before else 0)) > self.smallest

    def can_judge(self, ticks: "Sequence[int]", at: int) -> bool:
        """Whether enough samples follow. A slow feed is not waited for long."""
        following = len(ticks) - 1 - at
        return following >= REACH or (
            following >= _NEIGHBOURS and (ticks[-1] - ticks[at]) & MASK > _PATIENCE_US
        )

    def excess(self, ticks: "Sequence[int]", counts: "Sequence[int]", at: int) -> int:
        """The counts, in the step that ends at sample `at`, that are not motion.

        Only a step that stands alone can be a jump. Fast steps in company are motion, so neither a
        `max_speed` set too low nor a position that is refreshed less often than it is logged loses travel.
        """
        first = max(1, at - REACH)
        around = range(first, min(len(ticks), at + REACH + 1))
        spans = [(ticks[k] - ticks[k - 1]) & MASK for k in around]
        usual = max(1, _median(spans))  # a repeated time stamp does not make a step fast
        spans = [max(span, usual) for span in spans]
        speeds = [signed(counts[k] - counts[k - 1]) / spans[k - first] for k in around]
        here = at - first
        us, speed = spans[here], speeds.pop(here)
        if not speeds:
            return 0
        before = _median(speeds[max(0, here - _NEIGHBOURS) : here] or speeds[:_NEIGHBOURS])
        after = _median(speeds[here : here + _NEIGHBOURS] or speeds[-_NEIGHBOURS:])
        expected = min(max(speed, min(before, after)), max(before, after))
        surplus = abs(speed - expected)
        if surplus * us <= self.smallest or surplus < _STANDS_OUT * abs(speed):
            return 0
        if abs(speed) <= self._speed and surplus <= self._acceleration * us:
            return 0
        like = [other * speed for other in speeds if abs(other) > _ALIKE * abs(speed)]
        if sum(1 if product > 0 else -1 for product in like) >= _COMPANY:
            return 0
        return signed(counts[at] - counts[at - 1]) - round((before + after) / 2 * us)


def _median(values: "list[Number]") -> "Number":
    return sorted(values)[len(values) // 2]
