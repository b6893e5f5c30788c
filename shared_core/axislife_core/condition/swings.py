"""Finds swings of the position that go beyond the sensor's steps and noise, in integers.

The ring's fourth difference over `width` samples is the third difference of the position's means over that many,
which is zero wherever the acceleration is constant.
"""

from ..native import kernel
from .state import (
    AGE,
    BAND_SIZE,
    BANDS,
    BLOCK,
    CALM_BLOCKS,
    COUNT,
    FOUND,
    GAIN,
    HALF,
    INDEX,
    LARGEST,
    LENGTH,
    MASK,
    NOISE,
    PAIR_NOISE,
    PEAK,
    PERIOD,
    QUANTUM,
    RING,
    RUN,
    RUN_LENGTH,
    RUN_WEIGHT,
    SIGN,
    SKEW,
    STATE_SIZE,
    SWUNG,
    USUAL_NOISE,
    WEIGHT,
    WIDTH,
    WRAP,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

_RUN_NEEDED = 3  # finished swings, so that a fourth has begun
_QUANTA = 42  # in FINE; rounding to whole steps gives swings of up to this many times the width
# A block's sum for white noise of a sixteenth rms, with what holding the highest adds.
_HISS, _PAIR_HISS = 42, 8
# The median moves by a sixteenth a block. It counts as 13 eighths, less so much that rounding alone stays under it.
_PACE, _USUAL, _ROUNDING_HISS = 4, 13, 2000
_GOING_ON = 11  # sixteenths of the noise's threshold, for a run that has begun: ringing fades
_NOISE_ONLY_US = 1500  # with closer samples, the first band is above all vibration that is looked for
_WIDEST_US, _LONGEST_SWING_US = 12500, 20000  # of a band's mean, and of a half period


@kernel
def search_bands(state: "Ints", ring: "Ints") -> None:
    """Follows each band through the block, with thresholds above the sensor's steps and noise."""
    period, heard = state[PERIOD], int(_hiss(state, ring))
    held = (3 * state[NOISE] + heard) >> 2
    state[NOISE] = held = heard if heard > held else held
    # One block tells the noise only roughly, and a few quiet ones in a row must not lower the thresholds.
    usual = state[USUAL_NOISE] if state[USUAL_NOISE] > 0 else heard
    usual += (usual >> _PACE) + 1 if heard > usual else 0 - (usual >> _PACE) - 1
    state[USUAL_NOISE] = usual if usual > 0 else 1
    usual = (usual >> 3) * _USUAL - _ROUNDING_HISS
    noise, band = (held if held > usual else usual) // _HISS, BANDS + BAND_SIZE
    if period >= _NOISE_ONLY_US:
        # Slower samples may have vibration near half their rate, which the second band does not hear.
        age = state[band + AGE]
        heard = int(_find_swings(state, ring, band, LARGEST, LARGEST, 0))
        state[band + AGE] = age
        held = (3 * state[PAIR_NOISE] + heard) >> 2
        state[PAIR_NOISE] = held = heard if heard > held else held
        if held // _PAIR_HISS < noise:
            noise = held // _PAIR_HISS
        band = BANDS
    quantum = state[QUANTUM] + 1 if state[QUANTUM] > 1 else 1
    while band < STATE_SIZE and state[band + WIDTH] * period <= _WIDEST_US:
        width, gained = state[band + WIDTH], noise * state[band + GAIN]
        skew = (state[SKEW] if state[SKEW] < LARGEST else LARGEST) * width * (2 + (width >> 2))
        first, least = (gained >> 4) + skew, (gained * _GOING_ON >> 8) + skew
        rounding, longest = quantum * _QUANTA * width, _LONGEST_SWING_US // period
        if rounding > least:
            least = rounding if rounding < LARGEST else LARGEST
        if least > first:
            first = least
        if longest > 3 * width:
            longest = 3 * width
        _find_swings(state, ring, band, first, least, longest)
        if state[band + COUNT] > 0:
            state[FOUND] = SWUNG
            state[CALM_BLOCKS] = 0
        band += BAND_SIZE


@kernel
def _hiss(state: "Ints", ring: "Ints") -> int:
    """Σ |sixth difference| over the block. It hears only what is near half the sampling rate, like white noise."""
    total = 0
    at, end = state[INDEX] - BLOCK + 1, state[INDEX]
    while at <= end:
        size = (
            ring[at & WRAP]
            - ring[(at - 7) & WRAP]
            - 7 * (ring[(at - 1) & WRAP] - ring[(at - 6) & WRAP])
            + 21 * (ring[(at - 2) & WRAP] - ring[(at - 5) & WRAP])
            - 35 * (ring[(at - 3) & WRAP] - ring[(at - 4) & WRAP])
        ) & MASK
        size = size if size < HALF else MASK + 1 - size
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
    at, end = state[INDEX] - BLOCK + stride, state[INDEX]
    total = 0
    age = state[band + AGE]
    while at <= end:
        swing = (
            ring[at & WRAP]
            + ring[(at - 4 * width) & WRAP]
            - 4 * (ring[(at - width) & WRAP] + ring[(at - 3 * width) & WRAP])
            + 6 * ring[(at - 2 * width) & WRAP]
        ) & MASK
        size = swing if swing < HALF else MASK + 1 - swing
        size = size if size < LARGEST else LARGEST
        total += size
        age += stride
        at += stride
        if size <= (least if age <= longest else first):
            continue
        sign = swing >> 29
        run = length = weight = 0
        if age <= longest and sign == state[band + SIGN]:
            if size > state[band + PEAK]:
                state[band + PEAK] = size
            continue
        if age <= longest:
            run = state[band + RUN] + 1
            length = state[band + RUN_LENGTH] + age
            weight = state[band + RUN_WEIGHT] + age * state[band + PEAK]
        if run >= _RUN_NEEDED:
            state[band + COUNT] = state[band + COUNT] + (run if run == _RUN_NEEDED else 1)
            state[band + LENGTH] += length
            state[band + WEIGHT] += weight
            run = _RUN_NEEDED
            length = weight = 0
        state[band + RUN] = run
        state[band + RUN_LENGTH] = length
        state[band + RUN_WEIGHT] = weight
        state[band + SIGN] = sign
        state[band + PEAK] = size
        age = 0
    state[band + AGE] = age if age < RING else RING
    return total
