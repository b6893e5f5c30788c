"""An axis as `status`, the API and the MQTT state give it."""

from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import TypedDict

from axislife.status.alerts import Alert
from axislife.status.caveats import Caveat
from axislife.status.condition import ConditionStatus
from axislife.status.fields import Share, Timestamp
from axislife.status.history import UndecidedEdit
from axislife.status.lubrication import LubricationStatus
from axislife.status.parts import LimitMargin, PartStatus
from axislife.status.summary import AxisTotals


class ForecastBasis(TypedDict):
    days: Annotated[int | None, Field(description="The history that it rests on.")]
    km_per_day: float | None
    note: Annotated[str | None, Field(description="Why there is none, or why it is provisional.")]


class LiveLoads(TypedDict):
    """The highest values between the node's last two reports."""

    speed_m_s: float | None
    loads_N: dict[str, float]


class NodeStatus(TypedDict):
    state: Literal["never", "online", "silent"]
    last_seen: Timestamp | None
    id: str | None
    firmware: str | None
    uptime_s: int | None
    dropped_samples: int | None
    sensor_faults: int | None
    free_heap: int | None
    rssi: int | None
    cpu_load: float | None
    sample_rate_hz: float | None
    problems: list[str]


class UnreportedUse(TypedDict):
    """An estimate, at the axis's usual pace, of where a silent node's figures stand now."""

    since: Timestamp | None
    km: float
    part: Annotated[str, Field(description="The most worn one.")]
    life_used: Share
    lubrication_used: Share


class AxisWear(AxisTotals):
    """What the history alone tells, at any point of it."""

    parts: list[PartStatus]
    lubrication: LubricationStatus
    forecast: ForecastBasis
    due: Annotated[Timestamp | None, Field(description="That of the part which is due first.")]


class AxisStatus(AxisWear):
    condition: ConditionStatus
    limits: list[LimitMargin]
    unreported: UnreportedUse | None
    live: LiveLoads
    node: NodeStatus
    edit: Annotated[UndecidedEdit | None, Field(description="One that `axislife history` has yet to decide.")]
    as_of: Timestamp | None
    shutdown_until: Annotated[Timestamp | None, Field(description="While `standstill` is snoozed.")]
    alerts: Annotated[list[Alert], Field(description="Critical ones first.")]
    warnings: Annotated[list[Caveat], Field(description="Reasons why the figures may be wrong.")]


class RatedCheckpoint(AxisWear):
    time: float  # seconds since 1970
