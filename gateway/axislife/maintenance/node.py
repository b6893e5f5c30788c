"""How an axis's node is doing, and what is wrong with the data that it sends."""

from collections.abc import Iterator

from axislife.ledger import AxisRecord
from axislife.maintenance.findings import Finding
from axislife.maintenance.times import iso, local
from axislife.mechanics.summary import Json
from axislife.plant.maintenance import Silent

_HEALTH_KEYS = ("firmware", "uptime_s", "dropped_samples", "sensor_faults", "free_heap", "rssi")


def node_summary(record: AxisRecord, limits: Silent, now: float) -> Json:
    health: Json = dict(record.health or {})
    state = "never" if record.seen is None else "silent" if now - record.seen >= limits.warning else "online"
    live = record.live if state == "online" else {}
    return {
        "live": {
            "speed_m_s": live["speed"] / 1e6 if live else None,
            "loads_N": {name: load / 1000 for name, load in live.items() if name != "speed"},
        },
        "node": {
            "state": state,
            "last_seen": iso(record.seen),
            "id": record.node or health.get("node"),
            **{key: health.get(key) for key in _HEALTH_KEYS},
            "problems": health.get("problems", []),
        },
    }


def node_findings(record: AxisRecord, limits: Silent, now: float) -> Iterator[Finding]:
    """Each of these also means that the figures may be wrong."""
    if record.seen is not None and now - record.seen >= limits.warning:
        since = f" since {local(stamp, with_time=True)}" if (stamp := iso(record.seen)) else ""
        message = (
            f"No report has come{since}, so later wear is not shown. "
            "If the machine is running, check the node, its network and the gateway today."
        )
        yield "silent", "", "critical" if now - record.seen >= limits.critical else "warning", message
    if record.health and (problems := record.health["problems"]):
        said = "".join(letter if letter.isprintable() else " " for letter in " ".join(problems))
        yield "node", "", "warning", f"The node needs attention today. It says: {said}"
    if record.set_aside:
        epoch, reason = record.set_aside[0]
        message = (
            f"{len(record.set_aside)} epoch(s) are set aside and not booked, so the life may be too long "
            f"({epoch}: {reason}). Accept or void them today with `axislife epochs`."
        )
        yield "data", "", "warning", message
    if record.missing_um:
        message = (
            f"The node has counted {record.missing_um / 1e6:,.1f} m that the ledger lacks. It counts at the mean "
            "load for parts never replaced, and not for lubrication. Restore a newer backup if there is one."
        )
        yield "missing", "", "warning", message
    if record.in_conflict(now):
        message = (
            f"Two nodes, {' and '.join(sorted(map(str, (record.node, record.rival))))}, report for this axis, and "
            "both are booked. Give one its right axis now, and void its epochs with `axislife epochs`."
        )
        yield "conflict", "", "critical", message
