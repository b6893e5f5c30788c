"""The gateway's connection to the broker. It queues nothing: whatever is lost with it is sent again by design."""

import asyncio
import contextlib
import logging
from collections.abc import Awaitable, Callable
from functools import partial

from axislife.broker.connection import Connection
from axislife.gateway.mqtt_session import LoginRefused, MqttSession, Receiver, Will

log = logging.getLogger(__name__)
_LOGIN_SECONDS = 10
_RETRY_SECONDS = 0.1, 3.0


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
        self._session: MqttSession | None = None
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
        return self._session is not None

    async def publish(
        self, topic: str, payload: bytes, retain: bool = False, confirmed: bool = False
    ) -> bool:
        """False while there is no connection. If `confirmed`, it returns once the broker has the message."""
        if self._session is None:
            return False
        try:
            await self._session.publish(topic, payload, retain, confirmed)
        except OSError:
            return False
        return True

    async def run(self) -> None:
        """Connects, and connects again, until it is cancelled."""
        pause, longest = _RETRY_SECONDS
        while True:
            try:
                try:
                    await self._connect(self._will)
                except LoginRefused:  # some brokers refuse the login over a will that it may not publish
                    await self._connect(None)
            except (OSError, UnicodeError) as error:  # the second is for a name that no host can have
                if not self._complaint:
                    pause = _RETRY_SECONDS[0]
                self._complain(str(error) or "the broker does not answer")
            await asyncio.sleep(pause)
            pause = min(2 * pause, longest)

    async def _connect(self, will: Will | None) -> None:
        broker, loop = self._broker, asyncio.get_running_loop()
        with contextlib.ExitStack() as ending:
            async with asyncio.timeout(_LOGIN_SECONDS):
                _, session = await loop.create_connection(
                    partial(MqttSession, self._pass_on), broker.host, broker.port, ssl=self._tls
                )
                ending.callback(session.close)
                await session.log_in(broker, will)
            if not await session.subscribe(self._filters):
                raise ConnectionError(f"it does not let the gateway subscribe to {', '.join(self._filters)}")
            self.has_will = will is not None and await session.subscribe(self._wished_filters)
            await self._serve(session)

    async def _serve(self, session: MqttSession) -> None:
        self._session = session
        greeting = asyncio.create_task(self._announce())
        try:
            await session.keep_alive()
        finally:
            self._session = None
            greeting.cancel()

    async def _announce(self) -> None:
        await self._greet()
        self._complaint = ""
        log.info("Connected to %s", self._broker)

    def _complain(self, complaint: str) -> None:
        if complaint != self._complaint:
            self._complaint = complaint
            log.warning(
                "No connection to %s (%s); trying again. Nodes keep their totals.", self._broker, complaint
            )

    def _pass_on(self, topic: str, payload: bytes, retained: bool) -> None:
        try:
            self._receive(topic, payload, retained)
        except Exception:  # the connection would end, with all that has been read from it
            log.exception("A message could not be handled")
