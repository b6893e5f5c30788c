"""Books the inbox in group commits, and confirms reports only once they are on disk."""

import asyncio
import contextlib
import itertools
import logging
import time
from collections.abc import Awaitable, Callable

from axislife.broker.topics import Topics
from axislife.gateway.inbox import Inbox
from axislife.ledger import Ack, Damaged, Ledger, LedgerError, book
from axislife.plant import Plant
from axislife_core.reporting.protocol import encode

log = logging.getLogger(__name__)
_AXES_PER_SECOND = 500  # that are written at most, so a large plant's reports share their writes
_PAUSE_SECONDS = 0.02, 20.0
_AXES_PER_COMMIT = 250
# Of the time, for booking a large plant. On a slow or busy computer its turns come less often, and the rest is
# left for reading: reports that queue at the broker cannot share a turn, so the backlog would only grow.
_TIME_SHARE = 0.3
_RETRY_SECONDS = 1.0
_ASK_SECONDS = 10  # between requests for missing travel in answer to open reports


class Intake:
    def __init__(
        self, plant: Callable[[], Plant], inbox: Inbox, publish: Callable[[str, bytes], Awaitable[bool]]
    ) -> None:
        self.booked = 0  # well-formed reports that are on disk, repeats included
        self.fault: str | None = None  # why nothing can be booked
        self._plant = plant
        self._topics = Topics.of(plant())
        self._inbox = inbox
        self._publish = publish
        self._next_request: dict[str, float] = {}

    @property
    def writable(self) -> bool:
        return self.fault is None

    @property
    def _pause(self) -> float:
        shortest, longest = _PAUSE_SECONDS
        return min(max(shortest, len(self._plant().axes) / _AXES_PER_SECOND), longest)

    async def run(self, ledger: Ledger) -> None:
        """The axes that have waited longest come first, so in a large plant each has its turn once in a pause."""
        inbox = self._inbox
        while True:
            pause = self._pause
            inbox.join_seconds = 3 * pause if pause > 1 else 0.0
            await inbox.filled.wait()
            began = time.monotonic()
            if await self._book_some(ledger):
                turn = pause * min(1.0, _AXES_PER_COMMIT / len(self._plant().axes))
                took = time.monotonic() - began
                rest = min(took / _TIME_SHARE - took, pause) if inbox.join_seconds else 0.0
                await asyncio.sleep(0)
                with contextlib.suppress(TimeoutError):
                    async with asyncio.timeout(max(turn - took, rest, _PAUSE_SECONDS[0])):
                        await inbox.full.wait()
            else:
                inbox.shed()
                await asyncio.sleep(_RETRY_SECONDS)

    async def drain(self, ledger: Ledger) -> bool:
        """Books all that waits. False if the ledger cannot be written; the messages then wait on. Raises Damaged."""
        for _ in range(0, max(1, len(self._inbox.pending)), _AXES_PER_COMMIT):
            if not await self._book_some(ledger):
                return False
            await asyncio.sleep(0)
        return True

    async def _book_some(self, ledger: Ledger) -> bool:
        inbox = self._inbox
        names = list(itertools.islice(inbox.pending, _AXES_PER_COMMIT))
        if not names and not inbox.refusals:
            return True
        try:
            acks = self._commit(ledger, names)
        except Damaged:
            raise
        except LedgerError as error:
            fault = f"{error}. Nothing is booked or confirmed until then; nodes keep their totals."
            if self.writable:
                log.error("%s", fault)
            self.fault = fault
            return False
        if not self.writable:
            log.info("The ledger can be written again")
        self.fault = None
        inbox.full.clear()
        if not inbox.pending:
            inbox.filled.clear()
        for axis, ack in acks:
            await self._publish(self._topics.axis(axis, "ack"), encode(ack))
        return True

    def _commit(self, ledger: Ledger, names: list[str]) -> list[tuple[str, Ack]]:
        inbox, axes = self._inbox, self._plant().axes
        acks, count = [], 0
        with ledger.transaction():
            # The node of an axis that has left keeps its totals.
            for name, record in ledger.axes.many([name for name in names if name in axes]).items():
                reports = inbox.reports(name)
                count += inbox.pending[name].count
                answers = book(ledger, axes[name], reports, inbox.pending[name].health, record)
                if answers and (any(report["closed"] for report in reports) or self._may_ask(name)):
                    acks += [(name, ack) for ack in answers]
            for (axis, reason), refused in inbox.refusals.items():
                ledger.axes.count_refusals(axis, reason, refused)
        inbox.refusals.clear()
        for name in names:
            inbox.remove(name)
        self.booked += count
        return acks

    def _may_ask(self, axis: str) -> bool:
        now = time.monotonic()
        if now < self._next_request.get(axis, now):
            return False
        self._next_request[axis] = now + _ASK_SECONDS
        return True
