"""The [alerts] table, and an axis's `lubrication` and `earlier`."""

from collections.abc import Collection, Iterable
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, model_validator

from axislife import units
from axislife.plant.fields import NOT_NEGATIVE, BadKey, Distance, Duration, Number, Secret, Table, suggestion
from axislife.units import DAY


def _percent(share: float) -> float:
    if not 0 < share <= 3:
        raise ValueError('needs a share up to 300 %, such as 0.8 or "80 %"')
    return share


def _switch_or_time(value: object) -> bool | float:
    if isinstance(value, bool):
        return value
    if (seconds := units.quantity(value, "time")) < 60:
        raise ValueError('needs a time of a minute or more, such as "3 day", or false to turn the alert off')
    return seconds


# True goes by the axis's own usual pauses, and False turns the alert off.
Standstill = Annotated[bool | float, PlainValidator(_switch_or_time)]
Share = Annotated[Number, AfterValidator(_percent)]
Safety = Annotated[Number, Field(gt=0)]
# Zero is for a part that was new when monitoring began, on an axis that was not.
PastTravel = Annotated[
    float, BeforeValidator(lambda text: units.quantity(text, "length", "km")), NOT_NEGATIVE
]
PastHours = Annotated[float, BeforeValidator(lambda text: units.quantity(text, "time", "h")), NOT_NEGATIVE]


class Used(Table):
    """The shares of a life or an interval at which to alert."""

    warning: Share = 0.8
    critical: Share = 1.0

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.warning > self.critical:
            raise BadKey("warning", f"must not be above `critical` ({self.critical:.0%}): set both")
        return self


class Life(Used):
    lead: Duration = 30 * DAY


class Friction(Used):
    """The rise at which to alert: that of the last `over` of travel, against the first."""

    warning: Share = 0.25
    critical: Share = 0.5
    over: Distance = 100.0


class Vibration(Friction):
    warning: Share = 0.5
    critical: Share = 1.0


class Overload(Table):
    """Static safety factors."""

    warning: Safety = 2.0
    critical: Safety = 1.0

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.warning < self.critical:
            raise BadKey("warning", f"must not be below `critical` ({self.critical:g}): set both")
        return self


class OffSpec(Table):
    load: Share = 0.5  # of C
    short_strokes: Share = 0.5  # of all strokes


class Silent(Table):
    warning: Duration = 900.0
    critical: Duration = 7 * DAY

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.warning > self.critical:
            raise BadKey(
                "warning", f"must not be longer than `critical` ({self.critical / DAY:g} day): set both"
            )
        return self


class Alerts(Table):
    notify: tuple[Secret, ...] = ()
    remind: Duration = 7 * DAY
    hysteresis: Annotated[Number, Field(ge=0, le=0.5)] = 0.05
    life: Life = Life()
    lubrication: Used = Used()
    overload: Overload = Overload()
    off_spec: OffSpec = OffSpec()
    silent: Silent = Silent()
    standstill: Standstill = True
    friction: Friction = Friction()
    vibration: Vibration = Vibration()


class Interval(Table):
    distance: Distance | None = None
    time: Duration | None = None


class Lubrication(Table):
    distance: Distance = 100e3
    time: Duration = 180 * DAY
    parts: dict[str, Interval] = Field(default_factory=dict)  # by part name, or "guide" for all blocks

    def check_parts(self, names: Collection[str]) -> None:
        _check_parts("lubrication", self.parts, names)


class EarlierUse(Table):
    """Use before monitoring began. With neither key, there was none."""

    travel: PastTravel | None = None
    hours: PastHours | None = None  # switched on, as a node would have counted them

    @model_validator(mode="after")
    def _one(self) -> Self:
        if self.travel and self.hours:
            raise BadKey("hours", "is not needed beside `travel`: give one of them")
        return self


class Earlier(EarlierUse):
    parts: dict[str, EarlierUse] = Field(default_factory=dict)  # by part name, or "guide" for all blocks

    def of(self, name: str, role: str) -> EarlierUse:
        """A part's earlier use: its own, else its role's, else the axis's."""
        return self.parts.get(name) or self.parts.get(role) or self

    def check_parts(self, names: Collection[str]) -> None:
        _check_parts("earlier", self.parts, names)


def _check_parts(table: str, keys: Iterable[str], names: Collection[str]) -> None:
    for key in keys:
        if key not in names:
            raise BadKey(f"{table}.parts.{key}", f"is no part of this axis; {suggestion(key, names)}")
