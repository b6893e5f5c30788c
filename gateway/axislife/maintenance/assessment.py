"""An axis's lives, forecast and lubrication at one point of its history."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from axislife.ledger import AxisRecord, Checkpoint, Done, Ledger, covering
from axislife.maintenance.earlier import Unmeasured, UnmeasuredWear
from axislife.maintenance.forecast import Forecast
from axislife.maintenance.high_water import HighWater
from axislife.maintenance.lubrication import kept_leaps, lubrication, most_urgent, not_greased
from axislife.maintenance.timeline import WearAt, WearTimeline
from axislife.maintenance.times import iso
from axislife.mechanics.lubrication import interval
from axislife.mechanics.rating import PartLife, rate
from axislife.mechanics.rotation import part_turns, shaft_turns
from axislife.mechanics.summary import axis_totals, part_summary
from axislife.mechanics.wear import Wear
from axislife.plant import Axis, Part
from axislife.status.lubrication import LubricationInterval, PartLubrication
from axislife.status.monitored import AxisWear, RatedCheckpoint
from axislife.status.parts import PartStatus

Interval = tuple[float, float]  # metres and seconds


class Assessment:
    """The wear is that at `end`, and service counts up to `now`.

    `record` is given where `end` is the present. Only that knows of missing travel and of a replaced part's peak.
    """

    def __init__(
        self, ledger: Ledger, axis: Axis, end: WearAt, now: float, record: AxisRecord | None = None
    ) -> None:
        self._ledger = ledger
        self.record = record
        self.axis = axis
        self.now = now
        self.history = WearTimeline(ledger, axis.name, end)
        self._forecast_from = end
        self.replaced, self.lubricated = ledger.service.standing(axis.name, now)
        self.leaps = ledger.leaps(now)
        self.unmeasured = UnmeasuredWear(ledger, axis, self.history, record)
        self.high_water = HighWater(ledger, axis, record) if record and axis.table.rotation else None
        self.earliest: dict[str, float | None] = {}  # each part's earliest due date, filled by `summary`
        self._wear_since: dict[float, Wear] = {}
        self._lubrication: dict[tuple[Interval, Done | None], LubricationInterval] = {}
        self._greasings: dict[object, PartLubrication] = {}  # like parts share one

    def hold_dates(self, moved: WearAt) -> None:
        """Forecasts from the last movement, for an axis that may be running uncounted. Call it first."""
        if moved.wear.travel:
            self._forecast_from = moved

    @cached_property
    def forecast(self) -> Forecast:
        if self._forecast_from is self.history.end:
            return self._counted
        history = WearTimeline(self._ledger, self.axis.name, self._forecast_from)
        return Forecast(history, True, self.record.changed if self.record else None)

    @cached_property
    def _counted(self) -> Forecast:
        """By what was counted, whether or not the dates are held."""
        return Forecast(self.history, False, self.record.changed if self.record else None)

    def summary(self) -> AxisWear:
        parts = [self._part(part) for part in self.axis.parts]
        grease = most_urgent(list(self._lubrication.values()) or [parts[0]["lubrication"]])
        return {
            **axis_totals(self.axis, self.history.end.wear),
            "parts": parts,
            "lubrication": grease,
            "forecast": self.forecast.summary(shaft_turns(self.axis, self.forecast.recent.wear) > 0),
            "due": min((part["due"] for part in parts if part["due"]), default=None),
        }

    def fitted(self, part: Part) -> Done | None:
        """The replacement that brought the part, unless it is the first one."""
        return covering(part.name, self.replaced) if self.replaced else None

    @property
    def aged_by_clock(self) -> float:
        """The most seconds that false leaps of the clock have added to the age of any part's grease."""
        greasings = (done for _, done in self._lubrication)
        return max((kept_leaps(self.history, done, self.leaps) for done in greasings), default=0.0)

    def _part(self, part: Part) -> PartStatus:
        fitted = self.fitted(part)
        wear = self._since(fitted.at) if fitted else self.history.end.wear
        unmeasured = Unmeasured() if fitted else self.unmeasured.of(part)
        life = rate(self.axis, part, wear)
        used = life.used + unmeasured.used
        if self.high_water and part_turns(self.axis, part, wear):
            used = self.high_water.at_least(part, fitted, used)
        if used != life.used:
            life = life._replace(used=used, remaining=life.life and max(0.0, 1 - used) * life.life)
        forecast = self.forecast
        left = forecast.remaining(self.axis, part, life)
        if self.axis.table.rotation and forecast is not self._counted:  # the turning goes on in a standstill
            turning = self._counted.remaining(self.axis, part, life)
            if (self._counted.due(turning.time) or math.inf) < (forecast.due(left.time) or math.inf):
                forecast, left = self._counted, turning
        if left.distance is not None:
            life = life._replace(remaining=left.distance)
        earliest = self.earliest[part.name] = forecast.due(left.shortest)
        return {
            **part_summary(part, life, left.time),
            "travel_km": (wear.travel + unmeasured.travel) / 1000,
            "due": iso(forecast.due(left.time)),
            "due_earliest": iso(earliest),
            "due_latest": iso(forecast.due(left.longest)),
            "replaced": iso(fitted.at) if fitted else None,
            "lubrication": self._greasing(part, life),
        }

    def _since(self, time: float) -> Wear:
        if time not in self._wear_since:
            peaks = self._ledger.history.peaks_since(self.record, time) if self.record else {}
            self._wear_since[time] = replace(self.history.wear_since(time), peaks=peaks)
        return self._wear_since[time]

    def _greasing(self, part: Part, life: PartLife) -> PartLubrication:
        done = covering(part.name, self.lubricated, self.replaced)
        if done and part.role == "joint":
            # Its interval is a share of its life. At the loads since the greasing, no light job gives any back.
            life = since if (since := rate(self.axis, part, self._since(done.at))).life else life
        every = interval(self.axis, part, life)
        if (every, done, part.grease) not in self._greasings:
            self._greasings[every, done, part.grease] = self._part_lubrication(part, every, done)
        return self._greasings[every, done, part.grease]

    def _part_lubrication(self, part: Part, every: Interval | None, done: Done | None) -> PartLubrication:
        if every and (every, done) not in self._lubrication:
            self._lubrication[every, done] = lubrication(
                self.history, every, done, self.forecast, self.now, self.leaps
            )
        return {
            **(self._lubrication[every, done] if every else not_greased(self.axis.table.lubrication)),
            "needs_grease": bool(every),
            "grease_cc": part.grease and round(part.grease * 1e6, 3),
            "by_pump": bool(done and done.by_pump),
        }


def rated_history(ledger: Ledger, axis: Axis, checkpoints: Iterable[Checkpoint]) -> Iterator[RatedCheckpoint]:
    """The figures as they stood at each checkpoint, under today's ratings and service log."""
    for checkpoint in checkpoints:
        point = WearAt(checkpoint.time, checkpoint.wear)
        summary = Assessment(ledger, axis, point, point.time).summary()
        yield {"time": point.time, **summary}
