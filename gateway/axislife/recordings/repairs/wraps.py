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
_SHORTEST = 0.2e-3  # metres; a shorter leap may be the noise of an axis at rest


class Wraps:
    """`span` is where the user says that the position wraps; `count` the size of 1 in the recorded numbers.

    Without a span, a turn, a power of two or another round number is taken once a step proves it.
    Each step then goes the shorter way.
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
        if not self._count or abs(step) / self._count > 2**64:
            return None
        if span := self._round_span(step, before, after, self._count):
            self._notes.say(
                f"The position wraps at {span / self._count:,.10g}, and was followed across each wrap by the "
                "shorter way."
            )
            return span
        steady = before * step < 0 and 0.5 < after / before < 2
        if steady and abs(step) > max(0.5 * (self._high - self._low), 1.3 * abs(before), _SHORTEST):
            landed = min(recorded[at] - self._low, self._high - recorded[at])
            if landed <= 1.1 * abs(after):
                self._notes.say(MAY_WRAP)
        return None

    def _round_span(self, step: float, before: float, after: float, count: float) -> float | None:
        """A power of two, or a number such as 360 or 4000, that makes this step like its neighbours."""
        pace, change = (before + after) / 2, abs(after - before)
        whole = all(abs(math.remainder(each / count, 1)) < 1e-3 for each in (step, before, after))
        binary = count * 2.0 ** math.ceil(math.log2(abs(step) / count))
        # A lone marker, such as 0 or 65535 for "no reading", is left at once by a step as long.
        lone = min(before / step, after / step) < -0.8
        slacks = {}
        if whole and binary > 4000 * count and binary - abs(step) <= 3 * count:
            slacks[binary] = math.inf  # a wide counter's dither across its end
        elif whole and binary > 200 * count and not lone:
            slacks[binary] = 0.05 * abs(pace) + change
        rounded = count * float(f"{abs(step - pace) / count:.2g}")
        if step * pace < 0 and change < 0.02 * abs(pace) and abs(step) > max(abs(pace), _SHORTEST):
            slacks.setdefault(rounded, 0.02 * abs(pace))
        if step * pace < 0 and change < 0.2 * abs(pace) and abs(step) > max(5 * abs(pace), _SHORTEST):
            # In a ramp the step lies between its neighbours. A counter may be scaled, as to 65.536 mm.
            digits = (count / 10, count / 100, count / 1000)
            scaled = (digit * 2.0 ** round(math.log2(abs(step - pace) / digit)) for digit in digits)
            for span in (rounded, *scaled):
                slacks.setdefault(span, 0.01 * abs(pace) + change / 2)
        misses = {span: abs(step - math.copysign(span, step) - pace) for span in slacks}
        fitting = (span for span in slacks if misses[span] <= slacks[span] and self._holds_all(span))
        return min(fitting, key=misses.__getitem__, default=None)

    def _holds_all(self, span: float) -> bool:
        low = -span / 2 if self._low < 0 else 0.0
        return low * 1.000001 <= self._low and self._high <= (low + span) * 1.000001
