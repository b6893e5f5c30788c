"""The alerts that are true of an axis now, each with what to do and by when."""

import hashlib
import math
from collections.abc import Iterator

from axislife.formatting import is_far
from axislife.ledger import AlertState
from axislife.maintenance.assessment import Assessment
from axislife.maintenance.forecast import WEEK
from axislife.maintenance.standing import States, steps
from axislife.maintenance.times import iso, local
from axislife.mechanics.limits import Limit, load_too_high, strokes_too_short
from axislife.plant.maintenance import Alerts
from axislife.status.alerts import Finding
from axislife.status.fields import Level
from axislife.status.monitored import AxisWear
from axislife.status.parts import PartStatus

KINDS = {
    "life": "near the end of its life",
    "lubrication": "lubrication due",
    "overload": "overload",
    "off_spec": "running outside its specification",
    "silent": "node silent",
    "sensor": "sensor fault",
    "node": "node fault",
    "data": "reports set aside",
    "missing": "travel missing",
    "conflict": "two nodes or gateways on one axis",
    "standstill": "no travel counted",
    "friction": "friction has risen",
    "vibration": "vibration has risen",
    "description": "description in doubt",
}
# A load or a speed that grows by this factor is news again.
_NOTABLE_RISE = 1.1


def _by(due: str | None) -> str:
    return f"by {local(due)}" if due else "soon"


