"""Mosquitto with the stack's own configuration. Only its listener is moved, to loopback."""

import contextlib
import os
import ssl
import subprocess

import pytest
import yaml

from axislife.broker.access import GATEWAY_USER
from axislife.broker.credentials import generate
from axislife.plant import load_plant
from axislife.stack import write_stack_files
from axislife_core.reporting.protocol import topic
from tests.node.servers import certify
from tests.support.brokers import Client
from tests.support.machine import free_port, listening, program, running, wait_until

KINDS = ("report", "health", "service", "model", "ack", "state")


@contextlib.contextmanager
def started(clone, own_settings="", wrapper=()):
    """Yields the port, and a function that logs a user in."""
    path = clone / "stack/plant.toml"
    path.write_text(path.read_text() + '\n[axis.other]\nlike = "example"\n')
    plant = load_plant(path)
    credentials = generate(plant)
    write_stack_files(plant, credentials)
    port, config, folder = free_port(), clone / "deploy/mosquitto/mosquitto.conf", clone / "stack/mosquitto"
    before, listener, after = config.read_text().partition("\nlistener 1883\n")
    assert listener
    config.write_text(f"{before}\nlistener {port} 127.0.0.1\n{after}")
    (folder / "own.conf").write_text(own_settings)

    def log_in(user, port=port, tls=None):
        return Client(port, user, credentials.passwords[user], tls)

    with running([*wrapper, program("mosquitto"), "-c", config], cwd=folder) as process:
        wait_until(lambda: listening(port) or process.poll() is not None, "Mosquitto")
        yield port, log_in


@pytest.fixture
def broker(clone):
    with started(clone) as port_and_login:
        yield port_and_login


@pytest.mark.parametrize("login", [(), ("example",), ("example", "guess"), (GATEWAY_USER, "")])
def test_a_stranger_is_turned_away(broker, login):
    with pytest.raises(ConnectionRefusedError, match="refused the login"):
        Client(broker[0], *login)


def test_each_node_is_confined_to_its_own_topics(broker):
    users = (GATEWAY_USER, "example", "other", "example.pump")
    with contextlib.ExitStack() as stack:
        clients = {user: stack.enter_context(broker[1](user)) for user in users}
        for client in clients.values():
            client.subscribe("#")
        for user, client in clients.items():
            for axis in ("example", "other"):
                for kind in KINDS:
                    client.publish(topic(axis, kind), user.encode(), qos=1)
        for client in clients.values():
            client.subscribe("#")  # its answer follows all that was sent to this client before
        heard = {
            user: {(*name.split("/")[2:], sender.decode()) for name, sender in client.received}
            for user, client in clients.items()
        }
    assert heard[GATEWAY_USER] == {
        *((axis, kind, axis) for axis in ("example", "other") for kind in ("report", "health")),
        ("example", "service", "example.pump"),
    }
    for axis in ("example", "other"):
        assert heard[axis] == {(axis, kind, GATEWAY_USER) for kind in ("model", "ack", "state")}
    assert heard["example.pump"] == {("example", "state", GATEWAY_USER)}


def test_an_added_tls_listener_has_the_same_logins(clone):
    port, folder = free_port(), clone / "stack/mosquitto"
    folder.mkdir()
    certify(folder)
    tls = ssl.create_default_context(cafile=folder / "broker-ca.pem")
    with started(clone, f"listener {port} 127.0.0.1\ncertfile broker.pem\nkeyfile broker.key\n") as (
        _,
        log_in,
    ):
        wait_until(lambda: listening(port), "the TLS listener")
        with log_in("example", port, tls) as node:
            assert node.subscribe(topic("example", "model"))
        with pytest.raises(ConnectionRefusedError, match="refused the login"):
            Client(port, tls=tls)


def test_it_runs_as_a_root_without_capabilities_as_under_rootless_docker(clone):
    if os.geteuid():
        pytest.skip("needs to run as root")
    (clone / ".env").write_text("STACK_OWNER=0:0\n")
    without_capabilities = [program("setpriv"), "--bounding-set=-all", "--inh-caps=-all"]
    with started(clone, wrapper=without_capabilities) as (_, log_in), log_in("example") as node:
        assert node.subscribe(topic("example", "model"))


def test_the_health_check_tells_a_running_broker_from_none(broker, clone):
    program("mosquitto_pub")
    service = yaml.safe_load((clone / "docker-compose.yml").read_text())["services"]["mosquitto"]
    check = service["healthcheck"]["test"][1]
    assert subprocess.run(check.replace("1883", str(broker[0])), shell=True).returncode == 0
    assert subprocess.run(check.replace("1883", str(free_port())), shell=True).returncode != 0
