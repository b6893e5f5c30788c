"""Reads the [source.NAME] tables, and checks them against the axes that they serve."""

import contextlib
import re
from collections.abc import Collection, Mapping
from typing import Any

from axislife.plant.fields import BadKey, suggestion
from axislife.plant.parts import Axis
from axislife.plant.reader import check
from axislife.plant.sources import COUNTS, KINDS, KlipperSignals, ScaledSignals, Signals, SourceTable


def read_sources(
    tables: Mapping[str, dict[str, Any]], names: Collection[str], axes: Mapping[str, Axis]
) -> dict[str, SourceTable]:
    """`names` are all axes in the file, and `axes` those that are worked out."""
    sources = {name: _source(f"source.{name}", data) for name, data in tables.items()}
    served: dict[str, str] = {}
    for name, source in sources.items():
        for axis, signals in source.axis.items():
            key = f"source.{name}.axis.{axis}"
            if axis not in names:
                raise BadKey(key, f'no axis is named "{axis}"; {suggestion(axis, names)}')
            if served.setdefault(axis, name) != name:
                raise BadKey(key, f"is in source.{served[axis]} too, and would be counted twice: remove one")
            if axis in axes:
                _check_signals(key, signals, axes[axis])
    return sources


def _source(key: str, data: dict[str, Any]) -> SourceTable:
    if not re.fullmatch(r"source\.[A-Za-z0-9][A-Za-z0-9_-]{0,63}", key):
        raise BadKey(key, "a source's name takes up to 64 of A-Z, a-z, 0-9, - and _")
    kind = re.sub("[-_ ]", "", str(data.get("kind", "")).lower())
    if kind not in KINDS:
        raise BadKey(f"{key}.kind", f"{'unknown value' if kind else 'is missing'}; {suggestion(kind, KINDS)}")
    source = check(KINDS[kind], {"axis": {}} | data | {"kind": kind}, key)
    if not source.axis:
        raise BadKey(f"{key}.axis", "is missing: add axis.NAME.position for each axis that this source tells")
    return source


def _check_signals(key: str, signals: Signals, axis: Axis) -> None:
    inputs = axis.table.inputs
    for name in sorted(signals.inputs.keys() - inputs.keys()):
        known = suggestion(name, inputs) if inputs else "it has none"
        raise BadKey(f"{key}.inputs.{name}", f"is no input of axis.{axis.name}; {known}")
    for name in sorted(inputs.keys() - signals.inputs.keys()):
        raise BadKey(
            f"{key}.inputs.{name}", "is missing: the axis's loads need this input, so give its address"
        )
    if isinstance(signals, KlipperSignals) and axis.rotary:
        raise BadKey(key, "is a rotary axis, and Klipper tells only the toolhead's X, Y and Z")
    if isinstance(signals, ScaledSignals):
        _check_unit(f"{key}.unit", signals, axis)
    else:
        for name in (name for name, table in inputs.items() if table.measures != "length"):
            raise BadKey(f"{key}.inputs.{name}", "is no position, and this source tells only positions")


def _check_unit(key: str, signals: ScaledSignals, axis: Axis) -> None:
    if signals.unit in COUNTS:
        if "resolution" not in axis.table.sensor.model_fields_set:
            raise BadKey(key, "is counts: give the size of one here, or set the axis's sensor.resolution")
        return
    with contextlib.suppress(ValueError):
        if 1e-12 <= signals.size(axis.rotary) <= 1 and (
            signals.unit or "unit" not in signals.model_fields_set
        ):
            return
    examples = '"deg", "0.001 deg"' if axis.rotary else '"mm", "0.005 mm"'
    raise BadKey(
        key,
        f'needs the size of 1 in the position, such as {examples} or "counts"; '
        "to turn the direction round, set the axis's sensor.reverse",
    )