class Rules:
    """`states` are the axis's alerts as last recorded, which is what lets an alert hold."""

    def __init__(self, limits: Alerts, assessment: Assessment, states: States) -> None:
        self._limits = limits
        self._assessment = assessment
        self._states = states

    def life(self, part: PartStatus) -> Iterator[Finding]:
        """It goes by the earliest date that the part has had, so no pause or light job takes it back.

        That date becomes the part's `due_earliest`.
        """
        name, used, limits = part["part"], part["life_used"], self._limits.life
        assessment = self._assessment
        held, due = self._held("life", name), assessment.earliest[name]
        today = assessment.now - assessment.leaps.wild(assessment.forecast.time)
        near = due is not None and due - today <= limits.lead
        if held and held.due is not None:
            near |= "near" in (held.extent or ())
            due = min(held.due, math.inf if due is None else due)
            part["due_earliest"] = iso(due)
        level = self.level("life", name, used, limits.warning, limits.critical)
        if level := level or ("warning" if near else None):
            model = f" ({part['ratings']['model']})" if part["ratings"]["model"] else ""
            when = "when convenient" if is_far(iso(due), today) else _by(iso(due))
            todo = "Replace it now" if used >= 1 else f"Order a new one and fit it {when}"
            message = f"{name}{model} has used {used:.0%} of its rated life. {todo}."
            yield Finding("life", name, level, message, {"near": 0} if near else {}, due=due)

    def lubrication(self, status: AxisWear) -> Iterator[Finding]:
        grease, limits = status["lubrication"], self._limits.lubrication
        used = grease["used"]
        if level := self.level("lubrication", "", used, limits.warning, limits.critical):
            due = [
                part for part in status["parts"] if part["lubrication"]["used"] >= min(used, limits.warning)
            ]
            when = "now" if used >= 1 else _by(grease["due"])
            message = f"{used:.0%} of the lubrication interval is used. Grease {_doses(due)} {when}."
            overdue = {part["part"]: float(part["lubrication"]["used"] >= limits.critical) for part in due}
            yield Finding("lubrication", "", level, message, overdue)

    def overload(self, part: PartStatus) -> Iterator[Finding]:
        name, safety, limits = part["part"], part["static_safety"], self._limits.overload
        if safety and (
            level := self.level("overload", name, 1 / safety, 1 / limits.warning, 1 / limits.critical)
        ):
            when = "now" if level == "critical" else "at the next stop"
            harm = "it for damage" if part["ratings"]["element"] == "sliding" else "its raceways for dents"
            message = (
                f"{name} has carried {part['peak_load_N']:,.0f} N, a static safety of {safety:.2f} against a "
                f"limit of {limits.warning:g}. Check {harm} {when}, and find the cause."
            )
            yield Finding("overload", name, level, message, {"peak": steps(1 / safety, _NOTABLE_RISE)})

    def off_spec(self, part: PartStatus, passed: list[Limit]) -> Iterator[Finding]:
        name = part["part"]
        own = [limit for limit in passed if limit.part == name]
        reasons = [f"{limit}." for limit in own]
        extent = {limit.name: steps(limit.value, _NOTABLE_RISE) for limit in own}
        advice = [limit.advice for limit in own]
        share = (part["mean_load_N"] or 0.0) / part["ratings"]["C_N"]
        if part["ratings"]["element"] != "sliding" and self.level(
            "off_spec", name, share, self._limits.off_spec.load
        ):
            reasons.append(load_too_high(name, share))
            extent["mean_load"] = steps(share, _NOTABLE_RISE)
            advice.append("Ease the duty now, or fit a larger part.")
        if reasons:
            yield Finding("off_spec", name, "warning", " ".join([*reasons, *dict.fromkeys(advice)]), extent)

    def short_strokes(self) -> Iterator[Finding]:
        share = self._assessment.forecast.recent.wear.short_share
        if self.level("off_spec", "", share, self._limits.off_spec.short_strokes):
            message = f"{strokes_too_short(share)} Run a full stroke every day, and grease more often."
            yield Finding("off_spec", "", "warning", message)

    def sensor(self) -> Iterator[Finding]:
        history = self._assessment.history
        if history.end.wear.counters["jumps"] and (jumps := history.last(WEEK).wear.counters["jumps"]) > 0:
            message = (
                f"The position jumped {jumps} time(s) in the last week, faster than the axis can move. "
                "Check the sensor, its cable and max_speed at the next stop."
            )
            yield Finding("sensor", "", "warning", message, {"jumps": steps(jumps, 2)})

    def level(
        self, kind: str, part: str, value: float, warning: float, critical: float = 0.0
    ) -> Level | None:
        """The level that a value calls for, with hysteresis."""
        held, release = self._held(kind, part), 1 - self._limits.hysteresis
        if critical and value >= critical * (release if held and held.level == "critical" else 1):
            return "critical"
        return "warning" if value >= warning * (release if held else 1) else None

    def basis(self, kind: str, part: str) -> str:
        """Changes with whatever may make the figure look better: service, a correction, or new settings."""
        assessment = self._assessment
        axis, record = assessment.axis, assessment.record
        facts: list[object] = [record and record.corrected]
        for own in axis.parts:
            if part in ("", own.name):
                facts.append((fitted := assessment.fitted(own)) and fitted.id)
                if kind == "life":
                    earlier = axis.table.earlier.of(own.name, own.role)
                    facts += [self._limits.life.lead, earlier.travel, earlier.hours]
                    facts += [own.C, own.factor, own.load_factor, axis.table.a1]
        if kind == "lubrication":
            facts += sorted(done.id for done in assessment.lubricated.values())
        return hashlib.sha256(repr(facts).encode()).hexdigest()[:12]

    def _held(self, kind: str, part: str) -> AlertState | None:
        """The standing alert, unless its basis has changed: then the figures speak afresh."""
        state = self._states.get((kind, part))
        if not state or not state.level:
            return None
        if state.basis is None:  # an earlier release recorded it
            service = [*self._assessment.replaced.values(), *self._assessment.lubricated.values()]
            return None if any(done.recorded > state.since for done in service) else state
        return state if state.basis == self.basis(kind, part) else None


def _doses(parts: list[PartStatus]) -> str:
    """Such as "A1, A2 (2.4 cc each) and screw"."""
    names: dict[float | None, list[str]] = {}
    for part in parts:
        names.setdefault(part["lubrication"]["grease_cc"], []).append(part["part"])
    return " and ".join(
        ", ".join(group) + (f" ({cc:g} cc{' each' * (len(group) > 1)})" if cc else "")
        for cc, group in names.items()
    )
