"""An axis's lives, forecast and lubrication at one point of its history."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

from axislife.ledger import AxisRecord, Checkpoint, Done, Ledger
from axislife.maintenance.earlier import Unmeasured, UnmeasuredWear
from axislife.maintenance.forecast import Forecast
from axislife.maintenance.lubrication import lubrication, most_urgent, not_greased
from axislife.maintenance.timeline import WearAt, WearTimeline
from axislife.maintenance.times import iso
from axislife.mechanics.lubrication import interval
from axislife.mechanics.rating import PartLife, rate
from axislife.mechanics.summary import axis_totals, part_summary
from axislife.mechanics.wear import Wear
from axislife.plant import Axis, Part
from axislife.status.lubrication import LubricationInterval, PartLubrication
from axislife.status.monitored import AxisWear, RatedCheckpoint
from axislife.status.parts import PartStatus


def _last(part: Part, *logs: dict[str, Done]) -> Done | None:
    """The latest entry that covers the part: by its name, its role, or the whole axis."""
    found = [log[key] for log in logs if log for key in (part.name, part.role, "") if key in log]
    return max(found) if found else None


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
        self.replaced = ledger.service.replacements(axis.name, now)
        self.lubricated = ledger.service.latest(axis.name, "lubricated", now)
        self.unmeasured = UnmeasuredWear(axis, self.history)
        self.earliest: dict[str, float | None] = {}  # each part's earliest due date, filled by `summary`
        self._wear_since: dict[float, Wear] = {}
        self._lubrication: dict[tuple[object, ...], LubricationInterval] = {}

    def hold_dates(self, moved: WearAt) -> None:
        """Forecasts from the last movement, for an axis that may be running uncounted. Call it first."""
        self._forecast_from = moved

    @cached_property
    def forecast(self) -> Forecast:
        held = self._forecast_from is not self.history.end
        history = WearTimeline(self._ledger, self.axis.name, self._forecast_from) if held else self.history
        return Forecast(history, held, self.record.changed if self.record else None)

    def summary(self) -> AxisWear:
        parts = [self._part(part) for part in self.axis.parts]
        grease = most_urgent(list(self._lubrication.values()) or [parts[0]["lubrication"]])
        return {
            **axis_totals(self.axis, self.history.end.wear),
            "parts": parts,
            "lubrication": grease,
            "forecast": self.forecast.summary(),
            "due": min((part["due"] for part in parts if part["due"]), default=None),
        }

    def fitted(self, part: Part) -> Done | None:
        """The replacement that brought the part, unless it is the first one."""
        return _last(part, self.replaced)

    def _part(self, part: Part) -> PartStatus:
        fitted = self.fitted(part)
        wear = self._since(fitted.at) if fitted else self.history.end.wear
        missing = self.record.missing_um / 1e6 if self.record else 0.0
        unmeasured = Unmeasured() if fitted else self.unmeasured.of(part, missing)
        life = rate(self.axis, part, wear)
        if unmeasured.used:
            used = life.used + unmeasured.used
            life = life._replace(used=used, remaining=life.life and max(0.0, 1 - used) * life.life)
        left = self.forecast.remaining(self.axis, part, life)
        if left.distance is not None:
            life = life._replace(remaining=left.distance)
        self.earliest[part.name] = self.forecast.due(left.shortest)
        return {
            **part_summary(part, life, left.time),
            "travel_km": (wear.travel + unmeasured.travel) / 1000,
            "due": iso(self.forecast.due(left.time)),
            "due_earliest": iso(self.forecast.due(left.shortest)),
            "due_latest": iso(self.forecast.due(left.longest)),
            "replaced": iso(fitted.at) if fitted else None,
            "lubrication": self._greasing(part, life),
        }

    def _since(self, time: float) -> Wear:
        if time not in self._wear_since:
            peaks = self._ledger.history.peaks_since(self.record, time) if self.record else {}
            self._wear_since[time] = replace(self.history.wear_since(time), peaks=peaks)
        return self._wear_since[time]

    def _greasing(self, part: Part, life: PartLife) -> PartLubrication:
        done = _last(part, self.lubricated, self.replaced)
        last = done.at if done else None
        if done and part.role == "joint":
            # Its interval is a share of its life. At the loads since the greasing, no light job gives any back.
            life = since if (since := rate(self.axis, part, self._since(done.at))).life else life
        every = interval(self.axis, part, life)
        if every and (every, last) not in self._lubrication:
            self._lubrication[every, last] = lubrication(self.history, every, last, self.forecast, self.now)
        return {
            **(self._lubrication[every, last] if every else not_greased(self.axis.table.lubrication)),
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
