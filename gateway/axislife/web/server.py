"""Serves HTTP from a thread of its own, so that no request can hold up the booking of reports."""

import asyncio
import contextlib
import logging
import os
import socket
import threading
from collections.abc import Iterator, Mapping

import uvicorn
from uvicorn.protocols.http.h11_impl import H11Protocol

from axislife.errors import UserError
from axislife.ledger import Clock
from axislife.plant import Plant
from axislife.plant.gateway import Address, Gateway
from axislife.status.monitored import AxisStatus
from axislife.web.app import make_app
from axislife.web.context import HealthCheck, PresentPlant, WebContext
from axislife.web.guard import Guard
from axislife.web.limits import CONNECTION_SECONDS, MAX_CONNECTIONS, MAX_HEAD_BYTES

log = logging.getLogger(__name__)


@contextlib.contextmanager
def serve(
    plant: Plant,
    clock: Clock,
    statuses: Mapping[str, AxisStatus],
    health: HealthCheck,
    present: PresentPlant | None = None,
) -> Iterator[Address]:
    """Listens from the start of the block to its end. `statuses` is the alert watch's view, and is only read.

    `present` gives the plant in force after a reload. The address and the ledger stay those of `plant`.
    """
    present = present or (lambda: plant)
    context = WebContext(present, clock, statuses, health)
    guard = Guard(make_app(context), present)
    with _listen(plant.gateway.listen) as listener, context:
        config = uvicorn.Config(
            guard,
            http=_Connection,
            loop="asyncio",
            ws="none",
            lifespan="off",
            log_config=None,
            log_level="error",
            access_log=False,
            proxy_headers=False,
            server_header=False,
            h11_max_incomplete_event_size=MAX_HEAD_BYTES,
            limit_concurrency=MAX_CONNECTIONS,
            limit_connection_max_age=CONNECTION_SECONDS // 4,
            timeout_graceful_shutdown=3,
        )
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=([listener],), name="http", daemon=True)
        thread.start()
        _say_if_open(plant.gateway)
        try:
            yield plant.gateway.listen
        finally:
            server.should_exit = True
            thread.join()


def _say_if_open(gateway: Gateway) -> None:
    if not gateway.login_to_read and (gateway.token or not gateway.listen.loopback):
        log.warning(
            "Reading is open: whoever reaches %s can read the figures and the service log, with its names and notes. "
            "To ask for a login, set `login_to_read = true` under [gateway].",
            gateway.listen,
        )


class _Connection(H11Protocol):
    """uvicorn retires a busy connection politely, but would wait for ever on one that stalls."""

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._allow_time()

    def _allow_time(self) -> None:
        self._has_read = False
        self._cut = self.loop.call_later(CONNECTION_SECONDS, self._cut_unless_downloading)

    def _cut_unless_downloading(self) -> None:
        sending = self.cycle and self.cycle.response_started and not self.cycle.response_complete
        if sending and (self._has_read or not self.flow.write_paused):
            self._allow_time()
        else:
            self.transport.abort()

    def resume_writing(self) -> None:
        self._has_read = True
        super().resume_writing()

    def connection_lost(self, exc: Exception | None) -> None:
        self._cut.cancel()
        super().connection_lost(exc)


def _listen(address: Address) -> socket.socket:
    listener = None
    try:
        # Naming the protocol makes asyncio turn off Nagle's delay on each connection.
        family = socket.AF_INET6 if ":" in address.host else socket.AF_INET
        listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name == "posix")
        listener.bind(address)
        listener.listen()
    except OSError as error:
        if listener:
            listener.close()
        raise UserError(
            f"the page cannot listen on {address} ({error.strerror}): choose another `listen` under [gateway]"
        ) from None
    return listener
