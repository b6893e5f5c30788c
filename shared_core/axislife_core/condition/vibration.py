"""Finds vibration in the position, a block of samples at a time. docs/condition.md explains the method.

A corner of the motion gives a band one swing, and a whole move at most three that alternate. So four or more that
alternate quickly, each beyond the sensor's steps and noise, are vibration.
"""

from ..native import zeros
from .swings import (
    AGE,
    BAND_SIZE,
    BLOCK,
    BLOCK_MOVED,
    BLOCK_STEPS,
    BLOCK_US,
    COUNT,
    FILLED,
    LARGEST,
    LAST_STEP,
    LAST_US,
    PERIOD,
    QUANTUM,
    RING,
    SAMPLES,
    SKEW,
    STATE_SIZE,
    fill_block,
    find_swings,
    hiss,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

# The samples in each band's mean, and the swing that white noise stays under there, in multiples of its rms:
# four times √(20·width).
_BANDS = ((1, 18), (2, 25), (3, 31), (5, 40), (9, 54))
_QUANTA = 42  # in FINE; rounding to whole steps gives swings of up to this many times the width
_HISS, _PAIR_HISS = (
    42,
    8,
)  # a block's sum for white noise of a sixteenth rms, with what holding the highest adds
_GOING_ON = 11  # sixteenths of the noise's threshold, for a run that has begun: ringing fades
_NOISE_ONLY_US = 1500  # with closer samples, the first band is above all vibration that is looked for
_WIDEST_US, _LONGEST_SWING_US = 12500, 20000  # of a band's mean, and of a half period
_CALM, _DOZE = 416, 16  # after so many calm blocks in motion, only a quarter of every 16 is searched


class Vibration:
    """`pending` has the sums that the caller has not taken yet. `valid` is set by motion that can show vibration."""

    def __init__(self, resolution: float) -> None:
        self.pending: "dict[str, int]" = {}
        self.valid = False
        self._resolution = resolution
        self._state, self._ring = zeros(STATE_SIZE), zeros(RING)
        self._state[QUANTUM] = LARGEST
        self._bands = [(width, gain, zeros(BAND_SIZE)) for width, gain in _BANDS]
        self._hiss = self._pair_hiss = self._calm = self._block_steps = self._block_us = 0

    def feed(self, spans: "Ints", steps: "Ints", count: int) -> None:
        state, at = self._state, 0
        while at < count:
            at = fill_block(spans, steps, at, count, state, self._ring)
            if state[SAMPLES] == BLOCK:
                self._end_block()

    def interrupt(self) -> None:
        state = self._state
        state[FILLED] = state[LAST_STEP] = state[SAMPLES] = state[BLOCK_US] = state[BLOCK_STEPS] = 0

    def speed(self) -> float:
        """In m/s: over the last block, or else over the last sample."""
        state = self._state
        steps, us = (
            (self._block_steps, self._block_us) if state[FILLED] else (state[LAST_STEP], state[LAST_US])
        )
        return steps * self._resolution * 1e6 / (us or 1)

    def _end_block(self) -> None:
        state = self._state
        state[FILLED] = min(RING, state[FILLED] + BLOCK)
        searching = state[BLOCK_MOVED] and state[FILLED] == RING
        if searching:
            self.valid = True
            self._calm = self._calm + 1 if self._calm < _CALM + _DOZE - 1 else _CALM
        if not searching or self._calm >= _CALM + _DOZE // 4:
            for _, _, band in self._bands:
                band[AGE] = RING
        elif self._search():
            from .shaking import add_block  # an axis that never vibrates saves its heap

            self._calm = 0
            add_block(self.pending, state, self._bands, self._block_steps, self._resolution)
        self._block_steps, self._block_us = state[BLOCK_STEPS], state[BLOCK_US]
        if abs(state[BLOCK_US] - BLOCK * state[PERIOD]) > 3 * state[PERIOD]:
            state[PERIOD], state[FILLED] = state[BLOCK_US] // BLOCK, 0
        state[SAMPLES] = state[BLOCK_US] = state[BLOCK_STEPS] = state[BLOCK_MOVED] = 0
        state[SKEW] >>= 1

    def _search(self) -> bool:
        """Whether a band has finished swings."""
        state, ring, period = self._state, self._ring, self._state[PERIOD]
        heard = hiss(state, ring)
        self._hiss = max(heard, (3 * self._hiss + heard) >> 2)
        noise, slow, found = self._hiss // _HISS, period >= _NOISE_ONLY_US, False
        if slow:
            # Slower samples may have vibration near half their rate, which the second band does not hear.
            age = self._bands[1][2][AGE]
            heard = find_swings(state, ring, self._bands[1][2], 2, LARGEST, LARGEST, 0)
            self._bands[1][2][AGE] = age
            self._pair_hiss = max(heard, (3 * self._pair_hiss + heard) >> 2)
            noise = min(noise, self._pair_hiss // _PAIR_HISS)
        quantum = state[QUANTUM] + (state[QUANTUM] > 1)
        for width, gain, band in self._bands:
            if (slow or width > 1) and width * period <= _WIDEST_US:
                rounding, skew = quantum * _QUANTA * width, state[SKEW] * width * (2 + (width >> 2))
                first = min(LARGEST, max(rounding, (noise * gain >> 4) + skew))
                least = min(LARGEST, max(rounding, (noise * gain * _GOING_ON >> 8) + skew))
                find_swings(
                    state, ring, band, width, first, least, min(3 * width, _LONGEST_SWING_US // period)
                )
                found = found or band[COUNT] > 0
        return found
