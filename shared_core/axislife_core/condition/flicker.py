"""Finds ringing in the count right after a stop, in integers."""

from ..native import kernel
from .state import (
    AFTER_STEP,
    AFTER_TURN,
    BLOCK,
    BLOCK_STEPS,
    CYCLE,
    FINE,
    FOUND,
    HALF,
    HALF_CYCLE,
    INDEX,
    LAST_STEP,
    MASK,
    MOVE_STEPS,
    PERIOD,
    QUANTUM,
    RUNG,
    RUNG_FOR,
    SCORE,
    SWUNG,
    TURNS,
    TURNS_FOR,
    WAY,
    WRAP,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

_FLICKER_US = 14000  # the longest time between two steps of a ringing after a stop
_LONGEST_RINGING = 400  # samples; a flicker that goes on is hunting
_SURE = 12  # a turn in rhythm scores 1, any other -2, and eight still samples after the last 1


@kernel
def follow_turns(state: "Ints", ring: "Ints") -> None:
    """Finds a count that flickers right after a stop, in a steady rhythm or until it comes to rest.

    At a standstill rounding makes no swings, so this shows a ringing that is lost in the steps while the axis moves.
    Noise keeps no rhythm, and neither it nor a drive's hunting comes to rest.
    """
    turns, way, flicker = state[TURNS], state[WAY], state[QUANTUM] * 5 // 2
    steps = state[BLOCK_STEPS] if state[BLOCK_STEPS] > 0 else 0 - state[BLOCK_STEPS]
    if steps > 4 * flicker:
        state[MOVE_STEPS] += steps - state[MOVE_STEPS] >> (0 if steps > state[MOVE_STEPS] else 3)
    step = state[LAST_STEP]
    if turns == 0 and (step > flicker or step < 0 - flicker):
        state[WAY], state[AFTER_STEP] = step * BLOCK, 0
        return
    age, idle, patience = state[AFTER_TURN], state[AFTER_STEP], _FLICKER_US // state[PERIOD]
    at = state[INDEX] - BLOCK
    while at < state[INDEX]:
        at += 1
        age += 1
        idle += 1
        step = ring[at & WRAP] - 2 * ring[(at - 1) & WRAP] + ring[(at - 2) & WRAP]
        step = ((step + HALF + FINE // 2 & MASK) - HALF) >> 4
        if step != 0:
            if idle > patience or state[TURNS_FOR] > _LONGEST_RINGING or state[SCORE] < -3:
                turns = 0
            if (step ^ way) < 0:
                cycle = age + state[HALF_CYCLE]
                off = cycle - state[CYCLE] if cycle > state[CYCLE] else state[CYCLE] - cycle
                if turns > 0:
                    odd = (turns > 1 and cycle < 4) or (turns > 2 and off > 1 + (cycle >> 3))
                    state[SCORE] += -2 if odd else 1
                    state[TURNS_FOR] += age
                    turns += 1
                elif idle <= patience and (way > 8 * flicker or way < -8 * flicker):
                    state[SCORE] = turns = 1
                    state[TURNS_FOR] = 0
                state[HALF_CYCLE], state[CYCLE] = age, cycle
                age = way = 0
            if way < HALF and way > 0 - HALF:
                way += step
            idle = 0
        if turns > 0 and (idle > patience or way > flicker or way < 0 - flicker):
            if turns > 2 and state[SCORE] + (idle >> 3) >= _SURE:
                state[RUNG], state[RUNG_FOR] = turns - 1, state[TURNS_FOR]
                state[FOUND] = SWUNG
                turns = 0
            elif idle == 0 or idle > 16 * _SURE:
                turns = 0
    state[TURNS], state[WAY] = turns, way
    state[AFTER_TURN], state[AFTER_STEP] = age & 0xFFFF, idle
