"""Topics and the report that a node sends. docs/protocol.md specifies both."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .totals import Totals

VERSION = 1
ROOT = "axislife/v1"


def topic(axis: str, kind: str) -> str:
    return ROOT + "/" + axis + "/" + kind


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
