"""Tells when most of the damage comes from ramps that are too brief to be seen clearly."""

_BRIEF_US = 9000  # a ramp that seems shorter than this may have been much harder
_FAINT_US = 5e6  # so may one whose gain in speed times its span squared is less than this times the noise
_STEADY = 0.125  # (m/s²)³; the inertia that does as much damage as a usual axis's steady loads
_MEMORY = 4  # ramps; the balance leans no further to one side than so many of the last


class RampDoubt:
    """`balance` is the recent damage of unclear ramps less that of all else, with |a|³·Δs standing for damage.

    A ramp's span, without its faint ends, is (Σ a·Δt)² / Σ a²·Δt.
    """

    def __init__(self) -> None:
        self.balance = 0.0
        self._gain = self._squares = self._damage = 0.0  # of the present ramp

    def add(self, gain: float, squares: float, cube: float, length: int, noise: float) -> None:
        """A stretch's Σ a·Δt and Σ a²·Δt in the track's units, and its mean |a|³ in SI."""
        old = self._gain
        if not (gain and old) or (gain > 0) != (old > 0):
            us = old * old / self._squares if self._squares else 0.0
            sign = 1 if us and (us < _BRIEF_US or abs(old) * us * us < _FAINT_US * noise) else -1
            if sign * self.balance < _MEMORY * self._damage:
                self.balance += sign * self._damage
            old = self._squares = self._damage = 0.0
        self._gain = old + gain
        self._squares += squares
        self._damage += (cube or _STEADY) * length
