"""Signs of life for whoever outlives the gateway: systemd's watchdog, and a monitor's heartbeat URL."""

import asyncio
import contextlib
import logging
import os
import socket
import time
from collections.abc import Callable
from urllib.parse import urlsplit

from axislife.errors import UserError
from axislife.gateway.threads import in_daemon_thread
from axislife.plant import Plant

log = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 60.0
_RETRY_SECONDS = 10.0
_TIMEOUT_SECONDS = 10.0


def notify_systemd(state: str) -> None:
    """One datagram of systemd's sd_notify protocol. Outside a service it does nothing."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
            channel.setblocking(False)
            channel.sendto(state.encode(), "\0" + address[1:] if address.startswith("@") else address)


async def feed_watchdog() -> None:
    """From the loop that books, so that a gateway that hangs is started again. A restart mends no full disk."""
    timeout = os.environ.get("WATCHDOG_USEC", "")
    pause = int(timeout) / 4e6 if timeout.isdecimal() and int(timeout) else HEARTBEAT_SECONDS
    while True:
        notify_systemd("WATCHDOG=1")
        await asyncio.sleep(pause)


def heartbeat_url(plant: Plant) -> str | None:
    """No message quotes it: whoever knows it can feign a sound gateway."""
    if not plant.gateway.heartbeat:
        return None
    url = plant.gateway.heartbeat.reveal().strip()
    with contextlib.suppress(ValueError):
        parts = urlsplit(url)
        plain = url.isprintable() and " " not in url and "@" not in parts.netloc
        if parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and plain:
            return url
    raise UserError(f'{plant.path}: gateway.heartbeat: needs the form "https://HOST/PATH", without a login')


class Heartbeat:
    """Fetches the URL once a minute while `sound`. The monitor raises the alarm when that stops."""

    def __init__(self, plant: Callable[[], Plant], sound: Callable[[], bool]) -> None:
        self._plant = plant
        self._sound = sound
        self.warnings: list[str] = []
        heartbeat_url(plant())

    async def run(self) -> None:
        fetched, due = None, 0.0
        while True:
            url = heartbeat_url(self._plant())
            if not url:
                self.warnings = []
            elif self._sound() and (url != fetched or time.monotonic() >= due):
                fetched, began = url, time.monotonic()
                failure = await in_daemon_thread(_fetch, url)
                due = began + (min(_RETRY_SECONDS, HEARTBEAT_SECONDS) if failure else HEARTBEAT_SECONDS)
                if failure and not self.warnings:
                    log.warning("The heartbeat URL %s", failure)
                self.warnings = [f"The heartbeat URL {failure}: check `heartbeat`."] if failure else []
            await asyncio.sleep(0.25)


def _fetch(url: str) -> str | None:
    """Returns what went wrong."""
    import urllib3  # most gateways have no heartbeat

    logging.getLogger("urllib3").propagate = False  # it logs URLs
    try:
        with urllib3.PoolManager(retries=False, timeout=_TIMEOUT_SECONDS) as pool:
            answer = pool.request("GET", url, preload_content=False)
            answer.close()
    except urllib3.exceptions.SSLError:
        return "has a certificate that cannot be verified"
    except (urllib3.exceptions.HTTPError, OSError, ValueError):
        return "does not answer"
    return None if 200 <= answer.status < 300 else f"answers with status {answer.status}"
