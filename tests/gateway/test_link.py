"""The gateway's MQTT client against Mosquitto and NATS, with and without TLS, through a proxy that cuts packets up."""

import asyncio
import contextlib
import random
from dataclasses import replace

import pytest

from axislife.broker.connection import gateway_connection
from axislife.broker.embedded import MAX_PACKET_BYTES
from axislife.gateway import mqtt_session
from axislife.gateway.link import Link
from axislife.gateway.mqtt_session import Will
from axislife.plant import load_plant
from tests.faults.proxy import Proxy
from tests.gateway.rig import AXES
from tests.node.servers import TLS, certify
from tests.support.brokers import Client, embedded_broker, mosquitto, write_plant

WILL = Will("t/will", b"gone")


@pytest.fixture(scope="module", params=["nats", "nats-tls", "mosquitto", "mosquitto-tls"])
def broker(request, tmp_path_factory):
    """With TLS it asks for a client certificate."""
    folder, tls = tmp_path_factory.mktemp("broker"), request.param.endswith("tls")
    for name in ("broker", "client") * tls:
        certify(folder, name)
    keys = f'{TLS}\nclient_cert = "client.pem"\nclient_key = "client.key"\nclient_ca = "client-ca.pem"' * tls
    connection = gateway_connection(load_plant(path := write_plant(folder, AXES, mqtt_keys=keys)))
    settings = (
        f"certfile {folder}/broker.pem\nkeyfile {folder}/broker.key\n"
        f"cafile {folder}/client-ca.pem\nrequire_certificate true\n"
    )
    if request.param.startswith("nats"):
        server = embedded_broker(path)
    else:
        server = mosquitto(folder, connection.port, f"{settings * tls}allow_anonymous true")
    with server:
        yield connection


class Scene:
    def __init__(self, broker, proxy, other):
        self.proxy, self.other = proxy, other
        self.received, self.greetings = [], 0
        self.link = Link(replace(broker, port=proxy.port), ["t/in"], self._receive, self._greet)
        self.link.wish_for(WILL, ["t/more"])

    def _receive(self, topic, payload, retained):
        self.received.append(payload)

    async def _greet(self):
        self.greetings += 1

    async def send(self, payload):
        await asyncio.to_thread(self.other.publish, "t/in", payload)


async def until(condition):
    while not condition():
        await asyncio.sleep(0.01)


def run(broker, play):
    async def main(scene):
        scene.running = asyncio.create_task(scene.link.run())
        async with asyncio.timeout(60):
            await until(lambda: scene.greetings)
            await play(scene)

    with (
        contextlib.closing(Proxy(broker.port)) as proxy,
        Client(broker.port, tls=broker.ssl_context()) as other,
    ):
        other.publish(WILL.topic, b"", retain=True, qos=1)
        other.subscribe("t/out")
        other.subscribe(WILL.topic)
        asyncio.run(main(Scene(broker, proxy, other)))


def test_messages_of_every_length_pass_both_ways(broker):
    async def play(scene):
        sizes = [1, *range(118, 124), *range(16_374, 16_380), MAX_PACKET_BYTES - 100]
        payloads = [random.Random(size).randbytes(size) for size in sizes]
        for number, payload in enumerate(payloads):
            await scene.send(payload)
            assert await scene.link.publish("t/out", payload, confirmed=number % 2 == 0)
        await until(lambda: min(len(scene.received), len(scene.other.received)) >= len(payloads))
        assert scene.received == payloads
        assert sorted(payload for _, payload in scene.other.received) == sorted(payloads)

    run(broker, play)


def test_a_message_that_is_too_large_is_cut_off_and_the_next_arrives(broker, monkeypatch):
    monkeypatch.setattr(mqtt_session, "_LARGEST", 5000)

    async def play(scene):
        await scene.send(bytes(MAX_PACKET_BYTES - 100))
        await scene.send(b"next")
        await until(lambda: b"next" in scene.received)
        assert (scene.received, scene.greetings) == ([bytes(5000 - 2 - len("t/in")), b"next"], 1)

    run(broker, play)


@pytest.mark.parametrize("broker", ["nats", "mosquitto-tls"], indirect=True)
def test_pings_keep_an_idle_connection_and_a_silent_one_is_replaced(broker, monkeypatch):
    monkeypatch.setattr(mqtt_session, "KEEPALIVE_SECONDS", 2)
    monkeypatch.setattr(mqtt_session, "_PING_SECONDS", 0.2)
    monkeypatch.setattr(mqtt_session, "ANSWER_SECONDS", 2.0)

    async def play(scene):
        await asyncio.sleep(3.5)
        assert (scene.greetings, scene.other.received) == (1, [])
        scene.proxy.connections[0].silent = True
        await until(lambda: scene.greetings == 2 and WILL in scene.other.received)
        await scene.send(b"again")
        await until(lambda: scene.received == [b"again"])

    run(broker, play)


def test_a_dropped_connection_leaves_the_will_and_a_goodbye_does_not(broker):
    async def play(scene):
        scene.proxy.connections[0].drop()
        await until(lambda: scene.greetings == 2 and scene.other.received)
        assert scene.link.has_will and await scene.link.publish("t/out", b"back", confirmed=True)
        scene.running.cancel()
        await until(lambda: not scene.proxy.connections)
        await asyncio.sleep(0.3)
        assert scene.other.received == [WILL, ("t/out", b"back")]

    run(broker, play)
