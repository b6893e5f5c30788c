"""The gateway's task: rates the axes in turn, records and sends their alerts, and publishes their state."""

import asyncio
import logging
import time
from collections import defaultdict, deque
from collections.abc import Awaitable, Callable, Sequence

from axislife.alerts.delivery import Destination, destinations
from axislife.alerts.destination_log import delivery_problems, register, tell_of_failures
from axislife.alerts.notices import close_removed, queue_notices, titled
from axislife.alerts.sender import OutboxSender
from axislife.alerts.states import in_step, record
from axislife.errors import UserError
from axislife.ledger import Ledger, LedgerError
from axislife.maintenance import plant_status, record_cycle
from axislife.maintenance.status import rate_axes
from axislife.plant import Plant
from axislife.status.monitored import AxisStatus
from axislife_core.reporting import protocol

log = logging.getLogger(__name__)

Publish = Callable[[str, bytes], Awaitable[bool | None]]

_TICK = 0.5
_IN_TURN = 25  # axes a tick; as many again for those with events
_AT_START = (
    200  # axes at a time; the records of a whole large plant would take as much memory as its statuses
)
_EARLY_NOTICES = 10.0  # seconds between those that do not wait for the end of a round
_REPUBLISH = 60.0
_PUMP_MESSAGES = 60  # an axis a minute; each one costs a write to the disk


