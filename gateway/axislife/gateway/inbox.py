"""Nodes' messages on their way to the ledger: bounded in memory, and counted where they are refused."""

import asyncio
import logging
import time
from collections import Counter
from dataclasses import dataclass, field

from axislife.gateway.live_reports import Run, outline_of
from axislife.ledger import HealthMessage, Refused, Report, check_size, parse_health

log = logging.getLogger(__name__)
MAX_WAITING = 200  # reports of one axis; older ones give way, which loses nothing, as reports carry totals
_FULL_BYTES = 48_000_000
_KEPT_WHEN_FULL = 2
_QUIET_SECONDS = 60  # between log lines for one reason


@dataclass(slots=True)
class PendingMessages:
    """What waits for one axis."""

    reports: list[Run] = field(default_factory=list)
    health: HealthMessage | None = None

    @property
    def count(self) -> int:
        return sum(run.reports for run in self.reports)


class Inbox:
    def __init__(self) -> None:
        self.pending: dict[str, PendingMessages] = {}
        self.refusals: Counter[tuple[str, str]] = Counter()  # by axis and reason, not yet in the ledger
        self.refused = 0  # since the start
        self.filled = asyncio.Event()
        self.full = asyncio.Event()
        self.join_seconds = 0.0  # of a node's time, within which a report takes the place of the one before
        self._bytes = 0
        self._logged: dict[str, float] = {}

    def add_report(self, axis: str, payload: bytes) -> None:
        try:
            check_size(payload)
        except Refused as refusal:
            return self.refuse(axis, refusal)
        reports = self._pending_for(axis).reports
        outline = outline_of(payload) if self.join_seconds else None
        self._bytes += len(payload)
        if outline and reports:
            replaced = reports[-1].payload
            if reports[-1].extend(payload, outline, self.join_seconds):
                self._bytes -= len(replaced)
                return None
        reports.append(Run(payload, outline))
        if len(reports) > (MAX_WAITING if self._bytes < 2 * _FULL_BYTES else _KEPT_WHEN_FULL):
            self._bytes -= len(reports.pop(0).payload)
            self.refuse(axis, Refused("rate", "reports come faster than they are booked; the newest count"))
        if self._bytes > _FULL_BYTES:
            self.full.set()

    def add_health(self, axis: str, payload: bytes) -> None:
        try:
            health = parse_health(payload)
        except Refused as refusal:
            return self.refuse(axis, refusal)
        self._pending_for(axis).health = health

    def reports(self, axis: str) -> list[Report]:
        """The well-formed ones. They wait on until `remove`."""
        messages = self.pending[axis]
        parsed = []
        for run in list(messages.reports):
            try:
                parsed.append(run.report())
            except Refused as refusal:
                messages.reports.remove(run)
                self._bytes -= len(run.payload)
                self.refuse(axis, refusal)
        return parsed

    def remove(self, axis: str) -> None:
        self._bytes -= sum(len(run.payload) for run in self.pending.pop(axis).reports)

    def shed(self) -> None:
        """While nothing can be booked, keeps only each axis's newest reports."""
        for messages in self.pending.values():
            while len(messages.reports) > _KEPT_WHEN_FULL:
                self._bytes -= len(messages.reports.pop(0).payload)

    def refuse(self, axis: str, refusal: Refused) -> None:
        self.refusals[axis, refusal.reason] += 1
        self.refused += 1
        self.filled.set()
        now = time.monotonic()
        if now >= self._logged.get(refusal.reason, now):
            self._logged[refusal.reason] = now + _QUIET_SECONDS
            log.warning(
                "Refused a message%s (%s): %s", f" of {axis}" if axis else "", refusal.reason, refusal
            )

    def _pending_for(self, axis: str) -> PendingMessages:
        messages = self.pending.get(axis)
        if messages is None:
            messages = self.pending[axis] = PendingMessages()
            self.filled.set()
        return messages
