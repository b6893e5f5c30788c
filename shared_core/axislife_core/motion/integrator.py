"""Gathers stretches of one direction and one sign of acceleration, and evaluates their loads together.

Evaluating the loads is the dearest thing that a node does. Damage is close to a cubic in the acceleration, so
two evaluations that match the first three moments of a whole ramp (Gauss quadrature) do for all its pieces.
"""

from ..loads.damage import DamageSum
from .gaps import Ramps
from .quadrature import gauss

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..loads.model import LoadModel
    from ..reporting.totals import Totals

    # An acceleration's mean, variance and third central moment over the travel, and its highest size.
    Moments = tuple[float, float, float, float]
    State = tuple[
        int, float, float, Sequence[float], float
    ]  # direction, acceleration, position, inputs, speed
    # Start and duration in seconds, position and signed travel in metres, acceleration, and the inputs.
    Listener = Callable[[float, float, float, float, float, Sequence[float]], None]

_ALIKE = 0.15  # where position or inputs matter too, only accelerations this close are gathered
_SLACK = (
    0.45  # or as close as this share of the hardest of late, unless a rotor's inertia is taken off a torque
)
_FADE = 0.97  # of that hardest, with each stretch
_NARROW = 0.002  # of the square of the mean acceleration; with less variance, one evaluation does
_WIDE = 0.1  # the same, where each class of an input has an evaluation of its own
_NO_VARIANCE = 1e-9  # (m/s²)²
_MOST_WAITING = 32  # ramps, for the heap's sake
_KINDS = 5  # of stretch: speeding up and braking in each direction, and rest


class Ramp:
    """Stretches that are evaluated together. The moments are of the acceleration less `first`, weighted by travel."""

    def __init__(self, direction: int, start: float, first: float) -> None:
        self.direction, self.start, self.first = direction, start, first
        self.us = self.um = 0
        self.m1 = self.m2 = self.m3 = self.most = 0.0
        self.speed_squares = self.top_speed = 0.0

    def nodes(self, narrow: float) -> "tuple[float, list[tuple[float, float]]]":
        """The mean acceleration, and the weights and accelerations that stand for all that was gathered.

        Where the variance is `narrow`, one node does. It lies variance/mean further out, which gives it the same cube.
        """
        if not self.m2:
            return self.first, [(1.0, self.first)]
        m1, m2, m3 = self.m1 / self.um, self.m2 / self.um, self.m3 / self.um
        mean, variance = self.first + m1, m2 - m1 * m1
        if variance <= narrow * mean * mean + _NO_VARIANCE:
            return mean, [(1.0, mean + variance / mean if variance > _NO_VARIANCE else mean)]
        return mean, gauss(mean, variance, m3 - m1 * (3 * variance + m1 * m1))


