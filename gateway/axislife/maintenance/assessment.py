"""An axis's lives, forecast and lubrication at one point of its history."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from axislife.ledger import AxisRecord, Checkpoint, Done, Ledger
from axislife.maintenance.forecast import Forecast
from axislife.maintenance.lubrication import lubrication, most_urgent
from axislife.maintenance.timeline import WearAt, WearTimeline, elapsed
from axislife.maintenance.times import iso
from axislife.mechanics.rating import rate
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
        self._record = record
        self.axis = axis
        self.now = now
        self.history = WearTimeline(ledger, axis.name, end)
        self.forecast = Forecast(self.history)
        self.replaced = ledger.service.replacements(axis.name, now)
        self.lubricated = ledger.service.latest(axis.name, "lubricated", now)
        self._wear_since: dict[float, Wear] = {}
        self._lubrication: dict[tuple[object, ...], LubricationInterval] = {}

    def summary(self) -> AxisWear:
        parts = [self._part(part) for part in self.axis.parts]
        grease = most_urgent(list(self._lubrication.values()))
        return {
            **axis_totals(self.axis, self.history.end.wear),
            "parts": parts,
            "lubrication": grease,
            "forecast": self.forecast.summary(),
            "due": min((part["due"] for part in parts if part["due"]), default=None),
        }

    def earlier_travel(self) -> float:
        """Metres before monitoring began. Hours count at the measured pace."""
        earlier, wear = self.axis.table.earlier, self.history.end.wear
        if earlier.hours and elapsed(wear):
            return earlier.hours * wear.travel / elapsed(wear)
        return earlier.travel or 0.0

    def _part(self, part: Part) -> PartStatus:
        fitted = _last(part, self.replaced)
        wear = self._since(fitted.at) if fitted else self.history.end.wear
        missing = self._record.missing_um / 1e6 if self._record else 0.0
        unmeasured = 0.0 if fitted else self.earlier_travel() + missing
        life = rate(self.axis, part, wear, unmeasured)
        left = self.forecast.remaining(self.axis, part, life)
        if left.distance is not None:
            life = life._replace(remaining=left.distance)
        return {
            **part_summary(part, life, left.time),
            "travel_km": (wear.travel + unmeasured) / 1000,
            "due": self._date(left.time),
            "due_earliest": self._date(left.shortest),
            "due_latest": self._date(left.longest),
            "replaced": iso(fitted.at) if fitted else None,
            "lubrication": self._greasing(part),
        }

    def _since(self, time: float) -> Wear:
        if time not in self._wear_since:
            peaks = self._ledger.history.peaks_since(self._record, time) if self._record else {}
            self._wear_since[time] = replace(self.history.wear_since(time), peaks=peaks)
        return self._wear_since[time]

    def _greasing(self, part: Part) -> PartLubrication:
        done = _last(part, self.lubricated, self.replaced)
        key = (self.axis.table.lubrication.interval(part.name, part.role), done.at if done else None)
        if key not in self._lubrication:
            self._lubrication[key] = lubrication(self.history, *key, self.forecast.pace, self.now)
        return {
            **self._lubrication[key],
            "grease_cc": part.grease and round(part.grease * 1e6, 3),
            "by_pump": bool(done and done.by_pump),
        }

    def _date(self, seconds: float | None) -> str | None:
        return None if seconds is None else iso(self.now + seconds)


def rated_history(ledger: Ledger, axis: Axis, checkpoints: Iterable[Checkpoint]) -> Iterator[RatedCheckpoint]:
    """The figures as they stood at each checkpoint, under today's ratings and service log."""
    for checkpoint in checkpoints:
        point = WearAt(checkpoint.time, checkpoint.wear)
        summary = Assessment(ledger, axis, point, point.time).summary()
        yield {"time": point.time, **summary}
