"""The part of MQTT 3.1.1 that the gateway needs, for one connection. Section numbers are the OASIS standard's.

paho-mqtt takes a turn of the event loop and four system calls for each packet, which a large plant has no
room for; benchmarks/gateway_libraries.py compares the two. Here one read brings hundreds of messages.
"""

import asyncio
import secrets
from collections.abc import Callable
from typing import NamedTuple, cast

from axislife.broker.connection import Connection

Receiver = Callable[[str, bytes, bool], None]  # topic, payload, retained

KEEPALIVE_SECONDS = 15
ANSWER_SECONDS = 20.0
_PING_SECONDS = 5.0
_GATHER_SECONDS = 0.005  # after a short read, so that the next one brings more
_SHORT_READ = 65_536
_LARGEST = 1 << 20  # a larger message arrives cut off here, which is still far too large for its receiver
_CONNECT, _CONNACK, _PUBLISH, _PUBACK, _PUBREC, _PUBREL, _PUBCOMP = 0x10, 0x20, 0x30, 0x40, 0x50, 0x62, 0x70
_SUBSCRIBE, _SUBACK, _PINGREQ, _PINGRESP, _DISCONNECT = 0x82, 0x90, 0xC0, 0xD0, 0xE0
_OTHER_KINDS = _CONNACK, _SUBACK, _PUBACK, _PUBREL, _PINGRESP  # than PUBLISH, that a broker may send
_RETAIN, _QOS_1, _QOS_2 = 0x01, 0x02, 0x04  # in a PUBLISH's first byte
_LOGIN = b""  # in place of a packet's number, which the answer to a login lacks
_REFUSALS = {
    1: "Unsupported protocol version",
    2: "Client identifier not valid",
    3: "Server unavailable",
    4: "Bad user name or password",
    5: "Not authorized",
}
_NOT_MQTT = "the server does not speak MQTT"


class Will(NamedTuple):
    """What the broker publishes, and retains, once it has lost the gateway."""

    topic: str
    payload: bytes


class LoginRefused(ConnectionError):
    pass


