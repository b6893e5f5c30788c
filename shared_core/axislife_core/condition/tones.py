"""Finds a lasting vibration that is smaller than the sensor's steps, as a tone in excerpts of steady motion.

Noise spreads its wrong counts over all pitches, and a vibration keeps to one. The excerpts' spectra are added up
until a pitch stands out by more than chance allows, or until a round of them has shown none.
"""

import math

from ..native import zeros
from . import sums
from .excerpts import (
    APART_MHZ,
    LOWEST_MHZ,
    PITCHES,
    SLOW_PITCHES,
    WORK_SIZE,
    WRONG,
    add_spectrum,
    fit_motion,
    wrong_counts,
)
from .state import (
    BLOCK,
    ENDED_PERIOD,
    ENDED_STEPS,
    EXCERPT,
    EXCERPT_COST,
    FOUND,
    OWED,
    STEADY,
    STEPS_BEFORE,
    TRY_COST,
    UNHEARD,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..native import Ints

_ROUND = 32  # excerpts
# The logarithm of the odds against noise. It grows with the rounds since the last tone, or chance would get its way.
_SURE, _SURER, _MOST_ROUNDS = 7.0, 1.5, 100
# A tone spreads to its _OWN neighbours. The _NEAR ones beyond them show the noise, which may not be flat.
_OWN, _NEAR, _UNEVEN = 2, 14, 1.15
# The amplitude in counts that an imperfect fit may leave. A slower tone must have the same acceleration.
_FAINTEST, _SLOW_HERTZ = 0.05, 80
# A slow error of the fit also shows beside the tones of rounding, with about its own power.
_ECHO = 0.7
_KEPT = 0.75  # of a tone's amplitude; the fit and the noise take the rest
_STAMP_US = 0.4  # rounding the time stamps may make a tone of the travel in this time


class Tones:
    def __init__(self, metres: float) -> None:
        self._metres, self._rounds = metres, 0
        self._begin_round()

    def _begin_round(self) -> None:
        self._rounds = min(self._rounds + 1, _MOST_ROUNDS)
        self._powers = zeros(PITCHES)
        self._excerpts = self._blocks = self._steps = self._gain = 0
        self._total = self._squares = 0.0  # of the excerpts' power

    def listen(self, into: "dict[str, int]", state: "Ints", ring: "Ints") -> None:
        """Takes the excerpt that is due, which stands for the steady blocks since the last. Adds a tone once sure."""
        state[FOUND], work = 0, zeros(WORK_SIZE)
        if not fit_motion(state, ring, work):
            return
        blocks, steps = max(state[UNHEARD], EXCERPT // BLOCK), state[ENDED_STEPS]
        state[STEADY] = state[UNHEARD] = 0
        state[OWED] += EXCERPT_COST - TRY_COST
        self._excerpts += 1
        self._blocks += blocks
        self._steps += blocks * abs(steps)
        self._gain += blocks * abs(steps - state[STEPS_BEFORE])
        power = wrong_counts(work)
        doubted = power + WRONG * WRONG / 2  # no wrong count at all is no proof that there is no noise
        self._total += doubted
        self._squares += doubted * doubted
        if power:
            self._judge(into, state, add_spectrum(work, state[ENDED_PERIOD], self._powers))
        if self._excerpts == _ROUND:
            self._begin_round()

    def _judge(self, into: "dict[str, int]", state: "Ints", pitch: int) -> None:
        hertz, period = (LOWEST_MHZ + pitch * APART_MHZ) / 1000, state[ENDED_PERIOD]
        blocks, amplitude = self._blocks, self._amplitude(pitch)
        stamps = _STAMP_US * self._steps / blocks / BLOCK / period
        if amplitude > _FAINTEST * max(1, (_SLOW_HERTZ / hertz) ** 2) + stamps:
            from .shaking import add_sine

            sine = amplitude / _KEPT, blocks * BLOCK, 2e-6 * hertz * period * blocks * BLOCK
            power = add_sine(into, state, self._metres, sine, self._steps // blocks, self._gain // blocks)
            sums.add(into, sums.POWER, power)
            self._rounds = 0
            self._begin_round()

    def _amplitude(self, pitch: int) -> float:
        """In counts; or zero where noise might give this pitch's power, which then has a gamma distribution."""
        powers = self._powers
        if max(powers[:SLOW_PITCHES]) > _ECHO * powers[pitch]:
            return 0.0
        near = [powers[k] for k in range(SLOW_PITCHES, PITCHES) if _OWN < abs(k - pitch) <= _NEAR]
        noise = max(self._total, _UNEVEN * sum(near) / len(near))
        times, excerpts = powers[pitch] / noise, self._total * self._total / self._squares
        if times <= 1 or excerpts * (times - 1 - math.log(times)) < _SURE + _SURER * math.log(self._rounds):
            return 0.0
        return 2 * math.sqrt((powers[pitch] - noise) / self._excerpts) / EXCERPT / WRONG
