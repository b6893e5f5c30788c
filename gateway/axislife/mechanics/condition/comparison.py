"""Compares the friction of two spans of history, whatever their payload and speed."""

import math
from typing import NamedTuple

from axislife.mechanics.condition.fit import Fit

_MASS_KNOWN = 0.15


class Comparison(NamedTuple):
    expected: float  # the earlier friction, at the most that it can be under the later duty
    found: float
    uncertainty: float  # of their difference

    @property
    def rise(self) -> float | None:
        """None where a rise of the usual size would be lost in the uncertainty."""
        if self.expected <= 0 or self.uncertainty > max(
            0.2 * self.expected, (self.found - self.expected) / 2
        ):
            return None
        return self.found / self.expected - 1


def compare(earlier: Fit, later: Fit, described_mass: float) -> Comparison:
    """Friction grows at most in proportion to the speed, and its dry part at most in proportion to the mass."""
    own, found = earlier.running_force(), later.running_force()
    faster = later.speed / earlier.speed
    least, most = sorted((own.value, own.value * faster))
    expected, dry = most, own.value
    if earlier.tells_frictions_apart:
        then = earlier.running_force(later.speed)
        expected = min(most, max(least, then.value + max(0.0, then.uncertainty - own.uncertainty)))
        dry = min(own.value, max(0.0, earlier.dry.value + earlier.dry.uncertainty))
    first, second = earlier.mass, later.mass
    if first and second and first.within(_MASS_KNOWN) and second.within(_MASS_KNOWN):
        before, after = first.value, second.value
        if abs(after - before) <= math.hypot(first.uncertainty, second.uncertainty):
            after = before
    else:
        before = after = described_mass
    heavier = (after + later.carried) / (before + earlier.carried) if before + earlier.carried > 0 else 1.0
    expected += dry * max(0.0, heavier - 1)
    return Comparison(expected, found.value, math.hypot(own.uncertainty, found.uncertainty))
