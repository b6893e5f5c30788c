"""Sums what a least-squares fit of mass and friction needs, and stands in for a torque that cannot be true.

Each window of `windows.py` is one equation of

    thrust = m·a + b·v + Fc·direction + F0

where the thrust is the motor's force, less what speeds up its described inertia and less the drive's losses.
Each equation is weighted by how well the samples can place its corners.
"""

from array import array

from ..loads.model import LoadModel
from ..native import zeros
from . import sums
from .plausibility import HIGH, LOW, RAMP, Plausibility
from .windows import (
    AT,
    BEND,
    BENDING,
    CELL_US,
    CELLS,
    CORNERS,
    FILLED,
    FLAT,
    FORCE,
    FROZEN,
    HARDEST,
    IMPOSSIBLE,
    LAGS,
    LARGEST,
    MAGNITUDE,
    SHARPEST,
    SHIFT,
    SLOPES,
    SLOW,
    STATE_SIZE,
    TABLES,
    TRAVEL,
    TURN,
    WEIGHTS,
    ZERO,
    next_window,
    weigh_window,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..native import Ints

_TERMS = 5 + LAGS
_PRODUCTS = _TERMS * (_TERMS + 1) // 2
_FINEST = 0.25e-6  # metres; finer counts are taken together, so that the sums fit 32 bits
_TURN = 2e-3  # metres back from the farthest point
_UNSURE = (
    9  # CORNERS of a ninth of the HARDEST bend halve a weight: they may be off by 2 % of that bend's force
)
_UTMOST = 1000.0  # m/s²; a force that would give the axis more is a marker or a misread number
_LIGHTEST = 20.0  # kg, for that purpose


def inertia_and_load(
    model: LoadModel, direction: int, values: "Sequence[float]", position: float = 0.0
) -> "tuple[float, float]":
    """The mass that the drive moves, and the steady force that it must hold."""
    steady = -model.wrench(direction, 0.0, position, values)[0]
    return -model.wrench(direction, 1.0, position, values)[0] - steady, steady


def without_motor(model: LoadModel, fixed_only: bool = False) -> LoadModel:
    """`fixed_only` also leaves out the loads that come and go."""
    spec = dict(model.spec)
    spec["motor"] = None
    if fixed_only:
        # A signal without a sign cannot be trusted to show a load that depends on the direction.
        marks = ("switch", "input", "direction") if model.spec["motor"]["signed"] else ("switch", "input")
        spec["loads"] = [load for load in spec["loads"] if not any(mark in load for mark in marks)]
    return LoadModel(spec)


class Torque:
    def __init__(self, model: LoadModel, units: "Sequence[float] | None") -> None:
        self._model, self._motor = model, model.spec["motor"]
        self._plain, self._fixed = without_motor(model), without_motor(model, True)
        self._input: int = self._motor["input"]
        self._scales = [spec["scale"] * (units[k] if units else 1.0) for k, spec in enumerate(model.inputs)]
        self._loads: "dict[int, tuple[float, float, float, float, float]]" = {}
        mass, steady = inertia_and_load(self._plain, 1, [1.0] * len(model.inputs))
        self._largest = _UTMOST * max(_LIGHTEST, mass + self._motor["mass"] + abs(steady) / 10)
        self._state = state = zeros(STATE_SIZE)
        for index, weight in enumerate(WEIGHTS + SLOPES):
            state[TABLES + index] = weight
        metres = model.resolution
        while metres < _FINEST:
            metres *= 2
            state[SHIFT] += 1
        state[TURN] = int(_TURN / metres) + 4
        cell = CELL_US * 1e-6
        self._per_speed = metres / cell / sum(WEIGHTS)
        self._per_cell = metres / cell / cell
        self._per_bend = metres / cell / cell / sum([k * SLOPES[k] for k in range(CELLS)])
        self._per_level = 0.0  # newtons for each unit of a window's FORCE
        self._plausibility = Plausibility()
        self._fault: "str | None" = None
        self._trusted = self._faulted = False
        self._vetted = self._replaced = 0
        self._reason = "low"
        self._replacement: "Sequence[float]" = ()
        # A fault takes a moment to show, so the sums wait for one more call of `take`.
        self._products: "list[float]" = []
        self._waiting: "list[float]" = []

    def feed(self, spans: "Ints", steps: "Ints", levels: "Sequence[Sequence[float]]", count: int) -> None:
        state, signal = self._state, self._whole_numbers(levels[self._input], count)
        state[AT] = 0
        while True:
            direction = next_window(spans, steps, signal, count, state)
            if direction:
                weigh_window(state)
                at = max(0, state[AT] - 1)
                self._add_window(direction, spans[at], levels, at)
            if state[FROZEN] or state[IMPOSSIBLE]:
                self._fault = "impossible" if state[IMPOSSIBLE] else "frozen"
            else:
                self._fault = self._plausibility.fault
            self._trusted = self._plausibility.judged and not self._fault
            # A torque that is too high still shows a rise, and may only lack a rotor's inertia.
            if self._fault and self._fault != "high":
                self._products, self._waiting = [], []
            if not direction:
                return

    def _whole_numbers(self, levels: "Sequence[float]", count: int) -> "Ints":
        """A board's own array as it is. Any other levels are scaled so that LARGEST is the largest possible force."""
        gain: float = self._motor["gain"]
        scale, offset = self._scales[self._input] * gain, self._model.inputs[self._input]["offset"] * gain
        if isinstance(levels, (array, memoryview)) and isinstance(levels[0], int):
            if not self._per_level:
                self._state[ZERO] = max(-(1 << 29), min(1 << 29, round(-offset / scale)))
                self._per_level = 4 * scale / sum(WEIGHTS)
            return levels
        self._per_level = self._largest / LARGEST / sum(WEIGHTS)
        limit = 4 * LARGEST
        scale, offset = scale * limit / self._largest, offset * limit / self._largest
        scaled = [levels[k] * scale + offset for k in range(count)]
        # A blank, which is no number, reads as no force.
        return array("i", [round(x) + 2 if -limit < x < limit else limit if x == x else 2 for x in scaled])

    def _described(
        self, direction: int, levels: "Sequence[Sequence[float]]", at: int
    ) -> "tuple[float, float, float, float, float]":
        """The mass, the steady force and the friction; then the parts of the first two that come and go."""
        if direction not in self._loads or len(levels) > 1:
            values = [
                levels[k][at] * self._scales[k] + spec["offset"] for k, spec in enumerate(self._model.inputs)
            ]
            values = [value if abs(value) < 1e9 else 0.0 for value in values]
            mass, steady = inertia_and_load(self._plain, direction, values)
            fixed_mass, fixed = inertia_and_load(self._fixed, direction, values)
            whole = self._plain.thrust(
                direction, 0.0, self._plain.wrench(direction, 0.0, 0.0, values), values
            )
            self._loads[direction] = mass, steady, whole - steady, mass - fixed_mass, steady - fixed
        return self._loads[direction]

    def _add_window(
        self, direction: int, interval: int, levels: "Sequence[Sequence[float]]", at: int
    ) -> None:
        state, motor = self._state, self._motor
        speed, acceleration = state[TRAVEL] * self._per_speed, state[BEND] * self._per_bend
        mass, steady, friction, carried, passing = self._described(direction, levels, at)
        forces = [state[FORCE + lag] * self._per_level for lag in range(LAGS)]
        sizes = [abs(state[MAGNITUDE + lag] * self._per_level) for lag in range(LAGS)]
        inertial = (mass + motor["mass"]) * acceleration
        needed, usable = inertial + steady + friction, True
        if not motor["signed"]:
            # The drive pushes the way that it moves, unless it lowers a weight. Braking may go either way.
            weight = -mass * self._model.spec["gravity"][0]
            sign = (1 if weight > 0 else -1) if abs(weight) > 0.7 * sizes[1] else direction
            forces = [sign * size for size in sizes]
            usable = sign * inertial > -0.05 * sizes[1] or bool(state[SLOW])
        # A ramp at the window's very edge shows in the force or not, as the signal's delay has it.
        sharpest = state[SHARPEST] * self._per_cell
        telling = usable and not state[SLOW] and sharpest < 3 * abs(acceleration) + 2 * RAMP
        self._plausibility.add(
            direction, acceleration if telling else None, inertial, needed, forces[1], bool(state[FLAT])
        )
        if not usable:
            return
        # Losses make the thrust `mean` times the force, less `loss` times its magnitude, against the motion.
        efficiency = motor["efficiency"]
        mean, loss = (1 / efficiency + efficiency) / 2, direction * (1 / efficiency - efficiency) / 2
        bending = direction * state[BENDING] * self._per_speed * 1e6 / CELL_US
        terms = [1.0, direction, speed, acceleration, bending]
        for force, size in zip(forces, sizes):
            net = force - motor["mass"] * acceleration
            magnitude = abs(net) + (size - abs(force)) * mass / (mass + motor["mass"] or 1.0)
            terms.append(mean * net - loss * magnitude - passing - carried * acceleration)
        weight, weighted = 1.0, terms
        if state[CORNERS]:
            # In whole parts, so that the sums of the terms 1 and `direction` stay exact as integers.
            doubt = state[CORNERS] / (state[HARDEST] + 1) * _UNSURE
            weight = max(1, round(sums.FULL_WEIGHT / (1 + doubt * doubt))) / sums.FULL_WEIGHT
            weighted = [weight * term for term in terms]
        products = self._products = self._products or [0.0] * (_PRODUCTS + 3)
        index = 0
        for first in range(_TERMS):
            term = weighted[first]
            for second in range(first, _TERMS):
                products[index] += term * terms[second]
                index += 1
        products[-3] += 1
        products[-2] += weight * interval
        products[-1] += weight * carried

    def interrupt(self) -> None:
        self._state[FILLED] = 0

    def take(self, into: "dict[str, int]", travel_um: int, final: bool) -> None:
        """Adds the sums, and the share of `travel_um` over which the modelled thrust has stood in."""
        # Before there is a verdict, a late torque is replaced here and there. That is no fault.
        if self._replaced and (self._faulted or self._replaced > 0.8 * self._vetted):
            sums.add(into, self._reason + "_um", travel_um * self._replaced / self._vetted)
        self._vetted = self._replaced = 0
        self._faulted = False
        for products in (self._waiting, self._products if final else []):
            if products:
                index, full = 0, sums.FULL_WEIGHT
                for first in range(_TERMS):
                    scale = full * sums.SCALES[first]
                    for second in range(first, _TERMS):
                        name = "fit_" + sums.TERMS[first] + sums.TERMS[second]
                        sums.add(into, name, products[index] * scale * sums.SCALES[second])
                        index += 1
                sums.add(into, sums.REPEATS, products[0] * full - products[-3])
                sums.add(into, sums.INTERVALS, products[-2] * full)
                sums.add(into, sums.CARRIED, products[-1] * full * 1000)
        self._waiting, self._products = [] if final else self._products, []

    def vet(
        self,
        direction: int,
        acceleration: float,
        position: float,
        values: "Sequence[float]",
        speed: float = 0.0,
    ) -> "Sequence[float]":
        """The inputs, with the modelled torque in place of one that is not believed."""
        if values is self._replacement:
            return values
        measured = abs(values[self._input])
        possible = measured * self._motor["gain"] < self._largest
        self._vetted += direction != 0
        if self._trusted and possible:
            return values
        modelled = self.modelled(direction, acceleration, position, values, speed)
        needed = abs(modelled[self._input])
        reason = self._fault if possible else "impossible"
        self._faulted = self._faulted or bool(reason)
        if not reason and direction:
            # There is no verdict yet, so each stretch is judged by itself.
            high = abs(acceleration) > RAMP and measured > HIGH * needed
            reason = "low" if measured < LOW * needed else "high" if high else None
        if not reason:
            return values
        if direction:
            self._replaced, self._reason = self._replaced + 1, reason
        self._replacement = modelled
        return modelled

    def modelled(
        self,
        direction: int,
        acceleration: float,
        position: float,
        values: "Sequence[float]",
        speed: float = 0.0,
    ) -> "list[float]":
        """The inputs, with the torque that gives the modelled thrust."""
        plain, motor = self._plain, self._motor
        thrust = plain.thrust(
            direction,
            acceleration,
            plain.wrench(direction, acceleration, position, values, speed),
            values,
            speed,
        )
        driven = thrust / motor["efficiency"] if thrust * direction > 0 else thrust * motor["efficiency"]
        result = list(values)
        result[self._input] = (driven + motor["mass"] * acceleration) / motor["gain"]
        return result
