"""The timer's interrupt: it takes the samples, and does what must not wait for a busy main loop.

It alone feeds the watchdog, and only while the main loop makes progress, however slowly. So the board restarts if
either of the two stops, and never because it has too much to do.
"""

# mypy: disable-error-code="import-not-found, attr-defined"

import time

import machine

from axislife_core.motion.jumps import MASK
from axislife_core.native import kernel, zeros

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from axislife_core.native import Ints

    from .sampler import Sampler

_RATE_HZ = 1000
# From the end of one sampling to the next. A timer that was held up fires in a burst, whose samples say nothing
# new; and where sampling takes longer than its period, the main loop must still get its turn.
_SHORTEST_US = 300
_CHORES_US = 20000
_PATIENCE_US = 30000000  # with a main loop that takes no samples

_ENDED_AT, _CHORES_AT, _UNFINISHED, _BUSY_US = 0, 1, 2, 3


class SamplingTimer:
    """`listen`, if given, is called every 20 ms. Like `feed`, it allocates nothing."""

    def __init__(
        self, port: str, sampler: "Sampler", feed: "Callable[[], None]", listen: "Callable[[], None] | None"
    ) -> None:
        self._hard = port == "rp2"
        self._timer = machine.Timer(-1 if self._hard else 0)
        self._sampler, self._feed, self._listen = sampler, feed, listen
        self._state = zeros(_BUSY_US + 1)
        self._used = self._state, time.ticks_us, sampler.sample  # found with one look-up
        self._state[_ENDED_AT] = (time.ticks_us() - _SHORTEST_US) & MASK

    @property
    def busy_us(self) -> int:
        """The time spent in the interrupt, modulo 2**30."""
        return self._state[_BUSY_US]

    def check(self) -> None:
        """MicroPython only prints an exception in an interrupt, and would leave the node running blind."""
        if self._state[_UNFINISHED]:
            raise RuntimeError("the sampling has failed")

    def start(self) -> None:
        # A hard interrupt also runs during garbage collection and a TLS handshake. The ESP32 has none.
        options = {"hard": True} if self._hard else {}
        self._timer.init(mode=machine.Timer.PERIODIC, freq=_RATE_HZ, callback=self._tick, **options)

    def stop(self) -> None:
        self._timer.deinit()

    @kernel
    def _tick(self, _timer: object) -> None:
        own_state, ticks_us, sample = self._used
        state: Ints = own_state
        now = int(ticks_us()) & MASK
        if (now - state[_ENDED_AT]) & MASK < _SHORTEST_US:
            return
        state[_UNFINISHED] += 1
        sample(now)
        if (now - state[_CHORES_AT]) & MASK >= _CHORES_US:
            state[_CHORES_AT] = now
            if (now - int(self._sampler.drained_at)) & MASK < _PATIENCE_US:
                self._feed()
            if self._listen:
                self._listen()
        state[_UNFINISHED] -= 1
        state[_ENDED_AT] = int(ticks_us()) & MASK
        state[_BUSY_US] = (state[_BUSY_US] - MASK - 1 + ((state[_ENDED_AT] - now) & MASK)) & MASK
