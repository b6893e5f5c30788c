"""Through the real node, broker and gateway."""

import json
import subprocess

import pytest

from axislife.cli import main
from tests.condition.rig import MIXED, Rig, as_csv, cycles
from tests.motion.profiles import Motion, move, steady
from tests.node.servers import booked, status
from tests.support.brokers import gateway, write_plant
from tests.support.machine import AXISLIFE, axislife, running, shared, wait_until

AXIS = """
[axis.x]
masses = [{ mass = "95 kg", at = ["150 mm", "0 mm", "300 mm"] }]
guide = { C = "20 kN", C0 = "30 kN", block_span = "200 mm", rail_span = "200 mm" }
screw = { C = "10 kN", C0 = "20 kN", lead = "10 mm" }
"""
TYPED = 'sensor = { resolution = "1 um" }'
CRANFIELD = """
[alerts]
friction = { warning = "10 %", over = "3 m" }

[axis.x]
masses = [{ mass = "10 kg" }]
screw = { C = "7.6 kN", C0 = "17 kN", lead = "5 mm" }
motor = { input = "current", signed = false }
inputs.current = { scale = "0.3 Nm/A" }

[axis.healthy]
like = "x"
"""


def run_node(plant, trace, *flags, axis="x"):
    words = ["node", "run", plant, "--axis", axis, "--state", plant.parent / axis, "--trace", trace, "--fast"]
    assert main([str(word) for word in (*words, *flags)]) == 0


def test_a_real_screw_that_runs_dry_raises_friction_and_a_healthy_one_does_not(tmp_path):
    healthy, dry = (shared(f"traces/cranfield_20kgf_{name}.csv") for name in ("healthy", "dry"))
    with gateway(plant := write_plant(tmp_path, CRANFIELD)):
        for whole in (healthy, dry):
            lines = whole.read_text().splitlines(keepends=True)
            (tmp_path / "half.csv").write_text("".join(lines[: len(lines) // 2]))
            run_node(plant, tmp_path / "half.csv")
        run_node(plant, healthy, axis="healthy")
        axes = status(plant)
    kinds = {name: [alert["kind"] for alert in axis["alerts"]] for name, axis in axes.items()}
    assert kinds == {"x": ["friction"], "healthy": []}
    assert abs(axes["healthy"]["condition"]["friction_rise"]) < 0.04


def test_a_node_under_micropython_and_replay_find_the_same(tmp_path):
    trace = tmp_path / "trace.csv"
    trace.write_text(as_csv(*Rig().sample(cycles(*MIXED, seconds=5), 250, 0.008, 3)))
    motor = 'motor = { input = "drive", efficiency = 1 }\ninputs.drive = { scale = "1 Nm" }\n'
    with gateway(plant := write_plant(tmp_path, AXIS + motor)):
        run_node(plant, trace, "--micropython")
        live = status(plant)["x"]["condition"]
    (replayed,) = json.loads(axislife("replay", plant, trace, "--json").stdout)["axes"]
    assert replayed["condition"]["mass_kg"] == pytest.approx(95, rel=0.03)
    assert {key: live[key] for key in replayed["condition"]} == pytest.approx(replayed["condition"], rel=1e-3)


def rows(phases, per_count, start):
    motion = Motion(phases)
    times = [ms / 1000 for ms in range(int(motion.seconds * 1000))]
    return "".join(f"{start + t:.3f},{round(motion.state(t)[2] / per_count)}\n" for t in times)


@pytest.mark.parametrize(
    ("per_count", "line", "typed"),
    [
        (4e-6, 'sensor = { resolution = "4 um" }', False),
        (-1e-6, 'sensor = { resolution = "1 um", reverse = true }', True),
    ],
    ids=["four times too fine", "wired backwards"],
)
def test_check_finds_a_wrong_sensor_and_history_correct_puts_it_right(tmp_path, per_count, line, typed):
    # It brakes harder than it speeds up, and goes only forward, so the direction matters to the loads.
    forward = [*move(0.2, 0.5, 2)[:2], move(0.2, 0.5, 8)[2], steady(0, 2)]
    metres = Motion(forward).origins[-1]
    resting, moving = (
        "time (s),position (counts)\n" + rows([steady(0, 1)], 1, 0),
        rows(forward, per_count, 1.2),
    )
    plant, log = write_plant(tmp_path, AXIS + TYPED), tmp_path / "check.log"
    node = [*AXISLIFE, "node", "run", plant, "--state", tmp_path / "state", "--trace", "-"]
    check = [*AXISLIFE, "check", plant, "--axis", "x", "--json"]
    check += [] if typed else ["--distance", f"{metres} m", "--rest", "3 s"]
    pipes = {"stdin": subprocess.PIPE, "text": True}
    with gateway(plant), running(node, **pipes) as sensor, log.open("w") as said:
        print(resting, end="", file=sensor.stdin, flush=True)
        wait_until(lambda: status(plant)["x"]["node"]["state"] == "online", "the first report", 30)
        with running(check, stdout=subprocess.PIPE, stderr=said, **pipes) as checking:
            wait_until(lambda: "Move the axis" in log.read_text() or checking.poll(), "the prompt")
            print(moving, end="", file=sensor.stdin, flush=True)
            counted = f"position {metres / per_count / 1000:,.3f} mm"
            wait_until(lambda: counted in log.read_text() or checking.poll(), counted)
            output = checking.communicate(f"a bit\n{metres} m\n", 60)[0]
        assert checking.returncode == 1, log.read_text()
        assert json.loads(output)["verdict"]["line"] == line
        assert ("Type it again" in log.read_text()) == typed
        sensor.stdin.close()
        assert sensor.wait(60) == 0
        wrong = status(plant)["x"]
    plant.write_text(plant.read_text().replace(TYPED, line))
    assert main(["history", str(plant), "x", "correct"]) == 0
    corrected = booked(plant, {"x": metres * 1000})["x"]
    (tmp_path / "trace.csv").write_text(resting + moving)
    (true,) = json.loads(axislife("replay", plant, tmp_path / "trace.csv", "--json").stdout)["axes"]
    used = [[part["life_used"] for part in axis["parts"]] for axis in (corrected, true, wrong)]
    assert used[0] == pytest.approx(used[1], rel=0.05, abs=0)
    assert used[2] != pytest.approx(used[1], rel=0.3, abs=0)
