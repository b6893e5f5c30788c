"""Mass and friction by least squares, from the sums that a node keeps (axislife_core/condition/torque.py).

    thrust(t + delay) = m·a + b·v + Fc·s + F0 + λ·s·|a|

`s` is the direction. The last term takes up a wrong efficiency, and is kept only where it is plainly there. The
node reads the thrust at four lags; the cubic through them gives it at any delay, which is fitted with the rest.
The sums come weighted, so that a window counts for little if its samples may have misplaced a step of the thrust.
"""

import math
import operator
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from axislife_core.condition import sums
from axislife_core.condition.windows import CELL_US, LAGS, WEIGHTS

Vector = list[float]  # a combination of the terms, in the order of sums.TERMS
Matrix = list[list[float]]

_ONE, _DIRECTION, _SPEED, _ACCELERATION, _LOSS, _THRUST = range(6)
_USUAL_LAG, _DELAY_SPREAD = 1.2, 1.5  # in cells; what is known of the delay beforehand
_SMOOTHING_SPREAD = 0.5  # and of how far the signal's filter differs from a pure delay
_FEWEST_WINDOWS = 10
_OVERLAP = 2  # so many windows hold as much news as one that stands alone
_MOST_INDEPENDENT = 300  # a machine repeats its moves, and with them their errors
_FLOOR = 0.002  # of the thrust's rms; no signal is better
_SLOW = 0.025  # seconds between samples; more cannot show acceleration
_MISTIMED = 0.4  # of an interval; the delay may be that far off where each cycle's samples fall alike
_LEAST_SPREAD = 0.1  # of the speed, to tell dry from viscous friction


class Estimate(NamedTuple):
    value: float
    uncertainty: float  # plus or minus, at about 95 %

    def within(self, share: float) -> bool:
        return self.uncertainty <= share * self.value


class _Aliasing(NamedTuple):
    """How far misplaced corners move a figure. From simulated rigs, half with a cycle of a whole number of samples."""

    per_distortion: float
    per_disagreement: float  # with the rival fit
    most: float  # the share of what a shift by one sample could do


_OF_MASS, _OF_FRICTION = _Aliasing(0.7, 4.0, 0.25), _Aliasing(0.12, 1.0, 0.08)


def _unit(*parts: tuple[int, float]) -> Vector:
    return [dict(parts).get(term, 0.0) for term in range(len(sums.TERMS))]


def _at_lag(lag: float) -> list[Vector]:
    """The thrust at a lag in cells, and its first two derivatives, by Lagrange's cubic."""
    vectors = [_unit(), _unit(), _unit()]
    for node in range(LAGS):
        a, b, c = (lag - other for other in range(LAGS) if other != node)
        scale = math.prod(node - other for other in range(LAGS) if other != node)
        for vector, weight in zip(vectors, (a * b * c, a * b + b * c + c * a, 2 * (a + b + c)), strict=True):
            vector[_THRUST + node] = weight / scale
    return vectors


def _transformed(matrix: Matrix, columns: list[Vector]) -> Matrix:
    """The mean products of these combinations of the terms."""
    halves = [[sum(map(operator.mul, row, column)) for row in matrix] for column in columns]
    return [[sum(map(operator.mul, half, column)) for column in columns] for half in halves]


def _form(matrix: Matrix, left: Sequence[float], right: Sequence[float]) -> float:
    return sum(a * b * matrix[i][j] for i, a in enumerate(left) if a for j, b in enumerate(right) if b)


def _inverse(matrix: Matrix) -> Matrix | None:
    """Gauss-Jordan elimination in place. None unless the matrix is positive definite."""
    rows = [list(row) for row in matrix]
    for k, row in enumerate(rows):
        if not (pivot := row[k]) > 1e-12 * matrix[k][k] > 0:
            return None
        row[k] = 1.0
        row[:] = [value / pivot for value in row]
        for other in rows:
            if other is not row:
                factor, other[k] = other[k], 0.0
                other[:] = [value - factor * own for value, own in zip(other, row, strict=True)]
    return rows


def _noise_matrix() -> Matrix:
    """How white noise in the signal is correlated between the lags."""

    def overlap(cells: int) -> float:
        return sum(a * b for a, b in zip(WEIGHTS, WEIGHTS[cells:], strict=False))

    terms = range(len(sums.TERMS))
    return [[overlap(abs(i - j)) / overlap(0) if min(i, j) >= _THRUST else 0.0 for j in terms] for i in terms]


_NOISE = _noise_matrix()


