"""The figures that a span's sums give, each only where it is sure enough, and what is wrong with a torque."""

import functools
import math
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from axislife.mechanics.condition.fit import Estimate, Fit, fit
from axislife.mechanics.duty import planned_values
from axislife.plant import Axis
from axislife.status.caveats import Caveat
from axislife.status.condition import Condition
from axislife.units import GRAVITY
from axislife_core.condition import sums as names
from axislife_core.condition.torque import inertia_and_load, without_motor
from axislife_core.loads.model import LoadModel

Sums = Mapping[str, float]

# An uncertainty is passed one time in twenty, so these leave a margin to the 3 % and 15 % that a figure should keep.
_MASS_WITHIN, _FRICTION_WITHIN, _RUNNING_WITHIN = 0.025, 0.1, 0.15
_ROUGHLY = 0.25  # a mass that is no figure can still show that the plant file is far off
_LEAST_SHAKEN = 0.003  # of the moving time; noise passes for vibration now and then
_LEAST_FAULTY = 0.01  # of the travel
_FAULTS = {
    "frozen": "is dead, frozen or blank: it does not change when the axis speeds up or turns round. Check its "
    "wiring or its column",
    "impossible": "has values that no drive of this axis can give. Check its scale, and its column for markers and "
    "for negative numbers read as unsigned",
    "low": "is dead, or far below what the described mass needs. Check its wiring, its scale and `masses`",
    "high": "is far above what the described mass needs. Check its scale, `masses` and `motor.inertia`",
    "reversed": "falls when the axis speeds up forward. Give its scale the other sign, or check `sensor.reverse`",
}


class Described(NamedTuple):
    """What the plant file says of the loads that are always there."""

    mass: float
    steady: float  # the force that the drive holds against gravity and other loads
    dry: float


def added_sums(spans: Iterable[Mapping[str, int]]) -> dict[str, int]:
    total: Counter[str] = Counter()
    for sums in spans:
        total.update(sums)
    return dict(total)


def described(axis: Axis) -> Described:
    model, values = without_motor(LoadModel(axis.model), fixed_only=True), planned_values(axis)
    mass, steady = inertia_and_load(model, 1, values)
    return Described(mass, steady, model.thrust(1, 0.0, model.wrench(1, 0.0, 0.0, values), values) - steady)


def fit_of(axis: Axis, sums: Sums) -> Fit | None:
    if not (axis.model["motor"] and sums.get("fit_nn")):
        return None
    return _fit(
        frozenset(pair for pair in sums.items() if pair[0].startswith("fit_")), described(axis).steady
    )


@functools.lru_cache(512)
def _fit(sums: frozenset[tuple[str, float]], steady: float) -> Fit | None:
    """A baseline is asked for again and again."""
    return fit(dict(sums), steady)


def is_shaken(axis: Axis, sums: Sums) -> bool:
    """A controller gives one axis its steps on the beat of another's, so a stepper's faint vibration is none."""
    beats = sums.get(names.FAINT, 0) if axis.table.sensor.kind == "step-dir" else 0
    return 0 < _LEAST_SHAKEN * 1000 * sums.get(names.WATCHED, 0) <= sums.get(names.SHAKEN, 0) - beats


def vibration(axis: Axis, sums: Sums) -> float | None:
    """The root mean square of the acceleration while the axis moves."""
    if (ms := sums.get(names.WATCHED, 0)) <= 0:
        return None
    return math.sqrt(max(0, sums.get(names.POWER, 0)) / ms) / 1000 if is_shaken(axis, sums) else 0.0


def faulty_share(sums: Sums) -> tuple[float, str]:
    """The share of the travel over which the torque was not believed, and the chief reason."""
    faults = {fault: sums.get(fault + "_um", 0) for fault in names.FAULTS}
    share = min(1.0, sum(faults.values()) / max(1, sums.get(names.TRAVEL, 0)))
    return share if share >= _LEAST_FAULTY else 0.0, max(faults, key=faults.__getitem__)


class Measured(NamedTuple):
    """In the model's units, in which a rotary axis's turn is a metre."""

    mass: Estimate | None = None
    dry: Estimate | None = None
    viscous: Estimate | None = None
    running: Estimate | None = None
    rough_mass: Estimate | None = None


def measured(axis: Axis, sums: Sums) -> Measured:
    if not (found := fit_of(axis, sums)):
        return Measured()
    share, fault = faulty_share(sums)
    if fault == "high" and share > 0.5:
        return Measured()

    def sure(estimate: Estimate | None, within: float = _FRICTION_WITHIN) -> Estimate | None:
        return estimate if estimate and estimate.within(within) else None

    # Without a sign, a working force cannot be told from friction.
    apart = found.tells_frictions_apart and (axis.model["motor"]["signed"] or not axis.table.forces)
    rough_mass = sure(found.mass, _ROUGHLY)
    return Measured(
        sure(rough_mass, _MASS_WITHIN),
        sure(found.dry) if apart else None,
        sure(found.viscous) if apart else None,
        sure(found.running_force(), _RUNNING_WITHIN),
        rough_mass,
    )


def vibration_g(axis: Axis, sums: Sums) -> float | None:
    rms = None if axis.rotary else vibration(axis, sums)
    return rms and rms / GRAVITY


def figures_of(axis: Axis, sums: Sums) -> Condition:
    """Kilograms, newtons and g mean nothing on a rotary axis, so it has none of these."""
    sums = {} if axis.rotary else sums
    mass, dry, viscous, running, _ = (each or (None, None) for each in measured(axis, sums))
    return {
        "mass_kg": mass[0],
        "mass_uncertainty_kg": mass[1],
        "friction_N": dry[0],
        "friction_uncertainty_N": dry[1],
        "viscous_N_s_m": viscous[0],
        "viscous_uncertainty_N_s_m": viscous[1],
        "running_force_N": running[0],
        "vibration_g": vibration_g(axis, sums),
    }


def torque_caveats(axis: Axis, sums: Sums) -> list[Caveat]:
    if not axis.table.motor:
        return []
    name, (share, fault) = f'The input "{axis.table.motor.input}"', faulty_share(sums)
    if share:
        where = f"over {share:.0%} of the travel, where the modelled thrust counts in its place"
        return [Caveat("signal", f"{name} is wrong {where}. It {_FAULTS[fault]}.")]
    if (found := fit_of(axis, sums)) and found.is_reversed:  # the ramps are too gentle for the node to judge
        return [Caveat("signal", f"{name} {_FAULTS['reversed']}.")]
    return []
