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

# A band: its finished swings with their samples and Σ peak × samples; the same of a run that is still too short;
# the present swing; what the caller sets; and the mean size of its values, in the last block and over several.
COUNT, LENGTH, WEIGHT = 0, 1, 2
_RUN, _RUN_LENGTH, _RUN_WEIGHT, _SIGN, _PEAK, _AGE = 3, 4, 5, 6, 7, 8
WIDTH, GAIN = 9, 10
_MEAN, _HUM = 11, 12
BAND_SIZE = 13

# The state. FILLED counts the samples since the last break, up to RING. QUANTUM is the sensor's true step in counts.
PERIOD, FILLED, QUANTUM, _SKEW = 0, 1, 2, 3
SAMPLES, BLOCK_US, BLOCK_STEPS, _BLOCK_MOVED = 4, 5, 6, 7  # of the present block
LAST_US, LAST_STEP = 8, 9
_HELD_US, _HELD_STEPS, _LAST_SPEED, _PLACE, _INDEX = 10, 11, 12, 13, 14
ENDED_US, ENDED_STEPS, ENDED_PERIOD = 15, 16, 17  # of the last block
STEPS_BEFORE = 18  # of the one before it
VALID, FOUND = 19, 20  # a block could show vibration; a band has finished swings. The caller clears both.
_NOISE, _PAIR_NOISE, _CALM_BLOCKS = 21, 22, 23
COARSE = 24  # the caller says that a vibration of half a count can do harm
_LAST_CHANGE = 25
# Ringing after a stop: its half periods, which the caller clears, and their samples; and the move's steps in a block.
RUNG, RUNG_FOR, MOVE_STEPS = 26, 27, 28
_TURNS, _TURNS_FOR, _SCORE, _HALF_CYCLE, _CYCLE = 29, 30, 31, 32, 33  # of the flicker that is being followed
_WAY, _AFTER_TURN, _AFTER_STEP = 34, 35, 36  # counts since the last turn, and samples since each
BANDS = 37
STATE_SIZE = BANDS + 5 * BAND_SIZE

_MASK, _HALF = 0x3FFFFFFF, 0x20000000  # sums wrap, and their differences are still right
_FASTEST_US, _SLOWEST_US = 550, 5200  # closer samples are taken together; those further apart show nothing
_RUN_NEEDED = 3  # finished swings, so that a fourth has begun
_QUANTA = 42  # in FINE; rounding to whole steps gives swings of up to this many times the width
# A block's sum for white noise of a sixteenth rms, with what holding the highest adds.
_HISS, _PAIR_HISS = 42, 8
_GOING_ON = 11  # sixteenths of the noise's threshold, for a run that has begun: ringing fades
_NOISE_ONLY_US = 1500  # with closer samples, the first band is above all vibration that is looked for
_WIDEST_US, _LONGEST_SWING_US = 12500, 20000  # of a band's mean, and of a half period
_CALM, _DOZE = 416, 16  # after so many calm blocks in motion, only a quarter of every 16 is searched
# In 64ths of a threshold, the most that a band's values are on average: from rounding, with its tone in the band and
# without, and from noise. A band that stays above this hums, and its swings need only pass 5/8 of the threshold.
_TONE, _NO_TONE, _MEAN_NOISE = 32, 22, 18
_FLICKER_US = 14000  # the longest time between two steps of a ringing after a stop
_LONGEST_RINGING = 400  # samples; a flicker that goes on is hunting
_SURE = 12  # a turn in rhythm scores 1, any other -2, and eight still samples after the last 1


@kernel
def watch(spans: "Ints", steps: "Ints", at: int, stop: int, state: "Ints", ring: "Ints") -> int:
    """Reads samples from `at` up to `stop`, or until a block has FOUND swings. Returns the next one."""
    while at < stop and state[FOUND] == 0:
        at = int(_fill_block(spans, steps, at, stop, state, ring))
        if state[SAMPLES] < BLOCK:
            break
        state[FILLED] = state[FILLED] + BLOCK if state[FILLED] < RING - BLOCK else RING
        calm = _CALM + _DOZE
        if state[_BLOCK_MOVED] != 0 and state[FILLED] == RING:
            state[VALID] = 1
            calm = state[_CALM_BLOCKS] + 1
            state[_CALM_BLOCKS] = calm = calm if calm < _CALM + _DOZE else _CALM
        if state[_BLOCK_MOVED] != 0 or state[_TURNS] != 0:
            _follow_turns(state, ring)
        else:
            state[_AFTER_STEP] = RING
        if calm < _CALM + _DOZE // 4:
            _search(state, ring)
        else:
            band = BANDS
            while band < STATE_SIZE:
                state[band + _AGE] = RING
                band += BAND_SIZE
        us, period = state[BLOCK_US], state[PERIOD]
        state[STEPS_BEFORE] = state[ENDED_STEPS]
        state[ENDED_US], state[ENDED_STEPS] = us, state[BLOCK_STEPS]
        state[ENDED_PERIOD] = period
        if us > (BLOCK + 3) * period or us < (BLOCK - 3) * period:
            state[PERIOD], state[FILLED] = us // BLOCK, 0
        state[SAMPLES] = state[BLOCK_US] = state[BLOCK_STEPS] = state[_BLOCK_MOVED] = 0
        state[_SKEW] = state[_SKEW] >> 1
    return at


