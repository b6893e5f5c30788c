"""A monitored axis's measured condition: its recent travel against its baseline, and what a greasing did."""

import itertools
import math
from collections.abc import Callable, Iterator
from functools import cached_property

from axislife.formatting import distance, figure
from axislife.ledger import AxisRecord, Ledger, ServiceFilter, Standing
from axislife.maintenance.standing import steps
from axislife.maintenance.times import iso
from axislife.mechanics.condition.calibration import description_caveats
from axislife.mechanics.condition.commissioning import duty_caveats
from axislife.mechanics.condition.comparison import Comparison, compare
from axislife.mechanics.condition.readings import (
    Sums,
    added_sums,
    described,
    faulty_share,
    figures_of,
    fit_of,
    torque_caveats,
    vibration,
    vibration_g,
)
from axislife.mechanics.condition.vibration import vibration_caveats
from axislife.plant import Axis
from axislife.plant.maintenance import Alerts
from axislife.status.alerts import Finding
from axislife.status.caveats import Caveat
from axislife.status.condition import ConditionHistory, ConditionPoint, ConditionStatus, GreasingEffect
from axislife.status.fields import Level
from axislife.units import GRAVITY
from axislife_core.condition import sums as names

LevelRule = Callable[[str, str, float, float, float], Level | None]  # kind, part, value, warning, critical

_FAINT = 0.02 * GRAVITY  # a baseline with less vibration counts as this much, or any tremor would be a rise
_HELPED = 0.05  # less friction
_RISEN = 0.1  # more friction is no matter for the description
_MOSTLY_FAULTY = 0.25  # of the recent travel
_MOST_GREASINGS = 40


