"""Judges whether a torque can be true, by the force that the described mass needs.

Friction, gravity and a working force are alike in two windows that follow each other in one direction. So the
change of the force between them answers to the change of the acceleration, and to little else.
"""

LOW, HIGH = 0.25, 8.0  # times what is needed
RAMP = 0.25  # m/s²; a smaller change of acceleration tells nothing
_SLIGHT = 0.1  # times the whole modelled force, where there are no ramps to go by
_ENOUGH = 3  # windows, or changes of acceleration


class Plausibility:
    """`fault` is one of `sums.FAULTS`, or None. Until `judged`, that may only be for want of evidence."""

    def __init__(self) -> None:
        self.fault: "str | None" = None
        self.judged = False
        self._last = (0, 0.0, 0.0, 0.0)
        self._changes = self._windows = 0
        self._flat = False
        # Fading sums of products of the changes in the measured and the inertial force. A working force may happen
        # to follow one ramp, so these span several moves; but a signal that dies must show within one.
        self._mm = self._mi = self._ii = 0.0
        self._recent_mm = self._recent_ii = 0.0
        self._measured = self._needed = 0.0  # and of the whole forces

    def add(
        self,
        direction: int,
        acceleration: "float | None",
        inertial: float,
        needed: float,
        measured: float,
        flat: bool,
    ) -> None:
        """One window's forces. `acceleration` is None where the samples cannot show it; `flat` is a constant signal."""
        self._windows = min(self._windows + 1, 4 * _ENOUGH)
        self._measured = 0.9 * self._measured + abs(measured)
        self._needed = 0.9 * self._needed + abs(needed)
        self._flat = self._flat and flat
        way, last_acceleration, last_inertial, last_measured = self._last
        if acceleration is not None:
            self._last = direction, acceleration, inertial, measured
            if way == direction and abs(acceleration - last_acceleration) > RAMP:
                change, expected = measured - last_measured, inertial - last_inertial
                self._mm = 0.96 * self._mm + change * change
                self._mi = 0.96 * self._mi + change * expected
                self._ii = 0.96 * self._ii + expected * expected
                self._recent_mm = 0.7 * self._recent_mm + change * change
                self._recent_ii = 0.7 * self._recent_ii + expected * expected
                self._changes = min(self._changes + 1, _ENOUGH)
                self._flat = flat and abs(change) <= 1e-6 * abs(measured)
        self.judged = self._changes == _ENOUGH or (self._windows == 4 * _ENOUGH and not self._changes)
        self.fault = self._verdict()

    def _verdict(self) -> "str | None":
        if self._flat:
            return "frozen"
        slight = self._measured < _SLIGHT * self._needed
        if self._changes < _ENOUGH or not self._ii:
            return "low" if slight and self._windows >= _ENOUGH else None
        gain = self._mi / self._ii
        alike = gain * self._mi / self._mm if self._mm else 0.0  # the square of the correlation
        # A dead input's noise may well exceed a gentle ramp's force, so its size alone does not clear it.
        if self._recent_mm < LOW * LOW * self._recent_ii or (slight and alike < 0.3):
            return "low"
        if -4 < gain < -LOW and alike > 0.6:
            return "reversed"
        return "high" if gain > HIGH and alike > 0.6 else None
