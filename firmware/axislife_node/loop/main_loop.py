"""The main loop's step. Sampling runs elsewhere, in a timer or a thread, and never waits for any of this."""

import gc

from axislife_core import VERSION
from axislife_core.reporting import protocol

from ..backoff import Backoff, since
from .reporter import Reporter

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ..ports import Clock, Link
    from .channel import Channel
    from .gauge import Gauge


class MainLoop:
    def __init__(
        self,
        channels: "Sequence[Channel]",
        link: "Link",
        clock: "Clock",
        rssi: "Callable[[], int | None] | None" = None,
        gauge: "Gauge | None" = None,
    ) -> None:
        self.reporters = [Reporter(channel, link) for channel in channels]
        self._link = link
        self._clock = clock
        self._rssi, self._gauge = rssi, gauge
        self._now = clock()
        self._uptime_s = self._spare_ms = 0
        self._online = False
        self._health = [HealthSchedule() for _ in channels]
        self._routes = {
            protocol.topic(reporter.channel.axis, kind): (reporter, kind)
            for reporter in self.reporters
            for kind in ("model", "ack")
        }
        link.start(channels[0].epochs.node, list(self._routes))

    @property
    def status(self) -> str:
        """fault, offline, waiting (for the gateway, with the link up) or online."""
        status = "online" if self._online else "offline"
        for reporter in self.reporters:
            if reporter.channel.problems:
                return "fault"
            if self._online and not (reporter.heard and reporter.settled):
                status = "waiting"
        return status

    def step(self) -> None:
        now = self._clock()
        ms, self._now = since(now, self._now), now
        self._spare_ms += ms
        self._uptime_s += self._spare_ms // 1000
        self._spare_ms %= 1000
        for reporter in self.reporters:
            reporter.channel.count(now, ms)
        self._listen(now)
        if self._online:
            for index, reporter in enumerate(self.reporters):
                try:
                    reporter.send(now)
                    if self._health[index].due(now, reporter.channel):
                        self._send_health(self._health[index], reporter.channel)
                except MemoryError:
                    pass  # no room in one piece just now; any message may be lost, and is repeated

    def save(self) -> bool:
        """Saves all that was sampled, as before a shutdown. False where flash did not take all of it."""
        saved = True
        for reporter in self.reporters:
            reporter.channel.flush()
            saved = reporter.channel.save() and saved
        return saved

    def _listen(self, now: int) -> None:
        messages = self._link.poll()
        if self._link.connected and not self._online:
            for index, reporter in enumerate(self.reporters):
                reporter.connected(now)
                self._health[index].regular.reset()
        self._online = self._link.connected
        for topic, payload in messages:
            if topic in self._routes:
                reporter, kind = self._routes[topic]
                reporter.receive(kind, payload, now)

    def _send_health(self, health: "HealthSchedule", channel: "Channel") -> None:
        message = protocol.health(
            node=channel.epochs.node,
            firmware=VERSION,
            uptime_s=self._uptime_s,
            dropped_samples=channel.sensor.dropped,
            sensor_faults=channel.faults,
            free_heap=_free_heap(),
            rssi=self._rssi() if self._rssi else None,
            problems=sorted(channel.problems.values()),
        )
        if self._gauge:
            message["cpu_load"], message["sample_rate_hz"] = self._gauge.cpu_load, self._gauge.sample_rate_hz
        if self._link.send(protocol.topic(channel.axis, "health"), protocol.encode(message)):
            health.regular.wait(self._now)
            health.told = channel.problems.copy()


class HealthSchedule:
    """When an axis's health is due: once a minute, and within a second of a change in its problems."""

    def __init__(self) -> None:
        self.regular = Backoff(60000)
        self.told: "dict[str, str]" = {}
        self._attempt = Backoff(1000)

    def due(self, now: int, channel: "Channel") -> bool:
        if self._attempt.due(now) and (self.regular.due(now) or channel.problems != self.told):
            self._attempt.wait(now)
            return True
        return False


def _free_heap() -> "int | None":
    """In bytes, without the garbage. Only MicroPython has a heap of fixed size."""
    mem_free: "Callable[[], int] | None" = getattr(gc, "mem_free", None)
    if mem_free is None:
        return None
    gc.collect()
    return mem_free()
