"""Live sources through `node run`, Mosquitto and the gateway, into `status`."""

import json
import signal
import subprocess

import pytest

from tests.recordings.controller import at, controller
from tests.recordings.moves import sampled
from tests.recordings.reading import AXIS
from tests.support.brokers import gateway, mosquitto, write_plant
from tests.support.machine import AXISLIFE, axislife, running, wait_until

MOVES = [(0.03, 0.1, 1.0), (0.0, 0.1, 1.0)]


@pytest.fixture
def plant(tmp_path):
    with mosquitto(tmp_path) as port, gateway(path := write_plant(tmp_path, AXIS, port)):
        yield path


def node(plant, *flags):
    command = [*AXISLIFE, "node", "run", plant, "--state", plant.parent / "state", *flags]
    return running(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def status(plant):
    return json.loads(axislife("status", plant, "--json").stdout)["axes"][0]


def test_a_pipe_is_booked_while_it_is_open_and_ends_as_replay_does(plant):
    flags = ["--position", "2", "--unit", "mm", "--rate", "1000"]
    rows = "".join(f"{n} {sample.position * 1000:f} \n" for n, sample in enumerate(sampled(MOVES, pause=1.0)))
    with node(plant, "--trace", "-", *flags) as process:
        process.stdin.write(rows)
        process.stdin.flush()
        wait_until(lambda: status(plant)["strokes"] == 2, "the strokes")
        said = process.communicate(timeout=60)[1]
        assert process.returncode == 0, said
    [replayed] = json.loads(axislife("replay", plant, "-", "--json", *flags, input=rows).stdout)["axes"]
    used = [part["life_used"] for part in status(plant)["parts"]]
    assert used == pytest.approx([part["life_used"] for part in replayed["parts"]], rel=1e-3)


def test_a_grbl_controller_is_booked_with_the_warning(plant):
    answers = [at(sample.position * 1000) for sample in sampled(MOVES, rate=10, pause=0.3)]
    port = plant.parent / "port"
    with controller(port, answers) as polls, node(plant, "--grbl", port, "--position", "Y") as process:
        wait_until(lambda: len(polls) > len(answers) + 2, "the moves")
        process.send_signal(signal.SIGINT)
        said = process.communicate(timeout=60)[1]
        assert process.returncode == 0, said
    assert "misses short moves" in said
    booked = status(plant)
    assert (booked["travel_km"] * 1e6, booked["strokes"]) == (pytest.approx(60, rel=1e-3), 2)
    assert any("inertia is missed" in warning for warning in booked["warnings"])
