"""The Klipper source, fed with what the real host program sent for our G-code. benchmarks/klipper.py records that."""

import json
import re
from itertools import pairwise

import pytest

from axislife.errors import UserError
from axislife.mechanics.predict import predict
from axislife.mechanics.summary import steady_summary
from axislife.plant import load_plant
from axislife.sources import klipper
from tests.node.servers import booked, status
from tests.sources.motion import Reading, node, plant_in
from tests.sources.printer import AXES, FOLDER, Printer, commanded, recorded
from tests.support.brokers import gateway, write_plant
from tests.support.machine import program

HOMING_MM = 1.5 * 250  # Klipper sets out for so far, and with no board no switch stops it


def lives(summary):
    return {part["part"]: part["life_km"] for part in summary["parts"]}


@pytest.mark.parametrize("flags", [[], ["--micropython"]], ids=["cpython", "micropython"])
def test_a_corexy_job_gives_the_lives_of_its_commanded_moves(tmp_path, flags):
    if flags:
        program("micropython")
    plant, messages = write_plant(tmp_path, AXES), recorded("part")
    exact = {axis: commanded(table, messages) for axis, table in load_plant(plant).axes.items()}
    with Printer(tmp_path).serving() as printer, gateway(plant), node(plant, *flags) as process:
        printer.send(messages)
        booked(plant, {axis: wear.travel * 1000 for axis, wear in exact.items()})
    assert "exact speed and acceleration" in process.log.read_text().splitlines()[0]
    assert printer.methods == {"info", "objects/query", "motion_report/dump_trapq"}
    result = status(plant)
    for name, axis in load_plant(plant).axes.items():
        expected = steady_summary(axis, exact[name], None)
        used = [[part["life_used"] for part in each["parts"]] for each in (result[name], expected)]
        assert used[0] == pytest.approx(used[1], rel=0.01, abs=0) and min(used[0]) > 0
    stops = [0.0, *map(float, re.findall(r"G1 X([\d.]+)", (FOLDER / "part.gcode").read_text()))]
    written = sum(abs(b - a) for a, b in pairwise(stops)) + 2 * HOMING_MM
    assert result["x"]["travel_km"] * 1e6 == pytest.approx(written, rel=1e-3)


def test_a_diagonal_wears_an_axis_as_predict_says_of_its_share(tmp_path):
    plant = plant_in(tmp_path, "", AXES)
    with Printer(tmp_path).serving() as printer, Reading(plant) as reading:
        printer.send(recorded("diagonal"))
        reading.reaches(20)
    axis, wear = plant.axis("x"), reading.wear["x"]
    assert (wear.travel, wear.counters["strokes"], wear.counters["jumps"]) == (pytest.approx(0.72), 6, 0)
    assert lives(steady_summary(axis, wear, None)) == pytest.approx(lives(predict(axis)), rel=0.01)


def test_a_stall_and_a_restart_cost_no_false_load_and_no_travel_twice(tmp_path, monkeypatch):
    monkeypatch.setattr(klipper, "PATIENCE_S", 2.0)
    plant, job = plant_in(tmp_path, "", AXES), recorded("diagonal")
    marker = json.dumps({"params": {"data": [[99, 0, 0, 0, [77, 0, 0], [0, 0, 0]]]}}).encode()
    with Printer(tmp_path).serving() as printer, Reading(plant) as reading:
        printer.send(job)
        reading.reaches(20)
        printer.stalled = True
        reading.says("stopped answering")
        printer.subscribed.clear()
        printer.stalled = False
        printer.send([*job, marker])  # the same moves again
        reading.reaches(77)
        printer.print_time = 0.0
        printer.hang_up()
        printer.send(job)  # the same job, after a restart
        reading.reaches(20)
    once = commanded(plant.axis("x"), job)
    assert reading.wear["x"].travel == pytest.approx(2 * once.travel, rel=1e-3)
    assert reading.wear["x"].peaks["A1"] == pytest.approx(once.peaks["A1"], rel=0.01)


def test_kinematics_whose_rails_are_not_x_y_and_z_are_warned_of(tmp_path):
    with Printer(tmp_path, "delta").serving(), Reading(plant_in(tmp_path, "", AXES)) as reading:
        assert '"delta"' in reading.source.warnings[0]


def test_a_printer_that_is_off_or_not_ready_is_named(tmp_path):
    plant = plant_in(tmp_path, "", AXES)
    with pytest.raises(UserError, match=r"klippy\.sock\): No such file"):
        Reading(plant)
    with Printer(tmp_path).serving() as printer, pytest.raises(UserError, match="not ready"):
        printer.ready = False
        Reading(plant)
