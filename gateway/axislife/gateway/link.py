"""The gateway's connection to the broker. It queues nothing: whatever is lost with it is sent again by design."""

import asyncio
import logging
import secrets
import socket
from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple

import aiomqtt
from aiomqtt.exceptions import MqttConnectError

from axislife.broker.connection import Connection
from axislife.gateway.bulk_socket import BulkSocket, Receiver

log = logging.getLogger(__name__)
_KEEPALIVE_SECONDS = 15
_LOGIN_SECONDS = 5  # waited out in full if the broker dies before it answers
_TIMEOUT_SECONDS = 20
_RETRY_SECONDS = 0.1, 3.0
# The library warns of each queued publication, which is normal here.
_LIBRARY_LOG = logging.Logger("mqtt", logging.CRITICAL)


class Will(NamedTuple):
    """What the broker publishes, and retains, once it has lost the gateway."""

    topic: str
    payload: bytes


class Link:
    """`greet` runs on each new connection, once `filters` are subscribed."""

    def __init__(
        self, broker: Connection, filters: list[str], receive: Receiver, greet: Callable[[], Awaitable[None]]
    ) -> None:
        self._broker = broker
        self._tls = broker.ssl_context()
        self._filters = filters
        self._receive = receive
        self._greet = greet
        self._client: aiomqtt.Client | None = None
        self._complaint = ""
        self._will: Will | None = None
        self._wished_filters: list[str] = []
        self.has_will = False  # whether the broker grants all that `wish_for` asks

    def wish_for(self, will: Will, filters: list[str]) -> None:
        """What the gateway books without, where a broker's access rules do not allow it."""
        self._will, self._wished_filters = will, filters

    def log_in_as(self, broker: Connection) -> None:
        """From the next connection on. A broker ends the present one if its password no longer holds."""
        self._broker = broker

    @property
    def fault(self) -> str | None:
        if self.connected:
            return None
        return f"There is no connection to {self._broker} ({self._complaint}), so no report arrives."

    @property
    def connected(self) -> bool:
        return self._client is not None

    async def publish(
        self, topic: str, payload: bytes, retain: bool = False, confirmed: bool = False
    ) -> bool:
        """False while there is no connection. If `confirmed`, it returns once the broker has the message."""
        if self._client is None:
            return False
        try:
            await self._client.publish(topic, payload, int(confirmed), retain)
        except aiomqtt.MqttError:
            return False
        return True

    async def run(self) -> None:
        """Connects, and connects again, until it is cancelled."""
        pause, longest = _RETRY_SECONDS
        while True:
            try:
                try:
                    await self._connect(self._will)
                except MqttConnectError:  # some brokers refuse the login over a will that it may not publish
                    await self._connect(None)
            except aiomqtt.MqttError as error:
                if (task := asyncio.current_task()) and task.cancelling():
                    raise asyncio.CancelledError from None  # the goodbye failed
                if not self._complaint:
                    pause = _RETRY_SECONDS[0]
                self._complain(error)
            await asyncio.sleep(pause)
            pause = min(2 * pause, longest)

    async def _connect(self, will: Will | None) -> None:
        async with self._new_client(will) as client:
            client.timeout = _TIMEOUT_SECONDS
            paho: Any = client._client  # neither library has a public way to its socket
            if paho._sock:
                paho._sock = BulkSocket(paho._sock, self._pass_on)
            if not await _subscribe(client, self._filters):
                raise aiomqtt.MqttError(
                    f"it does not let the gateway subscribe to {', '.join(self._filters)}"
                )
            self.has_will = will is not None and await _subscribe(client, self._wished_filters)
            await self._serve(client)

    async def _serve(self, client: aiomqtt.Client) -> None:
        self._client = client
        greeting = asyncio.create_task(self._announce())
        try:
            async for message in client.messages:  # only those that a broker sends above the QoS asked for
                self._pass_on(message.topic.value, message.payload, message.retain)
        finally:
            self._client = None
            greeting.cancel()

    async def _announce(self) -> None:
        await self._greet()
        self._complaint = ""
        log.info("Connected to %s", self._broker)

    def _complain(self, error: aiomqtt.MqttError) -> None:
        if str(error) != self._complaint:
            self._complaint = str(error)
            log.warning(
                "No connection to %s (%s); trying again. Nodes keep their totals.", self._broker, error
            )

    def _pass_on(self, topic: str, payload: bytes, retained: bool) -> None:
        try:
            self._receive(topic, payload, retained)
        except Exception:  # the library would give up the connection, and leave its socket open
            log.exception("A message could not be handled")

    def _new_client(self, will: Will | None) -> aiomqtt.Client:
        broker = self._broker
        return aiomqtt.Client(
            broker.host,
            broker.port,
            username=broker.username,
            password=broker.password,
            identifier="axislife" + secrets.token_hex(7),
            tls_context=self._tls,
            will=aiomqtt.Will(*will, retain=True) if will else None,
            keepalive=_KEEPALIVE_SECONDS,
            timeout=_LOGIN_SECONDS,
            logger=_LIBRARY_LOG,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )


async def _subscribe(client: aiomqtt.Client, filters: list[str]) -> bool:
    granted = await client.subscribe([(topic, 0) for topic in filters])
    return not any(getattr(code, "is_failure", False) for code in granted)
