"""Unwraps the samples, clears them of jumps and averages them into the points of a track."""

import sys
from array import array

from ..native import zeros
from .jumps import HALF, MASK, REACH, Jumps, signed
from .kernels import FAR
from .points import (
    AT,
    AVERAGED,
    BASE,
    BREAK,
    CLEARED,
    COUNT,
    COUNT_SUM,
    DONE,
    END,
    FULL,
    GRID,
    OPENED,
    SAMPLES,
    SHIFT,
    SIZE,
    SMALLEST,
    SPARE,
    STEP,
    TIME,
    TIME_SUM,
    ZIGZAG,
    ZIGZAGS,
    close_point,
    decimate,
    find_grid,
)
from .segmenter import Segmenter
from .track import FINE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..loads.model import LoadModel
    from ..native import Ints
    from .odometer import Odometer
    from .track import Track

BATCH = 96  # samples are read together, once they are this many
_HELD = REACH + 1 + BATCH
_BATCH_US = 50000  # or once they span this time
# The spans and steps are needed only during a `read`. Under CPython, each axis may have a thread.
_SHARED = (zeros(BATCH), zeros(BATCH)) if sys.implementation.name == "micropython" else None


def _words(values: "Sequence[int]") -> "Ints":
    if isinstance(values, memoryview):
        return values
    try:
        return array("i", values)
    except OverflowError:
        return array("i", [value & MASK for value in values])


