"""A known motion, the axes that it moves, and ways to count what a source makes of it."""

import contextlib
import subprocess
import threading
import time
import tomllib

import pytest

from axislife.mechanics.duty import planned_wear
from axislife.plant import parse_plant
from axislife.replay import measure
from axislife.sources.opening import open_source
from tests.support.machine import AXISLIFE, running, wait_until

AXES = """
[axis.x]
max_speed = "1 m/s"
drag = "15 N"
masses = [{ mass = "80 kg", at = ["20 mm", "10 mm", "300 mm"] }]
guide = { C = "13.8 kN", C0 = "23.8 kN", block_span = "200 mm", rail_span = "200 mm" }
screw = { C = "9.8 kN", C0 = "25.2 kN", lead = "10 mm" }
duty = { stroke = "200 mm", speed = "0.4 m/s", acceleration = "4 m/s^2" }

[axis.y]
like = "x"
"""
GRIPPER = AXES.replace("] }]", '] }, { mass = "20 kg", when = "loaded" }]').partition("[axis.y]")[0]
HOME, STROKE = 50.0, 200.0  # mm
SPEED, ACCELERATION = 400.0, 4000.0
RAMP_S = SPEED / ACCELERATION
MOVE_S = STROKE / SPEED + RAMP_S
STROKE_S = MOVE_S + 0.6  # with the rest that comes first


def place(seconds):
    """In mm: out from HOME and back, again and again."""
    stroke, into = divmod(max(0.0, seconds), STROKE_S)
    t = max(0.0, into - (STROKE_S - MOVE_S))
    if t < MOVE_S - RAMP_S:
        gone = ACCELERATION * t * t / 2 if t < RAMP_S else SPEED * (t - RAMP_S / 2)
    else:
        gone = STROKE - ACCELERATION * (MOVE_S - t) ** 2 / 2
    return HOME + (STROKE - gone if stroke % 2 else gone)


class Shuttle:
    """The motion in real time. It stands still until `start`, and after that many strokes."""

    def __init__(self):
        self._began, self._done, self._goal = 0.0, 0, 0

    def start(self, strokes):
        self._began, self._done, self._goal = time.monotonic(), self._goal, self._goal + strokes

    def place(self, now=None):
        into = (now or time.monotonic()) - self._began
        return place(min(self._done * STROKE_S + into, self._goal * STROKE_S))

    def wait(self, strokes=None):
        """Until so many strokes after `start`, or else until a moment after the last."""
        strokes = self._goal - self._done + 0.4 if strokes is None else strokes
        time.sleep(max(0.0, self._began + strokes * STROKE_S - time.monotonic()))


def plant_in(folder, source, axes=AXES):
    return parse_plant(tomllib.loads(axes + source), folder / "plant.toml")


class Reading:
    """A running source. `wear` has each axis's totals once the block has ended."""

    def __init__(self, plant):
        self.source = open_source(plant, next(iter(plant.sources)))
        self.wear, self._lines = {}, []
        self._threads = [threading.Thread(target=self._count, args=[each]) for each in self.source.axes]

    def _count(self, samples):
        self.wear[samples.axis.name] = measure(samples.axis, samples)

    def __enter__(self):
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *_):
        self.source.close()
        for thread in self._threads:
            thread.join()

    @property
    def said(self):
        self._lines += self.source.troubles.news() + [
            line for each in self.source.axes for line in each.news()
        ]
        return "\n".join(self._lines)

    def says(self, text):
        wait_until(lambda: text in self.said, repr(text), 30)

    def reaches(self, mm):
        follower = self.source.axes[0].follower
        wait_until(lambda: follower.position == pytest.approx(mm / 1000, abs=1e-6), f"{mm} mm", 30)

    def recovers(self):
        wait_until(lambda: not self.source.troubles.lasting("x", 0), "the source to recover", 30)

    def check(self, strokes, name="x"):
        """The travel is right, and no load is above those of the true motion."""
        wear, axis = self.wear[name], next(each.axis for each in self.source.axes if each.axis.name == name)
        assert wear.travel * 1000 == pytest.approx(strokes * STROKE, rel=1e-3), wear.travel
        for part, peak in planned_wear(axis, axis.table.duty).peaks.items():
            assert wear.peaks[part] <= 1.3 * peak, (part, wear.peaks[part], peak)


@contextlib.contextmanager
def node(plant, *flags):
    """`axislife node run`, once every axis is connected. `process.log` is the path of its output."""
    log = plant.with_name("node.log")
    command = [*AXISLIFE, "node", "run", plant, "--state", plant.parent / "state", *flags]
    with log.open("w") as said, running(command, stdout=said, stderr=subprocess.STDOUT) as process:
        process.log = log
        wait_until(lambda: "Connected to" in log.read_text() or process.poll() is not None, "the node")
        assert process.poll() is None, log.read_text()
        yield process
    assert process.returncode == 0 and "Traceback" not in log.read_text(), log.read_text()
