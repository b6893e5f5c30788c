"""The loops of `tones.py`, in integers: from an excerpt of steady motion to the spectrum of its wrong counts.

Rounding alone keeps each count within half a step of a smooth motion. A count that is further off is wrong: noise
or a vibration has pushed it over an edge. So the wrong counts are free of the tones that rounding makes.
"""

from ..native import kernel
from .state import EXCERPT, OLDEST, RING, SPAN_BITS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

PITCHES, LOWEST_MHZ, APART_MHZ = 43, 18500, 4500
SLOW_PITCHES = 3  # below 30 Hz, which is not yet vibration
WRONG = 16  # what one wrong count is in the spectrum, before it is squared
# The work array: each sample's distance from the fitted motion, in 256ths of a count; then room for a shape.
_SHAPE, WORK_SIZE = EXCERPT, 2 * EXCERPT
_SPAN_MASK = (1 << SPAN_BITS) - 1
_DEGREES, _EDGES = 4, 4  # of the fitted motion; and the edges of a quadrature signal, each a little misplaced
_TURNS = 3
_FARTHEST, _LOUDEST = 512, 150  # a sample, and their rms; more is noise, or a vibration that makes swings
_END, _FARTHEST_AT_END = 2, 220  # a corner of the motion that has just begun shows in the last samples
_PLACES = 16  # within a count


@kernel
def fit_motion(state: "Ints", ring: "Ints", work: "Ints") -> int:
    """Leaves each sample's distance from the motion in `work`. Returns 0 if no smooth motion fits."""
    if int(_take_out_ramp(state[OLDEST], ring, work)) == 0:
        return 0
    shape = 0
    while shape <= _DEGREES:
        _draw_curve(work, shape)
        _take_out_shape(work, 0)
        shape += 1
    at = squares = 0
    while at < EXCERPT:
        limit = _FARTHEST if at >= _END and at < EXCERPT - _END else _FARTHEST_AT_END
        if work[at] > limit or work[at] < 0 - limit:
            return 0
        squares += work[at] * work[at]
        at += 1
    if squares > EXCERPT * _LOUDEST * _LOUDEST:
        return 0
    # Least squares is drawn aside by slow rounding tones, so the motion is moved to where fewer counts are wrong.
    turn = 1
    shape = 0
    while turn <= _TURNS:
        if shape < _DEGREES:
            _draw_curve(work, shape + 1)
        else:
            _draw_edge(state[OLDEST], ring, work, shape - _DEGREES)
        if int(_take_out_shape(work, turn)) == 0:
            break
        shape += 1
        if shape == _DEGREES + _EDGES:
            turn += 1
            shape = 0
    return 1


