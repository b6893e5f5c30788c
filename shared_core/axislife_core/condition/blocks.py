"""Reads the samples of `vibration.py` into blocks, in integers, and hands each block to the searches."""

from ..native import kernel
from .flicker import follow_turns
from .state import (
    AFTER_STEP,
    AGE,
    BAND_SIZE,
    BANDS,
    BEND,
    BLOCK,
    BLOCK_MOVED,
    BLOCK_STEPS,
    BLOCK_US,
    CALM_BLOCKS,
    COARSE,
    DUE,
    ENDED_PERIOD,
    ENDED_STEPS,
    ENDED_US,
    EXCERPT,
    EXCERPT_COST,
    FILLED,
    FINE,
    FINEST,
    FOUND,
    HALF,
    HELD_STEPS,
    HELD_US,
    INDEX,
    LARGEST,
    LAST_CHANGE,
    LAST_SPEED,
    LAST_STEP,
    LAST_US,
    MARK,
    MASK,
    OLDEST,
    OWED,
    PERIOD,
    PLACE,
    QUANTUM,
    RING,
    SAMPLES,
    SKEW,
    SPAN_BITS,
    STATE_SIZE,
    STEADY,
    STEPS_BEFORE,
    TRAVEL,
    TRY_COST,
    TURNS,
    UNHEARD,
    VALID,
    WRAP,
)
from .swings import search_bands

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

_FASTEST_US, _SLOWEST_US = 550, 5200  # closer samples are taken together; those further apart show nothing
_CALM, _DOZE = 416, 16  # after so many calm blocks in motion, a quarter of every 16 is searched for swings
_STEADY_JERK, _STEADY_STEP, _STEADY_US = 4 * FINE, 1000, 2300  # the most that an excerpt may have
_AT_ONCE = 64  # excerpts that may be had before any is paid for


@kernel
def watch(spans: "Ints", steps: "Ints", at: int, stop: int, state: "Ints", ring: "Ints") -> int:
    """Reads samples from `at` up to `stop`, or until a block has FOUND something. Returns the next one."""
    while at < stop and state[FOUND] == 0:
        at = int(_fill_block(spans, steps, at, stop, state, ring))
        if state[SAMPLES] < BLOCK:
            break
        state[FILLED] = state[FILLED] + BLOCK if state[FILLED] < RING - BLOCK else RING
        calm = _CALM + _DOZE
        if state[BLOCK_MOVED] != 0 and state[FILLED] == RING:
            state[VALID] = 1
            calm = state[CALM_BLOCKS] + 1
            state[CALM_BLOCKS] = calm = calm if calm < _CALM + _DOZE else _CALM
        if state[BLOCK_MOVED] != 0 or state[TURNS] != 0:
            follow_turns(state, ring)
        else:
            state[AFTER_STEP] = RING
        if calm < _CALM + _DOZE // 4:
            search_bands(state, ring)
        else:
            band = BANDS
            while band < STATE_SIZE:
                state[band + AGE] = RING
                band += BAND_SIZE
        if state[COARSE] != 0:
            _follow_steady_motion(state)
        us, period = state[BLOCK_US], state[PERIOD]
        state[STEPS_BEFORE] = state[ENDED_STEPS]
        state[ENDED_US], state[ENDED_STEPS] = us, state[BLOCK_STEPS]
        state[ENDED_PERIOD] = period
        if us > (BLOCK + 3) * period or us < (BLOCK - 3) * period:
            state[PERIOD], state[FILLED] = us // BLOCK, 0
        state[SAMPLES] = state[BLOCK_US] = state[BLOCK_STEPS] = state[BLOCK_MOVED] = 0
        state[SKEW] = state[SKEW] >> 1
    return at


@kernel
def _fill_block(spans: "Ints", steps: "Ints", at: int, stop: int, state: "Ints", ring: "Ints") -> int:
    """Reads samples from `at` until the block is full, or to `stop`. Returns the next one."""
    period, index = state[PERIOD], state[INDEX]
    us, step = state[HELD_US], state[HELD_STEPS]
    place, speed = state[PLACE], state[LAST_SPEED]
    samples, area = state[SAMPLES], ring[index]
    block_us, block_steps = state[BLOCK_US], state[BLOCK_STEPS]
    moved, quantum = state[BLOCK_MOVED], state[QUANTUM]
    last_us, last_step = state[LAST_US], state[LAST_STEP]
    kept = RING + state[OLDEST]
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
                again = change == state[LAST_CHANGE]
                state[LAST_CHANGE] = change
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
            if change > state[SKEW]:
                state[SKEW] = change
            speed = even
        place = (place + speed) & MASK
        index = (index + 1) & WRAP
        ring[index] = area = (area + place) & MASK
        ring[kept + samples] = (step if size < _STEADY_STEP else 0) << SPAN_BITS | us
        samples += 1
        block_us += us
        block_steps += step
        moved |= size
        us = step = 0
    state[PERIOD], state[INDEX] = period, index
    state[HELD_US], state[HELD_STEPS] = us, step
    state[PLACE], state[LAST_SPEED] = place, speed
    state[BLOCK_US], state[BLOCK_STEPS] = block_us, block_steps
    state[BLOCK_MOVED], state[QUANTUM] = moved, quantum if quantum > state[FINEST] else state[FINEST]
    state[LAST_US], state[LAST_STEP] = last_us, last_step
    state[SAMPLES] = samples
    return at


@kernel
def _follow_steady_motion(state: "Ints") -> None:
    """Counts the blocks of one acceleration that have no swings. Four make an excerpt."""
    state[OLDEST] = state[OLDEST] + BLOCK if state[OLDEST] < EXCERPT - BLOCK else 0
    travel = (state[PLACE] - state[MARK] + HALF & MASK) - HALF
    if travel > _STEADY_STEP * BLOCK * FINE or travel < 0 - _STEADY_STEP * BLOCK * FINE:
        travel = 0
    bend = travel - state[TRAVEL]
    jerk = bend - state[BEND]
    state[MARK], state[TRAVEL], state[BEND] = state[PLACE], travel, bend
    if state[OWED] > 0:
        state[OWED] -= 1
    steady, resting = state[STEADY] + 1, travel < 4 * FINE and travel > -4 * FINE
    if (
        resting
        or state[FOUND] != 0
        or state[QUANTUM] != 1
        or state[FILLED] <= BLOCK
        or state[PERIOD] > _STEADY_US
    ):
        steady = 0
    elif steady > 2 and (jerk > _STEADY_JERK or jerk < 0 - _STEADY_JERK):
        steady = 2
    elif state[UNHEARD] < EXCERPT_COST:
        state[UNHEARD] += 1
    state[STEADY] = steady if steady < 4 else 4
    if steady >= 4 and state[OWED] < _AT_ONCE * EXCERPT_COST:
        state[OWED] += TRY_COST
        state[FOUND] = DUE
