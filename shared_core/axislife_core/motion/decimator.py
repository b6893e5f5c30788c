"""Unwraps the samples, clears them of jumps and averages them into the points of a track."""

from array import array

from ..native import kernel, zeros
from .jumps import HALF, MASK, REACH, Jumps, signed
from .kernels import FAR
from .segmenter import Segmenter
from .track import FINE, ROOM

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
_POINT_US = 1500  # the samples within this time make one point: two of them at 1 kHz
_GAP_US = 45000  # no curve is fitted across a longer interval
_WINDOW_US = 270000  # the track is cut when it is this long
_WINDOW_POINTS = 40  # and has this many points
_ZIGZAGS = 4  # so many show that the steps are rounded to their common divisor
_FARTHEST = FAR // FINE // 2  # counts from the track's origin

# The fields of the state that the kernels share with the class.
_AT = 0  # the first sample that has not been read
_TIME, _COUNT = 1, 2  # of the last sample read, on the track
_STEP = 3  # that led to it
# The unfinished point: its first time and count, its samples, and the sums of their times and counts from the first.
_OPENED, _BASE, _SAMPLES, _TIME_SUM, _COUNT_SUM = 4, 5, 6, 7, 8
_SIZE, _AVERAGED = 9, 10  # the points on the track, and the samples in the last one that had several
_DONE = 11  # samples in `spans` and `steps`
_SMALLEST, _CLEARED = (
    12,
    13,
)  # the least change of step that may be a jump, and the sample that is known to be none
_SHIFT, _SPARE = 14, 15  # the low bits of the count that the track leaves out, and their value
_GRID, _ZIGZAG = 16, 17  # what divides every step so far, and the zigzags since that changed
# Why the kernel stopped.
_END, _SUSPECT, _BREAK, _FULL = 0, 1, 2, 3


def _close_point(state: "Ints", times: "Ints", places: "Ints") -> None:
    samples = state[_SAMPLES]
    if samples != 0:
        size = state[_SIZE]
        times[size] = state[_OPENED] + state[_TIME_SUM] // samples
        places[size] = state[_BASE] * FINE + state[_COUNT_SUM] * FINE // samples
        state[_SIZE] = size + 1


@kernel
def _decimate(
    state: "Ints", ticks: "Ints", counts: "Ints", end: int, spans: "Ints", steps: "Ints", times: "Ints", places: "Ints"
) -> int:  # fmt: skip
    """Reads samples up to `end`, or up to one that the class must see to first."""
    at = state[_AT]
    time = state[_TIME]
    count = state[_COUNT]
    previous = state[_STEP]
    opened = state[_OPENED]
    base = state[_BASE]
    samples = state[_SAMPLES]
    time_sum = state[_TIME_SUM]
    count_sum = state[_COUNT_SUM]
    size = state[_SIZE]
    done = state[_DONE]
    smallest = state[_SMALLEST]
    shift = state[_SHIFT]
    stop = _END
    while at < end:
        us = (ticks[at] - ticks[at - 1]) & MASK
        if us == 0:
            us = 1
        step = counts[at] - counts[at - 1]
        if step - previous > smallest or previous - step > smallest:
            step = ((step + HALF) & MASK) - HALF
            if at != state[_CLEARED]:
                stop = _SUSPECT
                break
        moved = count + step if shift == 0 else count + ((state[_SPARE] + step) >> shift)
        if us > _GAP_US or moved > _FARTHEST or moved < -_FARTHEST:
            stop = _BREAK
            break
        if time + us - opened >= _POINT_US or count_sum > _FARTHEST or count_sum < -_FARTHEST:
            if samples != 0:
                times[size] = opened + time_sum // samples
                places[size] = base * FINE + count_sum * FINE // samples
                size += 1
                if samples > 1:
                    state[_AVERAGED] = samples
                samples = time_sum = count_sum = 0
                if size >= _WINDOW_POINTS and (time > times[0] + _WINDOW_US or size >= ROOM - 1):
                    stop = _FULL
                    break
            opened = time + us
            base = moved
        if shift != 0:
            state[_SPARE] += step - ((moved - count) << shift)
        time += us
        count = moved
        samples += 1
        time_sum += time - opened
        count_sum += count - base
        spans[done] = us
        steps[done] = previous = step
        done += 1
        at += 1
    state[_AT] = at
    state[_TIME] = time
    state[_COUNT] = count
    state[_STEP] = previous
    state[_OPENED] = opened
    state[_BASE] = base
    state[_SAMPLES] = samples
    state[_TIME_SUM] = time_sum
    state[_COUNT_SUM] = count_sum
    state[_SIZE] = size
    state[_DONE] = done
    return stop