@kernel
def _take_out_ramp(oldest: int, ring: "Ints", work: "Ints") -> int:
    """A constant acceleration that roughly fits, at the samples' true times. Returns 0 if it is far off."""
    at = early_us = early = us = steps = 0
    while at < EXCERPT:
        if at == EXCERPT // 2:
            early_us, early = us, (steps << 14) // us
            us = steps = 0
        sample = ring[RING + (oldest + at) % EXCERPT]
        us += sample & _SPAN_MASK
        steps += sample >> SPAN_BITS
        at += 1
    # In counts and µs, times 2 to the 29th; the distance times 2 to the 19th.
    acceleration = ((steps << 14) // us - early << 15) // (early_us + us >> 1)
    speed = (early << 15) - acceleration * (early_us >> 1)
    at = distance = 0
    while at < EXCERPT:
        sample = ring[RING + (oldest + at) % EXCERPT]
        us = sample & _SPAN_MASK
        distance += (sample >> SPAN_BITS << 19) - (speed + (acceleration * us >> 1) + 512 >> 10) * us
        speed += acceleration * us
        if distance > 1 << 24 or distance < 0 - (1 << 24):
            return 0
        work[at] = distance >> 11
        at += 1
    return 1


@kernel
def _draw_curve(work: "Ints", degree: int) -> None:
    """Gram's polynomial for 96 samples, which has nothing of the other degrees in it."""
    at = 0
    while at < EXCERPT:
        u = 2 * at + 1 - EXCERPT
        if degree < 2:
            value = u << 6 if degree == 1 else 4096
        elif degree == 2:
            value = u * u - 3072
        elif degree == 3:
            value = u * (u * u - 5528) >> 6
        else:
            value = u * u * (u * u - 7896) + 7272000 >> 11
        work[_SHAPE + at] = value
        at += 1


@kernel
def _draw_edge(oldest: int, ring: "Ints", work: "Ints", edge: int) -> None:
    """Marks the samples at which the motion is nearest to this one of the four edges."""
    at = count = 0
    while at < EXCERPT:
        count += ring[RING + (oldest + at) % EXCERPT] >> SPAN_BITS
        work[_SHAPE + at] = 4096 if ((count << 8) - work[at] >> 8) & (_EDGES - 1) == edge else 0
        at += 1


@kernel
def _take_out_shape(work: "Ints", turn: int) -> int:
    """In turn 0, as much of it as fits the distances. Later, a falling share of what fits the wrong counts.

    Returns 0 if no count is wrong.
    """
    at = along = size = any_wrong = 0
    while at < EXCERPT:
        value, off = work[_SHAPE + at], work[at] + 128 & -256 if turn != 0 else work[at]
        along += value * off >> 4
        size += value * value >> 10
        any_wrong |= off
        at += 1
    least = EXCERPT << 12  # an edge that few samples are near to says little
    size = (size if size > least else least) >> 8
    share = ((along >> 2) * 3 // turn if turn != 0 else along) // size
    at = 0
    while at < EXCERPT and share != 0:
        work[at] -= share * work[_SHAPE + at] + 8192 >> 14
        at += 1
    return any_wrong


@kernel
def wrong_counts(work: "Ints") -> int:
    """Turns the distances into wrong counts, and returns the sum of their squares.

    Noise makes those wrong that lie near an edge, in the rhythm of the rounding. So each is taken less the mean of
    all at its place within a count.
    """
    at = squares = 0
    while at < 2 * _PLACES:
        work[_SHAPE + at] = 0
        at += 1
    at = 0
    while at < EXCERPT:
        place = _SHAPE + 2 * (work[at] >> 4 & _PLACES - 1)
        work[place] += (work[at] + 128 >> 8) * WRONG
        work[place + 1] += 1
        at += 1
    at = 0
    while at < EXCERPT:
        place = _SHAPE + 2 * (work[at] >> 4 & _PLACES - 1)
        mean = (2 * work[place] + work[place + 1]) // (2 * work[place + 1])
        work[at] = wrong = (work[at] + 128 >> 8) * WRONG - mean
        squares += wrong * wrong
        at += 1
    return squares


@kernel
def add_spectrum(work: "Ints", period: int, powers: "Ints") -> int:
    """Adds the power at each pitch, with triangles for sines. Returns the loudest so far that is not slow."""
    pitch = 0
    loudest = SLOW_PITCHES
    while pitch < PITCHES:
        stride = (LOWEST_MHZ + pitch * APART_MHZ) * period // 15259  # a cycle is 65,536
        at = sine = cosine = 0
        while at < EXCERPT:
            wrong = work[at]
            if wrong != 0:
                angle = (at * stride & 0xFFFF) - 0x8000
                sine += wrong * ((angle if angle > 0 else 0 - angle) - 0x4000)
                angle = (angle + 0xC000 & 0xFFFF) - 0x8000
                cosine += wrong * ((angle if angle > 0 else 0 - angle) - 0x4000)
            at += 1
        sine, cosine = sine // 13377, cosine // 13377  # so that noise gives its sum of squares
        powers[pitch] += sine * sine + cosine * cosine
        if pitch > SLOW_PITCHES and powers[pitch] > powers[loudest]:
            loudest = pitch
        pitch += 1
    return loudest
