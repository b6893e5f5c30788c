"""Compares the measured mass and friction with the plant file, and says what to write there."""

import math

from axislife.mechanics.condition.fit import Estimate
from axislife.mechanics.condition.readings import Measured, Sums, described, faulty_share, fit_of, measured
from axislife.plant import Axis
from axislife.status.caveats import Caveat

_MASS_MATTERS = 0.05  # of the mass; a life goes with its cube
_FRICTION_MATTERS, _STEADY_MATTERS = 0.04, 0.25  # of the thrust's root mean square


def correct_command(axis: Axis) -> str:
    return f"`axislife history PLANT {axis.name} correct`"


def _quantity(axis: Axis, kind: str, value: float) -> str:
    """As the plant file takes it."""
    linear, rotary, power = {
        "mass": ("kg", "kg*m^2", 2),
        "force": ("N", "Nm", 1),
        "viscous": ("N*s/m", "N*m*s/rad", 2),
    }[kind]
    size, unit = (value / math.tau**power, rotary) if axis.rotary else (value, linear)
    return f"{float(f'{size:.3g}'):g} {unit}"


def description_caveats(axis: Axis, sums: Sums, friction: bool = True) -> list[Caveat]:
    """Leave out the `friction` while it has risen: that calls for grease, and not for a new description."""
    if not axis.model["motor"]:
        return []
    found = measured(axis, sums)
    # A working force that acts one way shows as a steady force and as friction, and no `drag` describes it.
    resistance = _steady_force(axis, sums, found) or (_friction(axis, sums, found) if friction else None)
    sentences = [_mass(axis, found), resistance]
    then = f"If the axis is monitored and was always so, then run {correct_command(axis)}."
    return [Caveat("description", f"{sentence} {then}") for sentence in sentences if sentence]


def _mass(axis: Axis, found: Measured) -> str | None:
    if not found.rough_mass:
        return None
    mass, written = found.rough_mass, described(axis).mass
    surplus = mass.value - written
    if abs(surplus) <= max(_MASS_MATTERS * written, 2 * mass.uncertainty):
        return None
    spread = "" if found.mass else f" (give or take {mass.uncertainty / mass.value:.0%})"
    shown = (
        f"The motor's torque shows a moving {'inertia' if axis.rotary else 'mass'} of "
        f"{_quantity(axis, 'mass', mass.value)}{spread}, and the plant file has {_quantity(axis, 'mass', written)}"
        f"{': the lives may be too long' if surplus > 0 else ''}."
    )
    if not found.mass:
        return f"{shown} Check `masses` and `motor.inertia`. Longer ramps or faster sampling give a figure to write."
    fixed = [(each.mass, n) for n, each in enumerate(axis.table.masses, 1) if each.mass and not each.when]
    size, number = max(fixed, default=(0.0, 0))
    if axis.rotary or not fixed or size + surplus <= 0:
        advice = "Correct `masses`"
    else:
        place = f"entry {number} of `masses`" if len(axis.table.masses) > 1 else "`masses`"
        advice = f'Write `mass = "{_quantity(axis, "mass", size + surplus)}"` in {place}'
    motor = axis.model["motor"]
    if surplus > 0 and axis.table.motor and motor["gain"] != 1:
        inertia = (motor["mass"] + surplus) / motor["gain"] ** 2 * 1e4
        advice += f'; or, if the surplus is what rotates with the motor, `inertia = "{inertia:.3g} kg*cm^2"` in `motor`'
    return f"{shown} {advice}."


def _steady_force(axis: Axis, sums: Sums, found: Measured) -> str | None:
    """A wrong mass explains its own weight."""
    fit, motor = fit_of(axis, sums), axis.table.motor
    if (
        not (fit and fit.steady and motor and motor.signed)
        or axis.model["moving_rail"]
        or faulty_share(sums)[0]
    ):
        return None
    written = described(axis)
    mass = found.rough_mass or Estimate(written.mass, 0.0)
    gravity = 0.0 if axis.rotary else axis.model["gravity"][0]
    unexplained = fit.steady.value + (mass.value - written.mass) * gravity - written.steady
    doubt = math.hypot(fit.steady.uncertainty, mass.uncertainty * gravity)
    if abs(unexplained) <= max(_STEADY_MATTERS * fit.thrust_rms, 2 * doubt):
        return None
    return (
        f"The motor's torque shows a steady force of {_quantity(axis, 'force', fit.steady.value)} and a friction of "
        f"{_quantity(axis, 'force', fit.running_force().value)}, where the plant file explains a steady force of "
        f'{_quantity(axis, "force", written.steady + 0.0)}. If the input "{motor.input}" has no sign, write '
        "`signed = false` in `motor`. Otherwise check its `offset`, and `mounting`, `masses` and `forces`."
    )


def _friction(axis: Axis, sums: Sums, found: Measured) -> str | None:
    if not (found.running and (fit := fit_of(axis, sums))):
        return None
    if axis.table.forces and not axis.model["motor"]["signed"]:
        return None
    written, viscous = described(axis), axis.model.get("viscous", 0.0)
    dry = found.running.value - viscous * fit.speed
    if split := (found.viscous and found.viscous.value * fit.speed < found.running.value):
        dry = fit.dry.value
    # Compared at the mean speed and, where the speeds have varied, at half as much again.
    speeds = [fit.speed, 1.5 * fit.speed] if split else [fit.speed]
    miss = max(abs(fit.running_force(speed).value - written.dry - viscous * speed) for speed in speeds)
    if miss <= max(_FRICTION_MATTERS * fit.thrust_rms, 2 * found.running.uncertainty):
        return None
    if split and found.viscous:
        viscous = found.viscous.value
    elif dry < 0:
        dry, viscous = found.running.value, 0.0
    weighed = written.dry - axis.table.drag  # the part that the coefficient `friction` gives
    lines = [f'drag = "{_quantity(axis, "force", dry - weighed if dry > weighed else dry)}"']
    if dry <= weighed:
        lines.append("friction = 0")
    if viscous != axis.model.get("viscous", 0.0):
        lines.append(f'viscous_drag = "{_quantity(axis, "viscous", viscous)}"')
    before = written.dry + axis.model.get("viscous", 0.0) * fit.speed
    return (
        f"The motor's torque shows a friction of {_quantity(axis, 'force', found.running.value)} at the mean speed, "
        f"and the plant file gives {_quantity(axis, 'force', before)}, which counts wherever the torque is not "
        f"measured. Write {' and '.join(f'`{line}`' for line in lines)} in [axis.{axis.name}]."
    )
