"""The routes of the measured condition, and of commissioning a sensor."""

from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import JSONResponse

from axislife import units
from axislife.errors import UserError
from axislife.ledger import AxisRecord
from axislife.maintenance import iso
from axislife.maintenance.condition import ConditionTrend
from axislife.mechanics.condition import judge_move
from axislife.plant import Axis
from axislife.status.condition import SensorVerdict
from axislife.web import responses
from axislife.web.context import TheAxis, TheContext

router = APIRouter(tags=["condition"])

_UNITS = {"mass": "kg", "force": "N", "torque": "N·m", "length": "m", "rate": "1/s"}


@router.get("/axes/{axis}/condition", response_model=responses.ConditionChart)
def get_condition(
    context: TheContext,
    axis: TheAxis,
    points: Annotated[int, Query(ge=2, le=1000, description="About so many, evenly spread.")] = 100,
) -> Response:
    """Mass, friction and vibration over time, oldest first, and what each of the latest greasings did."""
    with context.ledger() as ledger, ledger.snapshot():
        trend = ConditionTrend(ledger, axis, context.plant.alerts, ledger.axes.get(axis.name), ledger.now())
        history = trend.history(points=points)
    dated = [{**point, "time": time} for point in history["points"] if (time := iso(point["time"]))]
    return JSONResponse({**history, "points": dated})


@router.get("/axes/{axis}/reading", response_model=responses.LatestReading)
def get_reading(context: TheContext, axis: TheAxis) -> Response:
    """The signed position, the speed and the inputs in the node's latest report."""
    with context.ledger() as ledger, ledger.snapshot():
        record = ledger.axes.get(axis.name)
        # A node that restarts counts from zero in a new epoch, and one that takes up an edit in another scale.
        origin = f"{len(ledger.epochs.of_axis(axis.name))}/{record.wear.counters['jumps']}/{record.model}"
    return JSONResponse({"reading": sensor_reading(axis, record), "origin": origin})


def sensor_reading(axis: Axis, record: AxisRecord) -> responses.SensorReading | None:
    if not record.reading:
        return None
    measures = {name: each.measures for name, each in axis.table.inputs.items()}
    return {
        "time": iso(record.reported),
        "position_mm": record.reading["position_um"] / 1000,
        "velocity_m_s": record.reading["velocity_um_s"] / 1e6,
        "inputs": [
            {"name": name, "value": value, "unit": _UNITS.get(measures[name])}
            for name, value in record.reading["inputs"].items()
            if name in measures
        ],
        "as_described": record.model == axis.model["id"],
    }


@router.get("/axes/{axis}/check", response_model=SensorVerdict)
def check_sensor(
    axis: TheAxis,
    measured_mm: Annotated[float, Query(gt=-1e12, lt=1e12, description="By how much `position_mm` changed.")],
    known: Annotated[str, Query(max_length=40, description='The true move forward: "100 mm", or "90 deg".')],
) -> Response:
    """Whether the sensor's scale and direction are right, and what to write if not. It changes nothing."""
    try:
        moved = units.turns(known) if axis.rotary else units.quantity(known, "length")
    except ValueError as error:
        raise UserError(f"known: {error}") from None
    return JSONResponse(judge_move(axis, measured_mm / 1000, moved))
