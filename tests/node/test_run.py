"""`axislife node run` as a user starts it, with a real broker and the real gateway."""

import contextlib
import json
import math
import os
import signal
import subprocess
import threading

import pytest

from axislife.broker.connection import node_connection
from axislife.cli import main
from axislife.host.run import run_node
from axislife.plant import load_plant
from axislife_core.reporting.protocol import topic
from tests.node.plants import AXIS, HEAVIER
from tests.node.servers import TLS, booked, broker_process, certify, status
from tests.support.brokers import Client, gateway, mosquitto, write_plant
from tests.support.machine import AXISLIFE, axislife, free_port, program, running, shared, wait_until

BOTH = pytest.mark.parametrize("flags", [[], ["--micropython"]], ids=["cpython", "micropython"])
HEADING = "time (s),position (mm)\n"


def cycle(number):
    """Rows for one second: 20 mm out and back, and a rest."""
    places = [10 - 10 * math.cos(min(ms, 800) / 400 * math.pi) for ms in range(1000)]
    return "".join(f"{number + ms / 1000:.3f},{place:.3f}\n" for ms, place in enumerate(places))


@pytest.fixture
def trace(tmp_path):
    (tmp_path / "trace.csv").write_text(HEADING + cycle(0))
    return tmp_path / "trace.csv"


def words(plant, *flags):
    if "--micropython" in flags:
        program("micropython")
    return [str(word) for word in ("node", "run", plant, "--state", plant.parent / "state", *flags)]


@contextlib.contextmanager
def node(plant, *flags):
    """Yields the process. `process.says(text)` waits for a message, and `process.feed(text)` writes to it."""
    log = plant.with_name("node.log")
    command = AXISLIFE + words(plant, *flags)
    with log.open("w") as said, running(command, stdin=subprocess.PIPE, stderr=said, text=True) as process:
        process.says = lambda text: wait_until(lambda: text in log.read_text(), repr(text))
        process.feed = lambda text: print(text, end="", file=process.stdin, flush=True)
        yield process
    assert "Traceback" not in log.read_text()


def test_a_real_recording_through_micropython_mosquitto_and_the_gateway_gives_what_replay_gives(tmp_path):
    recording = shared("traces/linmot_500hz_long_strokes.csv")
    with mosquitto(tmp_path) as port, gateway(plant := write_plant(tmp_path, AXIS, port)):
        assert main(words(plant, "--trace", recording, "--fast", "--micropython")) == 0
        result = status(plant)["x"]
    (replayed,) = json.loads(axislife("replay", plant, recording, "--json").stdout)["axes"]
    assert (round(result["travel_km"] * 1e6), result["strokes"]) == (648, 8)
    used = [[part["life_used"] for part in axis["parts"]] for axis in (result, replayed)]
    assert used[0] == pytest.approx(used[1], rel=1e-3, abs=0) and min(used[0]) > 0


@BOTH
def test_what_moves_while_the_broker_is_frozen_and_then_killed_arrives_later(tmp_path, flags):
    plant = write_plant(tmp_path, AXIS, port := free_port())
    with contextlib.ExitStack() as stack:
        with broker_process(tmp_path, port) as (_, pid):
            stack.enter_context(gateway(plant))
            process = stack.enter_context(node(plant, "--trace", "-", *flags))
            process.feed(HEADING + cycle(0) + cycle(1))
            booked(plant, {"x": 80})
            os.kill(pid, signal.SIGSTOP)
            process.feed("".join(map(cycle, range(2, 22))))
        process.feed(cycle(22))
        process.stdin.close()
        process.says("Waiting for the broker")
        with broker_process(tmp_path, port):
            assert process.wait(60) == 0
    assert booked(plant, {"x": 23 * 40})["x"]["strokes"] == 46


