"""Weighs the motion and the motor's signal over windows of 0.1 s in one direction, in integers.

The samples are first spread over cells of equal length, so that any rate and any jitter give the same windows.
The weights follow sin². Integrating by parts then gives the window's acceleration from the cells' travel and the
weights' slope, with no second difference.

Samples show a step of the torque up to half an interval early or late. So the corners of the motion are noted too:
a window that has one is less to be trusted.
"""

from ..native import kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

CELL_US = 8192
CELLS = 12  # in a window
LAGS = 4  # the signal is read 0, 1, 2 and 3 cells later than the position
WEIGHTS = (2, 19, 47, 80, 108, 125, 125, 108, 80, 47, 19, 2)
SLOPES = (-33, -90, -123, -123, -90, -33, 33, 90, 123, 123, 90, 33)
LARGEST = 1 << 20  # of a level less its zero, in fours; and of a cell's travel

# The state: first what the caller sets, then what it reads.
ZERO, SHIFT, TURN = (
    0,
    1,
    2,
)  # the level of no force; bits to drop from the steps; the travel that makes a turn
FROZEN, IMPOSSIBLE, SLOW = 3, 4, 5  # IMPOSSIBLE and SLOW count cells down from the last such sample
TRAVEL, BEND, BENDING, FLAT, FORCE, MAGNITUDE = 6, 7, 8, 9, 10, 14  # the last two for each lag
AT, FILLED = 18, 19
_LEFT_US, _LEFT_STEP, _LEVEL, _TARGET, _INTO_US, _CELL_STEP, _CELL_SUM, _INDEX = (
    20,
    21,
    22,
    23,
    24,
    25,
    26,
    27,
)
_CARRY, _RAW, _MOVED, _FARTHEST = 28, 29, 30, 31
SHARPEST = 32  # the largest change of a window's travel from cell to cell
CORNERS = 33  # the weighted sum of a window's corners
HARDEST = 34  # the largest BEND of late
_SPEEDS = 35  # the last sample's speed, and its first and second difference
TABLES = 38  # WEIGHTS and SLOPES
_STEPS = TABLES + 2 * CELLS  # four rings of 16 cells
_FORCES = _STEPS + 16
_RUNS = _FORCES + 16  # how many cells in a row have gone one way, with its sign
_CORNERS = _RUNS + 16
STATE_SIZE = _CORNERS + 16

_HOP = 4  # cells from one window to the next
_CLOSE_US, _SLOW_US, _GAP_US = 3000, 25000, 250000  # close samples place a step well enough
_SPEED_US = 4 * CELL_US  # a speed is the travel in this time
_DOUBT = 128  # cells after an impossible level


