"""Lets a report take the place of the one before it, where a large plant's reports wait for their turn.

A report carries its epoch's totals, so of the earlier one only its live peaks and its spectrum are still needed.
"""

import contextlib
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError
from typing_extensions import TypedDict

from axislife.ledger import Refused, Report, parse_report


class _Totals(TypedDict):
    elapsed_ms: int


class _Outline(TypedDict):
    """Much quicker to read than the whole."""

    epoch: str
    seq: int
    closed: bool
    totals: _Totals
    speed_um_s: int
    loads_mN: dict[str, int]


_OUTLINE = TypeAdapter(_Outline)
_LARGEST = 2**60


class Run(NamedTuple):
    """Open reports of one epoch, each later than the one before."""

    epoch: str
    seq: int
    first_ms: int
    last_ms: int
    speed_um_s: int  # the highest of them all, as are the loads
    loads_mN: dict[str, int]
    reports: int
    with_spectrum: bytes | None  # the latest of them that has one


def run_of(payload: bytes) -> Run | None:
    """None for a report that must be booked by itself."""
    try:
        report = _OUTLINE.validate_json(payload, strict=True)
    except ValidationError:
        return None
    if report["closed"]:
        return None
    ms = report["totals"]["elapsed_ms"]
    spectrum = payload if b'"spectrum"' in payload else None
    return Run(report["epoch"], report["seq"], ms, ms, report["speed_um_s"], report["loads_mN"], 1, spectrum)


def joined(run: Run, later: Run, seconds: float) -> Run | None:
    """None unless `later` follows on, within so many seconds of the node's time from the start of the run."""
    if not (
        later.epoch == run.epoch
        and later.seq > run.seq
        and run.last_ms < later.last_ms <= run.first_ms + seconds * 1000
    ):
        return None
    loads = later.loads_mN | {
        name: load for name, load in run.loads_mN.items() if load > later.loads_mN.get(name, load)
    }
    speed, spectrum = max(run.speed_um_s, later.speed_um_s), later.with_spectrum or run.with_spectrum
    return Run(run.epoch, later.seq, run.first_ms, later.last_ms, speed, loads, run.reports + 1, spectrum)


def for_whole_run(report: Report, run: Run) -> Report:
    """`report` is the last of the run, checked in full."""
    if max(run.speed_um_s, *run.loads_mN.values(), 0) < _LARGEST:
        report["speed_um_s"], report["loads_mN"] = run.speed_um_s, run.loads_mN
    if run.with_spectrum and "spectrum" not in report["totals"]:
        with contextlib.suppress(Refused, KeyError):  # the wear stands without it
            report["totals"]["spectrum"] = parse_report(run.with_spectrum)["totals"]["spectrum"]
    return report
