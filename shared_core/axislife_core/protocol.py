"""Topics and the messages that a node sends. docs/protocol.md specifies both."""

import json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .totals import Totals

VERSION = 1
ROOT = "axislife/v1"


def topic(axis: str, kind: str) -> str:
    return ROOT + "/" + axis + "/" + kind


def client_id(node: str) -> str:
    """Within the 23 letters and digits that every broker must accept."""
    return "axl" + node[:20]


def encode(message: "dict[str, Any]") -> bytes:
    return json.dumps(message, separators=(",", ":")).encode()


def decode(payload: bytes) -> "dict[str, Any] | None":
    """The JSON object in a message, or None for anything else."""
    try:
        message = json.loads(payload)
    except (ValueError, TypeError, RuntimeError, MemoryError):
        return None
    return message if isinstance(message, dict) else None


def report(
    node: str,
    epoch: str,
    seq: int,
    model: str,
    start_um: int,
    totals: "Totals",
    closed: bool = False,
    speed_um_s: int = 0,
    loads_mN: "dict[str, int] | None" = None,
) -> "dict[str, Any]":
    """One report, ready for JSON.

    `start_um` is the node's travel in all its earlier epochs, which shows a gateway what it has missed.
    The speed and loads are the highest since the previous report.
    """
    return {
        "v": VERSION,
        "node": node,
        "epoch": epoch,
        "seq": seq,
        "model": model,
        "start_um": start_um,
        "closed": closed,
        "totals": totals.to_dict(),
        "speed_um_s": speed_um_s,
        "loads_mN": loads_mN or {},
    }


def health(
    node: str,
    firmware: str,
    uptime_s: int,
    dropped_samples: int,
    sensor_faults: int,
    free_heap: "int | None",
    rssi: "int | None",
    problems: "list[str]",
) -> "dict[str, Any]":
    """How a node is doing, ready for JSON. The counts run from its boot."""
    return {
        "v": VERSION,
        "node": node,
        "firmware": firmware,
        "uptime_s": uptime_s,
        "dropped_samples": dropped_samples,
        "sensor_faults": sensor_faults,
        "free_heap": free_heap,
        "rssi": rssi,
        "problems": problems,
    }
