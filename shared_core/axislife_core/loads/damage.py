"""Adds stretches of constant acceleration to an epoch's totals."""

from array import array
from math import exp, log, sqrt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..reporting.totals import Totals
    from .model import LoadModel

# Where the loads follow the position, a stretch is integrated at two Gauss points in each step of this length.
_STEP = 0.04
_MOST_STEPS = 100
_GAUSS = (0.21132487, 0.78867513)

_CRUSHING = 1e8  # newtons; a higher load would overflow float32


class DamageSum:
    """`deferred` damage reaches the totals only at `commit`, since their long integers are dear to a board."""

    def __init__(self, model: "LoadModel", totals: "Totals", deferred: bool = False) -> None:
        self.model = model
        self._deferred = deferred
        self.totals = totals
        # Given a state and its inputs, it returns the inputs that are to be believed.
        self.vet: "Callable[[int, float, float, Sequence[float], float], Sequence[float]] | None" = None
        self.recent = [0.0] * len(model.parts)  # the highest static loads, for the caller to reset
        self.hardest = float("inf")  # a higher acceleration is only a node of a quadrature, and sets no peak
        self._parts = [totals.parts[name] for name, _, _ in model.parts]
        self._pending = [0.0] * sum([corners for _, _, corners in model.parts])
        kinds = [spec["kind"] for spec in model.inputs]
        self._digital = [k for k, kind in enumerate(kinds) if kind == "digital"]
        self._analogue = [k for k, kind in enumerate(kinds) if kind != "digital"]
        # The figures at a constant speed. An array takes a sixth of the heap that a list of floats does.
        self._steady: "dict[int, Sequence[float]]" = {}

    def add(
        self,
        direction: int,
        acceleration: float,
        start: float,
        distance_um: int,
        values: "Sequence[float]",
        speed: float = 0.0,
    ) -> None:
        """Travel `distance_um` from the position `start`, in metres."""
        self.totals.travel_um += distance_um
        self.wear(direction, acceleration, start, distance_um * 1e-6, distance_um, values, speed)

    def commit(self) -> None:
        pending, at = self._pending, 0
        for part in self._parts:
            sums = part.sums
            for corner in range(len(sums)):
                if pending[at]:
                    sums[corner] += int(pending[at] + 0.5)
                    pending[at] = 0.0
                at += 1

    def so_far(self) -> "list[int]":
        """Every corner's sum, part after part, as a `commit` would leave it."""
        sums = [total for part in self._parts for total in part.sums]
        return [total + int(pending + 0.5) for total, pending in zip(sums, self._pending)]

    def wear(
        self,
        direction: int,
        acceleration: float,
        start: float,
        length: float,
        um: float,
        values: "Sequence[float]",
        speed: float = 0.0,
    ) -> None:
        """The damage of `um` micrometres, spread evenly over `length` metres from `start`. Adds no travel.

        `speed` is the root mean square over that travel.
        """
        if self.vet:
            values = self.vet(direction, acceleration, start, values, speed)
        measured: "list[float]" = []
        for k in self._analogue:
            measured += [values[k], 0.0]
        if self.model.moving_rail:
            measured += [start + direction * length / 2, length * length / 12]
        switches = self._switches(values) if self._digital else 0
        self.totals.spectrum.add(switches, direction, acceleration, speed, um, measured)
        if self.model.moving_rail or (acceleration and self.model.needs_speed):
            self._along(direction, acceleration, start, length, um, values, speed)
        else:
            self.load(direction, acceleration, start, um, values, speed)

    def _along(
        self,
        direction: int,
        acceleration: float,
        start: float,
        length: float,
        um: float,
        values: "Sequence[float]",
        speed: float,
    ) -> None:
        """For loads that follow position or speed. Along a ramp, v² runs evenly a·length either side of its mean."""
        squared, steps = speed * speed, 1
        swing = max(-squared, min(squared, direction * acceleration * length))
        if self.model.moving_rail:
            self.load(direction, acceleration, start, 0.0, values, speed)
            self.load(direction, acceleration, start + direction * length, 0.0, values, speed)
            steps = min(1 + int(length / _STEP), _MOST_STEPS)
        for step in range(steps):
            for node in _GAUSS:
                share = (step + node) / steps
                position, speed = (
                    start + direction * length * share,
                    sqrt(squared + swing * (2 * share - 1)),
                )
                self.load(direction, acceleration, position, um / steps / 2, values, speed)

    def _switches(self, values: "Sequence[float]") -> int:
        return sum([1 << k for k in self._digital if values[k] >= 0.5]) if values else 0

    def rest(self, position: float, values: "Sequence[float]") -> None:
        """A load at standstill does no fatigue damage, but it can be the peak."""
        self.load(0, 0.0, position, 0.0, values)

    def load(
        self,
        direction: int,
        acceleration: float,
        position: float,
        um: float,
        values: "Sequence[float]",
        speed: float = 0.0,
    ) -> None:
        """The peak of one state, and its damage over `um` micrometres."""
        if self.vet:
            values = self.vet(direction, acceleration, position, values, speed)
        exponents, recent, real = self.model.exponents, self.recent, abs(acceleration) <= self.hardest
        if real:
            self.totals.spectrum.reach(
                self._switches(values) if self._digital else 0, direction, acceleration
            )
        if acceleration or values or self.model.moving_rail or self.model.needs_speed:
            figures: "Sequence[float]" = self.model.figures(direction, acceleration, position, values, speed)
        else:
            if direction not in self._steady:
                self._steady[direction] = array("d", self.model.figures(direction, 0.0, position, values))
            figures = self._steady[direction]
        pending, parts, at = self._pending, self._parts, 0
        for index in range(len(parts)):  # MicroPython counts without allocating
            part = parts[index]
            corners = len(part.sums)
            if um:
                exponent = exponents[index]
                for corner in range(at, at + corners):
                    load = figures[corner + index]
                    if load:
                        load = min(load, _CRUSHING)
                        # On a Pico W, `**` takes several times as long as either.
                        load = um * (load * load * load if exponent == 3 else exp(exponent * log(load)))
                        pending[corner] = pending[corner] + load if pending[corner] else load
            at += corners
            peak = figures[at + index]
            if real and peak > recent[index]:
                recent[index] = peak = min(peak, _CRUSHING)
                if peak * 1000 > part.peak_mN:
                    part.peak_mN = int(peak * 1000 + 0.5)
        if um and not self._deferred:
            self.commit()
