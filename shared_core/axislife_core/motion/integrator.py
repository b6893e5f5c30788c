"""Gathers stretches of one direction and one sign of acceleration, and evaluates their loads together.

Evaluating the loads is the dearest thing that a node does. Damage is close to a cubic in the acceleration, so
two evaluations that match the first three moments of a whole ramp (Gauss quadrature) do for all its pieces.
"""

from math import copysign, sqrt

from ..loads.damage import DamageSum
from .gaps import Ramps
from .quadrature import gauss

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ..loads.model import LoadModel
    from ..reporting.totals import Totals
    from .inputs import Class, Extreme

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
_NEAR = 0.95  # of a ramp's hardest acceleration; a node beyond this stands for it among the recent loads

# A ramp is stretches that are evaluated together. It is a list, which costs a board a tenth of what an object does.
# Its moments are of the acceleration less the first one. They and the squared speed are sums weighted by travel.
_DIRECTION, _START, _FIRST, _US, _UM = 0, 1, 2, 3, 4
_M1, _M2, _M3, _MOST, _SPEED_SQUARES, _TOP_SPEED = 5, 6, 7, 8, 9, 10

_NO_INPUTS: "tuple[Sequence[Class], Sequence[Extreme]]" = (((1.0, 0.5, []),), ())


def _nodes(ramp: "list[Any]", narrow: float) -> "tuple[float, list[tuple[float, float]]]":
    """The mean acceleration, and the weights and accelerations that stand for all that was gathered.

    Where the variance is `narrow`, one node does. It lies variance/mean further out, which gives it the same cube.
    """
    if not ramp[_M2]:
        return ramp[_FIRST], [(1.0, ramp[_FIRST])]
    m1 = ramp[_M1] / ramp[_UM]
    mean, square = ramp[_FIRST] + m1, m1 * m1
    variance = ramp[_M2] / ramp[_UM] - square
    if variance <= narrow * mean * mean + _NO_VARIANCE:
        return mean, [(1.0, mean + variance / mean if variance > _NO_VARIANCE else mean)]
    return mean, gauss(mean, variance, ramp[_M3] / ramp[_UM] - m1 * (3 * variance + square))


class LoadIntegrator:
    """SI units, except where named. If it `needs_position`, set `position` to each stretch's start before `add`.

    Ramps wait for `settle`. Evaluating them in the depths of the segmenter would overflow a board's stack.
    """

    def __init__(self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None") -> None:
        self.damage = DamageSum(model, totals, True)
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
        # For each kind, the acceleration whose peak is in `damage.recent`; then the one whose peak is in the totals.
        self._records = [-1.0] * (2 * _KINDS)
        self._waiting: "list[list[Any]]" = []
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
        if ramp is None or direction != ramp[_DIRECTION] or not self._alike(mean, ramp[_FIRST]):
            ramp = [direction, self.position, mean, 0, 0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]
            self._waiting.append(ramp)
            if len(self._waiting) > _MOST_WAITING:
                self._evaluate(self._waiting.pop(0))
        um *= direction
        ramp[_US] += us
        ramp[_UM] += um
        if not um:
            return
        ramp[_SPEED_SQUARES] += um * squared
        if top_speed > ramp[_TOP_SPEED]:
            ramp[_TOP_SPEED] = top_speed
        if most > ramp[_MOST]:
            ramp[_MOST] = most
        if variance:
            off = mean - ramp[_FIRST]
            moment, square = um * off, off * off + variance
            ramp[_M1] += moment
            ramp[_M2] += um * square
            ramp[_M3] += moment * (square + 2 * variance) + um * skew
        elif mean != ramp[_FIRST]:
            off = mean - ramp[_FIRST]
            moment = um * off
            square = moment * off
            ramp[_M1] += moment
            ramp[_M2] += square
            ramp[_M3] += square * off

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
        while len(waiting) > 1 or (waiting and waiting[0][_US] > longest_us):
            self._evaluate(waiting.pop(0))
        self._evaluate_peaks()
        self.damage.commit()

    def _evaluate_peaks(self) -> None:
        while self._peaks:
            direction, acceleration, position, values, speed = self._peaks.popitem()[1][1]
            self.damage.hardest = abs(acceleration)
            self.damage.load(direction, acceleration, position, 0.0, values, speed)

    def _propose(self, key: int, size: float, state: "State") -> None:
        """Of the states that may be a peak for one reason, only the one of the greatest `size` is evaluated."""
        if key not in self._peaks or size > self._peaks[key][0]:
            self._peaks[key] = size, state

    def _evaluate(self, ramp: "list[Any]") -> None:
        direction, start, _, us, um, _, m2, _, most, speed_squares, top_speed = ramp
        damage, needs_speed = self.damage, self.damage.model.needs_speed
        length = um * 1e-6
        middle = start + direction * length / 2 if self.needs_position else start
        damage.totals.travel_um += um
        damage.hardest = most
        classes, peaks = self.inputs.take(us) if self.inputs else _NO_INPUTS
        mean, nodes = _nodes(ramp, _WIDE if len(classes) > 1 else _NARROW)
        if um:
            speed = sqrt(speed_squares / um)
            for share, along, values in classes:
                begin, part, part_um = start, length, um
                if share != 1:
                    begin += direction * length * (along - share / 2)
                    part, part_um = length * share, um * share
                for weight, level in nodes:
                    damage.wear(direction, level, begin, part, part_um * weight, values, speed)
        values = self.inputs.values if self.inputs else []
        kind = (direction > 0) * 2 + (mean > 0) if um else _KINDS - 1
        (weight, upper), (_, lower) = nodes[0], nodes[-1]
        outer = upper if mean > 0 else lower
        if needs_speed or ((m2 or not um) and (self.varies or self._is_record(kind, most, abs(outer)))):
            state = direction, most if mean > 0 else -most, middle, values, top_speed
            if peaks and not needs_speed:
                self._propose(kind, most, state)
            else:
                damage.load(direction, state[1], middle, 0.0, values, top_speed)
        for reason, size, sample in peaks:
            self._propose(kind + _KINDS * (1 + reason), size, (direction, mean, middle, sample, top_speed))
        if mean:
            # The constant acceleration that does the same damage for the same change of speed.
            cubes = weight * upper * upper * upper + (1 - weight) * lower * lower * lower
            self.ramps.learn(direction, copysign(sqrt(abs(cubes / mean)), mean), length)
        if self.listener:
            self._evaluate_peaks()
            self.listener(self.clock_us / 1e6, us / 1e6, start, direction * length, mean, values)
        self.clock_us += us

    def _is_record(self, kind: int, most: float, node: float) -> bool:
        """Whether a ramp's hardest acceleration needs an evaluation of its own, beside that of its outer node."""
        records = self._records
        if most <= records[kind]:
            return False
        records[kind] = most
        if most > records[_KINDS + kind]:
            records[_KINDS + kind] = most
            return True
        return not _NEAR * most < node <= most

    def take_recent(self) -> "dict[str, int]":
        """Each part's highest static load in mN since the last call."""
        damage = self.damage
        loads = {part[0]: int(peak * 1000 + 0.5) for part, peak in zip(damage.model.parts, damage.recent)}
        damage.recent, self._records[:_KINDS] = [0.0] * len(loads), [-1.0] * _KINDS
        return loads
