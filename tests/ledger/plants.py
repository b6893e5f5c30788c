"""One axis and a wall clock for the ledger's tests."""

import tomllib
from pathlib import Path

from axislife.plant import parse_plant
from tests.support.reports import deliver

START = 1_800_000_000.0
TABLE = """
[axis.x]
max_speed = "1 m/s"
masses = [{ mass = "300 kg", at = ["60 mm", "40 mm", "250 mm"] }]
guide = { C = "20 kN", C0 = "34 kN", block_span = "400 mm", rail_span = "350 mm" }
screw = { C = "9.8 kN", C0 = "25 kN", lead = "10 mm" }
duty = { stroke = "600 mm", speed = "0.5 m/s", acceleration = "4 m/s^2", cycles = "10 /min" }
"""


def table(old="", new=""):
    return parse_plant(tomllib.loads(TABLE.replace(old, new)), Path("plant.toml")).axis("x")


class Wall:
    def __init__(self, time=START):
        self.time = time

    def __call__(self):
        return self.time


def work(ledger, wall, counting, steps, seconds=60, metres=10, load=1000):
    """Lets the clock and the node run together."""
    for _ in range(steps):
        wall.time += seconds
        deliver(ledger, counting.axis, counting.run(seconds, metres, load))


def travels(ledger):
    return [point.wear.travel for point in ledger.history.between("x")]
