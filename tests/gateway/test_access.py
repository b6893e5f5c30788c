import contextlib
import socket
import ssl
import stat
import subprocess

import pytest

from axislife.broker.connection import node_connection
from axislife.broker.credentials import http_token, load_credentials
from axislife.cli import main
from axislife.ledger import Ledger
from axislife.plant import load_plant
from axislife_core.reporting.protocol import encode, topic
from tests.gateway.rig import AXES, confirmed, port_of, record_of, serving
from tests.support.brokers import Client, mosquitto, write_plant
from tests.support.machine import free_port, program, wait_until
from tests.support.reports import Counting

CYCLE = {"v": 1, "id": "1"}


@pytest.fixture(scope="module", params=["embedded", "mosquitto"])
def guarded(request, tmp_path_factory):
    """A running gateway whose broker has the generated logins."""
    folder = tmp_path_factory.mktemp("guarded")
    port = free_port() if request.param == "mosquitto" else None
    path = write_plant(folder, AXES, port)
    assert main(["credentials", str(path), "--mosquitto", str(folder)]) == 0
    settings = f"password_file {folder / 'passwords'}\nacl_file {folder / 'acl'}"
    with mosquitto(folder, port, settings) if port else contextlib.nullcontext(), serving(path) as service:
        yield service.plant


def login(plant, user, **options):
    return Client(port_of(plant.path), user, load_credentials(plant).passwords[user], **options)


def service_log(plant, axis):
    with Ledger.read(plant.data) as ledger:
        return ledger.service.entries(axis)


def test_a_stranger_is_not_let_in(guarded):
    passwords = load_credentials(guarded).passwords
    for user, password in [(None, None), ("guest", "guest"), ("x", None), ("x", passwords["y"])]:
        with pytest.raises(ConnectionRefusedError):
            Client(port_of(guarded.path), user, password)


@pytest.mark.parametrize("user", ["y", "y.pump", "axislife.viewer"])
def test_another_login_can_neither_report_change_a_model_confirm_nor_record_service(guarded, user):
    axis = guarded.axis("x")
    forbidden = {
        "report": Counting(axis, "other").run(10, 5, closed=True),
        "model": axis.model | {"id": "other"},
        "ack": {"v": 1, "epoch": "other", "seq": 1},
        "state": {"v": 1, "axis": "other"},
        "service": CYCLE,
    }
    with login(guarded, "x") as node:
        assert all(node.subscribe(topic("x", kind)) for kind in ("model", "ack", "state"))
        for kind, message in forbidden.items():
            will = topic("x", kind), encode(message), 0, True
            with contextlib.suppress(ConnectionRefusedError), login(guarded, user, will=will) as other:
                other.paho.socket().shutdown(socket.SHUT_RDWR)  # which has the broker send the will
            with login(guarded, user) as other:
                other.publish(topic("x", kind), message)
                other.publish(topic("x", kind), message, retain=True)
                other.subscribe(topic("y", "state"))  # once answered, the broker has dealt with both
        confirmed(node, Counting(axis).run(10, closed=True))
        assert not [payload for _, payload in node.received if b'"other"' in payload]
    with login(guarded, "x") as restarted:
        restarted.subscribe(topic("x", "model"))
        assert wait_until(lambda: restarted.messages(topic("x", "model")), "the model") == [axis.model]
    assert (record_of(guarded.path).wear.travel, service_log(guarded, "x")) == (0, [])


def test_a_node_cannot_confirm_itself_change_its_model_or_read_its_neighbour(guarded):
    with login(guarded, "y") as node:
        for name in (topic("y", "model"), topic("x", "model"), topic("+", "model"), "#", "$MQTT/sub/#"):
            node.subscribe(name)
        node.subscribe(topic("y", "ack"))
        with login(guarded, "x") as neighbour, login(guarded, "axislife.gateway") as gateway:
            neighbour.subscribe(topic("x", "ack"), qos=1)
            gateway.publish(topic("x", "ack"), {"v": 1, "epoch": "other", "seq": 1}, qos=1)
            wait_until(lambda: neighbour.received, "the neighbour's ack")
        node.publish(topic("y", "model"), {"id": "other"}, retain=True)
        node.publish(topic("y", "ack"), {"v": 1, "epoch": "other", "seq": 1})
        confirmed(node, Counting(guarded.axis("y")).run(10, 5, closed=True), "y")
        assert not [name for name, payload in node.received if "/x/" in name or b'"other"' in payload]