class Watch:
    """`statuses` has the latest status of each axis. Other threads may read it, and call `warnings`."""

    def __init__(self, plant: Plant, ledger: Ledger) -> None:
        self.statuses: dict[str, AxisStatus] = {}
        axes = plant.select(None)
        for start in range(0, len(axes), _AT_START):
            statuses = plant_status(plant, ledger, ledger.now(), axes[start : start + _AT_START])
            self.statuses.update({status["axis"]: status for status in statuses})
        self._plant = plant
        self._ledger = ledger
        # Those of a plant that the next step takes up in the ledger.
        self._unregistered: list[Destination] | None = destinations(plant.alerts)
        self._senders: dict[str, OutboxSender] = {}  # by the URL's fingerprint
        self._warnings: list[str] = []
        self._round: list[str] = []
        self._events: set[str] = set()
        self._event_news = False  # an event has changed an alert since the last notifications
        self._noticed = time.monotonic()
        self._cursor = ledger.revision
        self._published: dict[str, tuple[float, object]] = {}  # when, and with which alerts
        self._complained: dict[str, float] = {}
        self._pumped: dict[str, deque[float]] = defaultdict(lambda: deque(maxlen=_PUMP_MESSAGES))

    async def run(self, publish: Publish) -> None:
        """`publish` sends an axis's retained state, and returns False where it cannot."""
        running: dict[OutboxSender, asyncio.Task[None]] = {}
        async with asyncio.TaskGroup() as tasks:
            while True:
                try:
                    await self._publish(self.step(), publish)
                except LedgerError as error:
                    self._complain("", f"alerts are held up: {error}")
                for sender in set(self._senders.values()) - running.keys():
                    running[sender] = tasks.create_task(self._deliver(sender))
                await asyncio.sleep(_TICK)
                running = {sender: task for sender, task in running.items() if not task.done()}

    def step(self) -> list[AxisStatus]:
        """Rates the axes with events and the next ones in turn. Each round ends with its notifications."""
        self._take_up_plant()
        self._cursor, changed = self._ledger.changed(self._cursor, routine=False)
        self._events |= changed & self._plant.axes.keys()
        self._round = self._round or list(self._plant.axes)
        urgent = [self._events.pop() for _ in range(min(_IN_TURN, len(self._events)))]
        in_turn, self._round = self._round[:_IN_TURN], self._round[_IN_TURN:]
        names = list(dict.fromkeys([*urgent, *in_turn]))
        self._event_news |= not self._rate(names).isdisjoint(urgent)
        for name in urgent:
            self._published.pop(name, None)
        now = self._ledger.now()
        # A round of a large plant takes minutes, which an overload should not wait for.
        if not self._round or (self._event_news and time.monotonic() - self._noticed >= _EARLY_NOTICES):
            queue_notices(self._plant, self._ledger, self.statuses, now)
            self._event_news, self._noticed = False, time.monotonic()
        self._warnings = delivery_problems(self._ledger, now)
        if self._warnings:
            tell_of_failures(self._ledger, now, titled(self._plant, "Warning: notifications do not arrive"))
        return [self.statuses[name] for name in names]

    def reload(self, plant: Plant) -> None:
        """Takes up an edited plant, on the thread of `run`. After a UserError, nothing has changed."""
        self._unregistered = destinations(plant.alerts)
        old, self._plant = self._plant.axes, plant
        for name in old.keys() - plant.axes.keys():
            for known in (self.statuses, self._published, self._pumped):
                known.pop(name, None)
        self._round = [name for name in self._round if name in plant.axes]
        self._events &= plant.axes.keys()
        self._events |= {name for name, axis in plant.axes.items() if axis != old.get(name)}

    def warnings(self) -> list[str]:
        """A sentence for each destination that fails."""
        return self._warnings

    def republish(self) -> None:
        """For a broker that may have lost its retained messages."""
        self._published.clear()

    def pump(self, axis: str, payload: bytes, retained: bool) -> None:
        """Takes a message from an axis's `service` topic."""
        now, recent = self._ledger.now(), self._pumped[axis]
        try:
            if len(recent) == _PUMP_MESSAGES and 0 <= now - recent[0] < 60:
                raise UserError(f"the limit is {_PUMP_MESSAGES} a minute")
            recent.append(now)
            record_cycle(self._ledger, self._plant.axes[axis], payload, retained, now)
        except UserError as error:
            self._complain(axis, f"{axis}: a pump's message is not recorded: {str(error)!a}")

    def _take_up_plant(self) -> None:
        if self._unregistered is None:
            return
        with self._ledger.transaction():
            numbered = register(self._ledger, self._unregistered)
            close_removed(self._plant, self._ledger, self._ledger.now())
        self._senders = {
            new.fingerprint: self._senders.get(new.fingerprint) or OutboxSender(self._ledger, number, new)
            for number, new in numbered.items()
        }
        for new in numbered.values():
            self._senders[new.fingerprint].destination.place = new.place
        self._unregistered = None

    def _rate(self, names: Sequence[str]) -> set[str]:
        """Returns the axes whose alerts have changed."""
        plant, ledger, now = self._plant, self._ledger, self._ledger.now()
        rated = rate_axes(plant, ledger, now, [plant.axes[name] for name in names])
        self.statuses.update({each.status["axis"]: each.status for each in rated})
        if changed := [plant.axes[each.status["axis"]] for each in rated if not in_step(each, now)]:
            with ledger.transaction():  # rated again, for a command may have recorded service meanwhile
                now = ledger.now()
                for each in rate_axes(plant, ledger, now, changed):
                    record(ledger, each, now)
                statuses = plant_status(plant, ledger, now, changed)
            self.statuses.update({status["axis"]: status for status in statuses})
        return {axis.name for axis in changed}

    async def _publish(self, statuses: list[AxisStatus], publish: Publish) -> None:
        """At once after an event or a change of alerts, and else once a minute."""
        now = time.monotonic()
        for status in statuses:
            gist = [{**alert, "message": None} for alert in status["alerts"]]
            last = self._published.get(status["axis"])
            if status["axis"] not in self.statuses or (
                last and last[1] == gist and now - last[0] < _REPUBLISH
            ):
                continue
            if await publish(status["axis"], protocol.encode({"v": protocol.VERSION, **status})) is False:
                return
            self._published[status["axis"]] = now, gist

    async def _deliver(self, sender: OutboxSender) -> None:
        """Until its URL leaves the plant file."""
        while sender in self._senders.values():
            try:
                await sender.deliver()
            except LedgerError as error:
                self._complain("", f"notifications are held up: {error}")
            await asyncio.sleep(sender.pause)

    def _complain(self, subject: str, message: str) -> None:
        now = time.monotonic()
        if now >= self._complained.get(subject, now):
            self._complained[subject] = now + 60
            log.warning("%s", message)
