"""What a board is told beyond its code: its axes, their pins, and how it reaches the gateway."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

from axislife.boards.layout import Layout
from axislife.boards.models import MAX_AXES, Board
from axislife.broker.access import login
from axislife.broker.connection import Connection, node_connection
from axislife.errors import UserError
from axislife.host.micropython import link_settings
from axislife.plant import Axis, Plant
from axislife.plant.fields import BadKey, suggestion
from axislife.plant.gateway import Address


def axes_on_node(plant: Plant, names: Sequence[str]) -> list[Axis]:
    """The named axes, then those whose `sensor.node` puts them on the same board."""
    for axis in plant.axes.values():
        if (host := axis.table.sensor.node) is not None and host not in plant.axes:
            raise BadKey(f"axis.{axis.name}.sensor.node", f"names no axis; {suggestion(host, plant.axes)}")
    named = [plant.axis(name).name for name in names] or [plant.axis(None).name]
    first = named[0]
    guests = [axis.name for axis in plant.axes.values() if axis.table.sensor.node == first]
    axes = [plant.axes[name] for name in dict.fromkeys(named + guests)]
    for axis in axes:
        if (host := axis.table.sensor.node) not in (None, first):
            raise BadKey(
                f"axis.{axis.name}.sensor.node",
                f"puts this axis on the board of {host}: begin with --axis {host}",
            )
    if len(axes) > MAX_AXES:
        listed = ", ".join(axis.name for axis in axes)
        raise UserError(
            f"a node counts up to {MAX_AXES} axes, not {len(axes)} ({listed}): add a second board"
        )
    return axes


def broker_for(plant: Plant, axes: Sequence[Axis]) -> Connection | None:
    """None for a node on the serial link."""
    if plant.node.wifi_ssid is None:
        return None
    first, *others = axes
    broker = node_connection(plant, first.name)
    for axis in others:
        if broker.username == login(plant, first.name) and axis.table.sensor.node != first.name:
            raise BadKey(
                f"axis.{axis.name}.sensor.node",
                f"is missing: the board logs in as {first.name}, and the broker lets it speak for this axis "
                f'only with sensor.node = "{first.name}"',
            )
    return broker


def broker_notices(broker: Connection | None) -> list[str]:
    if broker and Address(broker.host, broker.port).loopback:
        return [
            f"the broker's address, {broker}, means the board itself, so A BOARD WILL NOT REACH IT. "
            'Give the address on your network in [mqtt], such as node_url = "mqtt://gateway.example:1883".'
        ]
    return []


def node_settings(plant: Plant, board: Board, layout: Layout, broker: Connection | None) -> dict[str, Any]:
    """settings.json, which axislife_node.board reads."""
    now = datetime.now(UTC)
    settings = {
        "v": 1,
        "port": board.port,
        "led": board.led,
        "built": [now.year, now.month, now.day, now.weekday(), now.hour, now.minute, now.second, 0],
        "counters": layout.counters,
        "axes": layout.axes,
        "wifi": None,
    }
    if broker is None:
        return settings
    password = plant.node.wifi_password.reveal() if plant.node.wifi_password else ""
    country = (plant.node.wifi_country or "").upper()
    return settings | {
        "wifi": {"ssid": plant.node.wifi_ssid, "password": password, "country": country},
        "mqtt": link_settings(broker),
    }