@kernel
def _find_grid(state: "Ints", counts: "Ints", end: int) -> None:
    """A true step of several counts divides every step, and rounding to it makes the third differences zigzag."""
    older = old = third = 0
    unread = state[_AT]
    at = unread - 3 if unread > 4 else 1
    while at < end:
        step = ((counts[at] - counts[at - 1] + HALF) & MASK) - HALF
        grid = state[_GRID]
        rest = step if step > 0 else 0 - step
        while rest != 0:
            divisor = rest
            rest = grid % rest
            grid = divisor
        if grid != state[_GRID]:
            state[_GRID] = grid
            state[_ZIGZAG] = 0
        new = step - old - (old - older)
        if (
            at >= unread
            and state[_ZIGZAG] < _ZIGZAGS
            and ((new > 0 and third < 0) or (new < 0 and third > 0))
        ):
            state[_ZIGZAG] += 1
        older = old
        old = step
        third = new
        at += 1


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
        self._spans, self._steps = zeros(BATCH), zeros(BATCH)
        self._state = zeros(_ZIGZAG + 1)
        self._passed_us = 0  # up to the track's origin, less what was taken

    def begin(self, model: "LoadModel") -> None:
        """Call it after the odometer's."""
        self._jumps = Jumps(model.resolution, model.max_speed)
        state = self._state
        state[_SMALLEST], state[_SHIFT], state[_SPARE] = (
            min(self._jumps.smallest, FAR),
            self._odometer.shift,
            0,
        )

    @property
    def place(self) -> int:
        """Of the last sample read."""
        return self._state[_COUNT] * FINE

    def take_ms(self) -> int:
        """The time read since the last call."""
        ms = (self._passed_us + self._state[_TIME]) // 1000
        self._passed_us -= 1000 * ms
        return ms

    @property
    def room(self) -> int:
        """For how many more samples."""
        return BATCH - self._held + self._state[_AT]

    def add(self, ticks: "Sequence[int]", counts: "Sequence[int]") -> bool:
        """Takes samples for which there is `room`, and returns whether it is time to `read`."""
        if not self._held:
            self._hold(ticks[0], counts[0])
        start, at = self._held, self._state[_AT]
        self._held = end = start + len(ticks)
        self._ticks[start:end], self._counts[start:end] = _words(ticks), _words(counts)
        return end - at >= BATCH or (self._ticks[end - 1] - self._ticks[at - 1]) & MASK > _BATCH_US

    def _hold(self, tick: int, count: int) -> None:
        """The next step is measured from here."""
        self._ticks[0], self._counts[0] = tick & MASK, count & MASK
        self._held = self._state[_AT] = 1

    def read(self, final: bool) -> None:
        """Reads the new samples, except from a possible jump on while too few follow it, unless `final`."""
        state, track, ticks, counts, end = self._state, self._track, self._ticks, self._counts, self._held
        if state[_GRID] != 1 and end:
            self._learn_step()
        state[_CLEARED] = 0
        while True:
            stop = _decimate(state, ticks, counts, end, self._spans, self._steps, track.times, track.places)
            if stop == _FULL:
                self._hand_over()
                self._drop(self._segmenter.advance())
            elif stop == _BREAK:
                self._break(0)
            elif stop == _END or not self._judge(final):
                break
        self._hand_over()
        old = state[_AT] - REACH - 1
        if old > 0:
            ticks[: end - old], counts[: end - old] = ticks[old:end], counts[old:end]
            self._held -= old
            state[_AT] -= old

    def _learn_step(self) -> None:
        state, track, counts = self._state, self._track, self._counts[: self._held]
        if counts[1:] != counts[:-1]:
            _find_grid(state, counts, len(counts))
            # Smooth motion can have a divisor by chance, but then it does not zigzag.
            step = max(FINE, FINE * state[_GRID] >> state[_SHIFT]) if state[_ZIGZAG] >= _ZIGZAGS else FINE
            track.noise = step if track.noise == track.step else max(track.noise, step)
            track.step = step

    def _judge(self, final: bool) -> bool:
        """Whether the step to the next sample is a jump. False where that cannot be told yet."""
        state, jumps, counts = self._state, self._jumps, self._counts
        at = state[_AT]
        state[_CLEARED] = at
        if jumps.suspect(self._ticks, at, signed(counts[at] - counts[at - 1]), state[_STEP]):
            ticks = self._ticks[: self._held]
            if not (final or jumps.can_judge(ticks, at)):
                return False
            jump = jumps.excess(ticks, counts, at)
            if jump:
                self._break(jump)
        return True

    def _hand_over(self) -> None:
        state, track = self._state, self._track
        track.size, track.samples = state[_SIZE], state[_AVERAGED] or 1
        if state[_DONE]:
            self._receive(self._spans, self._steps, state[_DONE])
        state[_DONE] = 0

    def _finish(self) -> None:
        """Books all the points."""
        _close_point(self._state, self._track.times, self._track.places)
        self._hand_over()
        self._segmenter.finish()
        self._drop(self._track.size)

    def _break(self, jump: int) -> None:
        """Begins a new track with the next sample."""
        state, ticks, counts = self._state, self._ticks, self._counts
        self._finish()
        at = state[_AT]
        us = (ticks[at] - ticks[at - 1]) & MASK
        us = us if 0 < us < HALF else 1  # or the clock stood, or went back
        step = signed(signed(counts[at] - counts[at - 1]) - jump)
        if jump:
            self._interrupt()
            self._odometer.jump(jump)
        self._spans[0], self._steps[0] = us, step
        self.leap(us, step)
        state[_AT], state[_STEP], state[_SAMPLES], state[_DONE] = at + 1, step, 1, 1

    def flush(self) -> None:
        """Books all that has been read."""
        self._finish()
        if self._odometer.time < 0:
            self._odometer.arrive(0, 0, None)

    def leap(self, us: int, step: int) -> None:
        """Moves the origin of an empty track on by `step` counts. The odometer is yet to book the way there."""
        state = self._state
        step += state[_SPARE]
        state[_SPARE] = step & (1 << state[_SHIFT]) - 1
        self._odometer.rebase(us, (step >> state[_SHIFT]) * FINE)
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
        us, counts = state[_TIME], state[_COUNT]
        whole = points == track.size
        track.drop(points, us, counts * FINE)
        self._odometer.rebase(us, counts * FINE)
        self._passed_us += us
        state[_OPENED] = 0 if whole else state[_OPENED] - us
        state[_SIZE] = track.size
        for field in (_TIME, _COUNT, _BASE, _SAMPLES, _TIME_SUM, _COUNT_SUM, _AVERAGED):
            state[field] = 0
