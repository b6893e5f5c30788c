"""Follows a position that wraps: a counter of few bits, a single-turn encoder, an angle modulo a turn."""

import math
import operator

from axislife.recordings.notes import Notes
from axislife.recordings.repairs.window import Samples

MAY_WRAP = (
    "The position leaps back across its whole range and runs on, as a counter or a single-turn encoder does "
    "when it wraps. If it wraps, give the span with --wrap: until then the travel and the loads are wrong."
)
NEAR_HALF = (
    "The position moves by nearly half of the span at which it wraps between two samples, so travel may be "
    "missed and the life too long: sample faster, or record a position that does not wrap."
)

_CHUNK = 256


class Wraps:
    """`span` is where the user says that the position wraps; `count` the size of 1 in the recorded numbers.

    Without a span, a turn or a power of two is taken once a step proves it. Each step then goes the shorter way.
    """

    def __init__(self, notes: Notes, rotary: bool, span: float | None, count: float | None) -> None:
        self._notes, self._rotary, self._span, self._count = notes, rotary, span, count
        self._told = bool(span)
        self._low, self._high = math.inf, -math.inf
        self._recent: list[float] = []  # the last positions given out, as recorded
        self._waiting: Samples | None = None  # a leap is judged by the step that follows it too
        self._offset = 0.0

    def of(self, samples: Samples, final: bool) -> Samples:
        samples, self._waiting = self._waiting.then(samples) if self._waiting else samples, None
        if not samples.times:
            return samples
        known = len(self._recent)
        recorded = self._recent + samples.values[0]
        offsets, stop = [(known, self._offset)], len(recorded)
        for at in self._leaps(recorded, max(1, known)):
            if at == len(recorded) - 1 and not final and not self._span:
                stop, self._waiting = at, samples.part(-1)
                break
            step = recorded[at] - recorded[at - 1]
            self._span = self._span or self._proven_span(recorded, at)
            if self._span and (turns := round(step / self._span)):
                self._offset -= turns * self._span
                offsets.append((at, self._offset))
            if self._span and abs(math.remainder(step, self._span)) > 0.4 * self._span:
                self._notes.say(NEAR_HALF)
        self._recent = recorded[max(0, stop - 3) : stop]
        samples = samples.part(0, -1) if self._waiting else samples
        if len(offsets) == 1 and not self._offset:
            return samples
        ends = [start for start, _ in offsets[1:]] + [stop]
        positions = [
            position + offset
            for (start, offset), end in zip(offsets, ends, strict=True)
            for position in recorded[start:end]
        ]
        return Samples(samples.times, [positions, *samples.values[1:]])

    def _leaps(self, recorded: list[float], first: int) -> list[int]:
        """The rows that are reached by a step across much of the range."""
        self._widen(recorded[:: 16 if len(recorded) > _CHUNK else 1])
        if self._rotary and not self._told and self._high - self._low > 1.001:
            self._span = None if self._span == 1 else self._span  # the angle runs on past a turn
        least = 0.4 * (self._span or self._high - self._low)
        found: list[int] = []
        for start in range(first, len(recorded), _CHUNK):
            ahead = recorded[start : start + _CHUNK]
            behind = recorded[start - 1 : start - 1 + len(ahead)]
            if math.dist(ahead, behind) > least:
                steps = map(operator.sub, ahead, behind)
                found += [at for at, step in enumerate(steps, start) if abs(step) > least]
        if found:
            self._widen(recorded)
        return found

    def _widen(self, recorded: list[float]) -> None:
        self._low, self._high = min(self._low, min(recorded)), max(self._high, max(recorded))

    def _proven_span(self, recorded: list[float], at: int) -> float | None:
        step = recorded[at] - recorded[at - 1]
        before = recorded[at - 1] - recorded[at - 2] if at > 1 else 0.0
        after = recorded[at + 1] - recorded[at] if at + 1 < len(recorded) else before
        # Samples beside the step that go its own way show it to be true motion, unless it is nearly a turn.
        against = (before + after) * step <= 0 or abs(step) > 0.75
        if self._rotary and abs(step) > 0.5 and self._high - self._low <= 1.001 and against:
            return 1.0
        if span := self._power_of_two(step, before, after):
            self._notes.say(
                f"The position wraps at {round(span / (self._count or 1)):,} counts, and was followed across "
                "each wrap by the shorter way."
            )
            return span
        steady = before * step < 0 and 0.5 < after / before < 2
        if steady and abs(step) > max(0.7 * (self._high - self._low), 2.5 * abs(before)):
            landed = min(recorded[at] - self._low, self._high - recorded[at])
            if landed <= 1.1 * abs(after) and self._count:
                self._notes.say(MAY_WRAP)
        return None

    def _power_of_two(self, step: float, before: float, after: float) -> float | None:
        """The span of a counter that holds every value so far, if it makes this step like its neighbours."""
        count = self._count
        if not count or not 128 < abs(step) / count < 2**64 or abs(math.remainder(step / count, 1)) > 1e-3:
            return None
        span = count * 2.0 ** math.ceil(math.log2(abs(step) / count))
        low = -span / 2 if self._low < 0 else 0.0
        if self._low < low - count / 2 or self._high > low + span - count / 2:
            return None
        true = step - math.copysign(span, step)
        # At rest, only a wide counter's dither across its end is proof.
        slack = 0.3 * max(abs(before), abs(after)) + (3 * count if span > 4000 * count else 0.0)
        if not min(before, after) - slack <= true <= max(before, after) + slack:
            return None
        if abs(math.remainder(after, span)) < abs(after) and abs(true) > 3 * count:
            return None  # a lone marker, such as 65535 for "no reading"
        return span
