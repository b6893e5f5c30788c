"""The measured condition and a live reading, as people read them."""

from collections.abc import Mapping
from typing import Any

from axislife import formatting
from axislife.formatting import figure
from axislife.plant import Axis
from axislife.status.condition import Condition

_SIGNAL_UNITS = {"mass": "kg", "force": "N", "torque": "Nm", "length": "m"}


def condition_rows(condition: Condition) -> list[tuple[str, str]]:
    """A label and a text for each figure that is known. A status's trends are among them."""
    rows = [
        (label, f"{figure(value)}{f' ± {figure(spread, 2)}' if spread else ''} {unit}")
        for label, value, spread, unit in (
            ("Moving mass", condition["mass_kg"], condition["mass_uncertainty_kg"], "kg"),
            ("Dry friction", condition["friction_N"], condition["friction_uncertainty_N"], "N"),
            ("Viscous drag", condition["viscous_N_s_m"], condition["viscous_uncertainty_N_s_m"], "N·s/m"),
            ("Friction at the mean speed", condition["running_force_N"], None, "N"),
        )
        if value is not None
    ]
    if (g := condition["vibration_g"]) is not None:
        rows.append(
            ("Vibration", f"{figure(g, 2)} g rms" if g else "none beyond the sensor's steps and noise")
        )
    trends: Mapping[str, Any] = condition
    if (rise := trends.get("friction_rise")) is not None:
        rows.append(("Friction against its baseline", f"{round(100 * rise):+d} %"))
    if greasing := trends.get("greasing"):
        rows.append(("Last greasing", greasing["message"]))
    return rows


def length_words(axis: Axis, metres: float) -> str:
    return f"{metres * 360:,.2f} deg" if axis.rotary else f"{metres * 1000:,.3f} mm"


def reading_words(axis: Axis, position: float, speed: float, inputs: Mapping[str, float]) -> str:
    words = [
        f"position {length_words(axis, position)}",
        f"speed {formatting.speed(speed, True) if axis.rotary else f'{speed * 1000:,.1f} mm/s'}",
    ]
    for name, table in axis.table.inputs.items():
        if (value := inputs.get(name)) is None:
            words.append(f"{name} no value")
        elif table.scale:
            words.append(f"{name} {figure(value)} {_SIGNAL_UNITS.get(table.measures, '')}".rstrip())
        else:
            words.append(f"{name} {'on' if value >= 0.5 else 'off'}")
    return ", ".join(words)