def test_a_board_reports_for_its_second_axis_and_a_pump_records_its_cycle(guarded):
    with login(guarded, "y") as node, login(guarded, "z.pump") as pump:
        confirmed(node, Counting(guarded.axis("z")).run(10, 5, closed=True), "z")
        pump.publish(topic("z", "service"), CYCLE, qos=1)
        wait_until(lambda: service_log(guarded, "z"), "the pump's cycle")


def test_listening_beyond_loopback_needs_credentials(embedded_plant, capsys):
    embedded_plant.write_text(f'[mqtt]\nlisten = "0.0.0.0:1883"\n{AXES}')
    assert main(["gateway", str(embedded_plant)]) == 2
    assert "axislife credentials" in capsys.readouterr().err


def test_credentials_are_private_kept_and_renewed_one_by_one(embedded_plant, capsys):
    words, plant = ["credentials", str(embedded_plant)], load_plant(embedded_plant)
    assert main(words) == 0
    first = load_credentials(plant)
    assert stat.S_IMODE(embedded_plant.with_name("credentials.toml").stat().st_mode) == 0o600
    embedded_plant.write_text(embedded_plant.read_text() + '[axis.new]\nlike = "x"\n')
    assert main([*words, "--renew", "x"]) == 0
    second = load_credentials(plant)
    renewed = {user for user, password in second.passwords.items() if first.passwords.get(user) != password}
    assert (renewed, http_token(plant)) == ({"x", "new", "new.pump"}, first.token)
    assert node_connection(plant, "x").password == second.passwords["x"]
    assert main([*words, "--renew", "nobody"]) == 2
    said = "".join(capsys.readouterr())
    assert not [secret for secret in (first.token, *second.passwords.values()) if secret in said]


def test_a_refused_login_is_logged_without_its_password(tmp_path, caplog):
    with mosquitto(tmp_path, settings="allow_anonymous false") as port:
        path = tmp_path / "plant.toml"
        path.write_text(f'[mqtt]\nurl = "mqtt://me:s3cret@127.0.0.1:{port}"\n{AXES}')
        with serving(path, ready=False):
            wait_until(lambda: "Not authorized" in caplog.text, "the complaint")
    assert "s3cret" not in caplog.text


def certificate(folder, name, host="IP:127.0.0.1"):
    command = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    files = ["-keyout", f"{name}.key", "-out", f"{name}.pem", "-addext", f"subjectAltName={host}"]
    subprocess.run(
        [program("openssl"), *command.split(), *files], cwd=folder, check=True, capture_output=True
    )


def test_the_embedded_broker_speaks_tls_that_a_node_verifies(tmp_path):
    certificate(tmp_path, "own")
    path = write_plant(tmp_path, AXES, mqtt_keys='cert = "own.pem"\nkey = "own.key"')
    with serving(path) as service:
        with Client(port_of(path), tls=node_connection(service.plant, "x").ssl_context()) as node:
            confirmed(node, Counting(service.plant.axis("x")).run(10, 5, closed=True))
        with pytest.raises(ssl.SSLCertVerificationError):
            Client(port_of(path), tls=ssl.create_default_context())


@pytest.mark.parametrize(
    ("host", "trusted", "verified"),
    [("IP:127.0.0.1", "own", True), ("IP:127.0.0.1", "other", False), ("DNS:elsewhere.test", "own", False)],
)
def test_the_gateway_verifies_an_outside_broker(tmp_path, caplog, host, trusted, verified):
    certificate(tmp_path, "own", host)
    certificate(tmp_path, "other")
    settings = f"allow_anonymous true\ncertfile {tmp_path / 'own.pem'}\nkeyfile {tmp_path / 'own.key'}"
    with mosquitto(tmp_path, settings=settings) as port:
        path = tmp_path / "plant.toml"
        path.write_text(f'[mqtt]\nurl = "mqtts://127.0.0.1:{port}"\nca = "{trusted}.pem"\n{AXES}')
        with serving(path, ready=False) as service:
            wait_until(
                lambda: service.ready.is_set() or "CERTIFICATE_VERIFY_FAILED" in caplog.text, "the handshake"
            )
            assert service.ready.is_set() == verified
