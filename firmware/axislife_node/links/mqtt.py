"""The part of MQTT 3.1.1 that a node needs: a login, one subscription, QoS 0 both ways, and pings.

Reports carry totals and repeat until confirmed, so nothing more would be of use; a full client's code alone
takes a quarter of the heap that a node may have. Section numbers are those of the OASIS standard.
"""

from ..backoff import Backoff, since

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from .transport import Transport

DEADLINE_MS = 25000  # for the answer to the login, and between answers to pings
LARGEST = 16384  # bytes in a message; a larger one arrives as UNREADABLE
UNREADABLE = b"?"
_PING_MS = 10000
_KEEP_ALIVE_S = 40
_MOST_WAITING = 6  # packets
_READS_AT_ONCE = 8
_CONNECT, _CONNACK, _PUBLISH, _SUBSCRIBE, _SUBACK = 0x10, 0x20, 0x30, 0x82, 0x90
_PINGREQ, _PINGRESP, _DISCONNECT = 0xC0, 0xD0, 0xE0


def _text(text: str) -> bytes:
    data = text.encode()
    return len(data).to_bytes(2, "big") + data


def _packet(kind: int, body: bytes = b"") -> bytes:
    """The length goes in groups of seven bits, the lowest first (2.2.3)."""
    head, size = [kind], len(body)
    while size > 127:
        head.append(size & 127 | 128)
        size >>= 7
    return bytes(head + [size]) + body


def _extent(data: bytes) -> "tuple[int, int] | None":
    """Where the first packet's body starts and ends, once its length has arrived."""
    size = 0
    for at in range(1, min(len(data), 5)):
        size |= (data[at] & 127) << 7 * (at - 1)
        if data[at] < 128:
            return at + 1, at + 1 + size
    if len(data) >= 5:
        raise OSError("the server does not speak MQTT")
    return None


class Session:
    """One connection, which never waits. Every fault raises OSError, and ends it."""

    def __init__(
        self, transport: "Transport", id: str, login: "dict[str, Any]", topics: "Sequence[str]", now: int
    ) -> None:
        self.accepted = False
        self._transport = transport
        self._topics = topics
        self._answered = now
        self._ping = Backoff(_PING_MS)
        self._ping.wait(now)
        self._buffer = bytearray(256)
        self._arrived = b""
        self._unwanted = 0  # bytes still to come of a message that is too large
        flags, names = 0x02, _text(id)  # a clean session (3.1.2)
        for flag, key in ((0x80, "username"), (0x40, "password")):
            if login[key] is None:
                break
            flags, names = flags | flag, names + _text(login[key])
        self._waiting = [_packet(_CONNECT, _text("MQTT") + bytes([4, flags, 0, _KEEP_ALIVE_S]) + names)]

    def publish(self, topic: str, payload: bytes) -> bool:
        """False while the broker has not taken the earlier ones."""
        if len(self._waiting) >= _MOST_WAITING:
            return False
        self._waiting.append(_packet(_PUBLISH, _text(topic) + payload))
        self._write()  # now, so that it does not lie on the heap until the next turn
        return True

    def disconnect(self) -> None:
        self._waiting.append(_packet(_DISCONNECT))
        self._write()

    def poll(self, now: int) -> "list[tuple[str, bytes]]":
        """Sends what waits, and returns the topics and payloads that have arrived."""
        if self.accepted and self._ping.due(now):
            self._ping.wait(now)
            self._waiting.append(_packet(_PINGREQ))
        self._write()
        messages: "list[tuple[str, bytes]]" = []
        for _ in range(_READS_AT_ONCE):
            count = self._transport.readinto(self._buffer)
            if not count:
                break
            skipped = min(count, self._unwanted)
            self._unwanted -= skipped
            self._arrived += self._buffer[skipped:count]
            while self._take_packet(now, messages):
                pass
            if messages:
                break  # so that few load models are in memory at once
        if since(now, self._answered) > DEADLINE_MS:
            raise OSError("the broker does not answer")
        return messages

    def _write(self) -> None:
        while self._waiting:
            rest = self._waiting[0][self._transport.write(self._waiting[0]) :]
            if rest:
                self._waiting[0] = rest
                return
            self._waiting.pop(0)

    def _take_packet(self, now: int, messages: "list[tuple[str, bytes]]") -> bool:
        """False until a packet is whole, or so much of it has come as is ever kept."""
        data = self._arrived
        extent = _extent(data)
        if extent is None:
            return False
        start, end = extent
        too_large = end - start > LARGEST
        if len(data) < (len(self._buffer) if too_large else end):
            return False
        self._arrived, self._unwanted = data[end:], max(0, end - len(data))
        kind, body = data[0], data[start:end]
        if kind & 0xFE == _PUBLISH and self.accepted:  # the last bit says whether it was retained
            for topic in self._topics:
                name = _text(topic)
                if body.startswith(name):
                    messages.append((topic, UNREADABLE if too_large else body[len(name) :]))
        else:
            self._take_answer(kind, body)
            self._answered = now
        return True

    def _take_answer(self, kind: int, body: bytes) -> None:
        if kind == _CONNACK and len(body) == 2 and not self.accepted:
            if body[1]:  # 3.2.2.3
                reason = "wrong user name or password" if body[1] in (4, 5) else "code %d" % body[1]
                raise OSError("the broker refuses this node: " + reason)
            self.accepted = True
            filters = b"".join(_text(topic) + b"\0" for topic in self._topics)
            self._waiting.append(_packet(_SUBSCRIBE, b"\0\1" + filters))
        elif kind == _SUBACK and b"\x80" in body[2:]:
            raise OSError("the broker does not let this login read the axis's topics")
        elif kind not in (_SUBACK, _PINGRESP):
            raise OSError("the server does not speak MQTT")
