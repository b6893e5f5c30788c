"""A gateway that dies, hangs or cannot book is noticed by someone else."""

import contextlib
import os
import resource
import socket
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from axislife.cli import main
from axislife.gateway import alarms, daemon, heartbeat, intake, presence
from axislife.ledger import Damaged, LedgerError
from axislife.plant import load_plant
from axislife_core.reporting.protocol import topic
from tests.faults.processes import states as process_states
from tests.gateway.rig import AXES, acks, confirmed, port_of, serving, warnings
from tests.support.brokers import Client, embedded_broker, gateway, mosquitto, write_plant
from tests.support.machine import free_port, wait_until
from tests.support.reports import Counting
from tests.support.webhook import webhook

STATUS = "axislife/v1/gateway/status"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs systemd's socket or prlimit")


def states(client):
    return [message["state"] for message in client.messages(STATUS)]


def test_the_broker_tells_of_a_killed_gateway(plant_path):
    with gateway(plant_path) as process, Client(port_of(plant_path)) as viewer:
        viewer.subscribe(STATUS)
        wait_until(lambda: states(viewer) == ["online"], "the status")
        process.kill()
        if load_plant(plant_path).mqtt.url:
            wait_until(lambda: states(viewer) == ["online", "offline"], "the will")
        else:  # the embedded broker has only a moment for it, and then goes too
            wait_until(lambda: not viewer.paho.socket(), "the broker's end")


def test_a_stopped_gateway_is_offline_and_an_older_will_does_not_make_a_running_one_so(mosquitto_plant):
    with Client(port_of(mosquitto_plant)) as viewer:
        viewer.subscribe(STATUS)
        with serving(mosquitto_plant):
            wait_until(lambda: states(viewer) == ["online"], "the status")
            viewer.publish(STATUS, {"v": 1, "state": "offline", "gateway": "earlier"}, retain=True)
            wait_until(lambda: states(viewer) == ["online", "offline", "online"], "the correction")
    with Client(port_of(mosquitto_plant)) as late:
        late.subscribe(STATUS)
        assert wait_until(lambda: states(late), "the retained status") == ["offline"]


def test_access_rules_of_the_first_release_still_serve_and_are_said_to_be_short(tmp_path, monkeypatch):
    monkeypatch.setattr(presence, "ANSWER_SECONDS", 0.1)
    path = write_plant(tmp_path, AXES, port := free_port())
    assert main(["credentials", str(path), "--mosquitto", str(tmp_path)]) == 0
    acl = tmp_path / "acl"
    acl.write_text("".join(line for line in acl.read_text().splitlines(True) if "/gateway/" not in line))
    settings = f"password_file {tmp_path / 'passwords'}\nacl_file {acl}"
    with mosquitto(tmp_path, port, settings), serving(path) as service:
        wait_until(lambda: "--mosquitto" in warnings(service), "the warning")
        assert service.health()["connected"]


@on_linux
def test_systemd_hears_of_the_start_and_the_end_and_its_watchdog_is_fed(mosquitto_plant):
    name = f"axislife-test-{os.getpid()}"
    environment = os.environ | {"NOTIFY_SOCKET": f"@{name}", "WATCHDOG_USEC": "400000"}
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(f"\0{name}")
        manager.settimeout(60)
        heard = iter(lambda: manager.recv(100), b"STOPPING=1")
        with gateway(mosquitto_plant, env=environment) as process:
            assert [next(heard) for _ in range(4)] == [b"READY=1", *[b"WATCHDOG=1"] * 3]
            process.terminate()
            assert set(heard) <= {b"WATCHDOG=1"}


