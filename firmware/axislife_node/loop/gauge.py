"""Measures how busy a board is, and says so when that costs accuracy."""

from ..backoff import since

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..sensors.sampler import Sampler
    from ..sensors.timer import SamplingTimer
    from .channel import Channel

_WINDOW_US = 10000000  # long enough for a TLS handshake not to pass for an overload
_FIRST_US = 1000000
_ENOUGH_HZ = 400
_CLEAR_WINDOWS = 60  # without an overload, before the warning ends: a machine's hard moves come and go
_OVERLOADED = (
    "The board is overloaded and keeps too few samples, so the loads and lives are less exact; travel and strokes "
    "are still exact. Put fewer axes or inputs on it, or use a faster board."
)


class Gauge:
    """`cpu_load` and `sample_rate_hz` are of the last whole window, or of the time so far."""

    def __init__(
        self, sampler: "Sampler", timer: "SamplingTimer", channels: "Sequence[Channel]", now: int
    ) -> None:
        self.cpu_load: "float | None" = None
        self.sample_rate_hz: "int | None" = None
        self._sampler, self._timer, self._channels = sampler, timer, channels
        self._due_us = _FIRST_US
        self._clear_in = 0
        self._begin(now)

    def _begin(self, now: int) -> None:
        self._began, self._kept, self._interrupt_us = now, self._sampler.kept, self._timer.busy_us
        self._slept_us = 0

    def slept(self, start: int, now: int) -> None:
        """The main loop has paused between these ticks, in µs."""
        self._slept_us += since(now, start)
        us = since(now, self._began)
        if us < self._due_us:
            return
        # The interrupt takes its share of the pauses too.
        idle = self._slept_us / us * (1 - since(self._timer.busy_us, self._interrupt_us) / us)
        self.cpu_load = min(100, max(0, round(100 * (1 - idle)))) / 100
        self.sample_rate_hz = round(since(self._sampler.kept, self._kept) * 1e6 / us)
        self._due_us = min(us + _FIRST_US, _WINDOW_US) if self._due_us < _WINDOW_US else _WINDOW_US
        if us >= _WINDOW_US:
            self._begin(now)
            self._clear_in = (
                _CLEAR_WINDOWS if self.sample_rate_hz < _ENOUGH_HZ else max(0, self._clear_in - 1)
            )
            for channel in self._channels:
                if self._clear_in:
                    channel.problems["load"] = _OVERLOADED
                else:
                    channel.problems.pop("load", None)
