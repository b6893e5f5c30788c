"""The OPC UA source against node-opcua, which shares no code with our client's library."""

import contextlib
import json
import signal
import subprocess
import time
from pathlib import Path

import pytest

from axislife.errors import UserError
from axislife.mechanics.duty import planned_wear
from tests.node.servers import status
from tests.sources.motion import AXES, GRIPPER, HOME, STROKE, STROKE_S, Reading, node, place, plant_in
from tests.support.brokers import gateway, write_plant
from tests.support.machine import free_port, program, running

SERVER = Path(__file__).with_name("node-opcua")
X = 'axis.x = { position = "nsu=urn:example:plc;s=X", unit = "mm" }\n'
Y = 'axis.y = { position = "ns=2;s=Y", unit = "1 um" }\n'
LOGIN = 'username = "monitor"\npassword = "${PLC_PASSWORD}"\n'
FILES = 'cert = "node.pem"\nkey = "node.key"\nserver_cert = "server.der"\n'


class Plc:
    def __init__(self, folder):
        if not (SERVER / "node_modules").exists():
            pytest.skip("node-opcua is not installed: run `npm install --prefix tests/sources/node-opcua`")
        self.folder, self.port, self._stack = folder, free_port(), contextlib.ExitStack()

    def start(self, mm=HOME):
        command = [program("node"), SERVER / "server.js", self.port, self.folder, mm]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self.process = self._stack.enter_context(running(command, **pipes))
        self.until("ready")

    def stop(self):
        self.process.kill()
        self._stack.close()

    def until(self, word):
        assert word + "\n" in iter(self.process.stdout.readline, "")

    def play(self, first, last, bad=lambda seconds: False):
        """These strokes. A bad value is a zero, as from a drive that is off the bus."""
        times = [
            first * STROKE_S + ms / 1000 for ms in range(0, round((last - first) * STROKE_S * 1000) + 300, 4)
        ]
        rows = [
            [round((t - times[0]) * 1000), *([0, "BadSensorFailure"] if bad(t) else [place(t), "Good"])]
            for t in times
        ]
        print(json.dumps(rows), file=self.process.stdin, flush=True)

    def table(self, keys=X):
        return f'[source.plc]\nkind = "opcua"\nurl = "opc.tcp://127.0.0.1:{self.port}"\n{keys}'


@pytest.fixture(scope="module")
def plc(tmp_path_factory):
    server = Plc(tmp_path_factory.mktemp("plc"))
    server.start()
    yield server
    server.stop()


def test_one_process_books_both_axes_with_their_loads(plc, tmp_path):
    plant = write_plant(tmp_path, AXES + plc.table(X + Y))
    with gateway(plant), node(plant) as process:
        plc.play(0, 2)
        plc.until("played")
    assert "for x, y: the server grants 200 samples a second" in process.log.read_text().splitlines()[0]
    for axis in status(plant).values():
        assert axis["travel_km"] * 1e6 == pytest.approx(2 * STROKE, rel=1e-3) and axis["strokes"] == 2
        screw = next(part for part in axis["parts"] if part["part"] == "screw")
        assert screw["peak_load_N"] == pytest.approx(80 * 4 + 15, rel=0.2)


def test_bad_quality_a_stall_and_a_restart_cost_no_false_load_and_no_travel_twice(plc, tmp_path):
    with Reading(plant_in(tmp_path, plc.table(X + Y))) as reading:
        plc.play(0, 1, bad=lambda seconds: 0.75 < seconds < 1.05)
        plc.until("played")
        reading.says("no good value for the position of x (BadSensorFailure)")
        plc.play(1, 2)
        time.sleep(0.85)
        plc.process.send_signal(signal.SIGSTOP)
        reading.says("No data from plc")
        plc.process.send_signal(signal.SIGCONT)
        plc.until("played")
        reading.reaches(HOME)
        plc.stop()
        plc.start(HOME + STROKE)
        reading.reaches(HOME + STROKE)
        plc.play(3, 4)
        plc.until("played")
        reading.reaches(HOME)
    reading.check(4, "x")
    reading.check(4, "y")


def test_an_input_has_its_own_address(plc, tmp_path):
    plant = plant_in(tmp_path, plc.table(X.replace(" }", ', inputs.loaded = "ns=2;s=Gripper" }')), GRIPPER)
    heavy = plant_in(tmp_path, "", AXES.replace("] }]", '] }, { mass = "20 kg" }]')).axis("x")
    with Reading(plant) as reading:
        plc.play(0, 2)
        plc.until("played")
        reading.reaches(HOME)
    expected = planned_wear(heavy, heavy.table.duty).peaks["screw"]
    # The server's jitter can only raise a peak.
    assert 0.9 < reading.wear["x"].peaks["screw"] / expected < 1.3


def test_a_password_and_certificates_let_it_in_once_the_server_trusts_it(plc, monkeypatch):
    def opened(keys):
        with Reading(plant_in(plc.folder, plc.table(keys + X))) as reading:
            reading.reaches(HOME)
        return reading.source

    monkeypatch.setenv("PLC_PASSWORD", "Grüße 1")
    assert "not verified" in opened(LOGIN).warnings[0]
    guide = (SERVER.parents[2] / "docs/guides/opc-ua.md").read_text(encoding="utf-8")
    command = guide[guide.index("openssl req") :].partition("```")[0]
    program("openssl")
    subprocess.run(["sh", "-c", command], cwd=plc.folder, check=True, capture_output=True)
    with pytest.raises(UserError, match="trust `cert`"):
        opened(LOGIN + FILES)
    print("trust", file=plc.process.stdin, flush=True)
    plc.until("trusted")
    assert opened(LOGIN + FILES).warnings == []
    with pytest.raises(UserError, match="server_cert"):
        opened(LOGIN + FILES.replace("server.der", "node.pem"))
    monkeypatch.setenv("PLC_PASSWORD", "wrong-one")
    with pytest.raises(UserError, match="check `username` and `password`") as error:
        opened(LOGIN + FILES)
    assert "wrong-one" not in str(error.value)


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("ns=2;s=Z", 'BadNodeIdUnknown of "ns=2;s=Z"'),
        ("nsu=urn:other;s=X", 'no namespace "urn:other".*urn:example:plc'),
        ("ns=2;s=Program", "not a single number"),
    ],
)
def test_a_wrong_address_is_named(plc, tmp_path, address, cause):
    with pytest.raises(UserError, match=cause):
        Reading(plant_in(tmp_path, plc.table(X.replace("nsu=urn:example:plc;s=X", address))))
