"""How an axis's node is doing, and what is wrong with the data that it sends."""

from collections.abc import Iterator

from axislife.ledger import AxisRecord
from axislife.maintenance.times import iso, local
from axislife.plant.maintenance import Silent
from axislife.status.alerts import Finding
from axislife.status.monitored import LiveLoads, NodeStatus


def node_status(record: AxisRecord, limits: Silent, now: float) -> NodeStatus:
    health = record.health
    return {
        "state": "never"
        if record.seen is None
        else "silent"
        if now - record.seen >= limits.warning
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


def node_findings(record: AxisRecord, limits: Silent, now: float) -> Iterator[Finding]:
    """Each of these also means that the figures may be wrong."""
    if record.seen is not None and now - record.seen >= limits.warning:
        since = f" since {local(stamp, with_time=True)}" if (stamp := iso(record.seen)) else ""
        message = (
            f"No report has come{since}, so later wear is not shown. "
            "If the machine is running, check the node, its network and the gateway today."
        )
        yield Finding(
            "silent", "", "critical" if now - record.seen >= limits.critical else "warning", message
        )
    if record.health and (problems := record.health["problems"]):
        said = "".join(letter if letter.isprintable() else " " for letter in " ".join(problems))
        yield Finding("node", "", "warning", f"The node needs attention today. It says: {said}")
    if record.set_aside:
        epoch, reason = record.set_aside[0]
        message = (
            f"{len(record.set_aside)} epoch(s) are set aside and not booked, so the life may be too long "
            f"({epoch}: {reason}). Accept or void them today with `axislife epochs`."
        )
        yield Finding("data", "", "warning", message)
    if record.missing_um:
        message = (
            f"The node has counted {record.missing_um / 1e6:,.1f} m that the ledger lacks. It counts at the mean "
            "load for parts never replaced, and not for lubrication. Restore a newer backup if there is one."
        )
        yield Finding("missing", "", "warning", message)
    if record.in_conflict(now):
        message = (
            f"Two nodes, {' and '.join(sorted(map(str, (record.node, record.rival))))}, report for this axis, and "
            "both are booked. Give one its right axis now, and void its epochs with `axislife epochs`."
        )
        yield Finding("conflict", "", "critical", message)
