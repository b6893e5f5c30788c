"""How an axis's node is doing, and what is wrong with the data that it sends."""

import re
from collections.abc import Iterator

from axislife.formatting import distance
from axislife.ledger import AxisRecord, Ledger
from axislife.maintenance.silence import silence
from axislife.maintenance.standing import steps
from axislife.maintenance.times import iso
from axislife.plant import Axis
from axislife.plant.maintenance import Silent
from axislife.status.alerts import Finding
from axislife.status.monitored import LiveLoads, NodeStatus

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
        if silence(record, now) >= limits.warning
        else "online",
        "last_seen": iso(record.seen),
        "id": record.node or (health["node"] if health else None),
        "firmware": health["firmware"] if health else None,
        "uptime_s": health["uptime_s"] if health else None,
        "dropped_samples": health["dropped_samples"] if health else None,
        "sensor_faults": health["sensor_faults"] if health else None,
        "free_heap": health.get("free_heap") if health else None,
        "rssi": health.get("rssi") if health else None,
        "cpu_load": health.get("cpu_load") if health else None,
        "sample_rate_hz": health.get("sample_rate_hz") if health else None,
        "problems": health["problems"] if health else [],
    }


def live_loads(record: AxisRecord, node: NodeStatus) -> LiveLoads:
    live = record.live if node["state"] == "online" else {}
    return {
        "speed_m_s": live["speed"] / 1e6 if live else None,
        "loads_N": {name: load / 1000 for name, load in live.items() if name != "speed"},
    }


def node_findings(axis: Axis, record: AxisRecord, now: float) -> Iterator[Finding]:
    """Each of these also means that the figures may be wrong."""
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
            f"The node has counted {distance(record.missing_um / 1e9, axis.rotary)} that the ledger lacks. "
            "It counts at the mean load for parts never replaced, and not for lubrication. "
            "Restore a newer backup if there is one."
        )
        yield Finding("missing", "", "warning", message, {"travel": steps(record.missing_um, 2)})
    if record.in_conflict(now):
        nodes = sorted(map(str, (record.node, record.rival)))
        message = (
            f"Two nodes, {' and '.join(nodes)}, report for this axis, and both are booked. Give one its right "
            "axis now. Then run `axislife epochs PLANT` to list what it has reported, and void that."
        )
        yield Finding("conflict", "", "critical", message, dict.fromkeys(nodes, 0))


def stale_model(ledger: Ledger, axis: Axis, record: AxisRecord, node: NodeStatus) -> Iterator[Finding]:
    """Only once the node has reported after a gateway gave out the new model."""
    if record.model in (None, axis.model["id"]) or node["state"] != "online":
        return
    issued = ledger.descriptions.since(axis.name, axis.model["id"])
    if issued is not None and issued < (record.reported or 0.0):
        yield Finding("node", "", "warning", STALE_MODEL, {"model": 0})
