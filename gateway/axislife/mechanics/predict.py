"""Life from the planned duty."""

from axislife.mechanics.duty import moving_time, pace, planned_wear
from axislife.mechanics.limits import margins, strokes_too_short
from axislife.mechanics.rating import preload_caveats
from axislife.mechanics.summary import steady_summary
from axislife.mechanics.wear import Wear
from axislife.plant import Axis
from axislife.plant.loading import Duty
from axislife.status.caveats import Caveat
from axislife.status.summary import Prediction

NO_DUTY = 'has no duty to predict from: add duty = { stroke = "500 mm", speed = "0.5 m/s", acceleration = "5 m/s^2" }'


def predict(axis: Axis) -> Prediction:
    duty = axis.table.duty
    if not duty:
        summary = steady_summary(axis, Wear(), None, booked=False)
        summary["warnings"].append(Caveat("description", f"This axis {NO_DUTY}."))
        return {**summary, "limits": []}
    prediction = predict_from(axis, planned_wear(axis, duty), pace(duty))
    prediction["warnings"] += _assumptions(axis, duty)
    return prediction


def predict_from(axis: Axis, wear: Wear, metres_a_second: float | None) -> Prediction:
    """New parts that go on as in `wear`."""
    summary = steady_summary(axis, wear, metres_a_second, booked=False)
    if "guide" not in axis.entries:
        summary["warnings"] += preload_caveats(axis, wear)
    return {**summary, "limits": margins(axis, wear)}


def _assumptions(axis: Axis, duty: Duty) -> list[Caveat]:
    found = []
    if duty.cycles and not duty.continuous and duty.cycles * moving_time(duty) > 1.001:
        found.append(
            Caveat(
                "description",
                f"duty.cycles is more than the {60 / moving_time(duty):.3g} a minute that this motion allows.",
            )
        )
    if duty.stroke < axis.model["short_stroke"]:
        found.append(Caveat("limit", strokes_too_short(1.0)))
    if not duty.acceleration and not duty.continuous:
        found.append(
            Caveat(
                "assumption", "The duty has no acceleration, so inertia is left out: set duty.acceleration."
            )
        )
    motor, rotation = axis.table.motor, axis.table.rotation
    for name, table in axis.table.inputs.items():
        if rotation and name == rotation.input:
            if not rotation.speed:
                found.append(
                    Caveat(
                        "assumption",
                        "The shaft is taken not to turn, so the life is too long: set rotation.speed.",
                    )
                )
        elif not table.scale:
            found.append(Caveat("assumption", f'The input "{name}" is taken as always on.'))
        elif not table.planned and not (motor and name == motor.input):
            found.append(
                Caveat(
                    "assumption",
                    f'The input "{name}" is taken as zero, so the life may be too long: set its `planned`.',
                )
            )
    return found