@kernel
def _fill_block(spans: "Ints", steps: "Ints", at: int, stop: int, state: "Ints", ring: "Ints") -> int:
    """Reads samples from `at` until the block is full, or to `stop`. Returns the next one."""
    period, index = state[PERIOD], state[_INDEX]
    us, step = state[_HELD_US], state[_HELD_STEPS]
    place, speed = state[_PLACE], state[_LAST_SPEED]
    samples, area = state[SAMPLES], ring[index]
    block_us, block_steps = state[BLOCK_US], state[BLOCK_STEPS]
    moved, quantum = state[_BLOCK_MOVED], state[QUANTUM]
    last_us, last_step = state[LAST_US], state[LAST_STEP]
    while at < stop and samples < BLOCK:
        us += spans[at]
        step += steps[at]
        at += 1
        size = step if step > 0 else 0 - step
        if us < _FASTEST_US and size < LARGEST:
            continue
        if quantum != 1:
            # It is the least by which the count moves, or its step changes: a hard ramp may skip the small steps.
            # Rounding a large quantum changes a step by up to two, and a small one by one, but not twice the same way.
            change, least = step - last_step, size
            if change != 0:
                again = change == state[_LAST_CHANGE]
                state[_LAST_CHANGE] = change
                change = change if change > 0 else 0 - change
                if (change < size or size == 0) and (change > 2 or (quantum <= 4 and (again or change == 2))):
                    least = change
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
            if change > state[_SKEW]:
                state[_SKEW] = change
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
    state[_BLOCK_MOVED], state[QUANTUM] = moved, quantum
    state[LAST_US], state[LAST_STEP] = last_us, last_step
    state[SAMPLES] = samples
    return at


@kernel
def _search(state: "Ints", ring: "Ints") -> None:
    """Follows each band through the block, with thresholds above the sensor's steps and noise."""
    period, heard = state[PERIOD], int(_hiss(state, ring))
    held = (3 * state[_NOISE] + heard) >> 2
    state[_NOISE] = held = heard if heard > held else held
    noise, band = held // _HISS, BANDS + BAND_SIZE
    if period >= _NOISE_ONLY_US:
        # Slower samples may have vibration near half their rate, which the second band does not hear.
        age = state[band + _AGE]
        heard = int(_find_swings(state, ring, band, LARGEST, LARGEST, 0))
        state[band + _AGE] = age
        held = (3 * state[_PAIR_NOISE] + heard) >> 2
        state[_PAIR_NOISE] = held = heard if heard > held else held
        if held // _PAIR_HISS < noise:
            noise = held // _PAIR_HISS
        band = BANDS
    quantum = state[QUANTUM] + 1 if state[QUANTUM] > 1 else 1
    # Rounding makes a tone at the speed's fraction of a count. This is its frequency, in cycles to a block.
    tone = state[BLOCK_STEPS] % BLOCK
    tone = tone if 2 * tone < BLOCK else BLOCK - tone
    while band < STATE_SIZE and state[band + WIDTH] * period <= _WIDEST_US:
        width, gained = state[band + WIDTH], noise * state[band + GAIN]
        skew = (state[_SKEW] if state[_SKEW] < LARGEST else LARGEST) * width * (2 + (width >> 2))
        first, least = (gained >> 4) + skew, (gained * _GOING_ON >> 8) + skew
        rounding, longest = quantum * _QUANTA * width, _LONGEST_SWING_US // period
        if rounding > least:
            least = rounding if rounding < LARGEST else LARGEST
        if least > first:
            first = least
        if longest > 3 * width:
            longest = 3 * width
        if state[band + _HUM] > 256:  # in 256ths of that most
            first = least = least - (3 * least >> 3)
        _find_swings(state, ring, band, first, least, longest)
        if state[COARSE] != 0 and quantum == 1 and width > 1:
            most = rounding * (_TONE if tone * width >= 7 and tone * width <= 14 else _NO_TONE) >> 6
            if (gained >> 4) * _MEAN_NOISE >> 6 > most:
                most = (gained >> 4) * _MEAN_NOISE >> 6
            share = (state[band + _MEAN] << 8) // (most + skew)
            state[band + _HUM] += ((share if share < 400 else 400) - state[band + _HUM]) >> 3
        if state[band + COUNT] > 0:
            state[FOUND] = 1
            state[_CALM_BLOCKS] = 0
        band += BAND_SIZE


