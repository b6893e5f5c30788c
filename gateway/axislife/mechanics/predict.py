"""Life from the planned duty."""

from axislife.mechanics.duty import moving_time, planned_wear
from axislife.mechanics.limits import limits, strokes_too_short
from axislife.mechanics.summary import Json, steady_summary
from axislife.mechanics.wear import Wear
from axislife.plant import Axis
from axislife.plant.loading import Duty

NO_DUTY = 'has no duty to predict from: add duty = { stroke = "500 mm", speed = "0.5 m/s", acceleration = "5 m/s^2" }'


def predict(axis: Axis) -> Json:
    duty = axis.table.duty
    if not duty:
        summary = steady_summary(axis, Wear(), None, booked=False)
        summary["warnings"].append(f"This axis {NO_DUTY}.")
        return summary | {"limits": []}
    wear = planned_wear(axis, duty)
    summary = steady_summary(axis, wear, 2 * duty.stroke * duty.cycles if duty.cycles else None, booked=False)
    summary["limits"] = [
        limit._asdict() | {"margin": limit.limit / limit.value if limit.limit and limit.value else None}
        for limit in limits(axis, wear.peaks)
    ]
    summary["warnings"] += _assumptions(axis, duty)
    return summary


def _assumptions(axis: Axis, duty: Duty) -> list[str]:
    found = []
    if duty.cycles and duty.cycles * moving_time(duty) > 1.001:
        found.append(
            f"duty.cycles is more than the {60 / moving_time(duty):.3g} a minute that this motion allows."
        )
    if duty.stroke < axis.model["short_stroke"]:
        found.append(strokes_too_short(1.0))
    for name, table in axis.table.inputs.items():
        if not table.scale:
            found.append(f'The input "{name}" is taken as always on.')
        elif not table.planned and table.measures != "torque":
            found.append(
                f'The input "{name}" is taken as zero, so the life may be too long: set its `planned`.'
            )
    return found
