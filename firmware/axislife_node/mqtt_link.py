"""The boards' link: chumicro-mqtt over our own transport.

Each connection gets a new client, and any fault ends it; so there is one way to recover, and it is always in
use. A refused password is retried too, since the broker's users may have been put right meanwhile.
"""

from chumicro_mqtt import MQTTError  # type: ignore[import-untyped]
from chumicro_mqtt.client import MQTTClient  # type: ignore[import-untyped]

from axislife_core import protocol

from .backoff import Backoff, since
from .transport import Transport, trust

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from .ports import Clock, Network

DEADLINE_S = 15  # for connecting, for each answer, and for a send that makes no progress
KEEP_ALIVE_S = 30
_LARGEST = 16384  # the receive buffer grows to fit a load model, up to this
_HALF = 1 << 29


class _Ticks:
    """Our clock in the shape that the client wants."""

    def __init__(self, clock: "Clock") -> None:
        self.ticks_ms = clock

    def ticks_add(self, ticks: int, ms: int) -> int:
        return since(ticks, -ms)

    def ticks_diff(self, end: int, start: int) -> int:
        ms = since(end, start)
        return ms if ms < _HALF else ms - _HALF - _HALF


class MqttLink:
    """`settings` has host, port, username, password, and for TLS the `authorities` that `trust` takes."""

    def __init__(self, settings: "dict[str, Any]", clock: "Clock", network: "Network | None" = None) -> None:
        self.connected = False
        self.problem: "str | None" = None
        self._settings = settings
        self._clock = clock
        self._network = network
        self._context: "Any" = None
        self._transport: "Transport | None" = None
        self._client: "Any" = None
        self._retry = Backoff(500, 16000)
        self._began = self._attempts = 0
        self._buffer = self._wanted = 2048
        self._inbox: "list[tuple[str, bytes]]" = []

    def start(self, node_id: str, topics: "Sequence[str]") -> None:
        self._id = protocol.client_id(node_id)
        self._topics = topics

    def poll(self) -> "Sequence[tuple[str, bytes]]":
        now = self._clock()
        if self._network and not self._network.poll():
            self._drop("the network is down")
            self._retry.reset()
            return ()
        try:
            self._advance(now)
        except (OSError, ValueError, MemoryError, MQTTError) as error:
            self._drop(str(error).strip() or "out of memory")
            self._retry.wait(now)
        if not self._inbox:
            return ()
        messages, self._inbox = self._inbox, []
        return messages

    def send(self, topic: str, payload: bytes) -> bool:
        if not self.connected:
            return False
        try:
            self._client.publish(topic, payload)
        except (MQTTError, MemoryError):
            return False
        return True

    def close(self) -> None:
        if self.connected:
            for _ in range(8):  # each turn sends one waiting message
                self.poll()
        if self._client:
            self._client.disconnect()
        self._drop(None)

    def _advance(self, now: int) -> None:
        if self._transport is None:
            if not self._retry.due(now):
                return
            self._transport = self._open(now)
        if self._client is None:
            if not self._transport.ready(now):
                if since(now, self._began) > DEADLINE_S * 1000:
                    raise OSError("no answer")
                return
            self._client = self._log_in(self._transport)
        self._client.handle(now)
        if self._client.state == "failed":
            raise self._client.last_error
        if self._wanted > self._buffer:
            self._retry.reset()
            raise OSError("reconnecting for a large load model")
        self.connected = self._client.state == "connected"
        if self.connected:
            self.problem = None
            # A broker that accepts and at once drops the node must not be called on at full rate.
            if since(now, self._began) > DEADLINE_S * 1000:
                self._retry.reset()

    def _open(self, now: int) -> Transport:
        settings = self._settings
        if "authorities" in settings and not self._context:
            self._context = trust(settings["authorities"])
        self._began = now
        self._attempts += 1
        return Transport(settings["host"], settings["port"], self._context, self._network, self._attempts - 1)

    def _log_in(self, transport: Transport) -> "Any":
        self._buffer = self._wanted
        client = MQTTClient(
            transport,
            client_id=self._id,
            username=self._settings.get("username"),
            password=self._settings.get("password"),
            keep_alive_seconds=KEEP_ALIVE_S,
            ack_timeout_seconds=DEADLINE_S,
            rx_buffer_size=self._buffer,
            when_disconnected="raise",
            pre_connect_queue_size=1,
            max_tx_queue_size=6,
            ticks=_Ticks(self._clock),
        )
        client.on_message = self._take
        client.on_oversized = self._outgrown
        for topic in self._topics:
            client.subscribe(topic)
        client.connect()
        return client

    def _take(self, topic: str, payload: bytes) -> None:
        self._inbox.append((topic, payload))

    def _outgrown(self, size: int, topic: "str | None") -> None:
        if size <= _LARGEST:
            self._wanted = max(self._wanted, size + 256)
        elif topic:
            self._take(topic, b"?")  # which the node refuses as malformed, and says so

    def _drop(self, problem: "str | None") -> None:
        if self._transport:
            self._transport.close()
        self._transport = self._client = None
        self.connected = False
        self.problem = problem
