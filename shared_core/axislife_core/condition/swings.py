"""Finds vibration in the position, sample by sample, in integers. docs/condition.md explains the method.

The third difference of the position is zero wherever the acceleration is constant. It is taken in several bands,
over means of more and more samples. A corner of the motion gives one swing and a whole move at most three that
alternate, so four or more that alternate quickly, each beyond the sensor's steps and noise, are vibration.
"""

from ..native import kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

FINE = 16  # parts of a count
BANDS = 6
WIDTHS = (1, 2, 3, 5, 9, 17)  # the samples in each band's mean

# The state. SPEEDING is the last block's steps less those of the one before; QUANTUM is the sensor's true step.
PERIOD, BLOCK_US, BLOCK_STEPS, SPEEDING, VALID, QUANTUM, FILLED, RECENT_US, RECENT_STEPS = (
    0,
    1,
    2,
    3,
    4,
    5,
    6,
    7,
    8,
)
_HELD_US, _HELD_STEPS, _LAST_STEP, _LAST_SPEED, _PLACE, _AREA, _INDEX, _STILL = 9, 10, 11, 12, 13, 14, 15, 16
_NOISE, _PAIR_NOISE, _SKEW, _SUM_US, _SUM_STEPS, _CALM, _FOUND = 17, 18, 19, 20, 21, 22, 23
# Then, for each band: its constants, its finished swings, the run that is still too short, and the present swing.
BAND, BAND_SIZE = 24, 11
WIDTH, NOISE_GAIN = 0, 1  # the swing that white noise stays under, in sixteenths of its rms
COUNT, LENGTH, WEIGHT = 2, 3, 4  # the swings, their samples, and Σ peak × samples
_RUN, _RUN_LENGTH, _RUN_WEIGHT, _SIGN, _PEAK, _AGE = 5, 6, 7, 8, 9, 10
_RING = BAND + BANDS * BAND_SIZE  # the position, summed over the samples
STATE_SIZE = _RING + 128

_MASK, _HALF = 0x3FFFFFFF, 0x20000000  # sums wrap, and their differences are still right
_LARGEST = 1 << 22
_FASTEST_US, _SLOWEST_US = 550, 5200  # closer samples are taken together; those further apart show nothing
_NOISE_ONLY_US = 1500  # with closer samples, the first band is above all vibration that is looked for
_WIDEST_US, _LONGEST_SWING_US = 12500, 20000  # of a band's mean, and of a half period
_BLOCK, _WARM, _SETTLED = 32, 40, 72  # samples: for the caller; to learn the noise; to fill the widest band
_QUANTA = 42  # in FINE; rounding to whole steps gives swings of up to this many
_RUN_NEEDED = 3  # finished swings, so that a fourth has begun
_DOZE = 304  # after so many calm blocks in motion, only four in sixteen are searched, until one has vibration


