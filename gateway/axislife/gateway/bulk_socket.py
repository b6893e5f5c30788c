"""Reads the broker's messages in bulk.

paho-mqtt takes a turn of the event loop and four system calls for each packet, which in a large plant costs more
than booking it. So messages at QoS 0, which need no answer, are taken out of the stream before paho sees it.
"""

import socket
import ssl
import time
from collections.abc import Callable
from typing import Any

Receiver = Callable[[str, bytes, bool], None]  # topic, payload, retained

_READ_BYTES = 262_144
_PUBLISH, _RETAIN = 0x30, 0x01  # in a packet's first byte; see section 3.3 of MQTT 3.1.1
# paho would give up a connection on which it hears nothing, as the answer to its ping waits behind the messages.
_PINGRESP, _PINGRESP_SECONDS = b"\xd0\x00", 1.0


class BulkSocket:
    """Stands in for paho's non-blocking socket, from a moment between two packets."""

    def __init__(self, wrapped: socket.socket, receive: Receiver) -> None:
        self._socket = wrapped
        self._receive = receive
        self._unsplit = bytearray()  # the start of a packet
        self._for_paho = bytearray()
        self._reassured = time.monotonic()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._socket, name)

    def pending(self) -> int:
        """What can be read without the socket showing it."""
        return len(self._for_paho) + (
            self._socket.pending() if isinstance(self._socket, ssl.SSLSocket) else 0
        )

    def recv(self, size: int) -> bytes:
        if not self._for_paho:
            if not (data := self._socket.recv(_READ_BYTES)):
                return b""
            self._unsplit += data
            self._split()
            if time.monotonic() - self._reassured > _PINGRESP_SECONDS:
                self._reassured = time.monotonic()
                self._for_paho += _PINGRESP
        if not self._for_paho:
            raise BlockingIOError
        taken = bytes(self._for_paho[:size])
        del self._for_paho[:size]
        return taken

    def _split(self) -> None:
        data, start = self._unsplit, 0
        while bounds := _packet_body(data, start):
            body, end = bounds
            if data[start] & ~_RETAIN == _PUBLISH and end - body >= 2:
                payload = min(body + 2 + (data[body] << 8 | data[body + 1]), end)
                topic = data[body + 2 : payload].decode(errors="replace")
                self._receive(topic, bytes(data[payload:end]), bool(data[start] & _RETAIN))
            else:
                self._for_paho += data[start:end]
            start = end
        del data[:start]


def _packet_body(data: bytearray, start: int) -> tuple[int, int] | None:
    """Where the body of the packet at `start` begins and ends, once all of it is there."""
    length = 0
    for place, byte in enumerate(data[start + 1 : start + 5]):
        length |= (byte & 0x7F) << 7 * place
        if byte < 0x80:
            body = start + place + 2
            return (body, body + length) if body + length <= len(data) else None
    if len(data) >= start + 5:
        raise ConnectionError("the broker sent a packet without a length")
    return None
