"""The history of the measured condition, by travel: a baseline of three metres is as exact as one of 100 km.

Checkpoints come only every few minutes, so each report that brings new sums adds a span here. Spans are joined
as they grow distant from the points that periods are counted from: the start, the present and the last services.
"""

import contextlib
import hashlib
import itertools
import json
import math
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

from axislife.ledger.database import Database, to_json
from axislife.ledger.service_log import ServiceLog
from axislife.mechanics.condition.readings import added_sums
from axislife.plant import Axis
from axislife_core.condition import sums as names

_QUIET, _EVENTFUL, _FITTED = range(3)
_THIN_EVERY = 64
_SHORTEST = 0.2  # metres
_NEARNESS = 3  # a span is at least this many times its length from any point that periods are counted from
_HOUR = 3600.0
_calibrations: dict[str, str] = {}  # by the load model's id


class Span(NamedTuple):
    start: float
    time: float
    sums: dict[str, int]


class Period(NamedTuple):
    sums: dict[str, float]
    complete: bool  # it has all the travel that was asked for


def calibration(spec: Mapping[str, Any]) -> str:
    """Changes with whatever gives the same machine other sums. Fixed masses, friction and ratings do not."""
    if (known := _calibrations.get(spec["id"])) is None:
        known = _calibrations[spec["id"]] = sys.intern(_digest(spec))
    return known


def _digest(spec: Mapping[str, Any]) -> str:
    facts: list[object] = [spec["resolution"], spec.get("reverse", False)]
    if motor := spec["motor"]:
        passing = [load for load in spec["loads"] if load.keys() & {"switch", "input", "direction"}]
        facts += [motor, spec["inputs"], [(load.get("mass"), load.get("force")) for load in passing]]
    return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()[:12]


class ConditionLog:
    def __init__(self, db: Database) -> None:
        self._db = db

    def add(self, axis: Axis, model: str, step: Mapping[str, int], now: float) -> None:
        """`step` is what one report has added to the sums, under the load model with the id `model`."""
        sums = {name: total for name, total in step.items() if total}
        if not sums.keys() & {names.TRAVEL, names.WATCHED}:
            return
        key = calibration(axis.model)
        if model != axis.model["id"]:
            row = self._db.row("SELECT spec FROM models WHERE id = ?", model)
            key = calibration(self._db.parse(row["spec"])) if row else model
        last = self._db.row(
            "SELECT number FROM condition_spans WHERE axis = ? ORDER BY id DESC LIMIT 1", axis.name
        )
        number = last["number"] + 1 if last else 1
        found = any(name in sums for name in (names.SHAKEN, *(fault + "_um" for fault in names.FAULTS)))
        self._db.put(
            "condition_spans",
            axis=axis.name,
            number=number,
            calibration=key,
            content=_FITTED if "fit_nn" in sums else _EVENTFUL if found else _QUIET,
            start=now,
            time=now,
            travel=max(0, sums.get(names.TRAVEL, 0)) / 1e6,
            sums=to_json(sums),
        )
        if number % _THIN_EVERY == 0:
            self._thin(axis.name, now)

    def forget(self, axis: str, start: float, end: float) -> None:
        """For reports that have turned out to be false."""
        self._db.rows(
            "DELETE FROM condition_spans WHERE axis = ? AND time >= ? AND start <= ?", axis, start, end
        )

    def first(self, axis: Axis, travel: float, since: float, fitted: bool = False) -> Period:
        """The first `travel` metres after a time. `fitted` counts only the travel with a usable torque."""
        return self._period(axis, travel, since, math.inf, fitted, "ASC")

    def last(self, axis: Axis, travel: float, since: float, until: float, fitted: bool = False) -> Period:
        return self._period(axis, travel, since, until, fitted, "DESC")

    def between(self, axis: Axis, start: float, end: float) -> list[Span]:
        """Oldest first."""
        rows = self._db.rows(
            "SELECT start, time, sums FROM condition_spans WHERE axis = ? AND calibration = ? "
            "AND time BETWEEN ? AND ? ORDER BY id",
            *(axis.name, calibration(axis.model), start, end),
        )
        return [Span(start, time, self._db.parse(sums)) for start, time, sums in rows]

    def in_counts(self, axis: str) -> bool:
        """Whether `sensor.resolution` gave the latest positions their scale."""
        row = self._db.row("SELECT signal FROM epochs WHERE axis = ? ORDER BY booked_at DESC LIMIT 1", axis)
        return bool(row) and row["signal"] == "counts"

    def _period(
        self, axis: Axis, travel: float, since: float, until: float, fitted: bool, order: str
    ) -> Period:
        query = (
            "SELECT travel, sums FROM condition_spans WHERE axis = ? AND calibration = ? AND content >= ? "
            f"AND start > ? AND time <= ? ORDER BY id {order}"
        )
        values = axis.name, calibration(axis.model), _FITTED if fitted else _QUIET, since, until
        sums: dict[str, float] = {}
        with contextlib.closing(self._db.execute(query, values)) as rows:
            for length, text in rows:
                share = travel / length if length > travel else 1.0
                for name, total in self._db.parse(text).items():
                    sums[name] = sums.get(name, 0.0) + share * total
                if (travel := travel - length) <= 0:
                    break
        return Period(sums, travel <= 0)

    def _thin(self, axis: str, now: float) -> None:
        rows = self._db.rows(
            "SELECT id, calibration, content, start, time, travel FROM condition_spans WHERE axis = ? ORDER BY id",
            axis,
        )
        log = ServiceLog(self._db)
        services = [max(done.values()).at for done in log.standing(axis, now) if done]
        eras = itertools.groupby(
            rows, lambda row: (row["calibration"], sum(row["start"] > at for at in services))
        )
        for _, era in eras:
            for group in _groups(list(era), now):
                if len(group) > 1:
                    self._join(group)

    def _join(self, rows: list[Any]) -> None:
        chosen, ids = "IN (SELECT value FROM json_each(?))", [row["id"] for row in rows]
        texts = self._db.rows(f"SELECT sums FROM condition_spans WHERE id {chosen}", to_json(ids))
        self._db.rows(
            "UPDATE condition_spans SET start = ?, travel = ?, content = ?, sums = ? WHERE id = ?",
            rows[0]["start"],
            sum(row["travel"] for row in rows),
            max(row["content"] for row in rows),
            to_json(added_sums(self._db.parse(text) for (text,) in texts)),
            ids[-1],
        )
        self._db.rows(f"DELETE FROM condition_spans WHERE id {chosen}", to_json(ids[:-1]))


def _groups(rows: list[Any], now: float) -> list[list[Any]]:
    """The spans that may become one. Any share of quiet travel is exact, so only its age limits such a span."""
    whole = sum(row["travel"] for row in rows)
    groups: list[list[Any]] = [[]]
    before = length = 0.0
    quiet = True
    for row in rows:
        group, age = groups[-1], now - row["time"]
        length, quiet = length + row["travel"], quiet and row["content"] == _QUIET
        short = quiet or length <= max(_SHORTEST, min(before, whole - before - length) / _NEARNESS)
        if group and not (
            short and row["time"] - group[0]["start"] <= max(_HOUR, age / (8 if quiet else 30))
        ):
            before += length - row["travel"]
            length, quiet = row["travel"], row["content"] == _QUIET
            groups.append([])
        groups[-1].append(row)
    return groups
