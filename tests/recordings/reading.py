"""Reads a recording as `replay` does, and gives back what the Meter would be fed."""

import tomllib
from pathlib import Path
from typing import NamedTuple

from axislife.plant import parse_plant
from axislife.recordings import Choices, TextRecording

AXIS = """
[axis.x]
load_factor = 1.0
friction = 0
masses = [{ mass = "80 kg", at = ["0 mm", "0 mm", "300 mm"] }]
guide = { C = "20 kN", C0 = "30 kN", block_span = "200 mm", rail_span = "200 mm" }
screw = { C = "10 kN", C0 = "25 kN", lead = "10 mm" }
"""


def axis_of(toml=AXIS):
    return parse_plant(tomllib.loads(toml), Path("plant.toml")).axis(None)


class Read(NamedTuple):
    micros: list
    microns: list
    levels: list
    warnings: list


def signed(count):
    return (count + 2**29) % 2**30 - 2**29


def read(folder, content, toml=AXIS, **choices):
    path = folder / "trace.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    recording = TextRecording(str(path), Choices(**choices), axis_of(toml))
    blocks = list(recording)
    return Read(
        [tick for block in blocks for tick in block.ticks],
        [signed(count) for block in blocks for count in block.counts],
        [row for block in blocks for row in zip(*block.levels, strict=True)],
        recording.warnings(),
    )
