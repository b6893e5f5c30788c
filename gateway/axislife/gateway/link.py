"""The gateway's connection to the broker. It queues nothing: whatever is lost with it is sent again by design."""

import asyncio
import logging
import secrets
import socket
from collections.abc import Awaitable, Callable

import aiomqtt

from axislife.broker.connection import Connection

log = logging.getLogger(__name__)
_KEEPALIVE_SECONDS = 15
_LOGIN_SECONDS = 5  # waited out in full if the broker dies before it answers
_TIMEOUT_SECONDS = 20
_RETRY_SECONDS = 0.1, 3.0
# The library warns of each queued publication, which is normal here.
_LIBRARY_LOG = logging.Logger("mqtt", logging.CRITICAL)

Receiver = Callable[[str, bytes, bool], None]  # topic, payload, retained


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

    @property
    def connected(self) -> bool:
        return self._client is not None

    async def publish(self, topic: str, payload: bytes, retain: bool = False) -> bool:
        """False while there is no connection."""
        if self._client is None:
            return False
        try:
            await self._client.publish(topic, payload, retain=retain)
        except aiomqtt.MqttError:
            return False
        return True

    async def run(self) -> None:
        """Connects, and connects again, until it is cancelled."""
        pause, longest = _RETRY_SECONDS
        while True:
            try:
                async with self._new_client() as client:
                    await self._serve(client)
            except aiomqtt.MqttError as error:
                if (task := asyncio.current_task()) and task.cancelling():
                    raise asyncio.CancelledError from None  # the goodbye failed
                if not self._complaint:
                    pause = _RETRY_SECONDS[0]
                self._complain(error)
            await asyncio.sleep(pause)
            pause = min(2 * pause, longest)

    async def _serve(self, client: aiomqtt.Client) -> None:
        client.timeout = _TIMEOUT_SECONDS
        granted = await client.subscribe([(topic, 0) for topic in self._filters])
        if any(getattr(code, "is_failure", False) for code in granted):
            raise aiomqtt.MqttError(f"it does not let the gateway subscribe to {', '.join(self._filters)}")
        self._client = client
        greeting = asyncio.create_task(self._announce())
        try:
            await anext(client.messages)  # they go straight to the receiver, so this waits for the end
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

    def _new_client(self) -> aiomqtt.Client:
        receive, broker = self._receive, self._broker

        class Direct(asyncio.Queue[aiomqtt.Message]):
            """Reading `client.messages` would start a task for each message."""

            def put_nowait(self, message: aiomqtt.Message) -> None:
                try:
                    receive(message.topic.value, message.payload, message.retain)
                except Exception:  # the library would give up the connection, and leave its socket open
                    log.exception("A message could not be handled")

        return aiomqtt.Client(
            broker.host,
            broker.port,
            username=broker.username,
            password=broker.password,
            identifier="axislife" + secrets.token_hex(7),
            tls_context=self._tls,
            keepalive=_KEEPALIVE_SECONDS,
            timeout=_LOGIN_SECONDS,
            queue_type=Direct,
            logger=_LIBRARY_LOG,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        )
