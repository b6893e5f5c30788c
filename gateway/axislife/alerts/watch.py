"""The gateway's task: rates the axes in turn, records and sends their alerts, and publishes their state."""

import asyncio
import logging
import time
from collections import defaultdict, deque
from collections.abc import Awaitable, Callable, Sequence

from axislife.alerts.delivery import OutboxSender, destinations
from axislife.alerts.notices import queue_notices
from axislife.alerts.states import in_step, record
from axislife.errors import UserError
from axislife.ledger import Ledger, LedgerError
from axislife.maintenance import plant_status, record_cycle
from axislife.plant import Plant
from axislife.status.monitored import AxisStatus
from axislife_core.reporting import protocol

log = logging.getLogger(__name__)

Publish = Callable[[str, bytes], Awaitable[bool | None]]

_TICK = 0.5
_IN_TURN = 25  # axes a tick; as many again for those with events
_REPUBLISH = 60.0
_PUMP_MESSAGES = 60  # an axis a minute; each one costs a write to the disk


class Watch:
    """`statuses` has the latest status of each axis. Other threads may read it."""

    def __init__(self, plant: Plant, ledger: Ledger) -> None:
        self.statuses = {status["axis"]: status for status in plant_status(plant, ledger, ledger.now())}
        self._plant = plant
        self._ledger = ledger
        self._senders = [OutboxSender(ledger, destination) for destination in destinations(plant.alerts)]
        self._round: list[str] = []
        self._events: set[str] = set()
        self._cursor = ledger.revision
        self._published: dict[str, tuple[float, object]] = {}  # when, and with which alerts
        self._complained: dict[str, float] = {}
        self._pumped: dict[str, deque[float]] = defaultdict(lambda: deque(maxlen=_PUMP_MESSAGES))

    async def run(self, publish: Publish) -> None:
        """`publish` sends an axis's retained state, and returns False where it cannot."""
        async with asyncio.TaskGroup() as tasks:
            for sender in self._senders:
                tasks.create_task(self._deliver(sender))
            while True:
                try:
                    await self._publish(self.step(), publish)
                except LedgerError as error:
                    self._complain("", f"alerts are held up: {error}")
                await asyncio.sleep(_TICK)

    def step(self) -> list[AxisStatus]:
        """Rates the axes with events and the next ones in turn. Each round ends with its notifications."""
        self._cursor, changed = self._ledger.changed(self._cursor, routine=False)
        self._events |= changed & self._plant.axes.keys()
        self._round = self._round or list(self._plant.axes)
        urgent = [self._events.pop() for _ in range(min(_IN_TURN, len(self._events)))]
        in_turn, self._round = self._round[:_IN_TURN], self._round[_IN_TURN:]
        statuses = self._rate(list(dict.fromkeys([*urgent, *in_turn])))
        for name in urgent:
            self._published.pop(name, None)
        if not self._round:
            self._forget_removed()
            queue_notices(self._plant, self._ledger, self.statuses, self._ledger.now())
        return statuses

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

    def _rate(self, names: Sequence[str]) -> list[AxisStatus]:
        plant, ledger, now = self._plant, self._ledger, self._ledger.now()
        found = {s["axis"]: s for s in plant_status(plant, ledger, now, [plant.axes[name] for name in names])}
        self.statuses.update(found)
        if changed := [plant.axes[name] for name in names if not in_step(ledger, found[name])]:
            with ledger.transaction():  # rated again, for a command may have recorded service meanwhile
                now = ledger.now()
                for status in plant_status(plant, ledger, now, changed):
                    record(ledger, status["axis"], status["alerts"], now)
                found |= {status["axis"]: status for status in plant_status(plant, ledger, now, changed)}
            self.statuses.update(found)
        return list(found.values())

    def _forget_removed(self) -> None:
        """Drops the alerts of axes, and the outbox of destinations, that have left the plant file."""
        alerts = self._ledger.alerts
        gone = [state for state in alerts.states() if state.axis not in self._plant.axes]
        if gone or max(alerts.waiting(), default=-1) >= len(self._senders):
            with self._ledger.transaction():
                alerts.drop_destinations(len(self._senders))
                for state in gone:
                    alerts.log(state._replace(level=None, told=None), "cleared", self._ledger.now())

    async def _publish(self, statuses: list[AxisStatus], publish: Publish) -> None:
        """At once after an event or a change of alerts, and else once a minute."""
        now = time.monotonic()
        for status in statuses:
            gist = [{**alert, "message": None} for alert in status["alerts"]]
            last = self._published.get(status["axis"])
            if last and last[1] == gist and now - last[0] < _REPUBLISH:
                continue
            if await publish(status["axis"], protocol.encode({"v": protocol.VERSION, **status})) is False:
                return
            self._published[status["axis"]] = now, gist

    async def _deliver(self, sender: OutboxSender) -> None:
        while True:
            try:
                await sender.deliver(self._ledger.now())
            except LedgerError as error:
                self._complain("", f"notifications are held up: {error}")
            await asyncio.sleep(sender.pause)

    def _complain(self, subject: str, message: str) -> None:
        now = time.monotonic()
        if now >= self._complained.get(subject, now):
            self._complained[subject] = now + 60
            log.warning("%s", message)
