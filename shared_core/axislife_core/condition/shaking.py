"""Turns swings and tones into the sums of vibration."""

import math

from . import sums
from .state import (
    BAND_SIZE,
    BANDS,
    COUNT,
    ENDED_PERIOD,
    ENDED_STEPS,
    ENDED_US,
    FINE,
    FOUND,
    LENGTH,
    MOVE_STEPS,
    QUANTUM,
    RUNG,
    RUNG_FOR,
    STATE_SIZE,
    STEPS_BEFORE,
    WEIGHT,
    WIDTH,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

_HUNTING = 2.5  # steps of the sensor; a smaller amplitude at standstill is dither
_FAINT = 1.3  # steps; up to this amplitude, only a ringing's first swings show
_FLICKER = 0.6  # steps; the amplitude that a flicker of one step stands for


def _sine(state: "Ints", band: int) -> "tuple[float, float, int, int]":
    """Takes a band's swings: their power, amplitude in counts, samples and number."""
    count, length, weight = state[band + COUNT], state[band + LENGTH], state[band + WEIGHT]
    state[band + COUNT] = state[band + LENGTH] = state[band + WEIGHT] = 0
    width = state[band + WIDTH]
    angle = math.pi * count / length / 2  # half that of one sample
    # Towards the band's upper edge its gain falls to nothing, and would make much of little.
    gain = max(
        8 * math.sin(angle * width) ** 4 / math.sin(angle), width * (0.9 if angle * width < 1 else 3.0)
    )
    amplitude = weight / length / gain / FINE
    return amplitude * amplitude * angle**4 * length, amplitude, length, count


def add_block(into: "dict[str, int]", state: "Ints", metres: float) -> None:
    """A vibration shows in several bands. The one with the most power has it right."""
    state[FOUND] = 0
    sines = [_sine(state, band) for band in range(BANDS, STATE_SIZE, BAND_SIZE) if state[band + COUNT]]
    if sines:
        steps = state[ENDED_STEPS]
        power = add_sine(into, state, metres, max(sines)[1:], steps, steps - state[STEPS_BEFORE])
        sums.add(into, sums.POWER, power)
    if state[RUNG]:
        # What rings after a stop has also rung in the move. Its size is a guess, so it is no part of the power.
        add_sine(
            into,
            state,
            metres,
            (_FLICKER * state[QUANTUM], state[RUNG_FOR], state[RUNG]),
            state[MOVE_STEPS],
            0,
        )
        state[RUNG] = 0


def add_sine(
    into: "dict[str, int]",
    state: "Ints",
    metres: float,
    sine: "tuple[float, int, float]",
    steps: int,
    gain: int,
) -> float:
    """Adds a sine on a motion of `steps` in a block, `gain` more than in the one before. Returns its POWER.

    `sine` is an amplitude in counts, its samples and its half periods.
    """
    amplitude, length, swings = sine
    seconds, block = length * state[ENDED_PERIOD] * 1e-6, state[ENDED_US] * 1e-6
    omega = math.pi * swings / seconds
    speed, own_speed = abs(steps) / block, 2 / math.pi * amplitude * omega
    if speed < own_speed / 4 and amplitude < _HUNTING * state[QUANTUM]:
        return 0.0
    rms = min(amplitude * metres * omega * omega * 707, 1e7)  # in mm/s²
    ramp = abs(gain) * metres * 1e3 / block / block
    squares = rms * rms * max(speed, own_speed) * metres * seconds * 1e6
    sums.add(into, sums.SHAKEN, seconds * 1e6)
    if amplitude < _FAINT * state[QUANTUM]:
        sums.add(into, sums.FAINT, seconds * 1e6)
    sums.add(into, sums.SWINGS, swings)
    sums.add(into, sums.SQUARES, squares)
    sums.add(into, sums.CUBES, squares * rms)
    sums.add(into, sums.IN_RAMPS, squares * ramp)
    return rms * rms * seconds * 1e3
