"""Puts the gateway together, runs it, and takes it apart in good order."""

import asyncio
import contextlib
import logging
import threading
import time
from collections.abc import Awaitable, Callable, Collection
from dataclasses import replace
from functools import partial
from typing import Any

from axislife.alerts import Watch
from axislife.alerts.delivery import destinations
from axislife.broker.access import GATEWAY_READS
from axislife.broker.connection import gateway_connection
from axislife.broker.topics import Topics
from axislife.errors import UserError
from axislife.gateway import alarms
from axislife.gateway.heartbeat import Heartbeat, feed_watchdog, heartbeat_url, notify_systemd
from axislife.gateway.inbox import Inbox
from axislife.gateway.intake import Intake
from axislife.gateway.link import Link
from axislife.gateway.plant_files import PlantFiles
from axislife.gateway.presence import Presence
from axislife.gateway.reloading import Reloader
from axislife.gateway.retained import RetainedMessages
from axislife.gateway.servers import Servers
from axislife.gateway.upkeep import correct_clock, tend_broker, tend_ledger
from axislife.history.settling import settle_all
from axislife.ledger import UNKNOWN_AXIS, Clock, Damaged, Ledger, Refused, note_models, pinned, sole_gateway
from axislife.maintenance.departed import departed_axes
from axislife.plant import Axis, Plant

log = logging.getLogger(__name__)
_RESTART_SECONDS = 5
UNWRITABLE_SECONDS = 3.0  # before anyone is told
_UNCONNECTED_SECONDS = 600.0

Job = Callable[[], Awaitable[None]]


