"""The routes that write. The guard has checked the token and the origin before any of them runs."""

from typing import Annotated, Literal

from fastapi import APIRouter, Body, Depends, Path, Response
from fastapi.responses import JSONResponse
from fastapi.security import HTTPBearer
from pydantic import BaseModel, ConfigDict, Field

from axislife.alerts import acknowledge, snooze
from axislife.maintenance import parse_time, record_service, undo_service
from axislife.status.service import ServiceRecord
from axislife.web import responses
from axislife.web.context import TheAxis, TheContext

_documented_token = HTTPBearer(
    auto_error=False, description="Needed where the gateway listens beyond loopback."
)
NEEDS_TOKEN = [Depends(_documented_token)]
router = APIRouter(tags=["write"], dependencies=NEEDS_TOKEN)


class Signed(BaseModel):
    # A misspelt "part" must not turn into a replacement of the whole axis.
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)

    who: str | None = Field(None, description="Who did it.")


class ServiceRequest(Signed):
    action: Literal["lubricated", "replaced"]
    part: str | None = Field(None, description='A name, "guide" for all blocks, or null for all.')
    at: str | None = Field(None, description="When, in ISO 8601; null for now. Never in the future.")
    note: str | None = None
    id: str | int | None = Field(None, description="A pump's id for its cycle. The entry keeps it as `key`.")


class AlertChoice(Signed):
    kind: str | None = Field(None, description="Only alerts of this kind.")
    part: str | None = Field(None, description="Only alerts of this part.")


class Snooze(AlertChoice):
    hours: float = Field(gt=0, le=366 * 24)


@router.post("/axes/{axis}/service", status_code=201, response_model=ServiceRecord)
def add_service(context: TheContext, axis: TheAxis, service: ServiceRequest) -> Response:
    """Records greasing or a replacement. A repeated `id` records nothing, and gets the first entry back."""
    with context.ledger() as ledger:
        now = ledger.now()
        at = None if service.at is None else parse_time(service.at, now)
        key = None if service.id is None else str(service.id)
        details = service.model_dump(include={"part", "who", "note"})
        return JSONResponse(record_service(ledger, axis, service.action, now, at=at, key=key, **details), 201)


@router.post("/axes/{axis}/service/{id}/undo", response_model=ServiceRecord)
def undo_entry(
    context: TheContext,
    axis: TheAxis,
    id: Annotated[int, Path(ge=1, lt=2**63)],
    signed: Annotated[Signed, Body(default_factory=Signed)],
) -> Response:
    """Takes an entry out of the figures. It stays in the log, marked as undone."""
    with context.ledger() as ledger:
        return JSONResponse(undo_service(ledger, axis.name, id, ledger.now(), signed.who))


@router.post("/axes/{axis}/acknowledge", response_model=responses.AlertList)
def acknowledge_alerts(
    context: TheContext, axis: TheAxis, choice: Annotated[AlertChoice, Body(default_factory=AlertChoice)]
) -> Response:
    """Stops the reminders of the axis's alerts until they get worse."""
    with context.ledger() as ledger:
        alerts = acknowledge(context.plant, ledger, axis, ledger.now(), **choice.model_dump())
    return JSONResponse({"alerts": alerts})


@router.post("/axes/{axis}/snooze", response_model=responses.AlertList)
def snooze_alerts(context: TheContext, axis: TheAxis, choice: Snooze) -> Response:
    """Stops the reminders of the axis's alerts for a time."""
    with context.ledger() as ledger:
        which = choice.model_dump(exclude={"hours"})
        alerts = snooze(context.plant, ledger, axis, ledger.now(), choice.hours * 3600, **which)
    return JSONResponse({"alerts": alerts})
