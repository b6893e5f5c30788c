"""The maintenance plan and the greasing round, as `axislife plan` and the API give them."""

from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import TypedDict

from axislife.status.fields import Share, Timestamp


class JobPart(TypedDict):
    part: str
    model: str | None
    grease_cc: Annotated[float | None, Field(description="For one greasing.")]


class PlannedJob(TypedDict):
    """The next replacement of one part, or the next greasing of the parts that fall due together."""

    id: Annotated[str, Field(description="It stays the same when the date moves.")]
    axis: str
    machine: str | None
    action: Literal["replace", "grease"]
    parts: list[JobPart]
    due: Annotated[
        Timestamp, Field(description="For a replacement, the earliest date of the forecast's range.")
    ]
    overdue: bool
    used: Annotated[Share, Field(description="Of the life, or of the grease interval.")]
    every_days: Annotated[float | None, Field(description="How often it recurs at the recent pace.")]
    times: Annotated[int, Field(description="How often it falls due within the horizon.")]


class MachineStop(TypedDict):
    """Jobs on one machine that fall close together. An axis that names no machine is one by itself."""

    date: Annotated[Timestamp, Field(description="When its first job is due, or now if that has passed.")]
    machine: str
    jobs: list[PlannedJob]


class SpareUse(TypedDict):
    axis: str
    parts: list[str]
    quantity: int
    needed: Timestamp


class SpareOrder(TypedDict):
    model: str | None
    description: Annotated[str, Field(description="The model, or else the kind of part and its rating.")]
    quantity: int
    order_by: Annotated[
        Timestamp, Field(description="The lead time before `needed`, or now if that has passed.")
    ]
    late: Annotated[bool, Field(description="Less than the lead time is left.")]
    needed: Annotated[Timestamp, Field(description="The first stop that needs one.")]
    uses: list[SpareUse]


class PlanNote(TypedDict):
    """Why an axis may need work that has no date, or need it sooner than planned."""

    axis: str
    machine: str | None
    message: str


class MaintenancePlan(TypedDict):
    as_of: Timestamp
    until: Timestamp
    lead_days: float
    stops: Annotated[list[MachineStop], Field(description="By date, then by machine.")]
    spares: Annotated[list[SpareOrder], Field(description="All that must be ordered within the horizon.")]
    notes: list[PlanNote]


class RoundPoint(TypedDict):
    name: Annotated[str, Field(description="What records it: AXIS, or AXIS:PART,PART for some of its parts.")]
    axis: str
    machine: str | None
    parts: list[JobPart]
    due: Timestamp
    overdue: bool


class GreasingRound(TypedDict):
    as_of: Timestamp
    until: Timestamp
    points: Annotated[list[RoundPoint], Field(description="By machine, then by axis.")]
    grease_cc: Annotated[float, Field(description="The sum of the quantities that are known.")]
    unknown_quantities: Annotated[int, Field(description="The parts that `grease_cc` leaves out.")]
