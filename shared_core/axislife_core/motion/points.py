"""The loops over samples that make a track's points, in 32-bit integers. `Decimator` drives them."""

from ..native import kernel
from .jumps import HALF, MASK
from .kernels import FAR
from .track import FINE, ROOM

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

_POINT_US = 1500  # the samples within this time make one point: two of them at 1 kHz
_GAP_US = 45000  # no curve is fitted across a longer interval
_WINDOW_US = 270000  # the track is cut when it is this long
_WINDOW_POINTS = 40  # and has this many points
ZIGZAGS = 4  # so many show that the steps are rounded to their common divisor
_FARTHEST = FAR // FINE // 2  # counts from the track's origin

# The fields of the state that the kernels share with the `Decimator`.
AT = 0  # the first sample that has not been read
TIME, COUNT = 1, 2  # of the last sample read, on the track
STEP = 3  # that led to it
# The unfinished point: its first time and count, its samples, and the sums of their times and counts from the first.
OPENED, BASE, SAMPLES, TIME_SUM, COUNT_SUM = 4, 5, 6, 7, 8
SIZE, AVERAGED = 9, 10  # the points on the track, and the samples in the last one that had several
DONE = 11  # samples in `spans` and `steps`
SMALLEST, CLEARED = (
    12,
    13,
)  # the least change of step that may be a jump, and the sample that is known to be none
SHIFT, SPARE = 14, 15  # the low bits of the count that the track leaves out, and their value
GRID, ZIGZAG = 16, 17  # what divides every step so far, and the zigzags since that changed
# Why the kernel stopped.
END, _SUSPECT, BREAK, FULL = 0, 1, 2, 3


def close_point(state: "Ints", times: "Ints", places: "Ints") -> None:
    samples = state[SAMPLES]
    if samples != 0:
        size = state[SIZE]
        times[size] = state[OPENED] + state[TIME_SUM] // samples
        places[size] = state[BASE] * FINE + state[COUNT_SUM] * FINE // samples
        state[SIZE] = size + 1


@kernel
def decimate(
    state: "Ints", ticks: "Ints", counts: "Ints", end: int, spans: "Ints", steps: "Ints", times: "Ints", places: "Ints"
) -> int:  # fmt: skip
    """Reads samples up to `end`, or up to one that the `Decimator` must see to first."""
    at = state[AT]
    time = state[TIME]
    count = state[COUNT]
    previous = state[STEP]
    opened = state[OPENED]
    base = state[BASE]
    samples = state[SAMPLES]
    time_sum = state[TIME_SUM]
    count_sum = state[COUNT_SUM]
    size = state[SIZE]
    done = state[DONE]
    smallest = state[SMALLEST]
    shift = state[SHIFT]
    stop = END
    while at < end:
        us = (ticks[at] - ticks[at - 1]) & MASK
        if us == 0:
            us = 1
        step = counts[at] - counts[at - 1]
        if step - previous > smallest or previous - step > smallest:
            step = ((step + HALF) & MASK) - HALF
            if at != state[CLEARED]:
                stop = _SUSPECT
                break
        moved = count + step if shift == 0 else count + ((state[SPARE] + step) >> shift)
        if us > _GAP_US or moved > _FARTHEST or moved < -_FARTHEST:
            stop = BREAK
            break
        if time + us - opened >= _POINT_US or count_sum > _FARTHEST or count_sum < -_FARTHEST:
            if samples != 0:
                times[size] = opened + time_sum // samples
                places[size] = base * FINE + count_sum * FINE // samples
                size += 1
                if samples > 1:
                    state[AVERAGED] = samples
                samples = time_sum = count_sum = 0
                if size >= _WINDOW_POINTS and (time > times[0] + _WINDOW_US or size >= ROOM - 1):
                    stop = FULL
                    break
            opened = time + us
            base = moved
        if shift != 0:
            state[SPARE] += step - ((moved - count) << shift)
        time += us
        count = moved
        samples += 1
        time_sum += time - opened
        count_sum += count - base
        spans[done] = us
        steps[done] = previous = step
        done += 1
        at += 1
    state[AT] = at
    state[TIME] = time
    state[COUNT] = count
    state[STEP] = previous
    state[OPENED] = opened
    state[BASE] = base
    state[SAMPLES] = samples
    state[TIME_SUM] = time_sum
    state[COUNT_SUM] = count_sum
    state[SIZE] = size
    state[DONE] = done
    return stop


@kernel
def find_grid(state: "Ints", counts: "Ints", end: int) -> None:
    """A true step of several counts divides every step, and rounding to it makes the third differences zigzag."""
    older = old = third = 0
    unread = state[AT]
    at = unread - 3 if unread > 4 else 1
    while at < end:
        step = ((counts[at] - counts[at - 1] + HALF) & MASK) - HALF
        grid = state[GRID]
        rest = step if step > 0 else 0 - step
        while rest != 0:
            divisor = rest
            rest = grid % rest
            grid = divisor
        if grid != state[GRID]:
            state[GRID] = grid
            state[ZIGZAG] = 0
        new = step - old - (old - older)
        if at >= unread and state[ZIGZAG] < ZIGZAGS and ((new > 0 and third < 0) or (new < 0 and third > 0)):
            state[ZIGZAG] += 1
        older = old
        old = step
        third = new
        at += 1