@kernel
def find_swings(spans: "Ints", steps: "Ints", at: int, stop: int, state: "Ints") -> int:
    """Reads the samples from `at`. Returns the next one after a block that had vibration, or else -1."""
    period, index = state[PERIOD], state[_INDEX]
    filled, quantum = state[FILLED], state[QUANTUM]
    place, area = state[_PLACE], state[_AREA]
    still, calm = state[_STILL], state[_CALM]
    us, step = state[_HELD_US], state[_HELD_STEPS]
    last_speed, sum_us = state[_LAST_SPEED], state[_SUM_US]
    sum_steps = state[_SUM_STEPS]
    result = -1
    while at < stop and result < 0:
        us += spans[at]
        step += steps[at]
        at += 1
        if step > _LARGEST or step < 0 - _LARGEST:  # no motion is so fast, and the sums would overflow
            us = step = filled = 0
        if us < _FASTEST_US:
            continue
        if quantum != 1:
            # It is the least by which the count moves. A change of one may only be the rounding of a larger step.
            size = step if step > 0 else 0 - step
            if size > 0 and (size < quantum or quantum == 0):
                quantum = size
            size = step - state[_LAST_STEP] if step > state[_LAST_STEP] else state[_LAST_STEP] - step
            if size > 1 and size < quantum:
                quantum = size
            state[_LAST_STEP] = step
        speed = step * FINE
        if us != period or us > _SLOWEST_US:
            if us > _SLOWEST_US or us < period >> 1 or us > period + (period >> 1) + (period >> 3):
                period = us if us < _LARGEST else _LARGEST
                filled = 0
                sum_us = 0
                sum_steps = 0
                state[RECENT_US] = us
                state[RECENT_STEPS] = step
                us = step = 0
                continue
            # Uneven samples are evened out by their speed. What is left goes with the acceleration.
            speed += (2 * speed * (period - us) + us) // (2 * us)
            size = ((speed - last_speed) * (period - us)) // us
            size = size if size > 0 else 0 - size
            if size > state[_SKEW]:
                state[_SKEW] = size if size < _LARGEST else _LARGEST
        sum_us += us
        sum_steps += step
        still = 0 if step else still + 1 if still < _SETTLED else still
        us = 0
        step = 0
        last_speed = speed
        place = (place + speed) & _MASK
        area = (area + place) & _MASK
        index = (index + 1) & 127
        state[_RING + index] = area
        if filled < _SETTLED:
            filled += 1
        if still < _SETTLED and calm < _DOZE + 4 and filled > 8:
            # The sixth difference hears only what is near half the sampling rate: white noise, and no vibration.
            size = (
                area
                - state[_RING + ((index - 7) & 127)]
                - 7 * (state[_RING + ((index - 1) & 127)] - state[_RING + ((index - 6) & 127)])
                + 21 * (state[_RING + ((index - 2) & 127)] - state[_RING + ((index - 5) & 127)])
                - 35 * (state[_RING + ((index - 3) & 127)] - state[_RING + ((index - 4) & 127)])
            ) & _MASK
            size = size if size < _HALF else _MASK + 1 - size
            noise = state[_NOISE]  # about 100 times its rms
            size = 3 * (size if size < _LARGEST else _LARGEST) - noise
            noise += size >> 4 if size > 0 or filled < _WARM else size >> 6
            state[_NOISE] = noise
            if period >= _NOISE_ONLY_US and state[_PAIR_NOISE] < noise:
                noise = state[_PAIR_NOISE]  # slower samples may have vibration near half their rate
            own = BAND if period >= _NOISE_ONLY_US else BAND + BAND_SIZE
            while own < _RING:
                width = state[own]
                stride = width >> 1 if width > 1 else 1
                if index & (stride - 1) or width * period > _WIDEST_US or filled <= 4 * width:
                    break
                swing = (
                    area
                    + state[_RING + ((index - 4 * width) & 127)]
                    - 4
                    * (state[_RING + ((index - width) & 127)] + state[_RING + ((index - 3 * width) & 127)])
                    + 6 * state[_RING + ((index - 2 * width) & 127)]
                ) & _MASK
                sign = 1 if swing < _HALF else -1
                swing = (swing if sign > 0 else _MASK + 1 - swing) // width
                if swing > _LARGEST:
                    swing = _LARGEST
                if width == 2 and period >= _NOISE_ONLY_US:
                    size = 31 * swing - state[_PAIR_NOISE]
                    state[_PAIR_NOISE] = state[_PAIR_NOISE] + (size >> 4 if size > 0 else size >> 6)
                age = state[own + _AGE] + stride
                if (
                    swing // _QUANTA >= (quantum + 1 if quantum > 1 else 1)
                    and swing
                    > ((noise >> 4) * state[own + NOISE_GAIN]) // 100 + state[_SKEW] * (2 + (width >> 2))
                    and filled >= _WARM
                    and calm != _DOZE
                ):
                    if sign != state[own + _SIGN] or age > 3 * width:
                        run = state[own + _RUN] + 1
                        length = state[own + _RUN_LENGTH] + age
                        weight = state[own + _RUN_WEIGHT] + age * state[own + _PEAK]
                        if age > 3 * width or age * period > _LONGEST_SWING_US:
                            run = length = weight = 0
                        elif run >= _RUN_NEEDED:
                            state[own + COUNT] = state[own + COUNT] + (run if run == _RUN_NEEDED else 1)
                            state[own + LENGTH] = state[own + LENGTH] + length
                            state[own + WEIGHT] = state[own + WEIGHT] + weight
                            run = _RUN_NEEDED
                            length = 0
                            weight = 0
                            state[_FOUND] = 1
                        state[own + _RUN] = run
                        state[own + _RUN_LENGTH] = length
                        state[own + _RUN_WEIGHT] = weight
                        state[own + _SIGN] = sign
                        state[own + _PEAK] = age = 0
                    if swing > state[own + _PEAK]:
                        state[own + _PEAK] = swing
                state[own + _AGE] = age if age < _SETTLED else _SETTLED
                own += BAND_SIZE
        if index & (_BLOCK - 1) == 0:
            state[SPEEDING] = sum_steps - state[BLOCK_STEPS]
            state[BLOCK_US] = sum_us
            state[BLOCK_STEPS] = sum_steps
            state[_SKEW] = state[_SKEW] >> 1
            if filled > _BLOCK:
                state[RECENT_US] = sum_us
                state[RECENT_STEPS] = sum_steps
                if still < _BLOCK:
                    state[VALID] = 1
                    calm = calm + 1 if calm < _DOZE + 15 else _DOZE
                size = (sum_us >> 5) - period
                if size > period >> 3 or 0 - size > period >> 3:
                    period = period + size
                    filled = 0
            sum_us = sum_steps = 0
            if state[_FOUND]:
                state[_FOUND] = calm = 0
                result = at
    state[PERIOD], state[_INDEX] = period, index
    state[FILLED], state[QUANTUM] = filled, quantum
    state[_PLACE], state[_AREA] = place, area
    state[_STILL], state[_CALM] = still, calm
    state[_HELD_US], state[_HELD_STEPS] = us, step
    state[_LAST_SPEED], state[_SUM_US] = last_speed, sum_us
    state[_SUM_STEPS] = sum_steps
    return result
