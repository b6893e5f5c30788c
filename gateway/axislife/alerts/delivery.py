"""Sends the outbox through Apprise. A URL holds secrets, so a destination is only ever named by its place."""

import asyncio
import logging
from concurrent.futures import ThreadPoolExecutor

from axislife.errors import UserError
from axislife.ledger import Ledger, Notice
from axislife.maintenance import iso, local
from axislife.plant.maintenance import Alerts

log = logging.getLogger(__name__)

_TYPES = {None: "success", "warning": "warning", "critical": "failure"}
_LONGEST_PAUSE = 30.0
_LATE = 600.0


class Destination:
    def __init__(self, place: int, url: str) -> None:
        import apprise  # slow to load, and most commands send nothing

        # These two write URLs, and the answers to them, into their logs.
        for name in ("apprise", "urllib3"):
            logging.getLogger(name).propagate = False
        self.place = place
        self.name = f"alerts.notify[{place + 1}]"
        self._apprise = apprise.Apprise(asset=apprise.AppriseAsset(app_id="axislife", async_mode=False))
        service = apprise.Apprise.instantiate(url.strip(), asset=self._apprise.asset)
        if not service or not self._apprise.add(service):
            raise UserError(f'{self.name} is not a URL that Apprise can use, such as "json://host:9000/hook"')

    def send(self, notice: Notice) -> bool:
        """Blocks until the service has answered or timed out."""
        kind = _TYPES[notice.level]
        return bool(self._apprise.notify(notice.body, notice.title, notify_type=kind, body_format="text"))


def destinations(alerts: Alerts) -> list[Destination]:
    return [Destination(place, url.reveal()) for place, url in enumerate(alerts.notify)]


class OutboxSender:
    """Delivers one destination's notices in order, and tries for as long as it takes."""

    def __init__(self, ledger: Ledger, destination: Destination) -> None:
        self._ledger = ledger
        self._destination = destination
        # A thread of its own, so that a service that hangs holds up nothing else.
        self._thread = ThreadPoolExecutor(1, destination.name)
        self._failures = 0

    @property
    def pause(self) -> float:
        """Seconds until the next attempt."""
        return min(_LONGEST_PAUSE, 0.5 * 2.0 ** min(self._failures, 10))

    async def deliver(self, now: float) -> None:
        """Sends all that waits, up to the first failure."""
        while waiting := self._ledger.alerts.next_notice(self._destination.place):
            number, notice = waiting
            if now - notice.time > _LATE:
                written = local(iso(notice.time), with_time=True)
                notice = notice._replace(body=f"{notice.body}\n(Written {written}, and delivered late.)")
            sending = self._thread.submit(self._destination.send, notice)
            try:
                sent = await asyncio.wrap_future(sending)
            except asyncio.CancelledError:
                # The gateway is stopping. What gets through now must not be sent again after a restart.
                if not sending.cancelled() and sending.result():
                    self._ledger.alerts.delivered(number)
                raise
            if not sent:
                self._failures += 1
                if self._failures == 1:
                    log.warning(
                        "%s did not take a notification; it waits in the outbox", self._destination.name
                    )
                return
            self._ledger.alerts.delivered(number)
            if self._failures:
                log.info("%s takes notifications again", self._destination.name)
            self._failures = 0
