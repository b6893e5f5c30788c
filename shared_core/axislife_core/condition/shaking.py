"""Turns a block's swings into the sums of vibration."""

import math

from . import sums
from .swings import (
    BAND_SIZE,
    BANDS,
    COUNT,
    ENDED_PERIOD,
    ENDED_STEPS,
    ENDED_US,
    FINE,
    FOUND,
    LENGTH,
    QUANTUM,
    STATE_SIZE,
    STEPS_BEFORE,
    WEIGHT,
    WIDTH,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

_HUNTING = 2.5  # steps of the sensor; a smaller amplitude at standstill is dither


def _sine(state: "Ints", band: int) -> "tuple[float, float, float, int, int]":
    """Takes a band's swings: their power, amplitude in counts, half the angle of one sample, samples and number."""
    count, length, weight = state[band + COUNT], state[band + LENGTH], state[band + WEIGHT]
    state[band + COUNT] = state[band + LENGTH] = state[band + WEIGHT] = 0
    width = state[band + WIDTH]
    angle = math.pi * count / length / 2
    # Towards the band's upper edge its gain falls to nothing, and would make much of little.
    gain = max(
        8 * math.sin(angle * width) ** 4 / math.sin(angle), width * (0.9 if angle * width < 1 else 3.0)
    )
    amplitude = weight / length / gain / FINE
    return amplitude * amplitude * angle**4 * length, amplitude, angle, length, count


def add_block(into: "dict[str, int]", state: "Ints", metres: float) -> None:
    """A vibration shows in several bands. The one with the most power has it right."""
    state[FOUND] = 0
    sines = [_sine(state, band) for band in range(BANDS, STATE_SIZE, BAND_SIZE) if state[band + COUNT]]
    _, amplitude, angle, length, swings = max(sines)
    period, block = state[ENDED_PERIOD] * 1e-6, state[ENDED_US] * 1e-6
    omega, seconds = 2 * angle / period, length * period
    speed, own_speed = abs(state[ENDED_STEPS]) / block, 2 / math.pi * amplitude * omega
    if speed < own_speed / 4 and amplitude < _HUNTING * state[QUANTUM]:
        return
    rms = min(amplitude * metres * omega * omega * 707, 1e7)  # in mm/s²
    ramp = abs(state[ENDED_STEPS] - state[STEPS_BEFORE]) * metres * 1e3 / block / block
    squares = rms * rms * max(speed, own_speed) * metres * seconds * 1e6
    sums.add(into, sums.SHAKEN, seconds * 1e6)
    sums.add(into, sums.SWINGS, swings)
    sums.add(into, sums.POWER, rms * rms * seconds * 1e3)
    sums.add(into, sums.SQUARES, squares)
    sums.add(into, sums.CUBES, squares * rms)
    sums.add(into, sums.IN_RAMPS, squares * ramp)
