"""The loops of `vibration.py` that run for every sample, in integers.

The ring holds the running sum of the position. Its fourth difference over `width` samples is the third difference
of the position's means over that many, which is zero wherever the acceleration is constant.
"""

from ..native import kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

FINE = 16  # parts of a count
BLOCK = 24  # samples
RING = 64  # a block, and four times the widest band
_WRAP = RING - 1
LARGEST = 1 << 22

# The state. FILLED counts the samples since the last break, up to RING. QUANTUM is the sensor's true step in counts.
PERIOD, FILLED, QUANTUM, SKEW = 0, 1, 2, 3
SAMPLES, BLOCK_US, BLOCK_STEPS, BLOCK_MOVED = 4, 5, 6, 7  # of the present block; the caller clears them
LAST_US, LAST_STEP = 8, 9
_HELD_US, _HELD_STEPS, _LAST_SPEED, _PLACE, _INDEX = 10, 11, 12, 13, 14
STATE_SIZE = 15

# A band: its finished swings with their samples and Σ peak × samples; the same of a run that is still too short;
# and the present swing.
COUNT, LENGTH, WEIGHT = 0, 1, 2
_RUN, _RUN_LENGTH, _RUN_WEIGHT, _SIGN, _PEAK, AGE = 3, 4, 5, 6, 7, 8
BAND_SIZE = 9

_MASK, _HALF = 0x3FFFFFFF, 0x20000000  # sums wrap, and their differences are still right
_FASTEST_US, _SLOWEST_US = 550, 5200  # closer samples are taken together; those further apart show nothing
_RUN_NEEDED = 3  # finished swings, so that a fourth has begun


@kernel
def fill_block(spans: "Ints", steps: "Ints", at: int, stop: int, state: "Ints", ring: "Ints") -> int:
    """Reads samples from `at` until the block is full, or to `stop`. Returns the next one."""
    period, index = state[PERIOD], state[_INDEX]
    us, step = state[_HELD_US], state[_HELD_STEPS]
    place, speed = state[_PLACE], state[_LAST_SPEED]
    samples, area = state[SAMPLES], ring[index]
    block_us, block_steps = state[BLOCK_US], state[BLOCK_STEPS]
    moved, quantum = state[BLOCK_MOVED], state[QUANTUM]
    last_us, last_step = state[LAST_US], state[LAST_STEP]
    while at < stop and samples < BLOCK:
        us += spans[at]
        step += steps[at]
        at += 1
        size = step if step > 0 else 0 - step
        if us < _FASTEST_US and size < LARGEST:
            continue
        if quantum != 1:
            # It is the least by which the count moves. A change of one may only be the rounding of a larger step.
            change = step - last_step if step > last_step else last_step - step
            least = change if change > 1 and (change < size or size == 0) else size
            if least > 0 and least < quantum:
                quantum = least
        last_us, last_step = us, step
        if us == period and size < LARGEST:
            speed = step * FINE
        elif us > _SLOWEST_US or 2 * us < period or 8 * us > 13 * period or size >= LARGEST:
            period = us if us > _FASTEST_US and us <= _SLOWEST_US else _FASTEST_US
            state[FILLED] = samples = block_us = block_steps = us = step = 0
            continue
        else:
            # Uneven samples are evened out by their speed. What is left goes with the acceleration.
            even = step * FINE + (2 * FINE * step * (period - us) + us) // (2 * us)
            change = ((even - speed) * (period - us)) // us
            change = change if change > 0 else 0 - change
            if change > state[SKEW]:
                state[SKEW] = change
            speed = even
        place = (place + speed) & _MASK
        index = (index + 1) & _WRAP
        ring[index] = area = (area + place) & _MASK
        samples += 1
        block_us += us
        block_steps += step
        moved |= size
        us = step = 0
    state[PERIOD], state[_INDEX] = period, index
    state[_HELD_US], state[_HELD_STEPS] = us, step
    state[_PLACE], state[_LAST_SPEED] = place, speed
    state[BLOCK_US], state[BLOCK_STEPS] = block_us, block_steps
    state[BLOCK_MOVED], state[QUANTUM] = moved, quantum
    state[LAST_US], state[LAST_STEP] = last_us, last_step
    state[SAMPLES] = samples
    return at


@kernel
def hiss(state: "Ints", ring: "Ints") -> int:
    """Σ |sixth difference| over the block. It hears only what is near half the sampling rate, like white noise."""
    total = 0
    at, end = state[_INDEX] - BLOCK + 1, state[_INDEX]
    while at <= end:
        size = (
            ring[at & _WRAP]
            - ring[(at - 7) & _WRAP]
            - 7 * (ring[(at - 1) & _WRAP] - ring[(at - 6) & _WRAP])
            + 21 * (ring[(at - 2) & _WRAP] - ring[(at - 5) & _WRAP])
            - 35 * (ring[(at - 3) & _WRAP] - ring[(at - 4) & _WRAP])
        ) & _MASK
        size = size if size < _HALF else _MASK + 1 - size
        total += size if size < LARGEST else LARGEST
        at += 1
    return total


@kernel
def find_swings(
    state: "Ints", ring: "Ints", band: "Ints", width: int, first: int, least: int, longest: int
) -> int:
    """Follows a band through the block. A run begins with a swing past `first`; each further one passes `least`
    within `longest` samples.

    Returns Σ |swing| over the samples that it has looked at.
    """
    stride = width >> 1 if width > 1 else 1
    at, end = state[_INDEX] - BLOCK + stride, state[_INDEX]
    total, age = 0, band[AGE]
    while at <= end:
        swing = (
            ring[at & _WRAP]
            + ring[(at - 4 * width) & _WRAP]
            - 4 * (ring[(at - width) & _WRAP] + ring[(at - 3 * width) & _WRAP])
            + 6 * ring[(at - 2 * width) & _WRAP]
        ) & _MASK
        size = swing if swing < _HALF else _MASK + 1 - swing
        size = size if size < LARGEST else LARGEST
        total += size
        age += stride
        at += stride
        if size <= (least if age <= longest else first):
            continue
        sign = swing >> 29
        if age > longest:
            band[_RUN] = band[_RUN_LENGTH] = band[_RUN_WEIGHT] = band[_PEAK] = age = 0
        elif sign != band[_SIGN]:
            run = band[_RUN] + 1
            length, weight = band[_RUN_LENGTH] + age, band[_RUN_WEIGHT] + age * band[_PEAK]
            if run >= _RUN_NEEDED:
                band[COUNT] = band[COUNT] + (run if run == _RUN_NEEDED else 1)
                band[LENGTH], band[WEIGHT] = band[LENGTH] + length, band[WEIGHT] + weight
                run = _RUN_NEEDED
                length = weight = 0
            band[_RUN_LENGTH], band[_RUN_WEIGHT] = length, weight
            band[_RUN] = run
            band[_PEAK] = age = 0
        band[_SIGN] = sign
        if size > band[_PEAK]:
            band[_PEAK] = size
    band[AGE] = age if age < RING else RING
    return total
