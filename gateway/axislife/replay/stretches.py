"""What the Meter books, one stretch at a time, with the loads and the damage of each."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from axislife_core.motion.meter import Meter


class Stretch(NamedTuple):
    """A ramp or a steady run in one direction, with its mean acceleration, or a rest. SI units."""

    start: float
    duration: float
    position: float
    travel: float  # with its sign
    acceleration: float
    loads: list[float]  # on the worst corner of each part
    peaks: list[float]  # each part's highest load at any moment
    damage: list[int]  # Σ P^p·Δs of every corner, part after part

    @property
    def direction(self) -> int:
        return (self.travel > 0) - (self.travel < 0)

    def speed_at(self, time: float) -> float:
        if not (self.travel and self.duration):
            return 0.0
        speed = self.travel / self.duration + self.acceleration * (time - self.start - self.duration / 2)
        return speed if speed * self.travel > 0 else 0.0

    def position_at(self, time: float) -> float:
        if not (self.travel and self.duration):
            return self.position
        into = time - self.start
        bend = self.acceleration * into * (into - self.duration) / 2
        return self.position + self.travel * into / self.duration + bend


def watch(meter: Meter, receive: Callable[[Stretch], None]) -> None:
    """Hands `receive` each stretch that a new `meter` books."""
    model = meter.model
    before = meter.damage_so_far()

    def booked(
        start: float,
        duration: float,
        position: float,
        travel: float,
        acceleration: float,
        values: Sequence[float],
    ) -> None:
        sums = meter.damage_so_far()
        damage = [now - then for now, then in zip(sums, before, strict=True)]
        before[:] = sums
        recent = meter.take_recent()[1]
        peaks = [recent[name] / 1000 for name, _, _ in model.parts]
        stretch = Stretch(start, duration, position, travel, acceleration, [], peaks, damage)
        speed = abs(travel) / duration if duration else 0.0
        loads = model.evaluate(stretch.direction, acceleration, position + travel / 2, values, speed)
        stretch.loads.extend(max(corners) for corners, _ in loads)
        receive(stretch)

    meter.on_stretch = booked


def added(first: Sequence[float], second: Sequence[float], share: float = 1.0) -> list[float]:
    """The damage `first` and a share of `second`. An empty `first` is none."""
    return [a + share * b for a, b in zip(first or [0.0] * len(second), second, strict=True)]
