"""The routes that read. Their docstrings are the OpenAPI document's text."""

import json
from collections.abc import Iterator
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import JSONResponse, StreamingResponse

from axislife.ledger import Checkpoint, Ledger
from axislife.maintenance import iso, rated_history
from axislife.plant.geometry import block_positions
from axislife.web import responses
from axislife.web.condition import sensor_reading
from axislife.web.context import OnlyAxis, TheAxis, TheContext
from axislife.web.fleet import fleet
from axislife.web.sheets import Sheet, parts_sheet
from axislife_core import VERSION

router = APIRouter(tags=["read"])

_PROBLEMS = {
    "connected": "the gateway has no connection to the broker, so no report arrives",
    "writable": "the ledger cannot be written, so nothing is booked",
}
_AXES_A_PIECE = 100
_compact = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode


@router.get(
    "/health", response_model=responses.GatewayHealth, responses={503: {"model": responses.GatewayHealth}}
)
async def health(context: TheContext, request: Request) -> Response:
    """200 while reports can arrive and be booked, and 503 with the reasons otherwise. Lesser faults are `warnings`."""
    facts = context.health()
    problems = [problem for fact, problem in _PROBLEMS.items() if not facts[fact]]
    warnings = facts.get("warnings", [])
    if warnings and not request.state.may_read:  # they name files and axes
        warnings = [f"The gateway has {len(warnings)} warning(s). Log in to read them."]
    known = {"ok": not problems, "problems": problems, "version": VERSION, "site": context.plant.gateway.site}
    answer = {**known, **facts, "warnings": warnings}
    return JSONResponse(answer, 503 if problems else 200)


@router.get("/axes", response_model=responses.Fleet)
def list_axes(
    context: TheContext,
    search: Annotated[
        str, Query(max_length=200, description="Words in the name, machine or part models.")
    ] = "",
    order: Annotated[
        Literal["file", "urgency"], Query(description="The plant file's, or most urgent first.")
    ] = "file",
    limit: Annotated[int | None, Query(ge=0, description="At most this many axes.")] = None,
) -> Response:
    """The axes as `axislife status --json` prints them."""
    answer = fleet(context.statuses(), search, order == "urgency", limit)
    pieces = _in_pieces(answer)
    if len(answer["axes"]) > _AXES_A_PIECE:
        return StreamingResponse(pieces, media_type="application/json")
    return Response("".join(pieces), media_type="application/json")


def _in_pieces(answer: responses.Fleet) -> Iterator[str]:
    """A large plant's text would be 70 MB. Axis by axis, as the encoder lets no other thread run while it works."""
    yield '{"axes":['
    for start in range(0, len(answer["axes"]), _AXES_A_PIECE):
        yield "," * bool(start) + ",".join(map(_compact, answer["axes"][start : start + _AXES_A_PIECE]))
    yield "]," + _compact({name: value for name, value in answer.items() if name != "axes"})[1:]


@router.get("/axes/{axis}", response_model=responses.AxisDetail)
def get_axis(context: TheContext, axis: TheAxis) -> Response:
    """One axis as in the list, with its mounting, the places of its blocks and its sensor's reading."""
    [status] = context.statuses(axis.name)
    places = block_positions(axis.guide) if axis.guide else {}
    blocks: list[responses.BlockPlace] = [
        {"part": name, "x_mm": round(x * 1000, 3) + 0.0, "y_mm": round(y * 1000, 3) + 0.0}
        for name, (x, y) in places.items()
    ]
    with context.ledger() as ledger:
        reading = sensor_reading(axis, ledger.axes.get(axis.name))
    return JSONResponse(
        responses.AxisDetail(**status, mounting=axis.table.mounting, blocks=blocks, reading=reading)
    )


@router.get("/axes/{axis}/history", response_model=responses.HistoryChart)
def get_history(
    context: TheContext,
    axis: TheAxis,
    points: Annotated[int, Query(ge=2, le=1000, description="At most this many, evenly spread.")] = 150,
) -> Response:
    """Travel, life used and grease used from the first report on, oldest first."""
    with context.ledger() as ledger, ledger.snapshot():
        found: list[responses.HistoryPoint] = [
            {
                "time": time,
                "travel_km": point["travel_km"],
                "life_used": {part["part"]: part["life_used"] for part in point["parts"]},
                "lubrication_used": point["lubrication"]["used"],
            }
            for point in rated_history(ledger, axis, _spread(ledger, axis.name, points))
            if (time := iso(point["time"]))
        ]
    return JSONResponse({"points": found})


def _spread(ledger: Ledger, axis: str, count: int) -> list[Checkpoint]:
    """Found by index, so that years of history cost no more than a week."""
    first, end = ledger.history.after(axis, 0.0), ledger.now()
    if not first:
        return []
    times = (end - (end - first.time) * step / (count - 1) for step in reversed(range(count - 1)))
    chosen = [first, *(ledger.history.before(axis, time) or first for time in times)]
    return list({point.id: point for point in chosen}.values())


@router.get("/parts.csv", response_class=Sheet)
def export_parts(context: TheContext, axis: OnlyAxis) -> Sheet:
    """One row for each part."""
    return Sheet("parts", parts_sheet(context.statuses(axis)))
