"""Alerts: as a rule finds them, as the status shows them, and as the log keeps them."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import Annotated, NamedTuple

from pydantic import Field
from typing_extensions import TypedDict

from axislife.status.fields import Level, Timestamp


class Finding(NamedTuple):
    """A fault that is true of an axis now."""

    kind: str
    part: str  # "" for the whole axis
    level: Level
    message: str
    # The size of each cause. A new cause, or one that has grown by 1, ends an acknowledgement.
    extent: Mapping[str, float] = MappingProxyType({})
    basis: str = ""  # what the figure rests on; the alert is held only while that stays the same
    due: float | None = None  # of a life alert: the earliest date that it has given


class Alert(TypedDict):
    kind: Annotated[str, Field(examples=["life", "lubrication", "overload", "off_spec", "silent", "sensor"])]
    level: Level
    part: str | None
    message: str
    since: Timestamp | None
    acknowledged: bool
    snoozed_until: Timestamp | None


class AlertLogEntry(TypedDict):
    id: int
    time: Timestamp | None
    axis: str
    kind: str
    part: str | None
    event: str
    level: str | None
    message: str
    who: str | None
