"""A simulated machine, as the sensor of a real node."""

import time
from collections.abc import Callable

from axislife.demo.habits import Habit
from axislife.host.simulator import Leg, cycle
from axislife.plant.loading import Duty
from axislife.recordings.blocks import MASK
from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter

# A board samples at 1 kHz. This is about the slowest that the meter trusts, and lets months pass in seconds.
_STEP_US = 12_000
_REST_SECONDS = 0.2  # of each pause are sampled, and the rest of it is skipped
_STANDSTILL = [0] * 10  # so that a machine at rest shows the load of its own weight


def _cycle_counts(duty: Duty, resolution: float) -> list[int]:
    """The encoder's count at each sample of one cycle."""
    strokes = [leg for leg in cycle(duty) if leg.direction]
    half = len(strokes) // 2
    rests = Leg(_REST_SECONDS, 0.0), Leg(_REST_SECONDS, duty.stroke)
    counts, t = [], 0.0
    for leg in (rests[0], *strokes[:half], rests[1], *strokes[half:], rests[0]):
        while t < leg.duration:
            counts.append(round((leg.position + t * (leg.speed + t * leg.acceleration / 2)) / resolution))
            t += _STEP_US / 1e6
        t -= leg.duration
    return counts


class Machine:
    """Runs its duty's cycles on working days, up to the time on the demo's clock."""

    dropped = 0

    def __init__(self, duty: Duty, habit: Habit, clock: Callable[[], float], today: float) -> None:
        self._duty = duty
        self._habit = habit
        self._clock = clock
        self._today = today
        self._fed_until = self._next_cycle = clock()
        self._tick = 0

    def connect(self, model: LoadModel) -> None:
        self._counts = _cycle_counts(self._duty, model.resolution)

    def drain(self, meter: Meter) -> None:
        now = self._clock()
        while (start := self._next_cycle) < now:
            pace = self._habit.pace_from_today if start >= self._today else 1.0
            self._next_cycle += 1 / (pace * (self._duty.cycles or 1.0))
            if self._habit.weekends or time.localtime(start).tm_wday < 5:
                self._feed(meter, self._counts)
        self._feed(meter, _STANDSTILL)
        if (idle_ms := int((now - self._fed_until) * 1000)) > 0:
            meter.skip(idle_ms)
            self._fed_until += idle_ms / 1000

    def _feed(self, meter: Meter, counts: list[int]) -> None:
        length_us = len(counts) * _STEP_US
        ticks = [tick & MASK for tick in range(self._tick, self._tick + length_us, _STEP_US)]
        meter.feed(ticks, counts, [], 0, len(ticks))
        self._tick += length_us
        self._fed_until += length_us / 1e6
