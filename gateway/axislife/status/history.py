"""Edits of a description, the entries that decide them, and the measured duty."""

from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import TypedDict

from axislife.status.fields import Share, Timestamp


class PartBothWays(TypedDict):
    part: str
    life_used: Annotated[Share, Field(description="As booked.")]
    life_used_if_corrected: Share
    life_used_if_changed: Share


class UndecidedEdit(TypedDict):
    keys: Annotated[
        list[str], Field(description="Of the plant file; empty where the old ones are not known.")
    ]
    since: Annotated[Timestamp | None, Field(description="When the ledger first saw the edit.")]
    parts: list[PartBothWays]


class HistoryEntry(TypedDict):
    id: int
    axis: str
    action: Literal["correct", "changed", "rename", "replaced", "upgrade"]
    recorded: Timestamp | None
    at: Annotated[Timestamp | None, Field(description="From when the description holds; null for all along.")]
    summary: str
    who: str | None
    note: str | None
    undone: Timestamp | None


class PartFigures(TypedDict):
    part: str
    mean_load_N: float | None
    peak_load_N: float | None
    life_km: float | None
    life_used: Share
    due: Timestamp | None


class AxisFigures(TypedDict):
    travel_km: float
    lubrication_used: Share
    parts: list[PartFigures]


class HistoryOutcome(TypedDict):
    entry: Annotated[HistoryEntry | None, Field(description="Null where there was nothing to record.")]
    before: AxisFigures | None
    after: Annotated[
        AxisFigures | None, Field(description="Both are null for an axis that has left the plant file.")
    ]
    warnings: Annotated[list[str], Field(description="What remains in doubt about the history.")]


class DepartedAxis(TypedDict):
    """One that has left the plant file with a history."""

    axis: str
    travel_km: float
    last_seen: Timestamp | None
    alerts: Annotated[list[str], Field(description="Those that were open when it left.")]
    message: str


class SpectrumClass(TypedDict):
    direction: Literal["forward", "backward"]
    acceleration_m_s2: Annotated[float, Field(description="The mean, along the motion: braking is negative.")]
    speed_m_s: float
    inputs_on: list[str]
    travel_km: float
    travel_share: Share
    damage_share: Annotated[dict[str, float], Field(description="Of each part's damage, as described now.")]