class ConditionTrend:
    """The baseline is the first `over` of travel after monitoring began or a part was last replaced."""

    def __init__(self, ledger: Ledger, axis: Axis, limits: Alerts, record: AxisRecord, now: float) -> None:
        self._ledger, self._log = ledger, ledger.condition
        self._axis, self._limits, self._record, self._now = axis, limits, record, now
        self._measured = names.TRAVEL in record.wear.condition  # a released node measures none of this
        self._torque = self._measured and bool(axis.model["motor"])

    @cached_property
    def _service(self) -> Standing:
        return self._ledger.service.standing(self._axis.name, self._now)

    @property
    def _since(self) -> float:
        return max((done.at for done in self._service.replaced.values()), default=-math.inf)

    def _last(self, over: float, fitted: bool = False) -> Sums:
        return self._log.last(self._axis, over, self._since, math.inf, fitted).sums

    @cached_property
    def _recent_fitted(self) -> Sums:
        """So that an input that dies does not end an alert."""
        return self._last(self._limits.friction.over, True) if self._torque else {}

    @cached_property
    def _recent_torque(self) -> Sums:
        return self._last(self._limits.friction.over) if self._torque else {}

    @cached_property
    def _recent_vibration(self) -> Sums:
        sums = self._record.wear.condition
        if names.SHAKEN not in sums:
            return sums  # it has never had any
        return self._last(self._limits.vibration.over)

    def _compare(self, earlier: Sums, later: Sums) -> Comparison | None:
        first, second = fit_of(self._axis, earlier), fit_of(self._axis, later)
        return compare(first, second, described(self._axis).mass) if first and second else None

    @cached_property
    def _friction(self) -> Comparison | None:
        if not self._torque:
            return None
        baseline = self._log.first(self._axis, self._limits.friction.over, self._since, True)
        return self._compare(baseline.sums, self._recent_fitted) if baseline.complete else None

    @property
    def _friction_rise(self) -> float | None:
        return self._friction.rise if self._friction else None

    @cached_property
    def _vibration_rise(self) -> float | None:
        sums, over = self._record.wear.condition, self._limits.vibration.over
        if (recent := vibration(self._axis, self._recent_vibration)) is None:
            return None
        if names.SHAKEN not in sums:
            return 0.0 if sums.get(names.TRAVEL, 0) >= over * 1e6 else None
        baseline = self._log.first(self._axis, over, self._since)
        if not baseline.complete or (first := vibration(self._axis, baseline.sums)) is None:
            return None
        return max(recent, _FAINT) / max(first, _FAINT) - 1

    def _newtons(self, force: float | None) -> float | None:
        return None if force is None or force <= 0 or self._axis.rotary else force

    def status(self) -> ConditionStatus:
        greased = self._service.lubricated if self._torque else {}
        return {
            **figures_of(self._axis, self._recent_fitted),
            "vibration_g": vibration_g(self._axis, self._recent_vibration),
            "baseline_force_N": self._newtons(self._friction.expected if self._friction else None),
            "friction_rise": self._friction_rise,
            "vibration_rise": self._vibration_rise,
            "greasing": self._greasing(max(greased.values()).at) if greased else None,
        }

    def _greasing(self, time: float) -> GreasingEffect:
        over = self._limits.friction.over
        before = self._log.last(self._axis, over, -math.inf, time, True)
        after = self._log.first(self._axis, over, time, True)
        change = self._compare(before.sums, after.sums) if after.complete else None
        effect: GreasingEffect = {
            "time": iso(time),
            "before_N": None,
            "after_N": None,
            "helped": None,
            "message": "",
        }
        if not change or (rise := change.rise) is None:
            effect["message"] = "Too little friction was measured to say whether the greasing helped."
            if before.sums and not after.complete:
                effect["message"] = (
                    f"Whether the greasing helped will show after {self._words(over)} of travel."
                )
            return effect
        effect["before_N"], effect["after_N"] = self._newtons(change.expected), self._newtons(change.found)
        effect["helped"] = helped = rise < -_HELPED and change.expected - change.found > change.uncertainty
        effect["message"] = (
            f"The greasing helped: the friction fell by {-rise:.0%}."
            if helped
            else f"The greasing did not lower the friction ({rise:+.0%})."
        )
        return effect

    def _words(self, metres: float) -> str:
        return distance(metres / 1000, self._axis.rotary)

    def findings(self, level: LevelRule) -> Iterator[Finding]:
        limits, rise = self._limits.friction, self._friction_rise
        if rise and (found := level("friction", "", rise, limits.warning, limits.critical)):
            status = self.status()
            forces = [self._newtons(force) for force in (self._friction or ())[:2]]
            sizes = f", from {figure(forces[0])} N to {figure(forces[1])} N" if all(forces) else ""
            todo = "Grease the axis now" if found == "critical" else "Grease the axis at the next stop"
            if (greasing := status["greasing"]) and greasing["helped"] is False:
                todo += ". The last greasing did not lower it, so see that the grease arrives"
            message = (
                f"The friction over the last {self._words(limits.over)} is {rise:.0%} above its baseline{sizes}. "
                f"{todo}, and look for dirt, damaged seals and misalignment."
            )
            yield Finding("friction", "", found, message, {"rise": steps(1 + rise, 1.25)})
        limits, rise = self._limits.vibration, self._vibration_rise
        if rise and (found := level("vibration", "", rise, limits.warning, limits.critical)):
            g = vibration_g(self._axis, self._recent_vibration)
            message = (
                f"The vibration over the last {self._words(limits.over)} is {figure(1 + rise, 2)} times its baseline"
                f"{f', at {figure(g, 2)} g rms' if g else ''}. Check the drive's tuning, the coupling and the "
                "fastenings at the next stop, and the raceways for damage."
            )
            yield Finding("vibration", "", found, message, {"rise": steps(1 + rise, 2)})
        if self._torque and faulty_share(self._recent_torque)[0] >= _MOSTLY_FAULTY:
            for caveat in torque_caveats(self._axis, self._recent_torque):
                yield Finding("sensor", "", "warning", str(caveat), {"torque": 0.0})

    def caveats(self) -> list[Caveat]:
        axis, wear = self._axis, self._record.wear
        found = [
            *torque_caveats(axis, self._recent_torque),
            *description_caveats(axis, self._recent_fitted, (self._friction_rise or 0.0) < _RISEN),
            *(
                vibration_caveats(axis, self._recent_vibration, wear)
                or vibration_caveats(axis, wear.condition, wear)
            ),
        ]
        if duty_caveats(axis, wear, True):
            found += duty_caveats(axis, wear, self._log.in_counts(axis.name))
        return found

    def history(self, start: float = -math.inf, end: float = math.inf, points: int = 100) -> ConditionHistory:
        """At most `points`, evenly in time, and none across a greasing."""
        spans = self._log.between(self._axis, start, end)
        wanted = ServiceFilter(
            self._axis.name, "lubricated", since=max(start, 0.0), until=min(end, self._now)
        )
        entries = self._ledger.service.page(wanted, _MOST_GREASINGS) if self._torque else []
        greased = sorted({entry.at for entry in entries if not entry.undone})
        first = spans[0].time if spans else 0.0
        width = (spans[-1].time - first) / max(1, points - len(greased) - 1) if spans else 0.0
        series: list[ConditionPoint] = []
        for _, alike in itertools.groupby(
            spans,
            lambda span: ((span.time - first) // (width or 1.0), sum(span.start > at for at in greased)),
        ):
            group = list(alike)
            series.append(
                {"time": group[-1].time, **figures_of(self._axis, added_sums(span.sums for span in group))}
            )
        return {
            "points": series,
            "baseline_force_N": self._newtons(self._friction.expected if self._friction else None),
            "greasings": [self._greasing(time) for time in greased],
        }
