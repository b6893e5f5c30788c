"""Finds vibration in the position, a block of samples at a time. docs/condition.md explains the method.

A corner of the motion gives a band one swing, and a whole move at most three that alternate. So four or more that
alternate quickly, each beyond the sensor's steps and noise, are vibration. Two signs show one that is smaller
than those steps: a tone in steady motion, and a count that flickers after a stop.
"""

from ..native import zeros
from .blocks import watch
from .state import (
    BAND_SIZE,
    BANDS,
    BLOCK_STEPS,
    BLOCK_US,
    COARSE,
    ENDED_STEPS,
    ENDED_US,
    EXCERPT,
    FILLED,
    FINEST,
    FOUND,
    GAIN,
    LARGEST,
    LAST_STEP,
    LAST_US,
    QUANTUM,
    RING,
    SAMPLES,
    STATE_SIZE,
    SWUNG,
    VALID,
    WIDTH,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

# The samples in each band's mean, and the swing that white noise stays under there, in multiples of its rms:
# four times √(20·width).
_BANDS = ((1, 18), (2, 25), (3, 31), (5, 40), (9, 54))
_COARSE = 1.5e-6  # metres a count; finer ones may also be the rounded steps of another scale


class Vibration:
    """`pending` has the sums that the caller has not taken yet. A count is the sum of those of its `motors`."""

    def __init__(self, resolution: float, motors: int) -> None:
        self.pending: "dict[str, int]" = {}
        self._resolution = resolution
        self._state, self._ring = zeros(STATE_SIZE), zeros(RING + EXCERPT)
        self._state[QUANTUM], self._state[FINEST] = LARGEST, motors
        self._state[COARSE] = int(resolution > _COARSE and motors == 1)
        for band, (width, gain) in zip(range(BANDS, STATE_SIZE, BAND_SIZE), _BANDS):
            self._state[band + WIDTH], self._state[band + GAIN] = width, gain
        if self._state[COARSE]:
            from .tones import Tones  # an axis with a fine sensor saves its heap

            self._tones = Tones(resolution)

    def feed(self, spans: "Ints", steps: "Ints", count: int) -> None:
        at = 0
        while at < count:
            at = watch(spans, steps, at, count, self._state, self._ring)
            if self._state[FOUND] == SWUNG:
                from .shaking import add_block  # an axis that never vibrates saves its heap

                add_block(self.pending, self._state, self._resolution)
            elif self._state[FOUND]:
                self._tones.listen(self.pending, self._state, self._ring)

    def take_watched(self) -> bool:
        """Whether there was motion that can show vibration, since the last call."""
        valid, self._state[VALID] = self._state[VALID], 0
        return valid != 0

    def interrupt(self) -> None:
        state = self._state
        state[FILLED] = state[LAST_STEP] = state[SAMPLES] = state[BLOCK_US] = state[BLOCK_STEPS] = 0

    def speed(self) -> float:
        """In m/s: over the last block, or else over the last sample."""
        state = self._state
        steps, us = (
            (state[ENDED_STEPS], state[ENDED_US]) if state[FILLED] else (state[LAST_STEP], state[LAST_US])
        )
        return steps * self._resolution * 1e6 / (us or 1)