class Fit:
    """Get one from `fit`. SI units."""

    def __init__(self, means: Matrix, windows: float, interval: float, terms: list[int]) -> None:
        self._means, self._terms = means, terms
        self.speed = means[_DIRECTION][_SPEED]  # the mean of its magnitude
        self.windows = windows
        self.thrust_rms = math.sqrt(means[_THRUST + 1][_THRUST + 1])
        self._interval = interval
        self.slow = interval > _SLOW
        self.delay = 0.0
        self.carried = 0.0  # the mean of the switched and measured masses
        self._values: list[float] = []
        self._covariance: Matrix = []
        self.residual = 0.0  # its mean square
        self.rival: Fit | None = None  # the fit that differs from this by the term of a loss
        # The distortion, and the thrust's change from sample to sample, in multiples of the error that chance leaves.
        self._distorted = self._per_sample = 0.0

    def solve(self) -> bool:
        """Gauss-Newton steps in the delay. The signal's noise is taken out of the products that it enters twice."""
        means, size = self._means, len(self._terms) + 2
        power = self.thrust_rms**2
        independent = min(self.windows / _OVERLAP - len(self._terms), _MOST_INDEPENDENT)
        # Little is known of the terms beforehand, but one that the motion does not show must come out as uncertain.
        spreads = [30 * math.sqrt(power / (means[term][term] or 1e-12)) for term in self._terms]
        spreads += [_DELAY_SPREAD, _SMOOTHING_SPREAD]
        noise, variance, lag = 0.0, 0.01**2 * power, _USUAL_LAG
        for step in range(6):
            thrust, slope, curve = _at_lag(lag)
            columns = [*(_unit((term, 1)) for term in self._terms), slope, curve, thrust]
            products, noises = _transformed(means, columns), _transformed(_NOISE, columns)
            normal = [
                [p - noise * n for p, n in zip(*rows, strict=True)]
                for rows in zip(products, noises, strict=True)
            ]
            for k, spread in enumerate(spreads):
                normal[k][k] += variance / independent / spread**2
            normal[size - 2][size] += variance / independent / _DELAY_SPREAD**2 * (lag - _USUAL_LAG)
            if not (inverse := _inverse([row[:size] for row in normal[:size]])):
                noise /= 2
                continue
            self._values = [sum(x * normal[k][size] for k, x in enumerate(row)) for row in inverse]
            self._covariance = [[x * variance / independent for x in row] for row in inverse]
            miss = [*self._values, -1.0]
            self.residual = max(0.0, _form(products, miss, miss))
            settled = step > 1 and abs(self._values[-2]) < 0.002
            lag = max(-1.5, min(LAGS + 0.5, lag - self._values[-2]))
            variance = self.residual + _FLOOR**2 * power
            noise = 0.9 * self.residual / _form(noises, miss, miss)
            if settled:
                break
        self.delay = lag * CELL_US / 1e6
        if self._values and power > 0:
            chance, slope = 2 * math.sqrt(variance / independent), _at_lag(lag)[1]
            per_sample = math.sqrt(max(0.0, _form(means, slope, slope))) * self._interval * 1e6 / CELL_US
            self._distorted, self._per_sample = self._distortion(lag) / chance, per_sample / chance
        return bool(self._values)

    def _distortion(self, lag: float) -> float:
        """The error of the thrust that does not average out, because each cycle's samples catch a ramp alike.

        They then misplace its corners by up to half a sample, in the same way each time. That leaves little
        residual, but it distorts the ramp, which the fit takes for smoothing.
        """
        means = self._means
        rms = math.sqrt(means[_ACCELERATION][_ACCELERATION])
        per_cell = _form(means, _at_lag(lag)[1], _unit((_LOSS, 1))) / rms if rms else 0.0
        return abs(self._values[-1] * per_cell) * self._interval * 1e6 / CELL_US

    def _alone(self, term: int, aliasing: _Aliasing) -> Estimate:
        """Misplaced corners move force from one term to another, and leave their sum as it is.

        They show as a distortion, or as a figure that depends on whether a loss is fitted. A signal's filter and a
        true loss do the same, so neither counts for more than the samples' spacing can explain.
        """
        value, uncertainty = self._estimate((term, 1))
        other = self.rival._estimate((term, 1)).value if self.rival else value
        shown = math.hypot(
            aliasing.per_distortion * self._distorted * uncertainty,
            aliasing.per_disagreement * (other - value),
        )
        most = aliasing.most * self._per_sample * uncertainty
        return Estimate(value, math.hypot(uncertainty, min(shown, most)))

    def _estimate(self, *parts: tuple[int, float]) -> Estimate:
        weights = [dict(parts).get(term, 0.0) for term in self._terms]
        value = sum(weight * value for weight, value in zip(weights, self._values, strict=False))
        return Estimate(value, 2 * math.sqrt(max(0.0, _form(self._covariance, weights, weights))))

    @property
    def mass(self) -> Estimate | None:
        """Some errors do not average out. Noise in the acceleration makes the mass too small, by at most the
        residual's share of the inertia. And a distorted ramp may also show as a loss that no drive has.
        A wrong delay turns viscous drag into mass, and leaves no sign of it.
        """
        value, uncertainty = self._alone(_ACCELERATION, _OF_MASS)
        inertia = value * value * self._means[_ACCELERATION][_ACCELERATION]
        if self.slow or value <= 0 or not inertia:
            return None
        shares = self.residual / inertia / 2, (self.loss.value / value) ** 2
        mistimed = _MISTIMED * self._interval * self._estimate((_SPEED, 1)).value
        return Estimate(value, max(mistimed, math.hypot(uncertainty, *(value * share for share in shares))))

    @property
    def is_reversed(self) -> bool:
        """Whether both the mass and the friction are plainly below zero."""
        return all(
            value < -3 * spread
            for value, spread in (self._estimate((_ACCELERATION, 1)), self.running_force())
        )

    @property
    def loss(self) -> Estimate:
        return self._estimate((_LOSS, 1))

    @property
    def tells_frictions_apart(self) -> bool:
        return _SPEED in self._terms and not self.slow

    @property
    def steady(self) -> Estimate | None:
        """F0, where the axis has gone both ways."""
        return self._estimate((_ONE, 1)) if _ONE in self._terms else None

    @property
    def dry(self) -> Estimate:
        return self._alone(_DIRECTION, _OF_FRICTION)

    @property
    def viscous(self) -> Estimate:
        return self._alone(_SPEED, _OF_FRICTION)

    def running_force(self, speed: float | None = None) -> Estimate:
        """Both frictions together at a speed, by default the mean."""
        return self._estimate((_DIRECTION, 1), (_SPEED, self.speed if speed is None else speed))


