"""Turns the swings that the position shows into the sums of vibration."""

import math

from ..native import zeros
from . import sums
from .swings import (
    BAND,
    BAND_SIZE,
    BLOCK_STEPS,
    BLOCK_US,
    COUNT,
    FILLED,
    FINE,
    LENGTH,
    NOISE_GAIN,
    PERIOD,
    QUANTUM,
    RECENT_STEPS,
    RECENT_US,
    SPEEDING,
    STATE_SIZE,
    VALID,
    WEIGHT,
    WIDTH,
    WIDTHS,
    find_swings,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

_SIGMAS = (
    3.9  # white noise gives a band swings of √(20 / width) times its rms; vibration is so many times more
)
_HUNTING = 2.5  # steps of the sensor; a smaller amplitude at standstill is dither


class Vibration:
    """`pending` has the sums that the caller has not taken yet."""

    def __init__(self, resolution: float) -> None:
        self.pending: "dict[str, int]" = {}
        self._resolution = resolution
        self._state = zeros(STATE_SIZE)
        for band, width in enumerate(WIDTHS):
            self._state[BAND + band * BAND_SIZE + WIDTH] = width
            self._state[BAND + band * BAND_SIZE + NOISE_GAIN] = round(16 * _SIGMAS * (20 / width) ** 0.5)

    def feed(self, spans: "Ints", steps: "Ints", count: int) -> None:
        at = find_swings(spans, steps, 0, count, self._state)
        while at >= 0:
            self._add_block()
            at = find_swings(spans, steps, at, count, self._state)

    def interrupt(self) -> None:
        self._state[FILLED] = self._state[RECENT_STEPS] = 0

    def speed(self) -> float:
        """The signed mean over the last 20 ms or so, in m/s."""
        return self._state[RECENT_STEPS] * self._resolution * 1e6 / (self._state[RECENT_US] or 1)

    def take_valid(self) -> bool:
        """Whether, since the last call, the axis has moved under samples that can show vibration."""
        valid, self._state[VALID] = self._state[VALID], 0
        return bool(valid)

    def _add_block(self) -> None:
        """A vibration shows in several bands. The one with the most power has it right."""
        state, period = self._state, self._state[PERIOD] * 1e-6
        most = amplitude = omega = seconds = 0.0
        swings = 0
        for band, width in enumerate(WIDTHS):
            own = BAND + band * BAND_SIZE
            count, length = state[own + COUNT], state[own + LENGTH]
            if count:
                angle = math.pi * count / length / 2  # half of what the vibration turns by in one sample
                gain = max(
                    0.9 if angle * width < 1 else 3.0,
                    8 * math.sin(angle * width) ** 4 / width / math.sin(angle),
                )
                size = state[own + WEIGHT] / length / gain / FINE
                power = size * size * angle**4 * length
                if power > most:
                    most, amplitude, omega, seconds, swings = (
                        power,
                        size,
                        2 * angle / period,
                        length * period,
                        count,
                    )
                state[own + COUNT] = state[own + LENGTH] = state[own + WEIGHT] = 0
        metres, block = self._resolution, state[BLOCK_US] * 1e-6
        speed, own_speed = abs(state[BLOCK_STEPS]) / block, 2 / math.pi * amplitude * omega
        if speed < own_speed / 4 and amplitude < _HUNTING * state[QUANTUM]:
            return
        rms = min(amplitude * metres * omega * omega * 707, 1e7)  # in mm/s²
        squares = rms * rms * max(speed, own_speed) * metres * seconds * 1e6
        pending = self.pending
        sums.add(pending, sums.SHAKEN, seconds * 1e6)
        sums.add(pending, sums.SWINGS, swings)
        sums.add(pending, sums.POWER, rms * rms * seconds * 1e3)
        sums.add(pending, sums.SQUARES, squares)
        sums.add(pending, sums.CUBES, squares * rms)
        sums.add(pending, sums.IN_RAMPS, squares * abs(state[SPEEDING]) * metres * 1e3 / block / block)
