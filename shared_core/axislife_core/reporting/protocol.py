"""Topics and the messages that a node sends. docs/protocol.md specifies both."""

import json

from ..life import EXPONENT
from .totals import COUNTERS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .totals import Totals

VERSION = 1
ROOT = "axislife/v1"
MAX_PARTS = 32
MAX_CORNERS = 16
MAX_CONDITION_SUMS = 64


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


def is_id(value: object) -> bool:
    return (
        isinstance(value, str)
        and 0 < len(value) <= 64
        and all(c in "_-" or (c < "{" and (c.isalpha() or c.isdigit())) for c in value)
    )


def _whole(numbers: "list[int]", limit: int) -> bool:
    return all(type(number) is int and 0 <= number < limit for number in numbers)


def reportable(totals: "Totals", *counts: int) -> bool:
    """Whether a gateway takes these in a report. It never confirms any other, and all later travel would wait."""
    parts = totals.parts
    numbers = [getattr(totals, name) for name in COUNTERS] + [part.peak_mN for part in parts.values()]
    return (
        _whole(numbers + [totals.peak_speed_um_s] + list(counts), 1 << 59)
        and len(totals.condition) <= MAX_CONDITION_SUMS
        and all(
            is_id(name) and type(total) is int and abs(total) < 1 << 190
            for name, total in totals.condition.items()
        )
        and 0 < len(parts) <= MAX_PARTS
        and all(
            is_id(name)
            and name != "speed"
            and part.element in EXPONENT
            and 0 < len(part.sums) <= MAX_CORNERS
            and _whole(part.sums, 1 << 190)
            for name, part in parts.items()
        )
    )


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
    spectrum: bool = False,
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
        "totals": totals.to_dict(spectrum),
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
