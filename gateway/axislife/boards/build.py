"""Writes the files for one board: main.py, the compiled modules, the settings and the first load models."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from axislife.boards.budget import expectation, overload_notices
from axislife.boards.bytecode import compiled_modules
from axislife.boards.layout import Layout
from axislife.boards.models import BOARDS, Board
from axislife.boards.settings import axes_on_node, broker_for, broker_notices, node_settings
from axislife.broker.credentials import write_private
from axislife.errors import UserError
from axislife.host.micropython import PACKAGES
from axislife.plant import Plant
from axislife.plant.fields import BadKey

MAIN = "from axislife_node.boot import boot\n\nboot().run()\n"
_MANIFEST = "build.json"
# All that a build or an install may replace. The counters, in state/, are not among them.
OWNED = (*PACKAGES, "models", "settings.json", "main.py")


@dataclass(frozen=True)
class Built:
    axes: list[str]
    link: str
    wires: list[tuple[int, str, str]]
    notices: list[str]
    expectation: str


def build(plant: Plant, names: Sequence[str], board: Board, out: Path) -> Built:
    try:
        axes = axes_on_node(plant, names)
        layout = Layout(board, axes)
        broker = broker_for(plant, axes)
    except BadKey as error:
        raise UserError(f"{plant.path}: {error.key}: {error}") from None
    files = {"settings.json": _json(node_settings(plant, board, layout, broker))}
    files |= {f"models/{axis.name}.json": _json(axis.model) for axis in axes}
    files |= compiled_modules(board.processor)
    files["main.py"] = MAIN.encode()
    _write(out, board, files)
    return Built(
        [axis.name for axis in axes],
        f'Wi-Fi "{plant.node.wifi_ssid}" to {broker}' if broker else "USB serial, through `axislife bridge`",
        layout.wires,
        layout.notices + broker_notices(broker) + overload_notices(board, axes),
        expectation(board, axes),
    )


def read_build(folder: Path) -> tuple[Board, dict[str, str]]:
    """The board that a folder was built for, and the SHA-256 of each of its files."""
    again = "run `axislife node build` with it as --out"
    try:
        manifest = json.loads((folder / _MANIFEST).read_bytes())
        if manifest["v"] != 1:
            raise UserError(f"{folder} was built by a newer axislife: upgrade this one")
        board, files = BOARDS[manifest["board"]], dict(manifest["files"])
        if not all(name.split("/")[0] in OWNED and ".." not in name for name in files):
            raise ValueError
    except FileNotFoundError:
        raise UserError(f"{folder} holds no build: {again}") from None
    except (ValueError, LookupError, TypeError, AttributeError):
        raise UserError(f"{folder / _MANIFEST} is not from axislife: build into an empty folder") from None
    return board, files


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _json(data: object) -> bytes:
    # MicroPython cannot join the two \u escapes of a character such as an emoji in a network's name.
    return json.dumps(data, ensure_ascii=False).encode()


def _write(out: Path, board: Board, files: dict[str, bytes]) -> None:
    """Replaces an earlier build, and nothing else."""
    earlier = read_build(out)[1] if (out / _MANIFEST).exists() else {}
    for name in files.keys() - earlier.keys():
        if (out / name).exists():
            raise UserError(f"{out / name} is not from an earlier build: choose an empty folder for --out")
    for name in earlier:
        (out / name).unlink(missing_ok=True)
    out.mkdir(parents=True, exist_ok=True)
    hashes = {name: digest(data) for name, data in files.items()}
    # Private too, since guesses at a password could be tried against the settings' digest.
    write_private(out / _MANIFEST, json.dumps({"v": 1, "board": board.name, "files": hashes}, indent=1))
    for name, data in files.items():
        (out / name).parent.mkdir(parents=True, exist_ok=True)
        if name == "settings.json":  # it holds the passwords
            write_private(out / name, data.decode())
        else:
            (out / name).write_bytes(data)