class Decimator:
    """Holds the samples that wait to be read, and the last REACH before them.

    `receive` gets the µs and the counts of the samples that are read, and their number, before they are booked.
    `interrupt` is called before a sample that was a jump.
    """

    def __init__(
        self,
        track: "Track",
        odometer: "Odometer",
        receive: "Callable[[Ints, Ints, int], None]",
        interrupt: "Callable[[], None]",
    ) -> None:
        self._receive, self._interrupt = receive, interrupt
        self._track, self._odometer, self._segmenter = track, odometer, Segmenter(track, odometer)
        self._ticks, self._counts = memoryview(zeros(_HELD)), memoryview(zeros(_HELD))
        self._held = 0
        self._spans, self._steps = _SHARED or (zeros(BATCH), zeros(BATCH))
        self._state = zeros(ZIGZAG + 1)
        self._passed_us = 0  # up to the track's origin, less what was taken

    def begin(self, model: "LoadModel") -> None:
        """Call it after the odometer's."""
        self._jumps = Jumps(model.resolution, model.max_speed)
        state = self._state
        state[SMALLEST], state[SHIFT], state[SPARE] = (
            min(self._jumps.smallest, FAR),
            self._odometer.shift,
            0,
        )

    @property
    def place(self) -> int:
        """Of the last sample read."""
        return self._state[COUNT] * FINE

    def take_ms(self) -> int:
        """The time read since the last call."""
        ms = (self._passed_us + self._state[TIME]) // 1000
        self._passed_us -= 1000 * ms
        return ms

    @property
    def room(self) -> int:
        """For how many more samples."""
        return BATCH - self._held + self._state[AT]

    def add(self, ticks: "Sequence[int]", counts: "Sequence[int]") -> bool:
        """Takes samples for which there is `room`, and returns whether it is time to `read`."""
        if not self._held:
            self._hold(ticks[0], counts[0])
        start, at = self._held, self._state[AT]
        self._held = end = start + len(ticks)
        self._ticks[start:end], self._counts[start:end] = _words(ticks), _words(counts)
        return end - at >= BATCH or (self._ticks[end - 1] - self._ticks[at - 1]) & MASK > _BATCH_US

    def _hold(self, tick: int, count: int) -> None:
        """The next step is measured from here."""
        self._ticks[0], self._counts[0] = tick & MASK, count & MASK
        self._held = self._state[AT] = 1

    def read(self, final: bool) -> None:
        """Reads the new samples, except from a possible jump on while too few follow it, unless `final`."""
        state, track, ticks, counts, end = self._state, self._track, self._ticks, self._counts, self._held
        if state[GRID] != 1 and end:
            self._learn_step()
        state[CLEARED] = 0
        while True:
            stop = decimate(state, ticks, counts, end, self._spans, self._steps, track.times, track.places)
            if stop == FULL:
                self._hand_over()
                self._drop(self._segmenter.advance())
            elif stop == BREAK:
                self._break(0)
            elif stop == END or not self._judge(final):
                break
        self._hand_over()
        old = state[AT] - REACH - 1
        if old > 0:
            ticks[: end - old], counts[: end - old] = ticks[old:end], counts[old:end]
            self._held -= old
            state[AT] -= old

    def _learn_step(self) -> None:
        state, track, counts = self._state, self._track, self._counts[: self._held]
        if counts[1:] != counts[:-1]:
            find_grid(state, counts, len(counts))
            # Smooth motion can have a divisor by chance, but then it does not zigzag.
            step = max(FINE, FINE * state[GRID] >> state[SHIFT]) if state[ZIGZAG] >= ZIGZAGS else FINE
            track.noise = step if track.noise == track.step else max(track.noise, step)
            track.step = step

    def _judge(self, final: bool) -> bool:
        """Whether the step to the next sample is a jump. False where that cannot be told yet."""
        state, jumps, counts = self._state, self._jumps, self._counts
        at = state[AT]
        state[CLEARED] = at
        if jumps.suspect(self._ticks, at, signed(counts[at] - counts[at - 1]), state[STEP]):
            ticks = self._ticks[: self._held]
            if not (final or jumps.can_judge(ticks, at)):
                return False
            jump = jumps.excess(ticks, counts, at)
            if jump:
                self._break(jump)
        return True

    def _hand_over(self) -> None:
        state, track = self._state, self._track
        track.size, track.samples = state[SIZE], state[AVERAGED] or 1
        if state[DONE]:
            self._receive(self._spans, self._steps, state[DONE])
        state[DONE] = 0

    def _finish(self) -> None:
        """Books all the points."""
        close_point(self._state, self._track.times, self._track.places)
        self._hand_over()
        self._segmenter.finish()
        self._drop(self._track.size)

    def _break(self, jump: int) -> None:
        """Begins a new track with the next sample."""
        state, ticks, counts = self._state, self._ticks, self._counts
        self._finish()
        at = state[AT]
        us = (ticks[at] - ticks[at - 1]) & MASK
        us = us if 0 < us < HALF else 1  # or the clock stood, or went back
        step = signed(signed(counts[at] - counts[at - 1]) - jump)
        if jump:
            self._interrupt()
            self._odometer.jump(jump)
        self._spans[0], self._steps[0] = us, step
        self.leap(us, step)
        state[AT], state[STEP], state[SAMPLES], state[DONE] = at + 1, step, 1, 1

    def flush(self) -> None:
        """Books all that has been read."""
        self._finish()
        if self._odometer.time < 0:
            self._odometer.arrive(0, 0, None)

    def leap(self, us: int, step: int) -> None:
        """Moves the origin of an empty track on by `step` counts. The odometer is yet to book the way there."""
        state = self._state
        step += state[SPARE]
        state[SPARE] = step & (1 << state[SHIFT]) - 1
        self._odometer.rebase(us, (step >> state[SHIFT]) * FINE)
        self._passed_us += us

    def leap_to(self, tick: int, count: int) -> "tuple[int, int]":
        """The same, to a sample that is not added. Returns the µs and the counts from the last one."""
        last, us, step = self._held - 1, 0, 0
        if self._held:
            us, step = (tick - self._ticks[last]) & MASK, signed(count - self._counts[last])
        self._hold(tick, count)
        self.leap(us, step)
        return us, step

    def _drop(self, points: int) -> None:
        """Drops booked points, and moves the origin up to the last sample so that all numbers stay small."""
        state, track = self._state, self._track
        us, counts = state[TIME], state[COUNT]
        whole = points == track.size
        track.drop(points, us, counts * FINE)
        self._odometer.rebase(us, counts * FINE)
        self._passed_us += us
        state[OPENED] = 0 if whole else state[OPENED] - us
        state[SIZE] = track.size
        for field in (TIME, COUNT, BASE, SAMPLES, TIME_SUM, COUNT_SUM, AVERAGED):
            state[field] = 0