class MqttSession(asyncio.Protocol):
    """Every fault ends it, and is raised as an OSError by whatever waits."""

    _transport: asyncio.Transport

    def __init__(self, receive: Receiver) -> None:
        self._receive = receive
        self._unsplit = b""  # the start of a packet
        self._unwanted = 0  # bytes still to come of a message that is too large
        self._number = 0
        self._answers: dict[bytes, asyncio.Future[bytes]] = {}  # by the packet's number
        self._unanswered_pings = 0
        self._room = asyncio.Event()  # for more to be sent
        self._room.set()
        self._ended = asyncio.Event()
        self._fault: OSError | None = None

    async def log_in(self, broker: Connection, will: Will | None) -> None:
        flags, fields = 0x02, [b"axislife" + secrets.token_hex(7).encode()]  # a clean session (3.1.2)
        if will:
            flags, fields = flags | 0x24, [*fields, will.topic.encode(), will.payload]
        for flag, text in ((0x80, broker.username), (0x40, broker.password)):
            if text is None:
                break
            flags, fields = flags | flag, [*fields, text.encode()]
        head = _sized(b"MQTT") + bytes([4, flags, 0, KEEPALIVE_SECONDS])
        if code := (await self._ask(_LOGIN, _CONNECT, head + b"".join(map(_sized, fields))))[1]:
            raise LoginRefused(_REFUSALS.get(code, f"the login is refused with code {code}"))

    async def subscribe(self, filters: list[str]) -> bool:
        """At QoS 0. Returns whether the broker grants all."""
        number = self._next_number()
        body = number + b"".join(_sized(topic.encode()) + b"\0" for topic in filters)
        return 0x80 not in (await self._ask(number, _SUBSCRIBE, body))[2:]

    async def publish(self, topic: str, payload: bytes, retain: bool, confirmed: bool) -> None:
        kind, name = _PUBLISH | retain * _RETAIN, _sized(topic.encode())
        if confirmed:
            number = self._next_number()
            await self._ask(number, kind | _QOS_1, name + number + payload)
        else:
            self._send(kind, name + payload)
            await asyncio.sleep(0)
            await self._room.wait()
            self._raise_fault()

    async def keep_alive(self) -> None:
        """Until the connection ends. It counts pings and not time, as the gateway itself may have been held up."""
        while not self._fault:
            try:
                async with asyncio.timeout(_PING_SECONDS):
                    await self._ended.wait()
            except TimeoutError:
                if self._unanswered_pings * _PING_SECONDS >= ANSWER_SECONDS:
                    self._end(TimeoutError("the broker does not answer"))
                self._unanswered_pings += 1
                self._send(_PINGREQ)
        self._raise_fault()

    def close(self) -> None:
        """Says goodbye if the connection is sound, so that the broker drops the will."""
        self._send(_DISCONNECT)
        self._end(ConnectionError("the connection is closed"))

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)

    def connection_lost(self, error: Exception | None) -> None:
        self._end(ConnectionError(str(error or "") or "the broker has closed the connection"))

    def pause_writing(self) -> None:
        if not self._fault:
            self._room.clear()

    def resume_writing(self) -> None:
        self._room.set()

    def data_received(self, data: bytes) -> None:
        if self._room.is_set():  # a ping's answer may wait behind the messages; but a broker must also read
            self._unanswered_pings = 0
        try:
            self._split(self._unsplit + data)
        except ConnectionError as error:
            self._end(error)
        if len(data) < _SHORT_READ and not self._fault:
            self._transport.pause_reading()
            asyncio.get_running_loop().call_later(_GATHER_SECONDS, self._read_on)

    def _read_on(self) -> None:
        if not self._fault:
            self._transport.resume_reading()

    def _split(self, data: bytes) -> None:
        """Takes the whole packets, and keeps the rest."""
        start, size = self._unwanted, len(data)
        while start < size:
            kind, body, length, shift = data[start], start + 1, 0, 0
            # The length is in groups of seven bits, the lowest first (2.2.3).
            while body < size and data[body] > 127 and shift < 28:
                body, length, shift = body + 1, length | (data[body] & 127) << shift, shift + 7
            if shift == 28 or (kind & 0xF0 != _PUBLISH and kind not in _OTHER_KINDS):
                raise ConnectionError(_NOT_MQTT)
            if body == size:
                break
            body, length = body + 1, length | data[body] << shift
            end = body + (length if length < _LARGEST else _LARGEST)
            if end > size:
                break
            if kind & 0xF0 == _PUBLISH and length >= 2:
                self._take_message(kind, data, body, end)
            else:
                self._take_answer(kind, data[body:end])
            start = body + length
        self._unsplit, self._unwanted = data[start:], max(0, start - size)

    def _take_message(self, kind: int, data: bytes, body: int, end: int) -> None:
        payload = body + 2 + (data[body] << 8 | data[body + 1])
        topic = data[body + 2 : payload].decode(errors="replace")
        if kind & (_QOS_1 | _QOS_2):  # some brokers send above the QoS that was asked for
            self._send(_PUBACK if kind & _QOS_1 else _PUBREC, data[payload : payload + 2])
            payload += 2
        if payload > end:
            raise ConnectionError(_NOT_MQTT)
        self._receive(topic, data[payload:end], kind & _RETAIN == _RETAIN)

    def _take_answer(self, kind: int, body: bytes) -> None:
        if kind in (_CONNACK, _SUBACK, _PUBACK) and len(body) >= 2:
            answer = self._answers.get(_LOGIN if kind == _CONNACK else body[:2])
            if answer and not answer.done():
                answer.set_result(body)
        elif kind == _PUBREL:
            self._send(_PUBCOMP, body)
        elif kind != _PINGRESP:
            raise ConnectionError(_NOT_MQTT)

    async def _ask(self, number: bytes, kind: int, body: bytes) -> bytes:
        self._raise_fault()
        answer: asyncio.Future[bytes] = asyncio.get_running_loop().create_future()
        self._answers[number] = answer
        try:
            self._send(kind, body)
            await asyncio.wait([answer], timeout=ANSWER_SECONDS)
        finally:
            del self._answers[number]
        if not answer.done():
            self._end(TimeoutError("the broker does not answer"))
        if not answer.done() or answer.cancelled():
            self._raise_fault()
        return answer.result()

    def _send(self, kind: int, body: bytes = b"") -> None:
        head, size = [kind], len(body)
        while size > 127:
            head.append(size & 127 | 128)
            size >>= 7
        if not self._transport.is_closing():
            self._transport.write(bytes([*head, size]) + body)

    def _next_number(self) -> bytes:
        self._number = self._number % 65_535 + 1
        return self._number.to_bytes(2)

    def _end(self, fault: OSError) -> None:
        if not self._fault:
            self._fault = fault
            self._transport.abort()
            self._room.set()
            self._ended.set()
            for answer in self._answers.values():
                answer.cancel()

    def _raise_fault(self) -> None:
        if self._fault:
            raise self._fault.with_traceback(None)


def _sized(data: bytes) -> bytes:
    return len(data).to_bytes(2) + data
