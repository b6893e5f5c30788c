"""Notifications about the gateway itself. They go past the outbox, which is in the ledger that may have failed."""

import asyncio
import contextlib
import socket
import time
from collections.abc import Callable

from axislife.alerts.delivery import Destination, destinations
from axislife.alerts.notices import titled
from axislife.gateway.threads import in_daemon_thread
from axislife.ledger import Notice
from axislife.plant import Plant

TICK_SECONDS = 0.5
RETRY_SECONDS = 15.0
REPEAT_SECONDS = 600.0  # at the least between two alarms, for a fault that comes and goes


def _notice(plant: Plant, level: str | None, subject: str, body: str) -> Notice:
    title = titled(plant, f"{(level or 'cleared').capitalize()}: the gateway {subject}")
    return Notice(time.time(), level, title, f"{body}\n(The gateway runs on {socket.gethostname()}.)")


async def _send(notice: Notice, to: list[Destination]) -> list[Destination]:
    """Returns those that did not take it. Sending to them again spares their recipients who have it."""
    sending = (in_daemon_thread(each.send, notice._replace(taken=" ".join(each.taken))) for each in to)
    taken = await asyncio.gather(*sending, return_exceptions=True)
    return [
        each for each, answer in zip(to, taken, strict=True) if not answer or isinstance(answer, Exception)
    ]


async def last_words(plant: Plant, cause: Exception) -> None:
    """One attempt, as the gateway is ending."""
    notice = _notice(plant, "critical", "has stopped", f"{cause}. Until then no axis is monitored.")
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(RETRY_SECONDS):
            await _send(notice, destinations(plant.alerts))


class FaultAlarm:
    """Tells every destination once `fault` has given a sentence for `patience` seconds, and again when it is over."""

    def __init__(
        self, plant: Callable[[], Plant], subject: str, fault: Callable[[], str | None], patience: float
    ) -> None:
        self._plant = plant
        self._subject = subject
        self._fault = fault
        self._patience = patience
        self._notice: Notice | None = None  # the latest
        self._owed: list[Destination] = []
        self._raised = -float("inf")
        self._retry_at = 0.0

    async def run(self) -> None:
        faulty, since = False, time.monotonic()
        while True:
            fault, now = self._fault(), time.monotonic()
            if bool(fault) != faulty:
                faulty, since = bool(fault), now
            if now - since >= self._patience:
                self._word(fault, now)
            if self._notice and self._owed and now >= self._retry_at:
                self._owed = await _send(self._notice, self._owed)
                self._retry_at = time.monotonic() + RETRY_SECONDS
            await asyncio.sleep(TICK_SECONDS)

    def _word(self, fault: str | None, now: float) -> None:
        plant, standing = self._plant(), bool(self._notice and self._notice.level)
        if fault and now - self._raised >= (plant.alerts.remind if standing else REPEAT_SECONDS):
            self._notice, self._raised = _notice(plant, "critical", self._subject, fault), now
        elif standing and not fault:
            body = "It works again, and books the travel that the nodes have kept meanwhile."
            self._notice = _notice(plant, None, self._subject, body)
        else:
            return
        self._owed, self._retry_at = destinations(plant.alerts), 0.0
