"""The answers, described for the OpenAPI document. maintenance/ makes them; a test holds the two together."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

Time = datetime | None
Share = Annotated[float, Field(description="A share: 1 is all of it.")]


class Problem(BaseModel):
    detail: str = Field(description="What is wrong and, where known, the fix.")


class Health(BaseModel):
    ok: bool
    problems: list[str]
    version: str
    connected: bool = Field(description="To the broker.")
    writable: bool = Field(description="The ledger.")
    booked: int = Field(description="Reports since the gateway started.")
    refused: int = Field(description="Messages since the gateway started.")


class Lubrication(BaseModel):
    """Due by distance or by time, whichever comes first."""

    used: Share
    remaining_km: float
    remaining_days: float
    due: Time
    last: Time


class PartLubrication(Lubrication):
    interval_km: float
    interval_days: float
    grease_cc: float | None


class Ratings(BaseModel):
    model: str | None
    source: str
    C_N: float
    C0_N: float | None
    element: Literal["ball", "roller"]
    rated_km: float


class Part(BaseModel):
    part: str = Field(examples=["A2", "screw", "bearing"])
    mean_load_N: float | None
    peak_load_N: float | None
    static_safety: float | None
    life_km: float | None
    life_used: Share
    travel_km: float = Field(description="Since this part was new.")
    remaining_km: float | None
    remaining_h: float | None = Field(description="Calendar time at the recent rate of wear.")
    due: Time
    due_earliest: Time
    due_latest: Time
    replaced: Time
    lubrication: PartLubrication
    ratings: Ratings


class Alert(BaseModel):
    kind: str = Field(examples=["life", "lubrication", "overload", "off_spec", "silent", "sensor"])
    level: Literal["warning", "critical"]
    part: str | None
    message: str
    since: Time
    acknowledged: bool
    snoozed_until: Time


class Alerts(BaseModel):
    alerts: list[Alert]


class Forecast(BaseModel):
    days: int | None = Field(description="The history that it rests on.")
    km_per_day: float | None
    note: str | None = Field(description="Why there is none, or why it is provisional.")


class Live(BaseModel):
    """The highest values between the node's last two reports."""

    speed_m_s: float | None
    loads_N: dict[str, float]


class Node(BaseModel):
    state: Literal["never", "online", "silent"]
    last_seen: Time
    id: str | None
    firmware: str | None
    uptime_s: int | None
    dropped_samples: int | None
    sensor_faults: int | None
    free_heap: int | None
    rssi: int | None
    problems: list[str]


class AxisStatus(BaseModel):
    axis: str
    machine: str | None
    as_of: Time
    travel_km: float
    strokes: int
    cycles: int
    load_factor: float
    reliability: float = Field(description="The share of such parts that survive the stated life.")
    due: Time = Field(description="That of the part which is due first.")
    parts: list[Part]
    lubrication: Lubrication
    forecast: Forecast
    live: Live
    node: Node
    alerts: list[Alert] = Field(description="Critical ones first.")
    warnings: list[str] = Field(description="Reasons why the figures may be wrong.")


class Fleet(BaseModel):
    axes: list[AxisStatus]
    as_of: Time
    matching: int = Field(description="The axes that match `search`, before `limit`.")
    counts: dict[Literal["critical", "warning", "ok", "unknown"], int] = Field(
        description="All axes by their worst alert; unknown ones have never reported."
    )


class Block(BaseModel):
    """From the centre of the blocks; x runs forward, and rail A lies at +y."""

    part: str
    x_mm: float
    y_mm: float


class AxisDetail(AxisStatus):
    mounting: str
    blocks: list[Block]


class Point(BaseModel):
    time: datetime
    travel_km: float
    life_used: dict[str, Share] = Field(description="By part.")
    lubrication_used: Share


class History(BaseModel):
    points: list[Point]


class Entry(BaseModel):
    id: int
    revision: int = Field(description="Rises with every change to the log.")
    axis: str
    action: Literal["lubricated", "replaced"]
    part: str | None
    at: Time
    recorded: Time
    who: str | None
    note: str | None
    key: str | None
    undone: Time
    undone_by: str | None
    old_parts: list[dict[str, Any]] = Field(description="The figures of the parts that were taken out.")


class ServiceLog(BaseModel):
    entries: list[Entry]
