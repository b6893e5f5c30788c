"""A simulated machine, as the sensor of a real node."""

import time
from collections.abc import Callable
from typing import NamedTuple

from axislife.demo.habits import Habit
from axislife.host.simulator import Leg, cycle
from axislife.plant.loading import Duty
from axislife.recordings.blocks import MASK
from axislife_core.loads import LoadModel
from axislife_core.meter import Meter

# A board samples at 1 kHz. Here each ramp and each cruise gets only enough samples for the meter to fit it,
# which is what lets months pass in seconds.
_SAMPLES_PER_LEG = 16
_REST_SECONDS = 0.4


class Trace(NamedTuple):
    """One cycle's samples."""

    micros: list[int]
    counts: list[int]
    length_us: int


def _trace(duty: Duty, resolution: float) -> Trace:
    micros, counts, start_us = [], [], 0
    legs: list[Leg] = []
    for leg in cycle(duty):
        if leg.direction:
            legs.append(leg)
        elif not legs or legs[-1].direction:
            legs.append(Leg(_REST_SECONDS, leg.position))
    for leg in [*legs, legs[0]]:
        for step in range(_SAMPLES_PER_LEG):
            t = leg.duration * step / _SAMPLES_PER_LEG
            micros.append(start_us + round(t * 1e6))
            counts.append(round((leg.position + t * (leg.speed + t * leg.acceleration / 2)) / resolution))
        start_us += round(leg.duration * 1e6)
    return Trace(micros, counts, start_us)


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
        self._trace = _trace(self._duty, model.resolution)

    def drain(self, meter: Meter) -> None:
        now = self._clock()
        while (start := self._next_cycle) < now:
            pace = self._habit.pace_from_today if start >= self._today else 1.0
            self._next_cycle += 1 / (pace * (self._duty.cycles or 1.0))
            if self._habit.weekends or time.localtime(start).tm_wday < 5:
                self._run_cycle(meter)
        if (idle_ms := int((now - self._fed_until) * 1000)) > 0:
            meter.skip(idle_ms)
            self._fed_until += idle_ms / 1000

    def _run_cycle(self, meter: Meter) -> None:
        micros, counts, length_us = self._trace
        meter.feed([(self._tick + offset) & MASK for offset in micros], counts, [], 0, len(counts))
        self._tick += length_us
        self._fed_until += length_us / 1e6
