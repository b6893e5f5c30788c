"""The plant file: one TOML file that describes a plant. All values here are in SI units."""

import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from pydantic import Field

from axislife.catalog import Catalog
from axislife.errors import UserError
from axislife.plant.axis import AxisTable, Naming
from axislife.plant.catalogued import Finder, Pins
from axislife.plant.fields import BadKey, Table, Text, suggestion
from axislife.plant.gateway import Gateway, Mqtt
from axislife.plant.influxdb import InfluxDb
from axislife.plant.maintenance import Alerts
from axislife.plant.parts import Axis, Part, complete
from axislife.plant.reader import check, read_toml, resolve_like
from axislife.plant.sharing import Sharing
from axislife.plant.source_checks import read_sources
from axislife.plant.sources import SourceTable
from axislife.plant.wiring import NodeTable

__all__ = ["Axis", "Part", "Plant", "load_plant", "parse_plant"]

# An axis's name is a level of its MQTT topics, a user name and a part of URLs.
_AXIS_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")


class _Catalog(Table):
    files: tuple[Text, ...] = ()


class _File(Table):
    catalog: _Catalog = _Catalog()
    gateway: Gateway = Gateway()
    mqtt: Mqtt = Mqtt()
    node: NodeTable = NodeTable()
    influxdb: InfluxDb | None = None
    alerts: Alerts = Alerts()
    axis: dict[str, dict[str, Any]] = Field(default_factory=dict)
    source: dict[str, dict[str, Any]] = Field(default_factory=dict)


@dataclass(frozen=True)
class Plant:
    path: Path
    gateway: Gateway
    mqtt: Mqtt
    node: NodeTable
    influxdb: InfluxDb | None
    alerts: Alerts
    names: tuple[str, ...]  # of every axis in the file
    axes: dict[str, Axis]
    catalog: Catalog
    listed: Pins  # the catalogue's entries that the axes name, for the ledger to pin
    sources: dict[str, SourceTable] = field(default_factory=dict)

    def pinned(self, pins: Pins) -> "Plant":
        """The plant as rated by entries that were pinned earlier."""
        if all(pins.get(key, entry) == entry for key, entry in self.listed.items()):
            return self
        finder, sharing = Finder(self.catalog, pins), Sharing()
        axes = (_complete(name, axis.table, finder, self.path) for name, axis in self.axes.items())
        return replace(self, axes={axis.name: sharing.of(axis) for axis in axes})

    def file(self, name: str) -> Path:
        """A path from the plant file, which is relative to that file."""
        return self.path.parent / Path(name).expanduser()

    @property
    def data(self) -> Path:
        return self.file(self.gateway.data)

    def axis(self, name: str | None) -> Axis:
        """The named axis; the name may be left out where there is only one."""
        if name is None:
            if len(self.axes) > 1:
                raise UserError(
                    f"{self.path} has several axes: choose one with --axis ({', '.join(self.axes)})"
                )
            return next(iter(self.axes.values()))
        if name not in self.axes:
            raise UserError(f'{self.path} has no axis "{name}"; {suggestion(name, self.axes)}')
        return self.axes[name]

    def select(self, name: str | None) -> list[Axis]:
        """The named axis, or all of them."""
        return list(self.axes.values()) if name is None else [self.axis(name)]


def load_plant(path: str | Path) -> Plant:
    return parse_plant(read_toml(Path(path)), Path(path))


def parse_plant(data: dict[str, Any], path: Path, only: Sequence[str] | None = None) -> Plant:
    """With `only`, the other axes are neither checked nor worked out."""
    try:
        file = check(_File, data)
        if not file.axis:
            raise BadKey("axis", "is missing: add an [axis.NAME] table; `axislife init` writes an example")
        finder = Finder(Catalog(path.parent / Path(name).expanduser() for name in file.catalog.files), {})
        wanted = list(file.axis) if only is None else only
        axes = _axes(resolve_like(file.axis, wanted), finder, path)
        sources = read_sources(file.source, file.axis, axes)
    except BadKey as error:
        raise UserError(f"{path}: {error.key}: {error}") from None
    return Plant(
        path.absolute(),
        file.gateway,
        file.mqtt,
        file.node,
        file.influxdb,
        file.alerts,
        tuple(file.axis),
        {name: axes[name] for name in wanted},
        finder.catalog,
        finder.found,
        sources,
    )


def _axes(tables: dict[str, dict[str, Any]], finder: Finder, path: Path) -> dict[str, Axis]:
    """Axes that differ only in what they are called are worked out once."""
    axes: dict[str, Axis] = {}
    twins: dict[tuple[str, ...], Axis] = {}
    checked: dict[tuple[str, str], Table] = {}  # a guide, say, that many axes share
    sharing = Sharing()
    for name, data in tables.items():
        if not _AXIS_NAME.fullmatch(name):
            raise BadKey(
                f"axis.{name}",
                "an axis's name takes up to 64 of A-Z, a-z, 0-9, - and _; put its full name in `machine`",
            )
        naming = {key: data.get(key) for key in Naming.model_fields}
        texts = {key: sys.intern(repr(value)) for key, value in data.items() if key not in naming}
        if twin := twins.get(build := (*texts, *texts.values())):
            own = check(Naming, naming, f"axis.{name}")
            axes[name] = replace(twin, name=name, table=twin.table.model_copy(update=vars(own)))
        else:
            motion = str(data.get("motion"))  # which decides what a table's units mean
            known = {
                key: checked[key, text + motion]
                for key, text in texts.items()
                if (key, text + motion) in checked
            }
            table = check(AxisTable, data | known, f"axis.{name}")
            for key, text in texts.items():
                if isinstance(value := getattr(table, key), Table):
                    checked[key, text + motion] = value
            axes[name] = twins[build] = sharing.of(_complete(name, table, finder, path))
    return axes


def _complete(name: str, table: AxisTable, finder: Finder, path: Path) -> Axis:
    try:
        return complete(name, table, finder)
    except BadKey as error:
        raise UserError(f"{path}: axis.{name}.{error.key}: {error}") from None
