"""How an axis's node is doing, and what is wrong with the data that it sends."""

import math
import re
from collections.abc import Iterator

from axislife.formatting import distance
from axislife.ledger import AxisRecord
from axislife.maintenance.standing import steps
from axislife.maintenance.times import iso, local
from axislife.plant import Axis
from axislife.plant.maintenance import Silent
from axislife.status.alerts import Finding
from axislife.status.fields import Level
from axislife.status.lubrication import PartLubrication
from axislife.status.monitored import AxisWear, LiveLoads, NodeStatus
from axislife.status.parts import PartStatus
from axislife.units import DAY

STALE_MODEL = (
    "The node last counted under other masses or geometry than the plant file now has. It takes up the new ones "
    "from a running gateway: if this stays, check the gateway's log and the node's firmware today."
)
_FEW = 8


def node_status(record: AxisRecord, limits: Silent, now: float) -> NodeStatus:
    health = record.health
    return {
        "state": "never"
        if record.seen is None
        else "silent"
        if _silence(record, now) >= limits.warning
        else "online",
        "last_seen": iso(record.seen),
        "id": record.node or (health["node"] if health else None),
        "firmware": health["firmware"] if health else None,
        "uptime_s": health["uptime_s"] if health else None,
        "dropped_samples": health["dropped_samples"] if health else None,
        "sensor_faults": health["sensor_faults"] if health else None,
        "free_heap": health.get("free_heap") if health else None,
        "rssi": health.get("rssi") if health else None,
        "problems": health["problems"] if health else [],
    }


def live_loads(record: AxisRecord, node: NodeStatus) -> LiveLoads:
    live = record.live if node["state"] == "online" else {}
    return {
        "speed_m_s": live["speed"] / 1e6 if live else None,
        "loads_N": {name: load / 1000 for name, load in live.items() if name != "speed"},
    }


def node_findings(record: AxisRecord, limits: Silent, status: AxisWear, now: float) -> Iterator[Finding]:
    """Each of these also means that the figures may be wrong."""
    if (silence := _silence(record, now)) >= limits.warning:
        level: Level = "critical" if silence >= limits.critical else "warning"
        yield Finding("silent", "", level, _silence_message(record, limits, status, now))
    if record.health and (problems := record.health["problems"]):
        said = "".join(letter if letter.isprintable() else " " for letter in " ".join(problems))
        message = f"The node needs attention today. It says: {said}"
        if "epoch" in said:
            message += (
                " An epoch is a batch of reports: check that the gateway runs and can write to its disk."
            )
        # A problem whose figures change is still the same problem.
        yield Finding("node", "", "warning", message, {re.sub(r"[\d.,]+", "", text): 0 for text in problems})
    if record.set_aside:
        epoch, reason = record.set_aside[0]
        message = (
            f"{len(record.set_aside)} batch(es) of reports are set aside and not booked, so the life may be too "
            f"long ({epoch}: {reason}). Run `axislife epochs PLANT` today to see their travel: accept each if the "
            "axis really ran it, and else dismiss it."
        )
        # Each of the first few is news; a flood of them only as it doubles.
        extent = {batch.epoch: 0.0 for batch in record.set_aside if len(record.set_aside) <= _FEW}
        yield Finding("data", "", "warning", message, extent | {"batches": steps(len(record.set_aside), 2)})
    if record.missing_um:
        message = (
            f"The node has counted {record.missing_um / 1e6:,.1f} m that the ledger lacks. It counts at the mean "
            "load for parts never replaced, and not for lubrication. Restore a newer backup if there is one."
        )
        yield Finding("missing", "", "warning", message, {"travel": steps(record.missing_um, 2)})
    if record.in_conflict(now):
        nodes = sorted(map(str, (record.node, record.rival)))
        message = (
            f"Two nodes, {' and '.join(nodes)}, report for this axis, and both are booked. Give one its right "
            "axis now. Then run `axislife epochs PLANT` to list what it has reported, and void that."
        )
        yield Finding("conflict", "", "critical", message, dict.fromkeys(nodes, 0))


def stale_model(axis: Axis, record: AxisRecord, node: NodeStatus) -> Iterator[Finding]:
    """A node that has not reported since a correction has had no chance to show the new model."""
    if record.model in (None, axis.model["id"]) or node["state"] != "online":
        return
    if record.corrected is None or record.corrected < (record.reported or 0.0):
        yield Finding("node", "", "warning", STALE_MODEL, {"model": 0})


def _silence(record: AxisRecord, now: float) -> float:
    """Seconds without a booked report. Health messages do not end it, for they carry no wear."""
    last = record.first_seen if record.reported is None else record.reported
    return 0.0 if last is None else now - last


def _silence_message(record: AxisRecord, limits: Silent, status: AxisWear, now: float) -> str:
    silence = _silence(record, now)
    since = f" since {local(stamp, with_time=True)}" if (stamp := iso(now - silence)) else ""
    probable = _probable_use(status, silence)
    if record.seen is not None and now - record.seen < limits.warning:
        return (
            f"The node is connected, but no report has been booked{since}, so later wear is not shown. "
            f"{probable}Check its other alerts and the gateway's log today, and restart the node."
        )
    return (
        f"No report has come{since}, so later wear is not shown. "
        f"{probable}If the machine is running, check the node, its network and the gateway today."
    )


def _probable_use(status: AxisWear, silence: float) -> str:
    """A sentence on what the axis has used during the silence, if it went on as before."""
    km = (status["forecast"]["km_per_day"] or 0.0) * silence / DAY
    if km <= 0:
        return ""

    def life(part: PartStatus) -> float:
        used, hours = part["life_used"], part["remaining_h"]
        return used + ((1 - used) * silence / 3600 / hours if hours else km / (part["life_km"] or math.inf))

    def grease(interval: PartLubrication) -> float:
        return max(interval["used"], 1 + (km - interval["remaining_km"]) / interval["interval_km"])

    worn = max(status["parts"], key=life)
    greased = max(grease(part["lubrication"]) for part in status["parts"])
    return (
        f"At its usual pace the axis has probably run {distance(km)} meanwhile, which would bring {worn['part']} "
        f"to {life(worn):.0%} of its life and the lubrication to {greased:.0%} of its interval. "
    )
