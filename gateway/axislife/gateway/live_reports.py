"""Lets a report take the place of the one before it, where a large plant's reports wait for their turn.

A report carries its epoch's totals, so of the earlier one only its live peaks and its spectrum are still needed.
"""

import contextlib

from pydantic import TypeAdapter, ValidationError
from typing_extensions import TypedDict

from axislife.ledger import Refused, Report, parse_report


class _Totals(TypedDict):
    elapsed_ms: int


class Outline(TypedDict):
    """Of a report, and much quicker to read than the whole."""

    epoch: str
    seq: int
    closed: bool
    totals: _Totals
    speed_um_s: int
    loads_mN: dict[str, int]


_read_outline = TypeAdapter(Outline).validator.validate_json
_LARGEST = 2**60


def outline_of(payload: bytes) -> Outline | None:
    """None for a report that must be booked by itself."""
    try:
        outline: Outline = _read_outline(payload, strict=True)
    except ValidationError:
        return None
    return None if outline["closed"] else outline


class Run:
    """One report, or open reports of one epoch that are each later than the one before. `payload` is the last."""

    __slots__ = ("_first_ms", "_outline", "_with_spectrum", "payload", "reports")

    def __init__(self, payload: bytes, outline: Outline | None) -> None:
        self.payload = payload
        self.reports = 1
        self._outline = outline  # of the last, with the highest speed and loads of them all
        self._first_ms = outline["totals"]["elapsed_ms"] if outline else 0
        self._with_spectrum: bytes | None = None  # the latest of the earlier ones that has one

    def extend(self, payload: bytes, outline: Outline, seconds: float) -> bool:
        """False unless the report follows on, within so many seconds of the node's time from the start of the run."""
        last, ms = self._outline, outline["totals"]["elapsed_ms"]
        if not (
            last
            and outline["epoch"] == last["epoch"]
            and outline["seq"] > last["seq"]
            and last["totals"]["elapsed_ms"] < ms <= self._first_ms + seconds * 1000
        ):
            return False
        if last["speed_um_s"] > outline["speed_um_s"]:
            outline["speed_um_s"] = last["speed_um_s"]
        loads = outline["loads_mN"]
        for name, load in last["loads_mN"].items():
            if load > loads.get(name, load):
                loads[name] = load
        if b'"spectrum"' in self.payload:
            self._with_spectrum = self.payload
        self.payload, self._outline = payload, outline
        self.reports += 1
        return True

    def report(self) -> Report:
        """The last one, checked in full, with the peaks and the spectrum of them all. Raises Refused."""
        report, outline = parse_report(self.payload), self._outline
        if outline and max(outline["speed_um_s"], *outline["loads_mN"].values(), 0) < _LARGEST:
            report["speed_um_s"], report["loads_mN"] = outline["speed_um_s"], outline["loads_mN"]
        if self._with_spectrum and "spectrum" not in report["totals"]:
            with contextlib.suppress(Refused, KeyError):  # the wear stands without it
                report["totals"]["spectrum"] = parse_report(self._with_spectrum)["totals"]["spectrum"]
        return report
