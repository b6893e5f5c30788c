"""Builds a node and boots it under MicroPython's unix port, with a pseudo-terminal for its USB port."""

import contextlib
import json
import os
import subprocess
import tty
from pathlib import Path

from axislife.cli import main
from tests.support.machine import AXISLIFE, program, running

STANDINS = Path(__file__).with_name("standins")


def axis(name, keys="", sensor='resolution = "5 um"', loads=""):
    return f"""
[axis.{name}]
masses = [{{ mass = "80 kg" }}, {loads}]
guide = {{ C = "20 kN", C0 = "30 kN", block_span = "200 mm", rail_span = "200 mm" }}
sensor = {{ {sensor} }}
{keys}
"""


def build(plant, board="pico-w", axes=("x",)):
    """Returns the exit status; the files are in `board` beside the plant file."""
    names = [word for name in axes for word in ("--axis", name)]
    return main(["node", "build", str(plant), *names, "--board", board, "--out", str(plant.parent / "board")])


@contextlib.contextmanager
def usb_port(link):
    """Yields the board's end. The computer's end is at the path `link`, until the block unplugs it."""
    board, computer = os.openpty()
    tty.setraw(computer)
    link.symlink_to(os.ttyname(computer))
    try:
        yield board
    finally:
        link.unlink()
        os.close(board)
        os.close(computer)


@contextlib.contextmanager
def powered(flash, scene, console=None, arguments=("main.py",), **streams):
    """Yields the process. `process.events()` lists what the stand-in hardware has seen."""
    events = flash.parent / "events"
    events.write_text("")
    environment = {
        "MICROPYPATH": f":.frozen:{STANDINS}",
        "SCENE": json.dumps({"events": str(events), **scene}, ensure_ascii=False),
    }
    streams = {"stdin": console or subprocess.DEVNULL, "stdout": console, **streams}
    with running([program("micropython"), *arguments], cwd=flash, env=environment, **streams) as process:
        process.events = lambda: events.read_text().splitlines()
        yield process


def bridge(plant, port, **options):
    return running([*AXISLIFE, "bridge", plant, "--port", port], **options)
