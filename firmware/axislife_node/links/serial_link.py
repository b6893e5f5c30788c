"""The link to `axislife bridge`, over the board's console.

The node says hello every few seconds. The bridge answers while it has the broker, and repeats any model
whose checksum the hello lacks. So either side may restart, or lose any frame, without a handshake.
"""

import json
from binascii import crc32

from ..backoff import Backoff
from . import frames

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from .console import Console

HELLO_MS = 2_000
_UNANSWERED = 4  # hellos before the bridge counts as gone
_MAX_WAITING = 4_096


class SerialLink:
    def __init__(self, console: "Console", axes: "list[str]", clock: "Callable[[], int]") -> None:
        self.connected = False
        self._console = console
        self._axes = axes
        self._clock = clock
        self._topics: "Sequence[str]" = ()
        self._lines = frames.Lines()
        self._waiting: "list[bytes]" = []  # apart, since a small heap may have no room for them in one piece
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
        self._write()
        return messages

    def send(self, topic: str, payload: bytes) -> bool:
        if not self.connected or self._full():
            return False
        self._waiting.append(frames.encode(topic, payload))
        return True

    def close(self) -> None:
        self.connected = False

    def _full(self) -> bool:
        return sum(map(len, self._waiting)) > _MAX_WAITING

    def _write(self) -> None:
        while self._waiting:
            rest = self._waiting[0][self._console.write(self._waiting[0]) :]
            if rest:
                self._waiting[0] = rest
                return
            self._waiting.pop(0)

    def _greet(self) -> None:
        now = self._clock()
        if not self._hello.due(now):
            return
        self._hello.wait(now)
        self._unanswered += 1
        if self._unanswered > _UNANSWERED:
            self.connected = False
        if not self._full():
            hello = json.dumps({"axes": self._axes, "models": self._models})
            self._waiting.append(frames.encode(frames.HELLO, hello.encode()))
