"""Puts the gateway together, runs it, and takes it apart in good order."""

import asyncio
import contextlib
import logging
import threading
import time
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from axislife.alerts import Watch
from axislife.broker.access import GATEWAY_READS
from axislife.broker.connection import gateway_connection
from axislife.broker.embedded import EmbeddedBroker
from axislife.broker.topics import Topics
from axislife.gateway.inbox import Inbox
from axislife.gateway.intake import Intake
from axislife.gateway.link import Link
from axislife.gateway.upkeep import correct_clock, tend_broker, tend_ledger
from axislife.ledger import UNKNOWN_AXIS, Clock, Damaged, Ledger, Refused, note_models, pinned, sole_gateway
from axislife.plant import Plant
from axislife_core.reporting.protocol import encode

log = logging.getLogger(__name__)
_RESTART_SECONDS = 5

Job = Callable[[], Awaitable[None]]


class GatewayDaemon:
    """`run` blocks. `stop`, `health`, `ready` and `watch.statuses` are for any thread."""

    watch: Watch  # once `run` has opened the ledger

    def __init__(self, plant: Plant, clock: Clock = time.time, web: bool = True) -> None:
        self.plant = plant
        self.ready = threading.Event()  # subscribed, with the models published
        self._clock = clock
        self._web = web
        self._stopping = False
        self._inbox = Inbox()
        self._topic = topic = Topics.of(plant).axis
        self._routes = {topic(name, kind): (name, kind) for name in plant.axes for kind in GATEWAY_READS}
        filters = [topic("+", kind) for kind in GATEWAY_READS]
        self._link = Link(gateway_connection(plant), filters, self._receive, self._greet)
        self._broker = None if plant.mqtt.url else EmbeddedBroker(plant)
        self._intake = Intake(plant, self._inbox, self._link.publish)

    def stop(self) -> None:
        """Takes no lock, so a signal handler may call it."""
        self._stopping = True

    def health(self) -> dict[str, Any]:
        """The counts run from the start."""
        return {
            "connected": self._link.connected,
            "writable": self._intake.writable,
            "booked": self._intake.booked,
            "refused": self._inbox.refused,
        }

    def run(self) -> None:
        with contextlib.ExitStack() as parts:
            parts.enter_context(sole_gateway(self.plant.data))
            ledger = parts.enter_context(Ledger.write(self.plant.data, self._clock, thorough=True))
            correct_clock(ledger)
            self.plant = pinned(self.plant, ledger)
            note_models(ledger, self.plant.axes.values())
            self.watch = Watch(self.plant, ledger)
            self._start_servers(parts)
            log.info("Booking into %s", ledger.path)
            asyncio.run(self._serve(ledger))

    def _start_servers(self, parts: contextlib.ExitStack) -> None:
        """The imports are heavy, so only what is used is loaded."""
        plant, statuses = self.plant, self.watch.statuses
        if self._web:
            from axislife.web import serve

            address = parts.enter_context(serve(plant, self._clock, statuses, self.health))
            log.info("The page is at http://%s/", address.local)
        if plant.influxdb:
            from axislife.influx.feed import feed

            parts.enter_context(feed(plant, self._clock, statuses))
        if self._broker:
            parts.callback(self._broker.stop)
            self._broker.start()

    async def _serve(self, ledger: Ledger) -> None:
        jobs: list[Job] = [
            self._link.run,
            partial(self._intake.run, ledger),
            partial(self.watch.run, self._publish_state),
            partial(tend_ledger, ledger),
        ]
        if self._broker:
            jobs.append(partial(tend_broker, self._broker, lambda: self._link.connected))
        tasks = [asyncio.create_task(_persist(job)) for job in jobs]
        while not self._stopping:
            for task in (await asyncio.wait(tasks, timeout=0.1))[0]:
                task.result()
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks, timeout=2)
        await self._intake.drain(ledger)

    def _receive(self, name: str, payload: bytes, retained: bool) -> None:
        if not payload:
            return  # it only clears a retained message
        axis, kind = self._routes.get(name, (UNKNOWN_AXIS, ""))
        if kind == "report":
            self._inbox.add_report(axis, payload)
        elif kind == "health":
            if not retained:  # an old one is no sign of life
                self._inbox.add_health(axis, payload)
        elif kind == "service":
            self.watch.pump(axis, payload, retained)
        else:
            self._inbox.refuse(
                axis, Refused("unknown axis", f"the plant file has no axis for {name[:120]!a}")
            )

    async def _greet(self) -> None:
        """The broker may have forgotten all that was retained."""
        for axis in self.plant.axes.values():
            await self._link.publish(self._topic(axis.name, "model"), encode(axis.model), retain=True)
        self.watch.republish()
        self.ready.set()

    async def _publish_state(self, axis: str, payload: bytes) -> bool:
        return await self._link.publish(self._topic(axis, "state"), payload, retain=True)


async def _persist(job: Job) -> None:
    """A fault in one job must not stop the others. Only a damaged ledger ends the gateway."""
    while True:
        try:
            await job()
        except Damaged:
            raise
        except Exception:
            log.exception("A task of the gateway failed and starts again")
        await asyncio.sleep(_RESTART_SECONDS)