class LoadIntegrator:
    """SI units, except where named. If it `needs_position`, set `position` to each stretch's start before `add`.

    Ramps wait for `settle`. Evaluating them in the depths of the segmenter would overflow a board's stack.
    """

    def __init__(self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None") -> None:
        self.damage = DamageSum(model, totals)
        self.inputs = None
        if model.inputs:
            from .inputs import Inputs  # a board without inputs saves its heap

            self.inputs = Inputs(model, units)
        self.ramps = Ramps()
        self.listener: "Listener | None" = None
        self.needs_position = model.moving_rail
        self.varies = bool(model.inputs) or model.moving_rail  # the loads follow more than the acceleration
        motor = model.spec["motor"]
        self._slack = 0.0 if model.moving_rail or (motor and motor["mass"]) else _SLACK
        self._hardest = 0.0
        self.position = 0.0
        self.clock_us = 0  # when the first waiting ramp began
        self._records = [-1.0] * _KINDS  # the accelerations whose peak is in `damage.recent`
        self._waiting: "list[Ramp]" = []
        self._peaks: "dict[int, tuple[float, State]]" = {}

    def listen(self, listener: "Listener | None") -> None:
        self.listener = listener
        self.needs_position = bool(listener) or self.damage.model.moving_rail

    def add(self, us: int, um: int, moments: "Moments", squared: float, top_speed: float) -> None:
        """`um` is signed. The `squared` speed is a mean over the travel."""
        if not us and not um:
            return
        direction = 1 if um > 0 else -1 if um else 0
        mean, variance, skew, most = moments
        ramp = self._waiting[-1] if self._waiting else None
        if ramp is None or direction != ramp.direction or not self._alike(mean, ramp.first):
            ramp = Ramp(direction, self.position, mean)
            self._waiting.append(ramp)
            if len(self._waiting) > _MOST_WAITING:
                self._evaluate(self._waiting.pop(0))
        um *= direction
        ramp.us += us
        ramp.um += um
        if um:
            ramp.speed_squares += um * squared
            ramp.top_speed, ramp.most = max(ramp.top_speed, top_speed), max(ramp.most, most)
            off = mean - ramp.first
            if off or variance:
                moment, square = um * off, off * off + variance
                ramp.m1 += moment
                ramp.m2 += um * square
                ramp.m3 += moment * (square + 2 * variance) + um * skew

    def _alike(self, mean: float, first: float) -> bool:
        if self.varies:
            self._hardest = max(abs(mean), _FADE * self._hardest)
            if (
                (mean and first)
                and abs(mean - first) <= self._slack * self._hardest
                and (mean > 0) == (first > 0)
            ):
                return True
            return abs(mean - first) <= _ALIKE * abs(first)
        return mean == first or first > 0 < mean or first < 0 > mean

    def settle(self, longest_us: int = -1) -> None:
        """Adds what has been gathered to the totals. The last ramp may go on, if it has lasted no longer than that."""
        waiting = self._waiting
        while len(waiting) > 1 or (waiting and waiting[0].us > longest_us):
            self._evaluate(waiting.pop(0))
        self._evaluate_peaks()

    def _evaluate_peaks(self) -> None:
        while self._peaks:
            direction, acceleration, position, values, speed = self._peaks.popitem()[1][1]
            self.damage.hardest = abs(acceleration)
            self.damage.load(direction, acceleration, position, 0.0, values, speed)

    def _propose(self, key: int, size: float, state: "State") -> None:
        """Of the states that may be a peak for one reason, only the one of the greatest `size` is evaluated."""
        if key not in self._peaks or size > self._peaks[key][0]:
            self._peaks[key] = size, state

    def _evaluate(self, ramp: Ramp) -> None:
        um, direction, start, damage = ramp.um, ramp.direction, ramp.start, self.damage
        length, middle = um * 1e-6, start + direction * um * 0.5e-6
        damage.totals.travel_um += um
        damage.hardest = most = ramp.most
        classes, peaks = self.inputs.take(ramp.us) if self.inputs else ([(1.0, 0.5, [])], [])
        mean, nodes = ramp.nodes(_WIDE if len(classes) > 1 else _NARROW)
        if um:
            speed = (ramp.speed_squares / um) ** 0.5
            for share, along, values in classes:
                begin = start + direction * length * (along - share / 2)
                for weight, level in nodes:
                    damage.wear(direction, level, begin, length * share, um * share * weight, values, speed)
        values = self.inputs.values if self.inputs else []
        # The hardest acceleration needs an evaluation of its own only if it sets a record.
        kind = (direction > 0) * 2 + (mean > 0) if um else _KINDS - 1
        if damage.model.needs_speed or ((ramp.m2 or not um) and (self.varies or most > self._records[kind])):
            self._records[kind] = most
            state = direction, most if mean > 0 else -most, middle, values, ramp.top_speed
            if peaks and not damage.model.needs_speed:
                self._propose(kind, most, state)
            else:
                damage.load(direction, state[1], middle, 0.0, values, ramp.top_speed)
        for reason, size, sample in peaks:
            self._propose(
                kind + _KINDS * (1 + reason), size, (direction, mean, middle, sample, ramp.top_speed)
            )
        if mean:
            # The constant acceleration that does the same damage for the same change of speed.
            (weight, upper), (_, lower) = nodes[0], nodes[-1]
            cubes = weight * upper * upper * upper + (1 - weight) * lower * lower * lower
            self.ramps.learn(direction, abs(cubes / mean) ** 0.5 * (1 if mean > 0 else -1), length)
        if self.listener:
            self._evaluate_peaks()
            self.listener(self.clock_us / 1e6, ramp.us / 1e6, start, direction * length, mean, values)
        self.clock_us += ramp.us

    def take_recent(self) -> "dict[str, int]":
        """Each part's highest static load in mN since the last call."""
        damage = self.damage
        loads = {part[0]: int(peak * 1000 + 0.5) for part, peak in zip(damage.model.parts, damage.recent)}
        damage.recent, self._records = [0.0] * len(loads), [-1.0] * _KINDS
        return loads
