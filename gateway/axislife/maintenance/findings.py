"""The alerts that are true of an axis now, each with what to do and by when."""

from collections.abc import Iterator

from axislife.ledger import AlertState
from axislife.maintenance.assessment import Assessment
from axislife.maintenance.times import iso, local
from axislife.mechanics.limits import Limit, load_too_high, strokes_too_short
from axislife.plant.maintenance import Alerts
from axislife.status.alerts import Alert, Finding
from axislife.status.fields import Level
from axislife.status.monitored import AxisWear
from axislife.status.parts import PartStatus

RANK: dict[str | None, int] = {None: 0, "warning": 1, "critical": 2}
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
    "conflict": "two nodes on one axis",
    "standstill": "no travel counted",
    "friction": "friction has risen",
    "vibration": "vibration has risen",
    "description": "description in doubt",
}
# A due date moves far more than a life does, so an alert on it holds until it is this many lead times away.
_LEAD_RELEASE = 1.5


def _by(due: str | None) -> str:
    return f"by {local(due)}" if due else "soon"


class Rules:
    """`states` are the axis's alerts as last recorded, which is what gives each threshold its hysteresis."""

    def __init__(self, limits: Alerts, assessment: Assessment, states: list[AlertState]) -> None:
        self._limits = limits
        self._assessment = assessment
        self._states = {(state.kind, state.part): state for state in states}

    def alerts(self, findings: list[Finding]) -> list[Alert]:
        """The findings in the status's shape, the critical ones first."""
        alerts: list[Alert] = []
        for kind, part, level, message in sorted(findings, key=lambda finding: -RANK[finding.level]):
            state = self._states.get((kind, part))
            known = state if state and RANK[state.level] >= RANK[level] else None
            snoozed = known.snoozed_until if known else None
            alerts.append(
                {
                    "kind": kind,
                    "level": level,
                    "part": part or None,
                    "message": message,
                    "since": iso(known.since) if known else None,
                    "acknowledged": bool(known and known.acknowledged),
                    "snoozed_until": iso(snoozed) if snoozed and snoozed > self._assessment.now else None,
                }
            )
        return alerts

    def life(self, part: PartStatus) -> Iterator[Finding]:
        name, used, hours, limits = part["part"], part["life_used"], part["remaining_h"], self._limits.life
        level = self._level("life", name, used, limits.warning, limits.critical)
        if not level and hours is not None:
            lead = limits.lead * (_LEAD_RELEASE if self._held("life", name) else 1)
            level = "warning" if hours * 3600 <= lead else None
        if level:
            model = f" ({part['ratings']['model']})" if part["ratings"]["model"] else ""
            todo = "Replace it now" if used >= 1 else f"Order a new one and fit it {_by(part['due'])}"
            yield Finding(
                "life", name, level, f"{name}{model} has used {used:.0%} of its rated life. {todo}."
            )

    def lubrication(self, status: AxisWear) -> Iterator[Finding]:
        grease, limits = status["lubrication"], self._limits.lubrication
        used = grease["used"]
        if level := self._level("lubrication", "", used, limits.warning, limits.critical):
            due = [
                part for part in status["parts"] if part["lubrication"]["used"] >= min(used, limits.warning)
            ]
            when = "now" if used >= 1 else _by(grease["due"])
            message = f"{used:.0%} of the lubrication interval is used. Grease {_doses(due)} {when}."
            yield Finding("lubrication", "", level, message)

    def overload(self, part: PartStatus) -> Iterator[Finding]:
        name, safety, limits = part["part"], part["static_safety"], self._limits.overload
        if safety and (
            level := self._level("overload", name, 1 / safety, 1 / limits.warning, 1 / limits.critical)
        ):
            when = "now" if level == "critical" else "at the next stop"
            message = (
                f"{name} has carried {part['peak_load_N']:,.0f} N, a static safety of {safety:.2f} against a "
                f"limit of {limits.warning:g}. Check its raceways for dents {when}, and find the cause."
            )
            yield Finding("overload", name, level, message)

    def off_spec(self, part: PartStatus, passed: list[Limit]) -> Iterator[Finding]:
        name = part["part"]
        reasons = [f"{limit}." for limit in passed if limit.part == name]
        share = (part["mean_load_N"] or 0.0) / part["ratings"]["C_N"]
        if self._level("off_spec", name, share, self._limits.off_spec.load):
            reasons.append(load_too_high(name, share))
        if reasons:
            advice = "Ease the duty now, or fit a larger part."
            yield Finding("off_spec", name, "warning", " ".join([*reasons, advice]))

    def short_strokes(self) -> Iterator[Finding]:
        share = self._assessment.forecast.recent.wear.short_share
        if self._level("off_spec", "", share, self._limits.off_spec.short_strokes):
            message = f"{strokes_too_short(share)} Run a full stroke every day, and grease more often."
            yield Finding("off_spec", "", "warning", message)

    def sensor(self) -> Iterator[Finding]:
        if (jumps := self._assessment.forecast.week.wear.counters["jumps"]) > 0:
            message = (
                f"The position jumped {jumps} time(s) in the last week, faster than the axis can move. "
                "Check the sensor, its cable and max_speed at the next stop."
            )
            yield Finding("sensor", "", "warning", message)

    def _level(
        self, kind: str, part: str, value: float, warning: float, critical: float = 0.0
    ) -> Level | None:
        held, release = self._held(kind, part), 1 - self._limits.hysteresis
        if critical and value >= critical * (release if held == RANK["critical"] else 1):
            return "critical"
        return "warning" if value >= warning * (release if held else 1) else None

    def _held(self, kind: str, part: str) -> int:
        """The rank of the standing alert. Service since it was raised lets the figures speak afresh."""
        state = self._states.get((kind, part))
        if not state:
            return 0
        service = list(self._assessment.replaced.values())
        if kind == "lubrication":
            service += self._assessment.lubricated.values()
        return 0 if any(done.recorded > state.since for done in service) else RANK[state.level]


def _doses(parts: list[PartStatus]) -> str:
    """Such as "A1, A2 (2.4 cc each) and screw"."""
    names: dict[float | None, list[str]] = {}
    for part in parts:
        names.setdefault(part["lubrication"]["grease_cc"], []).append(part["part"])
    return " and ".join(
        ", ".join(group) + (f" ({cc:g} cc{' each' * (len(group) > 1)})" if cc else "")
        for cc, group in names.items()
    )
