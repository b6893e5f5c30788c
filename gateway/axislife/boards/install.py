"""Copies a build to a board with mpremote. The old files stay in place until all new ones have arrived."""

import subprocess
import sys
from pathlib import Path

from axislife.boards.build import MAIN, OWNED, digest, read_build
from axislife.boards.models import OLDEST_MICROPYTHON
from axislife.boards.ports import pico_ports
from axislife.errors import UserError

_ON_BOARD = Path(__file__).with_name("on_board.py")
_PATIENCE_S = 300
_HINTS = {
    "failed to access": "cannot be opened: check the cable and your right to use it, and stop `axislife bridge`",
    "could not enter raw repl": "does not answer: is MicroPython flashed on the board?",
    "No space left": "has no room in its flash for the new files",
}


def install(folder: Path, port: str | None) -> tuple[str, list[str]]:
    """Returns the port that it used, and notices."""
    board, files = read_build(folder)
    for name, expected in files.items():
        if not (folder / name).is_file() or digest((folder / name).read_bytes()) != expected:
            raise UserError(f"{folder / name} is missing or changed: run `axislife node build` again")
    port = port or _only_pico()
    bytecode = (folder / "axislife_node/board.mpy").read_bytes()[1]
    folders = sorted({name.rpartition("/")[0] for name in files if "/" in name})
    steps = [
        ["connect", f"port:{port}"],
        ["resume"],  # a soft reset would end nothing more, and costs the watchdog's time
        ["run", str(_ON_BOARD)],
        [
            "exec",
            f"check({board.port!r}, {OLDEST_MICROPYTHON}, {bytecode}); hold_watchdog(); prepare({folders})",
        ],
        *(["cp", name, f":incoming/{name}"] for name in files),
        *(["exec", f"verify({name!r}, {expected!r})"] for name, expected in files.items()),
        ["exec", f"swap({OWNED}, {MAIN.encode()!r})"],
        ["reset"],
    ]
    lines = _mpremote(folder, port, [word for step in steps for word in (*step, "+")])
    if "INSTALLED" not in lines:
        raise UserError(f"{port}: {_cause(lines)}")
    return port, [line.removeprefix("NOTICE ") for line in lines if line.startswith("NOTICE ")]


def _only_pico() -> str:
    first, *others = pico_ports()
    if others:
        raise UserError(f"several boards are plugged in: choose with --port ({', '.join([first, *others])})")
    return first


def _mpremote(folder: Path, port: str, words: list[str]) -> list[str]:
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-m", "mpremote", *words],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=_PATIENCE_S,
        )
    except subprocess.TimeoutExpired:
        raise UserError(f"{port}: the board stopped answering: unplug it and try again") from None
    return [line.strip() for line in done.stdout.decode(errors="replace").splitlines() if line.strip()]


def _cause(lines: list[str]) -> str:
    """Never mpremote's own words past the error's name: they may quote the settings, passwords and all."""
    for line in lines:
        if line.startswith("REFUSED "):
            return line.removeprefix("REFUSED ")
    for sign, hint in _HINTS.items():
        if any(sign in line for line in lines):
            return hint
    error = lines[-1].split(":")[0][:60] if lines else "no output"
    return f"the copy broke off ({error}); the counters are untouched: check the cable and install again"
