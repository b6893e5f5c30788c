"""Delivers one destination's outbox, so that no message holds up the next and a service that is down misses none.

Apprise says only whether a message got through. So a message that fails twice is tried in shorter pieces, and then
a short stand-in is sent. If that fails too, the service is down and everything waits. If it passes, the service
refuses this text: each line gets one more try, and the rest of the queue goes on.
"""

import asyncio
import logging
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from axislife.alerts.delivery import Destination
from axislife.ledger import Ledger, Notice
from axislife.maintenance import iso, local
from axislife.units import DAY

log = logging.getLogger(__name__)

_LONGEST_PAUSE = 30.0
_LATE = 600.0
_SHORTEST_PIECE = 100  # characters; below this, length is not taken for the cause
_BREATHER = 2.0  # seconds after the stand-in, for a service that limits its rate
# A notice that only some recipients took is tried on the others at growing intervals, for a week.
_FIRST_RETRY, _LONGEST_RETRY, _LAST_RETRY = 15.0, 600.0, 7 * DAY
_CONTINUED = " (continued)"


def first_piece(text: str, longest: int) -> str:
    """The start of the text, cut after a line or else after a word."""
    if len(text) <= longest:
        return text
    cuts = (text.rfind(separator, 0, longest + 1) for separator in "\n ")
    return text[: next((cut for cut in cuts if cut > 0), longest)]


