"""The axis that the node's tests watch, and ways to spoil its JSON."""

import copy
import tomllib
from pathlib import Path

from axislife.plant import parse_plant

AXIS = """
[axis.x]
max_speed = "2 m/s"
drag = "15 N"
masses = [{ mass = "80 kg", at = ["20 mm", "10 mm", "300 mm"] }]
guide = { C = "13.8 kN", C0 = "23.8 kN", block_span = "200 mm", rail_span = "200 mm" }
screw = { C = "9.8 kN", C0 = "25.2 kN", lead = "10 mm" }
duty = { stroke = "200 mm", speed = "0.5 m/s", acceleration = "5 m/s^2", cycles = "40 /min" }
"""
HEAVIER = AXIS.replace("80 kg", "120 kg")
WITH_INPUT = AXIS.replace("] }]", '] }, { mass = "20 kg", when = "loaded" }]')
JUNK = [None, "a", "ä b", "speed", -1, 0, 7, 1e300, 10**400, float("nan"), [], {}, True]


def axis(text=AXIS):
    return parse_plant(tomllib.loads(text), Path("plant.toml")).axis("x")


def model(text=AXIS):
    return axis(text).model


def spoilt(value, junk):
    """Copies of the JSON `value`, each with one place replaced by one piece of junk."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            for replacement in (*junk, *spoilt(value[key], junk)):
                changed = copy.copy(value)
                changed[key] = replacement
                yield changed