class GatewayDaemon:
    """`run` blocks. `stop`, `health`, `plant`, `ready` and `watch.statuses` are for any thread.

    `files` are those that `plant` was loaded from. Without them, edits count from now on.
    """

    watch: Watch  # once `run` has opened the ledger
    _retained: RetainedMessages

    def __init__(
        self, plant: Plant, clock: Clock = time.time, web: bool = True, files: PlantFiles | None = None
    ) -> None:
        self.plant = plant  # the one in force; a reload replaces it whole
        self.ready = threading.Event()  # subscribed, with the models published
        self._clock = clock
        self._stopping = False
        self._failed_at = -float("inf")  # when a task last did
        self._topics = Topics.of(plant)
        self._inbox = Inbox()
        self._presence = Presence(self._present, lambda: self._intake.writable)
        filters = [self._topics.axis("+", kind) for kind in GATEWAY_READS]
        self._link = Link(gateway_connection(plant), filters, self._receive, self._greet)
        self._link.wish_for(self._presence.will, self._presence.filters)
        self._servers = Servers(self._present, clock, web)
        self._intake: Intake = Intake(self._present, self._inbox, self._link.publish)
        self._heartbeat = Heartbeat(self._present, self._sound)
        self._reloader = Reloader(files or _files_of(plant), plant)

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
            "site": self.plant.gateway.site,
            "warnings": [
                *self._reloader.warnings,
                *self._presence.warnings,
                *self._heartbeat.warnings,
                *(self.watch.warnings() if hasattr(self, "watch") else ()),
            ],
        }

    def run(self) -> None:
        with contextlib.ExitStack() as parts:
            parts.enter_context(sole_gateway(self.plant.data))
            ledger = parts.enter_context(Ledger.write(self.plant.data, self._clock, thorough=True))
            correct_clock(ledger)
            self.plant = pinned(self.plant, ledger)
            _note_descriptions(ledger, self.plant, self.plant.axes.values())
            self.watch = Watch(self.plant, ledger)
            self._retained = RetainedMessages(self._present, self._link, ledger)
            parts.enter_context(self._servers.running(self.watch.statuses, self.health))
            log.info("Booking into %s", ledger.path)
            notify_systemd("READY=1")
            asyncio.run(self._serve(ledger))

    def _present(self) -> Plant:
        return self.plant

    def _sound(self) -> bool:
        steady = time.monotonic() - self._failed_at > 3 * _RESTART_SECONDS
        return self._link.connected and self._intake.writable and steady

    def _jobs(self, ledger: Ledger) -> list[Job]:
        alarm = partial(alarms.FaultAlarm, self._present)
        jobs: list[Job] = [
            self._link.run,
            partial(self._intake.run, ledger),
            partial(self.watch.run, self._publish_state),
            partial(tend_ledger, ledger, self._present),
            partial(self._reloader.run, ledger, partial(self._take_up, ledger)),
            partial(self._presence.run, self._link, ledger),
            self._heartbeat.run,
            feed_watchdog,
            alarm("cannot write its ledger", lambda: self._intake.fault, UNWRITABLE_SECONDS).run,
            alarm("cannot reach its broker", lambda: self._link.fault, _UNCONNECTED_SECONDS).run,
        ]
        if broker := self._servers.broker:
            jobs.append(partial(tend_broker, broker, lambda: self._link.connected))
        return jobs

    async def _serve(self, ledger: Ledger) -> None:
        tasks = [asyncio.create_task(self._persist(job)) for job in self._jobs(ledger)]
        try:
            while not self._stopping:
                for task in (await asyncio.wait(tasks, timeout=0.1))[0]:
                    task.result()
        except Damaged as error:
            await alarms.last_words(self.plant, error)
            raise
        finally:
            notify_systemd("STOPPING=1")
            await self._presence.take_leave(self._link)
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks, timeout=2)
        await self._intake.drain(ledger)

    async def _persist(self, job: Job) -> None:
        """A fault in one job must not stop the others. Only a damaged ledger ends the gateway."""
        while True:
            try:
                await job()
            except Damaged:
                raise
            except Exception:
                self._failed_at = time.monotonic()
                log.exception("A task of the gateway failed and starts again")
            await asyncio.sleep(_RESTART_SECONDS)

    async def _take_up(self, ledger: Ledger, plant: Plant) -> None:
        """All that can refuse the plant comes first, so that a refused one changes nothing."""
        heartbeat_url(plant)
        await asyncio.to_thread(destinations, plant.alerts)
        connection = await asyncio.to_thread(gateway_connection, plant)
        reconfigure_servers = await asyncio.to_thread(self._servers.prepare, plant)
        await self._intake.drain(ledger)  # what has arrived for an axis that now leaves
        with ledger.transaction():
            plant, known = pinned(plant, ledger), self.plant.axes
            changed = {name: axis for name, axis in plant.axes.items() if axis != known.get(name)}
            plant = replace(plant, axes={name: changed.get(name) or known[name] for name in plant.axes})
            _note_descriptions(ledger, plant, changed.values())
        self.watch.reload(plant)
        self.plant = plant
        self._link.log_in_as(connection)
        reconfigure_servers()
        self._presence.renew()
        await self._retained.publish(changed)

    def _receive(self, topic: str, payload: bytes, retained: bool) -> None:
        if not payload:
            return  # it only clears a retained message
        axis, kind = topic.split("/")[-2:]
        if kind not in GATEWAY_READS:
            self._presence.receive(payload, retained)
        elif axis not in self.plant.axes:
            refusal = Refused("unknown axis", f"the plant file has no axis for {topic[:120]!a}")
            self._inbox.refuse(UNKNOWN_AXIS, refusal)
        elif kind == "report":
            self._inbox.add_report(axis, payload)
        elif kind == "service":
            self.watch.pump(axis, payload, retained)
        elif not retained:  # an old health message is no sign of life
            self._inbox.add_health(axis, payload)

    async def _greet(self) -> None:
        """The broker may have forgotten all that was retained."""
        self._presence.renew()
        await self._retained.publish(self.plant.axes)
        self.watch.republish()
        self.ready.set()

    async def _publish_state(self, axis: str, payload: bytes) -> bool:
        if axis not in self.plant.axes:
            return True  # it has just left, and its state is cleared
        return await self._link.publish(self._topics.axis(axis, "state"), payload, retain=True)


def _note_descriptions(ledger: Ledger, plant: Plant, axes: Collection[Axis]) -> None:
    """`axes` are those of the plant that may have changed."""
    note_models(ledger, axes)
    for sentence in [*settle_all(ledger, axes), *(gone["message"] for gone in departed_axes(plant, ledger))]:
        log.warning("%s", sentence)


def _files_of(plant: Plant) -> PlantFiles:
    files = PlantFiles(plant.path)
    with contextlib.suppress(UserError):  # a plant may have been built without a file
        files.load()
    return files