def fit(totals: Mapping[str, float], steady_force: float) -> Fit | None:
    """Where the axis has gone only one way, F0 cannot be told from friction and is taken as `steady_force`."""
    weight = totals.get("fit_nn", 0)
    windows = min(weight, weight - totals.get(sums.REPEATS, 0))
    if windows < _FEWEST_WINDOWS + 2:
        return None
    terms, scales = list(enumerate(sums.TERMS)), sums.SCALES
    means = [
        [
            totals.get("fit_" + (a + b if i <= j else b + a), 0) / scales[i] / scales[j] / weight
            for j, b in terms
        ]
        for i, a in terms
    ]
    chosen = [_DIRECTION, _ACCELERATION]
    if abs(means[_ONE][_DIRECTION]) < 0.9:
        chosen.append(_ONE)
    else:
        less = [_unit((k, 1), (_ONE, -steady_force)) if k >= _THRUST else _unit((k, 1)) for k, _ in terms]
        means = _transformed(means, less)
    if min(means[_THRUST + 1][_THRUST + 1], means[_DIRECTION][_SPEED]) <= 0 or any(
        means[k][k] < 0 for k, _ in terms
    ):
        return None
    interval = totals.get(sums.INTERVALS, 0) / weight / 1e6
    if means[_SPEED][_SPEED] > (1 + _LEAST_SPREAD**2) * means[_DIRECTION][_SPEED] ** 2:
        chosen.append(_SPEED)
    found = Fit(means, windows, interval, chosen)
    if not found.solve():
        return None
    fuller = Fit(means, windows, interval, [*chosen, _LOSS])
    # Where only speeding up was seen, a loss cannot be told from mass.
    brakes = (
        means[_ACCELERATION][_LOSS] ** 2 < 0.8 * means[_ACCELERATION][_ACCELERATION] * means[_LOSS][_LOSS]
    )
    if brakes and not found.slow and fuller.solve():
        if fuller.residual < 0.95 * found.residual and abs(fuller.loss.value) > 1.5 * fuller.loss.uncertainty:
            found, fuller = fuller, found
        found.rival = fuller
    found.carried = totals.get(sums.CARRIED, 0) / 1000 / weight
    return found
