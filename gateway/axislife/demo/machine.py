"""A simulated machine, as the sensor of a real node."""

import random
import time
from collections.abc import Callable

from axislife.demo.habits import Habit
from axislife.host.simulator import Leg, cycle
from axislife.plant.loading import Duty
from axislife.recordings.blocks import MASK
from axislife_core.condition.torque import Torque
from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter

# A board samples at 1 kHz. This is about the slowest that the meter trusts, and lets months pass in seconds.
_STEP_US = 12_000
_REST_SECONDS = 0.2  # of each pause are sampled, and the rest of it is skipped
_STANDSTILL = [0] * 10  # so that a machine at rest shows the load of its own weight
_TORQUE_NOISE = 0.003  # of its peak

State = tuple[int, float, float, float]  # direction, acceleration, position and speed


def _cycle_states(duty: Duty) -> list[State]:
    """At each sample of one cycle."""
    strokes = [leg for leg in cycle(duty) if leg.direction]
    out, back = ([leg for leg in strokes if leg.direction == way] for way in (1, -1))
    home, far = Leg(_REST_SECONDS, 0.0), Leg(_REST_SECONDS, duty.stroke)
    states, t = [], 0.0
    for leg in (home, *out, far, *back, *([home] if back else [])):
        while t < leg.duration:
            position = leg.position + t * (leg.speed + t * leg.acceleration / 2)
            states.append((leg.direction, leg.acceleration, position, leg.speed + t * leg.acceleration))
            t += _STEP_US / 1e6
        t -= leg.duration
    return states


def _torques(model: LoadModel, states: list[State], friction: float) -> list[float]:
    """The motor's signal, on an axis that has no other input and `friction` times the described drags."""
    spec = model.spec
    drags = {key: friction * spec.get(key, 0.0) for key in ("friction", "drag", "viscous")}
    torque, scale = Torque(LoadModel(spec | drags), None), model.inputs[0]["scale"]
    return [torque.modelled(way, a, x, [0.0], v)[0] / scale for way, a, x, v in states]


class Machine:
    """Runs its duty's cycles on working days, up to the time on the demo's clock."""

    dropped = 0

    def __init__(self, duty: Duty, habit: Habit, clock: Callable[[], float], today: float) -> None:
        self._duty = duty
        self._habit = habit
        self._clock = clock
        self._today = today
        self._fed_until = self._next_cycle = self.greased = clock()
        self._tick = self._origin = 0
        self._random = random.Random(0)

    def connect(self, model: LoadModel) -> None:
        states = _cycle_states(self._duty)
        self._counts = [round(position / model.resolution) for _, _, position, _ in states]
        self._torques = [_torques(model, states, share) for share in (1, 2)] if model.spec["motor"] else []

    def drain(self, meter: Meter) -> None:
        now = self._clock()
        while (start := self._next_cycle) < now:
            pace = self._habit.pace_from_today if start >= self._today else 1.0
            self._next_cycle += 1 / (pace * (self._duty.cycles or 1.0))
            if self._habit.weekends or time.localtime(start).tm_wday < 5:
                self._feed(meter, self._counts, self._levels(self._habit.dryness(start - self.greased)))
        self._feed(meter, _STANDSTILL, [column[: len(_STANDSTILL)] for column in self._torques[:1]])
        if (idle_ms := int((now - self._fed_until) * 1000)) > 0:
            meter.skip(idle_ms)
            self._fed_until += idle_ms / 1000

    def _levels(self, dryness: float) -> list[list[float]]:
        if not self._torques:
            return []
        noise = _TORQUE_NOISE * max(self._torques[0])
        pairs = zip(*self._torques, strict=True)
        return [[self._random.gauss(usual + dryness * (doubled - usual), noise) for usual, doubled in pairs]]

    def _feed(self, meter: Meter, counts: list[int], levels: list[list[float]]) -> None:
        length_us = len(counts) * _STEP_US
        ticks = [tick & MASK for tick in range(self._tick, self._tick + length_us, _STEP_US)]
        meter.feed(ticks, [(self._origin + count) & MASK for count in counts], levels, 0, len(ticks))
        self._origin += counts[-1]
        self._tick += length_us
        self._fed_until += length_us / 1e6
