"""What a broker sends to the gateway's MQTT session. It is read whole and in pieces, and by a plain reader."""

import asyncio
import contextlib
import io
import itertools
import random
import zlib
from unittest import mock

from axislife.broker.connection import Connection
from axislife.gateway import mqtt_session
from axislife.gateway.mqtt_session import MqttSession

LARGEST = 4000  # in place of the session's, so that inputs can pass it


def packet(kind, body):
    head, left = [kind], len(body)
    while left > 127:
        head.append(left & 127 | 128)
        left >>= 7
    return bytes([*head, left]) + body


_WELCOME = packet(0x20, b"\0\0") + packet(0x90, b"\0\1\0\0")
_PACKETS = [
    packet(0x30, b"\0\3a/b{}"),
    packet(0x31, b"\0\4a/\xc3\xa9"),
    packet(0x32, b"\0\1t\0\7" + b"x" * 130),
    packet(0x34, b"\0\1t\0\x08y") + packet(0x62, b"\0\x08"),
    packet(0x30, b"\0\1t" + b"z" * 2 * LARGEST),
    packet(0x40, b"\0\2"),
    packet(0xD0, b""),
]
SEEDS = [
    *(_WELCOME + each + _PACKETS[0] for each in _PACKETS),
    _WELCOME + b"".join(_PACKETS),
    packet(0x20, b"\0\5"),
    packet(0x20, b"\0\0") + packet(0x90, b"\0\1\x80"),
]


def mutate(data, chance):
    at, how = chance.randint(0, len(data)), chance.random()
    if how < 0.3:
        return data + chance.choice(_PACKETS)
    if how < 0.6:
        topic = chance.choice([b"", b"t", b"\xff/\0", b"a/" * 150])
        size = chance.choice([0, 1, 2, 120, 124, 125, LARGEST - 4, LARGEST - 3, LARGEST - 2])
        body = (len(topic).to_bytes(2) + topic + chance.randbytes(size))[: chance.choice([1, 3, *[9999] * 6])]
        return data + packet(chance.choice([chance.randrange(256), *range(0x30, 0x3E)]), body)
    return data[:at] + chance.randbytes(chance.randint(0, 2)) + data[at + chance.randint(0, 2) :]


class Wire(asyncio.Transport):
    def __init__(self):
        self.written, self.closed = [], False

    def write(self, data):
        self.written.append(data)

    def is_closing(self):
        return self.closed

    def abort(self):
        self.closed = True

    def pause_reading(self):
        pass

    def resume_reading(self):
        pass


def check(data, folder):
    chance, cuts = random.Random(zlib.crc32(data)), [0]
    while cuts[-1] < len(data):
        cuts.append(cuts[-1] + chance.choice([1, 1, 2, 5, 40, 3000]))
    pieces = [data[start:end] for start, end in itertools.pairwise(cuts)]
    with mock.patch.object(mqtt_session, "_LARGEST", LARGEST):
        whole, in_pieces = asyncio.run(_read([data])), asyncio.run(_read(pieces))
    assert whole == in_pieces, "it matters where the stream is cut"
    messages, broken = whole
    expected = list(_plainly(io.BytesIO(data)))
    assert messages == (expected[: len(messages)] if broken else expected)


async def _read(pieces):
    """The messages, and whether the session gave the connection up."""
    messages, wire = [], Wire()
    session = MqttSession(lambda *message: messages.append(message))
    session.connection_made(wire)
    talking = asyncio.create_task(_talk(session))
    for piece in pieces:
        await asyncio.sleep(0)
        if not wire.closed:
            session.data_received(piece)
            assert wire.closed or len(session._unsplit) <= LARGEST + 5, "memory without a bound"
    broken = wire.closed
    session.connection_lost(None)
    await talking
    return messages, broken


async def _talk(session):
    with contextlib.suppress(OSError):
        await session.log_in(Connection("127.0.0.1", 1), None)
        await session.subscribe(["#"])
        await session.publish("t", b"x", False, True)


def _plainly(stream):
    """The messages of a sound stream, by sections 2.2 and 3.3 of the standard."""
    while head := stream.read(1):
        length = 0
        for shift in itertools.count(0, 7):
            if not (digit := stream.read(1)) or shift > 21:
                return
            length += digit[0] % 128 << shift
            if digit[0] < 128:
                break
        body = stream.read(length)[:LARGEST]
        if head[0] >> 4 == 3 and len(body) == min(length, LARGEST):
            end = 2 + int.from_bytes(body[:2])
            yield body[2:end].decode(errors="replace"), body[end + 2 * bool(head[0] & 6) :], head[0] % 2 == 1
