"""Gathers stretches of one direction and one sign of acceleration, and evaluates their loads together.

Evaluating the loads is the dearest thing that a node does. Damage is close to a cubic in the acceleration, so
two evaluations that match the first three moments of a whole ramp (Gauss quadrature) do for all its pieces.
"""

from ..loads.damage import DamageSum
from .gaps import Ramps

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..loads.model import LoadModel
    from ..reporting.totals import Totals

    # Start and duration in seconds, position and signed travel in metres, acceleration, and the inputs.
    Listener = Callable[[float, float, float, float, float, Sequence[float]], None]

_ALIKE = 0.15  # where position or inputs matter too, only accelerations this close are gathered
_NARROW = 0.002  # of the square of the mean acceleration; with less variance, one evaluation does
_WIDE = 0.1  # the same, where each class of an input has an evaluation of its own
_NO_VARIANCE = 1e-9  # (m/s²)²
_KINDS = 5  # of stretch: speeding up and braking in each direction, and rest


class LoadIntegrator:
    """SI units, except where named. If it `needs_position`, set `position` to each stretch's start before `add`."""

    def __init__(self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None") -> None:
        self.damage = DamageSum(model, totals)
        self.inputs = None
        if model.inputs:
            from .inputs import Inputs  # a board without inputs saves its heap

            self.inputs = Inputs(model, units)
        self.ramps = Ramps()
        self.listener: "Listener | None" = None
        self.needs_position = model.moving_rail
        self.position = 0.0
        self.clock_us = 0  # when the gathered stretches began
        self.span_us = 0
        self._varies = bool(model.inputs) or model.moving_rail
        self._records = [-1.0] * _KINDS  # the accelerations whose peak is in `damage.recent`
        self._direction = self._um = self._top_um_s = 0
        self._start = self._first = self._most = self._squares = 0.0
        self._m1 = self._m2 = self._m3 = 0.0  # of the acceleration less `_first`, weighted by distance

    def listen(self, listener: "Listener | None") -> None:
        self.listener = listener
        self.needs_position = bool(listener) or self.damage.model.moving_rail

    def add(
        self, us: int, um: int, acceleration: float, variance: float, squared: float, top_um_s: int
    ) -> None:
        """`um` is signed. The acceleration, its variance and the `squared` speed are means over the travel."""
        direction = 1 if um > 0 else -1 if um else 0
        first = self._first
        off = acceleration - first
        one_sign = first > 0 < acceleration or first < 0 > acceleration
        if direction != self._direction or (
            off and (not one_sign or (self._varies and abs(off) > _ALIKE * abs(first)))
        ):
            self.settle()
        if not self.span_us and not self._um:
            self._direction, self._start, self._first, off = direction, self.position, acceleration, 0.0
        um *= direction
        self.span_us += us
        self._um += um
        self._squares += um * squared
        if top_um_s > self._top_um_s:
            self._top_um_s = top_um_s
        if off or variance:
            moment, square = um * off, off * off + variance
            self._m1 += moment
            self._m2 += um * square
            self._m3 += moment * (square + 2 * variance)
            most = variance**0.5 / 2 + abs(acceleration) if variance else abs(acceleration)
            if most > self._most:
                self._most = most

    def settle(self) -> None:
        """Adds what has been gathered to the totals."""
        um, span, direction = self._um, self.span_us, self._direction
        if not span and not um:
            return
        damage, start, length = self.damage, self._start, um * 1e-6
        damage.totals.travel_um += um
        damage.hardest = most = max(self._most, abs(self._first))
        classes, peaks = self.inputs.take(span) if self.inputs else ([(1.0, 0.5, [])], [])
        mean, nodes = self._nodes(_WIDE if len(classes) > 1 else _NARROW)
        top = self._top_um_s * 1e-6
        if um:
            speed = (self._squares / um) ** 0.5
            for share, middle, values in classes:
                begin = start + direction * length * (middle - share / 2)
                for weight, level in nodes:
                    damage.wear(direction, level, begin, length * share, um * share * weight, values, speed)
        values = self.inputs.values if self.inputs else []
        # The hardest acceleration needs an evaluation of its own only if it sets a record.
        kind = (direction > 0) * 2 + (mean > 0) if um else _KINDS - 1
        if damage.model.needs_speed or (
            (self._m2 or not um) and (self._varies or most > self._records[kind])
        ):
            self._records[kind] = most
            damage.load(
                direction, most if mean > 0 else -most, start + direction * length / 2, 0.0, values, top
            )
        for sample in peaks:
            damage.load(direction, mean, start + direction * length / 2, 0.0, sample, top)
        if mean:
            # The constant acceleration that does the same damage for the same change of speed.
            (weight, upper), (_, lower) = nodes[0], nodes[-1]
            cubes = weight * upper * upper * upper + (1 - weight) * lower * lower * lower
            self.ramps.learn(direction, abs(cubes / mean) ** 0.5 * (1 if mean > 0 else -1), length)
        if self.listener:
            self.listener(self.clock_us / 1e6, span / 1e6, start, direction * length, mean, values)
        self.clock_us += span
        self.span_us = self._um = self._top_um_s = 0
        self._most = self._squares = self._m1 = self._m2 = self._m3 = 0.0

    def _nodes(self, narrow: float) -> "tuple[float, list[tuple[float, float]]]":
        """The mean acceleration, and the weights and accelerations that stand for all that was gathered.

        With the variance σ² and the third central moment μ₃, the two nodes lie at λ ± √(λ² + σ²) from the mean,
        where λ = μ₃/2σ². A single node lies σ²/mean further out, which gives it the same cube.
        """
        if not self._m2:
            return self._first, [(1.0, self._first)]
        m1, m2, m3 = self._m1 / self._um, self._m2 / self._um, self._m3 / self._um
        mean, variance = self._first + m1, m2 - m1 * m1
        if variance <= narrow * mean * mean + _NO_VARIANCE:
            return mean, [(1.0, mean + variance / mean if variance > _NO_VARIANCE else mean)]
        lean = (m3 - m1 * (3 * variance + m1 * m1)) / variance / 2
        reach = (lean * lean + variance) ** 0.5
        upper = (1 - lean / reach) / 2
        return mean, [(upper, mean + lean + reach), (1 - upper, mean + lean - reach)]

    def take_recent(self) -> "dict[str, int]":
        """Each part's highest static load in mN since the last call."""
        damage = self.damage
        loads = {part[0]: int(peak * 1000 + 0.5) for part, peak in zip(damage.model.parts, damage.recent)}
        damage.recent, self._records = [0.0] * len(loads), [-1.0] * _KINDS
        return loads
