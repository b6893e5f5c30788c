"""One block, screw, bearing or other part: its ratings, its life, and what monitoring adds."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from axislife.status.fields import Share, Timestamp
from axislife.status.lubrication import PartLubrication


class Ratings(TypedDict):
    model: str | None
    source: str
    C_N: float
    C0_N: float | None
    element: Annotated[str, Field(examples=["ball", "roller", "sliding"])]
    rated_km: float
    load_factor: float
    has_life: Annotated[bool, Field(description="False where the maker gives only limits.")]
    count: Annotated[int, Field(description="Like parts that share the load, and wear alike.")]


class PartSummary(TypedDict):
    part: Annotated[str, Field(examples=["A2", "screw", "bearing"])]
    mean_load_N: float | None
    peak_load_N: float | None
    static_safety: float | None
    life_km: float | None
    life_used: Share
    remaining_km: float | None
    remaining_h: Annotated[float | None, Field(description="Calendar time at the recent rate of wear.")]
    life_turns: Annotated[float | None, Field(description="On a rotary axis, or of a shaft that also turns.")]
    remaining_turns: float | None
    life_swings: Annotated[float | None, Field(description="Of a spherical plain bearing.")]
    ratings: Ratings


class PartStatus(PartSummary):
    travel_km: Annotated[float, Field(description="Since this part was new.")]
    due: Timestamp | None
    due_earliest: Timestamp | None
    due_latest: Timestamp | None
    replaced: Timestamp | None
    lubrication: PartLubrication


class LimitMargin(TypedDict):
    """A limit apart from fatigue, beside what the duty reaches."""

    part: str
    name: str
    unit: str
    limit: float | None
    value: float
    margin: float | None
