"""The boards' link: one MQTT session after another, over TCP or TLS.

Any fault ends the connection, so there is one way to recover, and it is always in use. A refused password is
retried too, since the broker's users may have been put right meanwhile.
"""

from axislife_core.reporting import protocol

from ..backoff import Backoff, since
from .mqtt import DEADLINE_MS, Session
from .transport import Transport, trust

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ..ports import Clock, Network


class MqttLink:
    """`settings` has host, port, username, password, and for TLS what `trust` takes.

    A site has its own `root` for the topics, which only the link knows of.
    """

    def __init__(self, settings: "dict[str, Any]", clock: "Clock", network: "Network | None" = None) -> None:
        self.problem: "str | None" = None
        self._settings = settings
        self._root: str = settings.get("root", protocol.ROOT)
        self._clock = clock
        self._network = network
        self._context: "Any" = None
        self._transport: "Transport | None" = None
        self._session: "Session | None" = None
        self._retry = Backoff(500, 16000)
        self._began = self._attempts = 0

    @property
    def connected(self) -> bool:
        return self._session is not None and self._session.accepted

    def start(self, node_id: str, topics: "Sequence[str]") -> None:
        self._id = protocol.client_id(node_id)
        self._topics = [self._at_broker(topic) for topic in topics]

    def poll(self) -> "Sequence[tuple[str, bytes]]":
        now = self._clock()
        if self._network and not self._network.poll():
            self._drop("the network is down")
            self._retry.reset()
            return ()
        try:
            return [(protocol.ROOT + topic[len(self._root) :], body) for topic, body in self._advance(now)]
        except (OSError, ValueError, MemoryError) as error:
            self._fail(error)
            return ()

    def send(self, topic: str, payload: bytes) -> bool:
        try:
            topic = self._at_broker(topic)
            return bool(self._session and self._session.accepted and self._session.publish(topic, payload))
        except MemoryError:
            return False
        except (OSError, ValueError) as error:
            self._fail(error)
            return False

    def close(self) -> None:
        try:
            if self._session and self._session.accepted:
                self._session.disconnect()
        except OSError:
            pass
        self._drop(None)

    def _at_broker(self, topic: str) -> str:
        """Without a site it is the same object, and takes no heap of its own."""
        return topic if self._root == protocol.ROOT else self._root + topic[len(protocol.ROOT) :]

    def _advance(self, now: int) -> "Sequence[tuple[str, bytes]]":
        if self._transport is None:
            if not self._retry.due(now):
                return ()
            self._transport = self._open(now)
        overdue = since(now, self._began) > DEADLINE_MS
        if self._session is None:
            if not self._transport.ready(now):
                if overdue:
                    raise OSError("no answer")
                return ()
            self._session = Session(self._transport, self._id, self._settings, self._topics, now)
        messages = self._session.poll(now)
        if self._session.accepted:
            self.problem = None
            if overdue:  # a broker that accepts and at once drops the node must not be called on at full rate
                self._retry.reset()
        return messages

    def _open(self, now: int) -> Transport:
        settings = self._settings
        if "authorities" in settings and not self._context:
            self._context = trust(settings["authorities"], settings.get("identity"))
        self._began = now
        self._attempts += 1
        return Transport(settings["host"], settings["port"], self._context, self._network, self._attempts - 1)

    def _fail(self, error: Exception) -> None:
        self._drop(str(error).strip() or "out of memory")
        self._retry.wait(self._clock())

    def _drop(self, problem: "str | None") -> None:
        if self._transport:
            self._transport.close()
        self._transport = self._session = None
        self.problem = problem
