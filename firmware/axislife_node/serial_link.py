"""The board's console: the link to `axislife bridge`, and the way in for mpremote.

The node says hello every few seconds. The bridge answers while it has the broker, and repeats any model
whose checksum the hello lacks. So either side may restart, or lose any frame, without a handshake.
"""

import json
import select
from binascii import crc32

from . import frames
from .backoff import Backoff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

HELLO_MS = 2_000
_UNANSWERED = 4  # hellos before the bridge counts as gone
_READ_AT_ONCE = 512
_WRITE_AT_ONCE = 512
_PIECE = 32  # one write: under 3 ms on a UART, in which an ESP32 takes no sample
_MAX_WAITING = 8_192


class Console:
    """Standard input and output, without waiting.

    Ctrl-C is read here as a byte. As an interrupt it could land in the sampling timer, which would swallow
    it, or between two updates of the totals.
    """

    def __init__(self, source: "Any", sink: "Any") -> None:
        self.interrupted = False
        self._source, self._sink = source, sink
        self._readable, self._writable = select.poll(), select.poll()
        self._readable.register(source, select.POLLIN)
        self._writable.register(sink, select.POLLOUT)

    def read(self) -> bytes:
        """What has arrived. What follows a Ctrl-C is left for the Python prompt."""
        data = bytearray()
        try:
            while not self.interrupted and len(data) < _READ_AT_ONCE and self._readable.poll(0):
                byte = self._source.read(1)
                if not byte:
                    break
                self.interrupted = byte == b"\x03"
                data.extend(byte)
        except OSError:  # nothing is attached
            pass
        return bytes(data)

    def write(self, data: bytes) -> int:
        """Writes as much as the host takes now, and returns how much."""
        done = 0
        try:
            while done < min(len(data), _WRITE_AT_ONCE) and self._writable.poll(0):
                written = self._sink.write(data[done : done + _PIECE])
                if not written:
                    break
                done += written
        except OSError:
            pass
        return done


class SerialLink:
    def __init__(self, console: Console, axes: "list[str]", clock: "Callable[[], int]") -> None:
        self.connected = False
        self._console = console
        self._axes = axes
        self._clock = clock
        self._topics: "Sequence[str]" = ()
        self._lines = frames.Lines()
        self._waiting = b""
        self._hello = Backoff(HELLO_MS, HELLO_MS)
        self._unanswered = 0
        self._session = b""
        self._models: "dict[str, int]" = {}

    @property
    def problem(self) -> "str | None":
        return None if self.connected else "no answer from `axislife bridge`"

    def start(self, node_id: str, topics: "Sequence[str]") -> None:
        self._topics = topics

    def poll(self) -> "list[tuple[str, bytes]]":
        messages = []
        for line in self._lines.feed(self._console.read()):
            frame = frames.decode(line)
            if frame is None:
                continue
            topic, payload = frame
            if topic == frames.READY:
                # A new session shows as one poll without a connection, on which the node reports afresh.
                if not self.connected:
                    self._models.clear()  # it expects the models on each connection, as from a broker
                self.connected = payload == self._session or not self.connected
                self._session, self._unanswered = payload, 0
            elif topic in self._topics:
                if topic.endswith("/model"):
                    self._models[topic] = crc32(payload)
                messages.append(frame)
        self._greet()
        self._waiting = self._waiting[self._console.write(self._waiting) :]
        return messages

    def send(self, topic: str, payload: bytes) -> bool:
        if not self.connected or len(self._waiting) > _MAX_WAITING:
            return False
        self._waiting += frames.encode(topic, payload)
        return True

    def close(self) -> None:
        self.connected = False

    def _greet(self) -> None:
        now = self._clock()
        if not self._hello.due(now):
            return
        self._hello.wait(now)
        self._unanswered += 1
        if self._unanswered > _UNANSWERED:
            self.connected = False
        if len(self._waiting) <= _MAX_WAITING:
            hello = json.dumps({"axes": self._axes, "models": self._models})
            self._waiting += frames.encode(frames.HELLO, hello.encode())
