"""How much of the interval between greasings is used."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from axislife.status.fields import Share, Timestamp


class LubricationSummary(TypedDict):
    used: Share
    remaining_km: float
    remaining_days: float


class LubricationStatus(LubricationSummary):
    """Due by distance or by time, whichever comes first."""

    due: Timestamp | None
    last: Timestamp | None


class LubricationInterval(LubricationStatus):
    interval_km: float
    interval_days: float


class PartLubrication(LubricationInterval):
    needs_grease: Annotated[bool, Field(description="If not, it is never due.")]
    grease_cc: float | None
    by_pump: Annotated[bool, Field(description="Whether its last greasing was an automatic pump's.")]
