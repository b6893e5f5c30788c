"""Brokers that ask each client for a certificate."""

import contextlib
import socket
import ssl
from dataclasses import replace

import pytest

from axislife.broker.connection import node_connection
from axislife.cli import main
from axislife.host.paho_link import PahoLink
from axislife_core.reporting.protocol import encode, topic
from tests.gateway.rig import AXES, record_of, serving
from tests.node.servers import TLS, certify
from tests.support.brokers import mosquitto, write_plant
from tests.support.machine import wait_until
from tests.support.reports import Counting

USERS = ("axislife.gateway", "x")
CLIENTS = 'client_cert = "{user}.pem"\nclient_key = "{user}.key"'


@pytest.fixture(params=["embedded", "mosquitto"])
def plant_path(request, tmp_path):
    """The broker trusts the certificates of USERS, and not that of y."""
    for name in ("broker", "y", *USERS):
        certify(tmp_path, name)
    authorities = tmp_path / "clients.pem"
    authorities.write_text("".join((tmp_path / f"{user}-ca.pem").read_text() for user in USERS))
    if request.param == "embedded":
        yield write_plant(tmp_path, AXES, mqtt_keys=f'{TLS}\n{CLIENTS}\nclient_ca = "clients.pem"')
        return
    settings = (
        f"certfile {tmp_path}/broker.pem\nkeyfile {tmp_path}/broker.key\ncafile {authorities}\n"
        "require_certificate true\nuse_identity_as_username true"
    )
    with mosquitto(tmp_path, settings=settings) as port:
        path = write_plant(tmp_path, AXES, port, f'ca = "broker-ca.pem"\n{CLIENTS}')
        path.write_text(path.read_text().replace("mqtt://", "mqtts://"))
        yield path


def is_let_in(connection):
    """Under TLS 1.3 a client learns of a refusal only when it reads."""
    connect = b"\x10\x0d\x00\x04MQTT\x04\x02\x00\x3c\x00\x01c"
    with (
        contextlib.suppress(ssl.SSLError, ConnectionError),
        socket.create_connection(("127.0.0.1", connection.port)) as raw,
        connection.ssl_context().wrap_socket(raw, server_hostname=connection.host) as link,
    ):
        link.sendall(connect)
        return link.recv(4) == b"\x20\x02\x00\x00"
    return False


def test_only_a_node_with_a_trusted_certificate_reports(plant_path):
    with serving(plant_path) as service:
        own = node_connection(service.plant, "x")
        assert is_let_in(own)
        assert not is_let_in(replace(own, client_cert=None))
        assert not is_let_in(node_connection(service.plant, "y"))
        with contextlib.closing(PahoLink(own)) as link:
            link.start("node1", [topic("x", "ack")])
            report = encode(Counting(service.plant.axis("x")).run(10, 5))
            wait_until(lambda: link.send(topic("x", "report"), report), "the node's connection")
            wait_until(lambda: record_of(plant_path).wear.travel == 5, "its report")


@pytest.mark.parametrize(
    ("scheme", "keys", "cause"),
    [
        ("mqtts", 'client_cert = "absent.pem"', "absent.pem is missing"),
        ("mqtts", 'client_cert = "x.pem"\nclient_key = "x-ca.key"', "a certificate and its unencrypted key"),
        ("mqtts", 'client_key = "x.key"', "client_cert: is missing"),
        ("mqtt", 'client_cert = "x.pem"\nclient_key = "x.key"', "needs TLS"),
    ],
)
def test_a_certificate_that_cannot_be_used_is_refused_at_the_start(tmp_path, capsys, scheme, keys, cause):
    certify(tmp_path, "x")
    with mosquitto(tmp_path) as port:
        path = write_plant(tmp_path, AXES, port, keys)
        path.write_text(path.read_text().replace("mqtt://", f"{scheme}://"))
        assert main(["gateway", str(path)]) == 2
    assert cause in capsys.readouterr().err
