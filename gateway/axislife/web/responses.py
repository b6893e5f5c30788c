"""The answers that wrap the typed status, for the routes to fill and the OpenAPI document to describe."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from axislife.status.alerts import Alert
from axislife.status.condition import Condition, GreasingEffect
from axislife.status.fields import Share, Timestamp
from axislife.status.history import DepartedAxis, HistoryEntry, SpectrumClass
from axislife.status.monitored import AxisStatus
from axislife.status.service import PumpCycles, ServiceRecord


class Problem(TypedDict):
    detail: Annotated[str, Field(description="What is wrong and, where known, the fix.")]


class GatewayHealth(TypedDict):
    ok: bool
    problems: Annotated[list[str], Field(description="Why no report can be booked.")]
    warnings: Annotated[
        list[str], Field(description="Such as a refused plant file or a failing destination.")
    ]
    version: str
    site: str | None
    connected: Annotated[bool, Field(description="To the broker.")]
    writable: Annotated[bool, Field(description="The ledger.")]
    booked: Annotated[int, Field(description="Reports since the gateway started.")]
    refused: Annotated[int, Field(description="Messages since the gateway started.")]


class AlertList(TypedDict):
    alerts: list[Alert]


class Fleet(TypedDict):
    axes: list[AxisStatus]
    as_of: Timestamp | None
    matching: Annotated[int, Field(description="The axes that match `search`, before `limit`.")]
    counts: Annotated[
        dict[str, int],
        Field(
            description="All axes by their worst alert: critical, warning, ok, or unknown for never reported."
        ),
    ]


class BlockPlace(TypedDict):
    """From the centre of the blocks; x runs forward, and rail A lies at +y."""

    part: str
    x_mm: float
    y_mm: float


class InputReading(TypedDict):
    name: str
    value: float
    unit: Annotated[str | None, Field(description="Null for a digital input, which is 0 or 1.")]


class SensorReading(TypedDict):
    time: Timestamp | None
    position_mm: Annotated[float, Field(description="From where the node began to count. A turn is 1,000.")]
    velocity_m_s: float
    inputs: list[InputReading]
    as_described: Annotated[bool, Field(description="False until the node has taken up the latest edit.")]


class AxisDetail(AxisStatus):
    mounting: str
    blocks: list[BlockPlace]
    reading: SensorReading | None


class HistoryPoint(TypedDict):
    time: Timestamp
    travel_km: float
    life_used: Annotated[dict[str, Share], Field(description="By part.")]
    lubrication_used: Share


class HistoryChart(TypedDict):
    points: list[HistoryPoint]


class ServiceList(TypedDict):
    entries: list[ServiceRecord]


class PumpList(TypedDict):
    pumps: list[PumpCycles]


class CorrectionList(TypedDict):
    entries: list[HistoryEntry]


class DepartedList(TypedDict):
    axes: list[DepartedAxis]


class DutySpectrum(TypedDict):
    classes: Annotated[list[SpectrumClass], Field(description="Empty until a node has sent a spectrum.")]


class DatedCondition(Condition):
    """The figures of the travel since the point before."""

    time: Timestamp


class ConditionChart(TypedDict):
    points: list[DatedCondition]
    baseline_force_N: float | None
    greasings: list[GreasingEffect]


class LatestReading(TypedDict):
    reading: Annotated[SensorReading | None, Field(description="Null where the node has sent none.")]
    origin: Annotated[str, Field(description="Two positions compare only while this stays the same.")]


class LoginState(TypedDict):
    logged_in: bool
    feed_key: Annotated[
        str | None, Field(description="Reads `/metrics` and `plan.ics` alone; null where reading is open.")
    ]
