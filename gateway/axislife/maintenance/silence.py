"""A node that sends no reports, and what its axis has probably used meanwhile."""

import math
from collections.abc import Iterator

from axislife.formatting import distance
from axislife.ledger import AxisRecord
from axislife.maintenance.times import iso, local
from axislife.plant import Axis
from axislife.plant.maintenance import Silent
from axislife.status.alerts import Finding
from axislife.status.lubrication import PartLubrication
from axislife.status.monitored import AxisWear, NodeStatus, UnreportedUse
from axislife.status.parts import PartStatus
from axislife.units import DAY


def silence(record: AxisRecord, now: float) -> float:
    """Seconds without a booked report. Health messages do not end it, for they carry no wear."""
    last = record.first_seen if record.reported is None else record.reported
    return 0.0 if last is None else now - last


def unreported_use(
    record: AxisRecord, node: NodeStatus, status: AxisWear, now: float
) -> UnreportedUse | None:
    """Where the figures would stand, if the axis has gone on as before."""
    seconds = silence(record, now)
    if node["state"] != "silent" or (km := (status["forecast"]["km_per_day"] or 0.0) * seconds / DAY) <= 0:
        return None

    def life(part: PartStatus) -> float:
        used, hours = part["life_used"], part["remaining_h"]
        return used + ((1 - used) * seconds / 3600 / hours if hours else km / (part["life_km"] or math.inf))

    def grease(interval: PartLubrication) -> float:
        by_distance = 1 + (km - interval["remaining_km"]) / interval["interval_km"]
        if not interval["remaining_km"]:
            by_distance = interval["used"] + km / interval["interval_km"]
        return max(interval["used"], by_distance) if interval["needs_grease"] else 0.0

    worn = max(status["parts"], key=life)
    return {
        "since": iso(now - seconds),
        "km": km,
        "part": worn["part"],
        "life_used": life(worn),
        "lubrication_used": max(grease(part["lubrication"]) for part in status["parts"]),
    }


def silence_findings(
    axis: Axis, record: AxisRecord, limits: Silent, use: UnreportedUse | None, now: float
) -> Iterator[Finding]:
    if (seconds := silence(record, now)) < limits.warning:
        return
    since = f" since {local(stamp, with_time=True)}" if (stamp := iso(now - seconds)) else ""
    fault = "No report has come"
    todo = "If the machine is running, check the node, its network and the gateway today."
    if record.seen is not None and now - record.seen < limits.warning:
        fault = "The node is connected, but no report has been booked"
        todo = "Check its other alerts and the gateway's log today, and restart the node."
    message = f"{fault}{since}, so later wear is not shown. {_in_words(axis, use) if use else ''}{todo}"
    yield Finding("silent", "", "critical" if seconds >= limits.critical else "warning", message)


def _in_words(axis: Axis, use: UnreportedUse) -> str:
    effects = [f"{use['part']} to {use['life_used']:.0%} of its life"] if use["life_used"] else []
    if use["lubrication_used"]:
        effects.append(f"the lubrication to {use['lubrication_used']:.0%} of its interval")
    effect = f", which would bring {' and '.join(effects)}" if effects else ""
    return (
        f"At its usual pace the axis has probably run {distance(use['km'], axis.rotary)} meanwhile{effect}. "
    )