@kernel
def _hiss(state: "Ints", ring: "Ints") -> int:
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
def _find_swings(state: "Ints", ring: "Ints", band: int, first: int, least: int, longest: int) -> int:
    """Follows a band through the block. A run begins with a swing past `first`; each further one passes `least`
    within `longest` samples.

    Returns Σ |swing| over the samples that it has looked at.
    """
    width = state[band + WIDTH]
    stride = width >> 1 if width > 1 else 1
    at, end = state[_INDEX] - BLOCK + stride, state[_INDEX]
    total = up = 0
    age = state[band + _AGE]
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
        if swing < _HALF:
            up += size
        age += stride
        at += stride
        if size <= (least if age <= longest else first):
            continue
        sign = swing >> 29
        run = length = weight = 0
        if age <= longest and sign == state[band + _SIGN]:
            if size > state[band + _PEAK]:
                state[band + _PEAK] = size
            continue
        if age <= longest:
            run = state[band + _RUN] + 1
            length = state[band + _RUN_LENGTH] + age
            weight = state[band + _RUN_WEIGHT] + age * state[band + _PEAK]
        if run >= _RUN_NEEDED:
            state[band + COUNT] = state[band + COUNT] + (run if run == _RUN_NEEDED else 1)
            state[band + LENGTH] += length
            state[band + WEIGHT] += weight
            run = _RUN_NEEDED
            length = weight = 0
        state[band + _RUN] = run
        state[band + _RUN_LENGTH] = length
        state[band + _RUN_WEIGHT] = weight
        state[band + _SIGN] = sign
        state[band + _PEAK] = size
        age = 0
    state[band + _AGE] = age if age < RING else RING
    # A corner or a jerk goes only one way, so the smaller side counts.
    state[band + _MEAN] = (up if 2 * up < total else total - up) * stride // (BLOCK // 2)
    return total


@kernel
def _follow_turns(state: "Ints", ring: "Ints") -> None:
    """Finds a count that flickers right after a stop, in a steady rhythm or until it comes to rest.

    At a standstill rounding makes no swings, so this shows a ringing that is lost in the steps while the axis moves.
    Noise keeps no rhythm, and neither it nor a drive's hunting comes to rest.
    """
    turns, way, flicker = state[_TURNS], state[_WAY], state[QUANTUM] * 5 // 2
    steps = state[BLOCK_STEPS] if state[BLOCK_STEPS] > 0 else 0 - state[BLOCK_STEPS]
    if steps > 4 * flicker:
        state[MOVE_STEPS] += steps - state[MOVE_STEPS] >> (0 if steps > state[MOVE_STEPS] else 3)
    step = state[LAST_STEP]
    if turns == 0 and (step > flicker or step < 0 - flicker):
        state[_WAY], state[_AFTER_STEP] = step * BLOCK, 0
        return
    age, idle, patience = state[_AFTER_TURN], state[_AFTER_STEP], _FLICKER_US // state[PERIOD]
    at = state[_INDEX] - BLOCK
    while at < state[_INDEX]:
        at += 1
        age += 1
        idle += 1
        step = ring[at & _WRAP] - 2 * ring[(at - 1) & _WRAP] + ring[(at - 2) & _WRAP]
        step = ((step + _HALF + FINE // 2 & _MASK) - _HALF) >> 4
        if step != 0:
            if idle > patience or state[_TURNS_FOR] > _LONGEST_RINGING or state[_SCORE] < -3:
                turns = 0
            if (step ^ way) < 0:
                cycle = age + state[_HALF_CYCLE]
                off = cycle - state[_CYCLE] if cycle > state[_CYCLE] else state[_CYCLE] - cycle
                if turns > 0:
                    odd = (turns > 1 and cycle < 4) or (turns > 2 and off > 1 + (cycle >> 3))
                    state[_SCORE] += -2 if odd else 1
                    state[_TURNS_FOR] += age
                    turns += 1
                elif idle <= patience and (way > 8 * flicker or way < -8 * flicker):
                    state[_SCORE] = turns = 1
                    state[_TURNS_FOR] = 0
                state[_HALF_CYCLE], state[_CYCLE] = age, cycle
                age = way = 0
            if way < _HALF and way > 0 - _HALF:
                way += step
            idle = 0
        if turns > 0 and (idle > patience or way > flicker or way < 0 - flicker):
            if turns > 2 and state[_SCORE] + (idle >> 3) >= _SURE:
                state[RUNG], state[RUNG_FOR] = turns - 1, state[_TURNS_FOR]
                state[FOUND] = 1
                turns = 0
            elif idle == 0 or idle > 16 * _SURE:
                turns = 0
    state[_TURNS], state[_WAY] = turns, way
    state[_AFTER_TURN], state[_AFTER_STEP] = age & 0xFFFF, idle
