"""The session against a scripted broker. test_link.py runs it against Mosquitto and NATS."""

import asyncio
import contextlib
import random
import socket

import pytest

from axislife.broker.connection import Connection
from axislife.gateway import mqtt_session
from axislife.gateway.mqtt_session import LoginRefused, MqttSession

PINGREQ, PINGRESP = b"\xc0\x00", b"\xd0\x00"


def publish(topic, payload, retained):
    body = len(topic.encode()).to_bytes(2) + topic.encode() + payload
    head, left = bytearray([0x30 | retained]), len(body)
    while left > 127:
        head.append(left & 127 | 128)
        left >>= 7
    return bytes([*head, left]) + body


def run(scene):
    """`scene` gets the session, the broker's socket, and the messages that have arrived."""

    async def play():
        (broker, ours), received = socket.socketpair(), []
        _, session = await asyncio.get_running_loop().create_connection(
            lambda: MqttSession(lambda *message: received.append(message)), sock=ours
        )
        with broker, contextlib.closing(session):
            async with asyncio.timeout(30):
                await scene(session, broker, received)

    asyncio.run(play())


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(mqtt_session, "_PING_SECONDS", 0.02)
    monkeypatch.setattr(mqtt_session, "ANSWER_SECONDS", 0.2)


@pytest.mark.parametrize("seed", range(5))
def test_however_the_stream_is_cut_messages_arrive_whole(seed):
    async def scene(session, broker, received):
        chance, sizes = random.Random(seed), (0, 1, 121, 122, 16_377, 16_378, 70_000)
        messages = [("a/é", chance.randbytes(size), size % 2 == 1) for size in sizes]
        stream = b"".join(publish(*message) + PINGRESP for message in messages)
        while stream:
            size = chance.choice([1, 1, 2, 3, 100, 5000])
            session.data_received(stream[:size])
            stream = stream[size:]
        assert received == messages

    run(scene)


def test_of_a_huge_message_only_the_start_is_kept():
    async def scene(session, broker, received):
        stream = publish("t", bytes(5_000_000), False) + publish("u", b"x", False)
        for start in range(0, len(stream), 250_000):
            session.data_received(stream[start : start + 250_000])
        assert [(topic, len(payload)) for topic, payload, _ in received] == [("t", 2**20 - 3), ("u", 1)]

    run(scene)


def test_messages_above_the_qos_asked_for_are_taken_and_answered():
    async def scene(session, broker, received):
        session.data_received(
            b"\x32\x06\x00\x01t\x00\x07x" + b"\x35\x06\x00\x01t\x00\x08y" + b"\x62\x02\x00\x08"
        )
        assert received == [("t", b"x", False), ("t", b"y", True)]
        assert broker.recv(99) == b"\x40\x02\x00\x07" + b"\x50\x02\x00\x08" + b"\x70\x02\x00\x08"

    run(scene)


@pytest.mark.parametrize(
    ("answer", "fault", "words"),
    [
        (b"\x20\x02\x00\x04", LoginRefused, "Bad user name or password"),
        (b"\x30\xff\xff\xff\xff\x01", ConnectionError, "does not speak MQTT"),
        (b"\x30\x02\x00\x09", ConnectionError, "does not speak MQTT"),
        (b"HTTP/1.1 400 Bad Request\r\n\r\n", ConnectionError, "does not speak MQTT"),
        (b"", TimeoutError, "does not answer"),
    ],
)
def test_a_failed_login_names_its_cause(impatient, answer, fault, words):
    async def scene(session, broker, received):
        broker.sendall(answer)
        with pytest.raises(fault, match=words):
            await session.log_in(Connection("127.0.0.1", 1), None)
        assert not received

    run(scene)


def test_messages_show_that_the_broker_lives_and_silence_ends_the_connection(impatient):
    async def scene(session, broker, received):
        alive = asyncio.create_task(session.keep_alive())
        for _ in range(30):
            broker.sendall(publish("t", b"x", False))
            await asyncio.sleep(0.02)
        assert not alive.done() and broker.recv(2) == PINGREQ
        with pytest.raises(TimeoutError, match="does not answer"):
            await alive

    run(scene)


def test_a_broker_that_reads_nothing_holds_the_sender_up_until_it_is_given_up(impatient):
    async def scene(session, broker, received):
        alive = asyncio.create_task(session.keep_alive())
        sending = asyncio.create_task(session.publish("t", bytes(4_000_000), False, False))
        while not alive.done():
            broker.sendall(PINGRESP)
            await asyncio.wait([alive], timeout=0.01)
        for task in (alive, sending):
            with pytest.raises(TimeoutError, match="does not answer"):
                await task

    run(scene)