class OutboxSender:
    def __init__(self, ledger: Ledger, number: int, destination: Destination) -> None:
        self.destination = destination
        self._ledger = ledger
        self._outbox = ledger.alerts
        self._number = number
        # A thread of its own, so that a service that hangs holds up nothing else.
        self._thread = ThreadPoolExecutor(1, destination.name)
        self._failures = 0
        self._longest = destination.longest
        self._retry_at, self._retry_pause = 0.0, _FIRST_RETRY
        # What was sent and could not be noted in the ledger. Nothing more is sent until it has been.
        self._unsaved: Callable[[], None] | None = None

    @property
    def pause(self) -> float:
        """Seconds until the next attempt."""
        return min(_LONGEST_PAUSE, 0.5 * 2.0 ** min(self._failures, 10))

    async def deliver(self) -> None:
        """Sends all that waits, unless the service is down."""
        self._save()
        await self._retry_other_recipients()
        while waiting := self._outbox.next_notice(self._number):
            if not await self._offer(*waiting):
                self._failures += 1
                if self._failures > 1:
                    self._note_failing(True)
                return
            self._failures = 0
        self._longest = self.destination.longest
        self._note_failing(bool(self._outbox.next_notice(self._number, partly_taken=True)))

    async def _offer(self, number: int, notice: Notice) -> bool:
        """Whether any of it has left the outbox."""
        longest = min(len(notice.body), self._room(notice))
        if await self._send_piece(number, notice, first_piece(notice.body, longest)):
            return True
        if not self._failures:
            return False
        while (longest := longest // 2) >= _SHORTEST_PIECE:
            if await self._send_piece(number, notice, first_piece(notice.body, longest)):
                self._longest = longest + len(self._worded(notice, "").body) + len(notice.title)
                return True
        if not (await self._send(_stand_in(number, notice)) or self.destination.taken):
            return False
        await asyncio.sleep(_BREATHER)
        await self._send_lines(number, notice)
        return True

    async def _send_lines(self, number: int, notice: Notice) -> None:
        """The last try, of a notice that the service has refused."""
        while (waiting := self._outbox.next_notice(self._number)) and waiting[0] == number:
            notice = waiting[1]
            line = first_piece(notice.body.partition("\n")[0], self._room(notice))
            if not await self._send_piece(number, notice, line):
                self._remove_piece(number, notice, line)
                self._give_up()

    async def _send_piece(self, number: int, notice: Notice, piece: str) -> bool:
        """Whether any recipient took it."""

        def settle(sent: bool) -> None:
            if sent or self.destination.taken:
                others = None if sent else notice._replace(body=piece, taken=self._taken())
                self._unsaved = lambda: self._remove_piece(number, notice, piece, others)
                self._save()

        if not (sent := await self._send(self._worded(notice, piece), settle)) and self.destination.taken:
            self._retry_at = max(self._retry_at, time.monotonic() + _FIRST_RETRY)
        return sent or bool(self.destination.taken)

    def _remove_piece(self, number: int, notice: Notice, piece: str, others: Notice | None = None) -> None:
        rest = notice.body[len(piece) :].lstrip()
        with self._ledger.transaction():
            if rest:
                title = notice.title.removesuffix(_CONTINUED) + _CONTINUED
                self._outbox.revise(number, notice._replace(title=title, body=rest))
            else:
                self._outbox.delivered(number)
            if others:
                self._outbox.queue(self._number, others)

    async def _retry_other_recipients(self) -> None:
        if time.monotonic() < self._retry_at:
            return
        number, left = -1, False
        # Each in turn: what one recipient refuses for good must not keep the rest from another that was away.
        while waiting := self._outbox.next_notice(self._number, partly_taken=True, after=number):
            number = waiting[0]
            left |= not await self._retry(*waiting)
            if self._outbox.next_notice(self._number):
                return  # news goes first
        self._retry_pause = min(2 * self._retry_pause, _LONGEST_RETRY) if left else _FIRST_RETRY
        self._retry_at = time.monotonic() + self._retry_pause if left else 0.0

    async def _retry(self, number: int, notice: Notice) -> bool:
        """Whether it has left the outbox."""
        expired = self._ledger.now() - notice.time > _LAST_RETRY

        def settle(sent: bool) -> None:
            if sent or expired:
                self._unsaved = lambda: self._outbox.delivered(number)
            elif (taken := self._taken()) != notice.taken:
                self._unsaved = lambda: self._outbox.revise(number, notice._replace(taken=taken))
            self._save()

        sent = await self._send(self._worded(notice, notice.body), settle)
        if expired and not sent:
            self._give_up()
        return sent or expired

    async def _send(self, notice: Notice, settle: Callable[[bool], None] = lambda _: None) -> bool:
        sending = self._thread.submit(self.destination.send, notice)
        try:
            return await asyncio.wrap_future(sending)
        finally:
            # Also when the gateway is stopping: what gets through now must not be sent again after a restart.
            if not sending.cancel():
                settle(sending.result())

    def _save(self) -> None:
        if self._unsaved:
            self._unsaved()
            self._unsaved = None

    def _taken(self) -> str:
        return " ".join(sorted(self.destination.taken))

    def _worded(self, notice: Notice, piece: str) -> Notice:
        if self._ledger.now() - notice.time > _LATE:
            piece += f"\n(Written {local(iso(notice.time), with_time=True)}, and delivered late.)"
        return notice._replace(body=piece)

    def _room(self, notice: Notice) -> int:
        """Some services count the title as part of the text."""
        taken_up = len(notice.title) + len(self._worded(notice, "").body) + 2
        return max(self._longest - taken_up, self._longest // 3)

    def _note_failing(self, failing: bool) -> None:
        state = self._outbox.destination(self._number)
        if not state or failing == (state.failing is not None):
            return
        if failing:
            log.warning("%s did not take a notification; it waits in the outbox", self.destination.name)
        else:
            log.info("%s takes notifications again", self.destination.name)
        self._outbox.put_destination(state._replace(failing=self._ledger.now() if failing else None))

    def _give_up(self) -> None:
        log.warning("%s refuses a notification, which is given up", self.destination.name)
        if state := self._outbox.destination(self._number):
            self._outbox.put_destination(state._replace(refused=self._ledger.now()))


def _stand_in(number: int, notice: Notice) -> Notice:
    """It holds none of the user's text, so that no filter can mind it."""
    written = local(iso(notice.time), with_time=True)
    body = f"Message {number} of {written} was not taken. See the page, or run `axislife alerts`."
    return Notice(notice.time, "warning", "axislife: a message may be missing", body)
