"""The far end of a node's link: a broker to freeze and kill, its certificate, and what the gateway has booked."""

import contextlib
import io
import json
import os
import signal
import subprocess

import pytest

from axislife.cli import main
from tests.support.brokers import mosquitto
from tests.support.machine import program, wait_until

TLS = (
    'cert = "broker.pem"\nkey = "broker.key"\nca = "broker-ca.pem"'  # under [mqtt], for what `certify` writes
)


@contextlib.contextmanager
def broker_process(folder, port=None):
    """Yields Mosquitto's port and process id."""
    pid_file = folder / "mosquitto.pid"
    with mosquitto(folder, port, f"allow_anonymous true\npid_file {pid_file}") as port:
        pid = int(pid_file.read_text())
        try:
            yield port, pid
        finally:
            os.kill(pid, signal.SIGKILL)  # which also ends a frozen one


def status(plant):
    """What `axislife status` gives, by axis."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert main(["status", str(plant), "--json"]) == 0
    return {entry["axis"]: entry for entry in json.loads(output.getvalue())["axes"]}


def booked(plant, millimetres):
    """The status, once the ledger holds this travel for each axis."""

    def arrived():
        axes = status(plant)
        travel = {name: entry["travel_km"] * 1e6 for name, entry in axes.items()}
        return travel == pytest.approx(millimetres, rel=0.005) and axes

    return wait_until(arrived, f"{millimetres} mm of travel")


def certify(folder, name="broker", subject="IP:127.0.0.1"):
    """Writes an authority NAME-ca.pem, and NAME.pem with NAME.key, which it has signed for `subject`."""
    new = [
        program("openssl"),
        "req",
        "-x509",
        "-newkey",
        "ec",
        "-pkeyopt",
        "ec_paramgen_curve:P-256",
        "-nodes",
    ]
    signed = f"-CA {name}-ca.pem -CAkey {name}-ca.key -addext basicConstraints=CA:FALSE"
    for file, extra in ((f"{name}-ca", ""), (name, f"{signed} -addext subjectAltName={subject}")):
        names = f"-subj /CN={file} -keyout {file}.key -out {file}.pem {extra}"
        subprocess.run(new + names.split(), cwd=folder, check=True, capture_output=True)