@kernel
def next_window(spans: "Ints", steps: "Ints", levels: "Ints", stop: int, state: "Ints") -> int:
    """Reads samples from state[AT] until a window is complete. Returns its direction, or 0 at `stop`."""
    at, index = state[AT], state[_INDEX]
    into, left_us = state[_INTO_US], state[_LEFT_US]
    left_step, level = state[_LEFT_STEP], state[_LEVEL]
    target = state[_TARGET]
    cell_step, cell_sum = state[_CELL_STEP], state[_CELL_SUM]
    shift = state[SHIFT]
    direction = 0
    while direction == 0 and (left_us > 0 or at < stop):
        if left_us <= 0:
            left_us = spans[at]
            left_step = steps[at] + state[_CARRY]
            raw = levels[at]
            at += 1
            state[_CARRY] = left_step & ((1 << shift) - 1)
            left_step >>= shift
            # A drive that turns its axis round must change its torque.
            if raw != state[_RAW]:
                state[_RAW] = raw
                state[_MOVED] = state[_FARTHEST] = state[FROZEN] = 0
            elif left_step != 0 and state[_FARTHEST] < 1 << 29 and state[FROZEN] == 0:
                moved = state[_MOVED] + left_step
                state[_MOVED] = moved
                moved = moved if moved > 0 else 0 - moved
                if moved > state[_FARTHEST]:
                    state[_FARTHEST] = moved
                elif state[_FARTHEST] - moved > state[TURN]:
                    state[FROZEN] = 1
            target = (raw - state[ZERO]) >> 2
            if target >= LARGEST or target <= 0 - LARGEST:
                target = level
                state[IMPOSSIBLE] = _DOUBT
            if left_us > _SLOW_US:
                state[SLOW] = 16 + (left_us >> 13)
            elif left_us > _CLOSE_US:
                _note_corner(state, left_us, left_step, index + 1 + ((into - left_us) >> 13))
            step = cell_step + left_step
            if left_us > _GAP_US or step > LARGEST << 5 or step < 0 - (LARGEST << 5):
                left_us = cell_step = state[FILLED] = 0
                level = target
        piece = CELL_US - into
        if left_us < piece:
            cell_sum += ((level + target) >> 1) * (((into + left_us) >> 4) - (into >> 4))
            cell_step += left_step if left_us > 0 else 0
            into += left_us
            level = target
            left_us = 0
            continue
        # The sample reaches past the cell's end. Each division is split, so that no product overflows.
        step = (left_step // left_us) * piece + (left_step % left_us) * piece // left_us
        edge = level + ((target - level) // left_us) * piece + ((target - level) % left_us) * piece // left_us
        cell_sum += ((level + edge) >> 1) * ((CELL_US >> 4) - (into >> 4))
        cell_step += step
        level = edge
        left_us = left_us - piece
        left_step = left_step - step
        run = state[_RUNS + index]
        if state[FILLED] < 16:
            state[FILLED] = state[FILLED] + 1
        if cell_step == 0 or cell_step > LARGEST or cell_step < 0 - LARGEST or state[FILLED] < 3:
            run = 0
        elif cell_step > 0:
            run = 1 if run <= 0 else CELLS if run == CELLS + _HOP - 1 else run + 1
        else:
            run = -1 if run >= 0 else 0 - CELLS if run == 1 - CELLS - _HOP else run - 1
        index = (index + 1) & 15
        state[_STEPS + index] = cell_step if run else 0
        state[_FORCES + index] = cell_sum + 256 >> 9
        state[_RUNS + index] = run
        state[_CORNERS + ((index + 1) & 15)] = 0
        into = cell_step = cell_sum = 0
        if state[SLOW]:
            state[SLOW] = state[SLOW] - 1
        if state[IMPOSSIBLE]:
            state[IMPOSSIBLE] = state[IMPOSSIBLE] - 1
        run = state[_RUNS + ((index - 3) & 15)]
        if state[FILLED] == 16:
            direction = 1 if run == CELLS else -1 if run == 0 - CELLS else 0
    state[AT], state[_INDEX] = at, index
    state[_INTO_US], state[_LEFT_US] = into, left_us
    state[_LEFT_STEP], state[_LEVEL] = left_step, level
    state[_TARGET] = target
    state[_CELL_STEP], state[_CELL_SUM] = cell_step, cell_sum
    return direction


@kernel
def _note_corner(state: "Ints", us: int, step: int, cell: int) -> None:
    """Adds the speed's third difference to the `cell` that it is centred on. Only a corner, or rounding, has one."""
    if step > LARGEST or step < 0 - LARGEST:
        return
    speed = (step // us) * _SPEED_US + (step % us) * _SPEED_US // us
    first = speed - state[_SPEEDS]
    second = first - state[_SPEEDS + 1]
    third = second - state[_SPEEDS + 2]
    state[_SPEEDS], state[_SPEEDS + 1] = speed, first
    state[_SPEEDS + 2] = second
    size = (third if third > 0 else 0 - third) - 4 * _SPEED_US // us
    if size > 0:
        size += state[_CORNERS + (cell & 15)]
        state[_CORNERS + (cell & 15)] = size if size < LARGEST else LARGEST


@kernel
def weigh_window(state: "Ints") -> None:
    """The weighted sums of the window that `next_window` has just found. It ends three cells before the newest."""
    first = state[_INDEX] + 2
    travel = bend = bending = sharpest = corners = 0
    cell = 0
    while cell < CELLS:
        step = state[_STEPS + (first + cell & 15)]
        weight = state[TABLES + cell]
        travel += weight * step
        bend += state[TABLES + CELLS + cell] * step
        corners += weight * state[_CORNERS + (first + cell & 15)]
        change = (state[_STEPS + ((first + cell + 1) & 15)] - state[_STEPS + ((first + cell - 1) & 15)]) >> 1
        change = change if change > 0 else 0 - change
        bending += weight * change
        if change > sharpest:
            sharpest = change
        cell += 1
    state[TRAVEL], state[BEND] = travel, bend
    state[BENDING], state[CORNERS] = bending, corners
    bend = bend if bend > 0 else 0 - bend
    hardest = state[HARDEST] - (state[HARDEST] >> 10)
    state[HARDEST] = bend if bend > hardest else hardest
    state[SHARPEST], state[FLAT] = sharpest, 1
    lag = 0
    while lag < LAGS:
        force = magnitude = cell = 0
        while cell < CELLS:
            level = state[_FORCES + ((first + cell + lag) & 15)]
            force += state[TABLES + cell] * level
            magnitude += state[TABLES + cell] * (level if level > 0 else 0 - level)
            if level != state[_FORCES + (first & 15)]:
                state[FLAT] = 0
            cell += 1
        state[FORCE + lag] = force
        state[MAGNITUDE + lag] = magnitude
        lag += 1
