"""From a [source.NAME] table to a running source. A protocol's library is loaded only when it is needed."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

from axislife.errors import UserError
from axislife.plant import Axis, Plant
from axislife.plant.fields import suggestion
from axislife.plant.sources import (
    GRBL_HIGHEST_RATE,
    GRBL_LETTERS,
    GrblSignals,
    GrblTable,
    KlipperTable,
    ModbusTable,
    MtConnectTable,
    OpcUaTable,
)
from axislife.recordings import Choices
from axislife.recordings.columns import find, listing
from axislife.recordings.inputs import input_columns
from axislife.recordings.layout import Column
from axislife.sources.client import Client
from axislife.sources.grbl import GrblClient
from axislife.sources.source import Source


def source_name(plant: Plant, name: str | None, axis: str | None) -> str | None:
    """The source that `node run` is to read: the named one, that of the axis, or the only one."""
    if name is not None and name not in plant.sources:
        known = suggestion(name, plant.sources) if plant.sources else f"add a [source.{name}] table"
        raise UserError(f'{plant.path} has no source "{name}"; {known}')
    names = list(plant.sources) if name is None else [name]
    if axis is not None:
        axis = plant.axis(axis).name
        names = [each for each in names if axis in plant.sources[each].axis]
        if name is not None and not names:
            raise UserError(f"source.{name} does not tell the axis {axis}: add axis.{axis}.position to it")
    if len(names) > 1:
        raise UserError(f"{plant.path} has several sources: choose one with --source ({', '.join(names)})")
    return names[0] if names else None


def open_source(plant: Plant, name: str, axes: Sequence[Axis] = ()) -> Source:
    """For these of its axes, or else for all."""
    axes = axes or [plant.axis(axis) for axis in plant.sources[name].axis]
    client = _client(plant, name, axes)
    return Source(f"{name} ({client.where})", client, axes)


def grbl_source(port: str, baud: int, choices: Choices, axis: Axis) -> Source:
    """For one axis, as the flags of `node run --grbl` describe it."""
    rate = choices.rate or GrblTable.model_fields["rate"].default
    if choices != Choices(choices.position, choices.unit, rate=choices.rate) or rate > GRBL_HIGHEST_RATE:
        raise UserError(
            f"--grbl takes only --position, --unit, --baud and a --rate up to {GRBL_HIGHEST_RATE:g}"
        )
    for spec in axis.model["inputs"]:
        if spec["kind"] != "position":
            raise UserError(f'{port} reports only positions, and cannot give the input "{spec["name"]}"')
    columns = [Column(index, letter, None, "number", []) for index, letter in enumerate(GRBL_LETTERS)]
    if choices.position is None:
        raise UserError(f"{port} has several axes: give --position one of:{listing(columns)}")
    try:
        position, inputs = find(choices.position, columns, "--position"), input_columns(axis, columns)
    except UserError as error:
        raise UserError(f"{port} {error}") from None
    letters = {spec["name"]: column.title for spec, column in zip(axis.model["inputs"], inputs, strict=True)}
    signals = {axis.name: GrblSignals(position=position.title, inputs=letters)}
    table = GrblTable.model_construct(
        kind="grbl", serial=port, baud=baud, rate=rate, unit=choices.unit, axis=signals
    )
    return Source(port, GrblClient(table), [axis])


def _client(plant: Plant, name: str, axes: Sequence[Axis]) -> Client[Any]:
    whole = plant.sources[name]
    table = whole.model_copy(update={"axis": {axis.name: whole.axis[axis.name] for axis in axes}})
    if isinstance(table, OpcUaTable):
        with _extra("opcua", "asyncua"):
            from axislife.sources.opcua import OpcUaClient
        return OpcUaClient(table, plant.file)
    if isinstance(table, ModbusTable):
        with _extra("modbus", "pymodbus"):
            from axislife.sources.modbus import ModbusClient
        return ModbusClient(table)
    if isinstance(table, MtConnectTable):
        from axislife.sources.mtconnect import MtConnectClient

        return MtConnectClient(table)
    if isinstance(table, KlipperTable):
        from axislife.sources.klipper import KlipperClient

        return KlipperClient(table, plant.file(table.socket))
    assert isinstance(table, GrblTable)
    return GrblClient(table)


@contextlib.contextmanager
def _extra(extra: str, library: str) -> Iterator[None]:
    try:
        yield
    except ImportError as error:
        raise UserError(
            f"this source needs the library {library} ({error}): run `pip install 'axislife[{extra}]'`, "
            f"or `pip install '.[{extra}]'` in a copy of the repository"
        ) from None
