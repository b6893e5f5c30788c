"""The link of a node under CPython, and of the serial bridge. paho's thread connects, retries and keeps time."""

import sys
from collections import deque
from collections.abc import Sequence

import paho.mqtt.client as mqtt
from paho.mqtt.enums import CallbackAPIVersion
from paho.mqtt.reasoncodes import ReasonCode

from axislife.broker.connection import Connection
from axislife_core.reporting import protocol


class PahoLink:
    """Its user names topics as `protocol.topic` does; on the wire they are those of the broker's site."""

    def __init__(self, broker: Connection) -> None:
        self.connected = False
        self.connections = 0  # how many there have been
        self.problem: str | None = None
        self._broker = broker
        self._context = broker.ssl_context()
        self._inbox: deque[tuple[str, bytes]] = deque(maxlen=256)

    def start(self, node_id: str, topics: Sequence[str]) -> None:
        self._topics = [self._at_site(topic) for topic in topics]
        self._client = client = mqtt.Client(CallbackAPIVersion.VERSION2, protocol.client_id(node_id))
        if self._broker.username:
            client.username_pw_set(self._broker.username, self._broker.password)
        if self._context:
            client.tls_set_context(self._context)
        client.on_connect = self._on_connect
        client.on_connect_fail = self._on_connect_fail
        client.on_disconnect = self._on_disconnect
        client.on_message = self._on_message
        client.reconnect_delay_set(1, 8)
        client.connect_async(self._broker.host, self._broker.port, keepalive=15)
        client.loop_start()

    def poll(self) -> Sequence[tuple[str, bytes]]:
        return [self._inbox.popleft() for _ in range(len(self._inbox))]

    def send(self, topic: str, payload: bytes) -> bool:
        if not self.connected:
            return False
        return self._client.publish(self._at_site(topic), payload).rc == mqtt.MQTT_ERR_SUCCESS

    def close(self) -> None:
        """Does not wait for the thread, which may be in the middle of a hopeless attempt; it ends by itself."""
        self._client.disconnect()

    def _at_site(self, topic: str) -> str:
        return self._broker.root + topic.removeprefix(protocol.ROOT)

    def _on_connect(
        self, client: mqtt.Client, _: object, flags: object, code: ReasonCode, *rest: object
    ) -> None:
        if code.is_failure:
            self.problem = f"the broker refuses this node: {str(code).lower()}"
            return
        client.subscribe([(topic, 0) for topic in self._topics])
        self.connections += 1
        self.connected, self.problem = True, None

    def _on_connect_fail(self, *_: object) -> None:
        error = sys.exception()  # paho calls this from its except clause
        self.problem = getattr(error, "strerror", None) or str(error)

    def _on_disconnect(self, *_: object) -> None:
        self.connected = False
        self.problem = self.problem or "the connection was lost"

    def _on_message(self, client: mqtt.Client, _: object, message: mqtt.MQTTMessage) -> None:
        topic = protocol.ROOT + message.topic.removeprefix(self._broker.root)
        self._inbox.append((topic, bytes(message.payload)))
