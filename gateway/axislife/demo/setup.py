"""Writes the demo's plant file: its own axes, ports that are free, and the user's settings."""

import json
import os
import socket
from pathlib import Path
from typing import Any

from axislife.broker.credentials import new_secret, write_private
from axislife.errors import UserError
from axislife.plant import Plant, load_plant, parse_plant
from axislife.plant.gateway import Address, Gateway
from axislife.plant.reader import read_toml

_AXES = Path(__file__).with_name("plant.toml")
# The clock moves in steps of up to a day, and no node has fallen silent over one of them.
_ALERTS = {"silent": {"warning": "3 day"}}


def demo_plant(folder: Path, listen: Address | None, settings: Path | None) -> Plant:
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UserError(
            f"{folder} is not an empty folder: the demo's made-up wear must not mix with other data"
        )
    tables = _settings(settings) if settings else {}
    listen = listen or _free(Gateway().listen)
    token = {} if listen.loopback else {"token": new_secret(), "login_to_read": True}
    tables["gateway"] = token | tables.get("gateway", {}) | {"listen": str(listen)}
    tables["mqtt"] = {"listen": str(_free(Address("127.0.0.1", 0)))}
    tables["alerts"] = tables.get("alerts", {}) | _ALERTS
    path = folder / "plant.toml"
    lines = [f"{name} = {_toml(table)}" for name, table in tables.items()]
    write_private(path, "\n".join([*lines, "", _AXES.read_text("utf-8")]))
    return load_plant(path)


def _settings(path: Path) -> dict[str, Any]:
    tables = read_toml(path)
    parse_plant(tables | read_toml(_AXES), path)  # so that a fault is told with this file's name
    keys = {*tables.keys() - {"gateway"}, *(f"gateway.{key}" for key in tables.get("gateway", {}))}
    if others := keys - {"influxdb", "alerts", "gateway.token"}:
        raise UserError(
            f"{path}: {min(others)}: the demo sets this itself; it takes [influxdb], [alerts] and gateway.token"
        )
    return tables


def _toml(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)


def _free(usual: Address) -> Address:
    """`usual`, or any free port where that one is busy."""
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name == "posix")
        try:
            probe.bind(usual)
        except OSError:
            probe.bind((usual.host, 0))
        return Address(*probe.getsockname())
