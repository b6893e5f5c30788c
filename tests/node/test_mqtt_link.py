"""The boards' link, under real MicroPython against Mosquitto."""

import contextlib
import json
import os
import signal
import subprocess

import pytest

from axislife.broker.connection import Connection
from axislife.errors import UserError
from axislife.host.micropython import link_settings
from tests.node.interpreter import script
from tests.node.servers import broker_process, certify
from tests.support.brokers import Client, mosquitto
from tests.support.machine import program, wait_until


@contextlib.contextmanager
def link(port, *tls_and_login, **more):
    """Yields a function that gives linked.py an order."""
    with script("linked.py") as process:

        def order(line):
            print(line, file=process.stdin, flush=True)
            answer = process.stdout.readline()
            assert not answer.startswith("Traceback"), process.stdout.read()
            return json.loads(answer)

        settings = link_settings(Connection("127.0.0.1", port, *tls_and_login, **more))
        print(json.dumps(settings), file=process.stdin)
        yield order


def test_a_frozen_broker_is_given_up_within_the_deadline_and_taken_up_again(tmp_path):
    with broker_process(tmp_path) as (port, pid), link(port) as order:
        assert order("connect") is True
        os.kill(pid, signal.SIGSTOP)
        seconds, problem = order("lose")
        assert 10 < seconds <= 26 and "does not answer" in problem
        assert "does not answer" in order("connect 200")
        os.kill(pid, signal.SIGCONT)
        assert order("connect") is True


def test_a_send_that_meets_a_dead_broker_drops_the_link_and_raises_nothing(tmp_path):
    with contextlib.ExitStack() as broker, link(broker.enter_context(broker_process(tmp_path))[0]) as order:
        assert order("connect") is True
        broker.close()
        assert order("flood") is False


@pytest.mark.parametrize(("size", "taken"), [(9000, 9000), (40000, 1)])
def test_a_large_model_arrives_and_one_beyond_the_limit_is_marked(tmp_path, size, taken):
    with broker_process(tmp_path) as (port, _), Client(port) as client, link(port) as order:
        client.publish("axislife/v1/x/model", b"m" * size, retain=True, qos=1)
        assert order("receive") == taken


@pytest.mark.parametrize(
    ("subject", "trusted", "password", "outcome"),
    [
        ("IP:127.0.0.1", ["other", "broker"], "pass wörd", "True"),
        ("IP:127.0.0.1", ["broker"], "wrong", "wrong user name or password"),
        ("IP:127.0.0.1", ["other"], "pass wörd", "not correctly signed"),
        ("DNS:elsewhere.test", ["broker"], "pass wörd", "does not match"),
    ],
)
def test_tls_needs_the_right_authority_name_and_password(tmp_path, subject, trusted, password, outcome):
    certify(tmp_path, "broker", subject)
    certify(tmp_path, "other")
    users = [program("mosquitto_passwd"), "-b", "-c", tmp_path / "users", "x", "pass wörd"]
    subprocess.run(users, check=True, capture_output=True)
    files = f"certfile {tmp_path}/broker.pem\nkeyfile {tmp_path}/broker.key\npassword_file {tmp_path}/users"
    authorities = tmp_path / "authorities.pem"
    authorities.write_text("".join((tmp_path / f"{name}-ca.pem").read_text() for name in trusted))
    with mosquitto(tmp_path, settings=files) as port, link(port, True, authorities, "x", password) as order:
        assert outcome in str(order("connect"))


def test_a_site_has_its_own_topics_which_only_the_link_knows(tmp_path):
    root = Connection("127.0.0.1", 1, site="north").root
    with mosquitto(tmp_path) as port, Client(port) as client, link(port, site="north") as order:
        client.subscribe("#")
        client.publish(f"{root}/x/model", b"ours", retain=True, qos=1)
        assert "north" in root and order("echo") == "axislife/v1/x/model"
        wait_until(lambda: (f"{root}/x/report", b"{}") in client.received, "the report")


@pytest.mark.parametrize(("identity", "accepted"), [("node", True), ("stranger", False), (None, False)])
def test_a_broker_that_asks_for_a_certificate_gets_the_nodes(tmp_path, identity, accepted):
    for name in ("broker", "node", "stranger"):
        certify(tmp_path, name)
    files = {"certfile": "broker.pem", "keyfile": "broker.key", "cafile": "node-ca.pem"}
    settings = "allow_anonymous true\nrequire_certificate true\n"
    settings += "\n".join(f"{key} {tmp_path / name}" for key, name in files.items())
    own = {"client_cert": tmp_path / f"{identity}.pem", "client_key": tmp_path / f"{identity}.key"}
    with (
        mosquitto(tmp_path, settings=settings) as port,
        link(port, tls=True, ca=tmp_path / "broker-ca.pem", **(own if identity else {})) as order,
    ):
        assert (order("connect 2") is True) == accepted


@pytest.mark.parametrize(
    ("certificate", "key", "words"),
    [("chain.pem", "node.key", "presents only one"), ("node.pem", None, "its unencrypted key")],
)
def test_an_identity_that_micropython_cannot_present_is_refused(tmp_path, certificate, key, words):
    certify(tmp_path, "node")
    (tmp_path / "chain.pem").write_text(
        "".join((tmp_path / name).read_text() for name in ("node.pem", "node-ca.pem"))
    )
    own = {"client_cert": tmp_path / certificate, "client_key": key and tmp_path / key}
    with pytest.raises(UserError, match=words):
        link_settings(Connection("127.0.0.1", 1, tls=True, ca=tmp_path / "node-ca.pem", **own))