class _Monitor(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        self.send_response(self.server.status)
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def monitor():
    with ThreadingHTTPServer(("127.0.0.1", 0), _Monitor) as server:
        server.paths, server.status = [], 200
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


def test_the_heartbeat_beats_only_while_reports_can_arrive(tmp_path, monitor, monkeypatch, caplog):
    monkeypatch.setattr(heartbeat, "HEARTBEAT_SECONDS", 0.01)
    path = write_plant(tmp_path, AXES, port := free_port())
    url = f"http://127.0.0.1:{monitor.server_port}/ping/s3cret?ok=1"
    path.write_text(path.read_text().replace("[gateway]", f'[gateway]\nheartbeat = "{url}"'))
    with serving(path, ready=False) as service:
        wait_until(lambda: "No connection" in caplog.text, "the first attempt")
        assert not monitor.paths
        with mosquitto(tmp_path, port):
            wait_until(lambda: monitor.paths[:2] == ["/ping/s3cret?ok=1"] * 2, "two beats")
            monitor.status = 404
            wait_until(lambda: "heartbeat URL answers with status 404" in warnings(service), "the warning")
    assert "s3cret" not in caplog.text


@pytest.mark.parametrize("url", ["file:///s3cret", "127.0.0.1/s3cret", "http://me:s3cret@127.0.0.1/", ""])
def test_a_heartbeat_that_is_no_web_address_is_refused_without_being_shown(tmp_path, capsys, url):
    (path := tmp_path / "plant.toml").write_text(f'[gateway]\nheartbeat = "{url}"\n{AXES}')
    assert main(["gateway", str(path)]) == 2
    said = capsys.readouterr().err
    assert "gateway.heartbeat: needs the form" in said and "s3cret" not in said


@contextlib.contextmanager
def notifying(plant_path):
    with webhook() as hook:
        plant_path.write_text(plant_path.read_text() + f'\n[alerts]\nnotify = ["{hook.url}"]\n')
        yield hook


def titles(hook):
    return [message["title"] for message in hook.messages if "the gateway" in message["title"]]


@on_linux
def test_a_full_disk_is_notified_past_the_ledger_and_so_is_its_end(mosquitto_plant):
    counting = Counting(load_plant(mosquitto_plant).axis("x"))
    with notifying(mosquitto_plant) as hook, gateway(mosquitto_plant) as process:
        with Client(port_of(mosquitto_plant)) as node:
            node.subscribe(STATUS)
            confirmed(node, counting.run(10, 5, closed=True))
            unlimited = resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (4096, resource.RLIM_INFINITY))
            node.publish(topic("x", "report"), report := counting.next_epoch().run(10, 2, closed=True))
            wait_until(lambda: titles(hook) and states(node)[-1] == "fault", "the notification")
            resource.prlimit(process.pid, resource.RLIMIT_FSIZE, unlimited)
            wait_until(lambda: acks(node, report) and len(titles(hook)) > 1, "the second one")
        assert titles(hook) == [
            f"{word}: the gateway cannot write its ledger" for word in ("Critical", "Cleared")
        ]
        assert any("ledger.sqlite" in message["message"] for message in hook.messages)


def failing_with(error, monkeypatch):
    def book(*_):
        raise error

    monkeypatch.setattr(intake, "book", book)


def test_a_destination_that_is_down_hears_of_the_fault_later(mosquitto_plant, monkeypatch):
    monkeypatch.setattr(daemon, "UNWRITABLE_SECONDS", 0)
    monkeypatch.setattr(alarms, "RETRY_SECONDS", 0)
    failing_with(LedgerError("cannot use the ledger"), monkeypatch)
    with notifying(mosquitto_plant) as hook, serving(mosquitto_plant) as service:
        hook.up = False
        with Client(port_of(mosquitto_plant)) as node:
            node.publish(topic("x", "report"), Counting(service.plant.axis("x")).run(10, 5))
        wait_until(lambda: hook.attempts > 1, "two attempts")
        hook.up = True
        assert wait_until(lambda: titles(hook), "it") == ["Critical: the gateway cannot write its ledger"]


def test_a_damaged_ledger_ends_the_gateway_with_a_notification(mosquitto_plant, monkeypatch):
    failing_with(Damaged(mosquitto_plant, "a test"), monkeypatch)
    with notifying(mosquitto_plant) as hook, pytest.raises(Damaged), serving(mosquitto_plant) as service:  # noqa: SIM117
        with Client(port_of(mosquitto_plant)) as node:
            node.publish(topic("x", "report"), Counting(service.plant.axis("x")).run(10, 5))
            wait_until(lambda: titles(hook), "the notification")
    assert titles(hook) == ["Critical: the gateway has stopped"]
    assert "axislife restore" in hook.messages[-1]["message"]


@on_linux
def test_a_gateway_that_is_killed_as_it_starts_its_broker_leaves_none_behind(embedded_plant):
    script = """
import os, subprocess, sys
from axislife.broker.embedded import EmbeddedBroker
from axislife.plant import load_plant

class Fatal(subprocess.Popen):
    def __init__(self, command, **options):
        super().__init__(command, **options)
        if "nats-server" in command[0]:
            print(self.pid, flush=True)
            os.kill(os.getpid(), 9)

subprocess.Popen = Fatal
EmbeddedBroker(load_plant(sys.argv[1])).start()
"""
    broker = int(subprocess.run([sys.executable, "-c", script, embedded_plant], capture_output=True).stdout)
    try:
        wait_until(lambda: process_states(broker) <= {"Z"}, "the broker's end")
    except AssertionError:
        os.kill(broker, 9)
        raise


@on_linux
def test_a_broker_that_is_killed_as_it_starts_is_started_again(embedded_plant, monkeypatch):
    brokers = []

    class Unlucky(subprocess.Popen):
        def __init__(self, command, **options):
            super().__init__(command, **options)
            if "nats-server" in command[0]:
                brokers.append(self)
                brokers[0].kill()

    monkeypatch.setattr(subprocess, "Popen", Unlucky)
    with embedded_broker(embedded_plant) as port, Client(port):
        assert [broker.poll() for broker in brokers] == [-9, None]
