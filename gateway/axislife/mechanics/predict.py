"""Life from the planned duty."""

from axislife.mechanics.duty import moving_time, planned_wear
from axislife.mechanics.limits import Limit, limits, strokes_too_short
from axislife.mechanics.summary import steady_summary
from axislife.mechanics.wear import Wear
from axislife.plant import Axis
from axislife.plant.loading import Duty
from axislife.status.caveats import Caveat
from axislife.status.parts import LimitMargin
from axislife.status.summary import Prediction

NO_DUTY = 'has no duty to predict from: add duty = { stroke = "500 mm", speed = "0.5 m/s", acceleration = "5 m/s^2" }'


def predict(axis: Axis) -> Prediction:
    duty = axis.table.duty
    if not duty:
        summary = steady_summary(axis, Wear(), None, booked=False)
        summary["warnings"].append(Caveat("description", f"This axis {NO_DUTY}."))
        return {**summary, "limits": []}
    wear = planned_wear(axis, duty)
    summary = steady_summary(axis, wear, 2 * duty.stroke * duty.cycles if duty.cycles else None, booked=False)
    summary["warnings"] += _assumptions(axis, duty)
    return {**summary, "limits": [_margin(limit) for limit in limits(axis, wear.peaks)]}


def _margin(limit: Limit) -> LimitMargin:
    margin = limit.limit / limit.value if limit.limit and limit.value else None
    return LimitMargin(
        part=limit.part, name=limit.name, unit=limit.unit, limit=limit.limit, value=limit.value, margin=margin
    )


def _assumptions(axis: Axis, duty: Duty) -> list[Caveat]:
    found = []
    if duty.cycles and duty.cycles * moving_time(duty) > 1.001:
        found.append(
            Caveat(
                "description",
                f"duty.cycles is more than the {60 / moving_time(duty):.3g} a minute that this motion allows.",
            )
        )
    if duty.stroke < axis.model["short_stroke"]:
        found.append(Caveat("limit", strokes_too_short(1.0)))
    for name, table in axis.table.inputs.items():
        if not table.scale:
            found.append(Caveat("assumption", f'The input "{name}" is taken as always on.'))
        elif not table.planned and table.measures != "torque":
            found.append(
                Caveat(
                    "assumption",
                    f'The input "{name}" is taken as zero, so the life may be too long: set its `planned`.',
                )
            )
    return found
