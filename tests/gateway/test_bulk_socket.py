import contextlib
import random
import socket

import pytest

from axislife.gateway import bulk_socket
from axislife.gateway.bulk_socket import BulkSocket

PINGRESP, SUBACK = b"\xd0\x00", b"\x90\x03\x00\x01\x00"
AT_QOS_1 = b"\x32\x06\x00\x01t\x00\x07x"


def publish(topic, payload, retained):
    body = len(topic.encode()).to_bytes(2) + topic.encode() + payload
    head, left = bytearray([0x30 | retained]), len(body)
    while left > 127:
        head.append(left & 127 | 128)
        left >>= 7
    return bytes([*head, left]) + body


@pytest.fixture
def ends():
    broker, ours = socket.socketpair()
    ours.setblocking(False)
    with broker, ours:
        yield broker, ours


@pytest.mark.parametrize("seed", range(5))
def test_however_the_stream_is_cut_messages_arrive_whole_and_paho_gets_the_rest(ends, seed, monkeypatch):
    monkeypatch.setattr(bulk_socket, "_PINGRESP_SECONDS", 600)
    chance, received, rest = random.Random(seed), [], b""
    bulk = BulkSocket(ends[1], lambda *message: received.append(message))
    messages = [("a/é", chance.randbytes(size), size % 2 == 1) for size in (0, 1, 121, 122, 16_378, 70_000)]
    others = [PINGRESP, SUBACK, AT_QOS_1] * 2
    stream = b"".join(publish(*message) + other for message, other in zip(messages, others, strict=True))
    while stream:
        size = chance.choice([1, 1, 2, 3, 100, 5000])
        ends[0].sendall(stream[:size])
        stream = stream[size:]
        with contextlib.suppress(BlockingIOError):
            rest += bulk.recv(1)
            while bulk.pending():
                rest += bulk.recv(2)
    assert (received, rest) == (messages, b"".join(others))
    ends[0].shutdown(socket.SHUT_WR)
    assert bulk.recv(1) == b""


def test_paho_hears_that_the_broker_lives_while_only_messages_come(ends, monkeypatch):
    monkeypatch.setattr(bulk_socket, "_PINGRESP_SECONDS", -1)
    ends[0].sendall(publish("t", b"x", False))
    assert BulkSocket(ends[1], lambda *_: None).recv(9) == PINGRESP


def test_a_length_without_an_end_loses_the_connection(ends):
    ends[0].sendall(b"\x30\xff\xff\xff\xff\x01")
    with pytest.raises(ConnectionError):
        BulkSocket(ends[1], print).recv(1)
