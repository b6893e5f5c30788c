"""What all writes share, and the routes that mark alerts. The guard has checked the token and the origin."""

from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Path, Response
from fastapi.responses import JSONResponse
from fastapi.security import HTTPBearer
from pydantic import BaseModel, ConfigDict, Field

from axislife.alerts import acknowledge, snooze
from axislife.maintenance import parse_time
from axislife.web import responses
from axislife.web.context import TheAxis, TheContext

_documented_token = HTTPBearer(
    auto_error=False, description="Needed where the gateway listens beyond loopback."
)
NEEDS_TOKEN = [Depends(_documented_token)]
router = APIRouter(tags=["write"], dependencies=NEEDS_TOKEN)

EntryNumber = Annotated[int, Path(ge=1, lt=2**63)]


class Signed(BaseModel):
    # A misspelt "part" must not turn into a replacement of the whole axis.
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)

    who: str | None = Field(None, description="Who did it.")


class Dated(Signed):
    at: str | None = Field(None, description="When, in ISO 8601; null for now. Never in the future.")
    note: str | None = None

    def details(self, now: float) -> dict[str, Any]:
        return {
            "at": None if self.at is None else parse_time(self.at, now),
            "who": self.who,
            "note": self.note,
        }


class AlertChoice(Signed):
    kind: str | None = Field(None, description="Only alerts of this kind.")
    part: str | None = Field(None, description="Only alerts of this part.")


class Snooze(AlertChoice):
    hours: float = Field(gt=0, le=366 * 24)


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
    """Stops the reminders of the axis's alerts for a time. A `standstill` can be snoozed before it is raised."""
    with context.ledger() as ledger:
        which = choice.model_dump(exclude={"hours"})
        alerts = snooze(context.plant, ledger, axis, ledger.now(), choice.hours * 3600, **which)
    return JSONResponse({"alerts": alerts})