def test_both_interpreters_log_in_over_tls_at_the_embedded_broker(tmp_path, trace):
    certify(tmp_path)
    plant = write_plant(tmp_path, AXIS, None, TLS)
    assert main(["credentials", str(plant)]) == 0
    with gateway(plant):
        for flags in ([], ["--micropython"]):
            assert main(words(plant, "--trace", trace, "--fast", *flags)) == 0
    booked(plant, {"x": 80})


@BOTH
def test_it_says_when_the_gateway_sets_its_travel_aside(tmp_path, trace, capfd, flags):
    trace.write_text(HEADING + "".join(map(cycle, range(5))))
    too_slow = AXIS.partition("duty")[0].replace('"2 m/s"', '"2 mm/s"')
    with gateway(plant := write_plant(tmp_path, too_slow)):
        assert main(words(plant, "--trace", trace, "--fast", *flags)) == 0
    assert "has set travel aside" in capfd.readouterr().err


def test_without_a_gateway_it_waits_holds_its_folder_and_keeps_its_travel(
    tmp_path, trace, capsys, monkeypatch
):
    monkeypatch.setattr("axislife.host.state_folder._PATIENCE_S", 0)
    with mosquitto(tmp_path) as port:
        plant = write_plant(tmp_path, AXIS, port)
        with node(plant, "--trace", trace, "--fast", "--micropython") as process:
            process.says("Connected")
            assert main(words(plant, "--trace", trace)) == 2
            assert "another node is running" in capsys.readouterr().err
            process.says("Waiting for the gateway")
            process.terminate()
            assert process.wait(60) == 128 + signal.SIGTERM
        with gateway(plant):
            assert main(words(plant, "--trace", trace, "--fast")) == 0
    booked(plant, {"x": 80})


def test_nodes_in_threads_simulate_their_duty_under_the_gateways_model_until_stopped(tmp_path):
    stop, outcomes = threading.Event(), []
    with mosquitto(tmp_path) as port, Client(port) as client:
        stale = load_plant(write_plant(tmp_path, AXIS + '[axis.y]\nlike = "x"', port))
        plant = write_plant(tmp_path, HEAVIER + '[axis.y]\nlike = "x"', port)
        client.subscribe(topic("+", "report"))

        def run(name):
            broker = node_connection(stale, name)
            outcomes.append(run_node(stale.axes[name], broker, tmp_path / name, stop=stop, speed=20))

        threads = [threading.Thread(target=run, args=[name]) for name in "xy"]
        with gateway(plant):
            try:
                for thread in threads:
                    thread.start()
                wait_until(lambda: all(axis["strokes"] > 20 for axis in status(plant).values()), "strokes")
            finally:
                stop.set()
                for thread in threads:
                    thread.join()
        assert outcomes == [False, False]
        assert client.messages(topic("y", "report"))[-1]["model"] == load_plant(plant).axes["y"].model["id"]


@pytest.mark.parametrize(
    ("state", "message"), [(b"axislife 1 0\n{}", "is damaged"), (b"axislife 2 0\n", "newer axislife")]
)
def test_a_state_that_cannot_be_used_is_refused_and_left_as_it_is(tmp_path, trace, capsys, state, message):
    (tmp_path / "state").mkdir()
    (tmp_path / "state/x.state").write_bytes(state)
    assert main(words(write_plant(tmp_path, AXIS), "--trace", trace)) == 2
    assert message in capsys.readouterr().err
    assert (tmp_path / "state/x.state").read_bytes() == state


def test_mistakes_are_named_before_anything_is_counted(tmp_path, trace, capsys):
    plant = write_plant(tmp_path, AXIS.partition("duty")[0])
    for flags, message in [
        ([], "no duty to simulate"),
        (["--axis", "y"], 'has no axis "y"'),
        (["--rate", "100"], "add --trace"),
        (["--trace", tmp_path / "missing.csv"], "cannot read"),
        (["--trace", trace, "--state", trace], "needs a folder"),
    ]:
        assert main(words(plant, *flags)) == 2
        assert message in capsys.readouterr().err
    assert not (tmp_path / "state").exists()
