"""Turns an axis's samples into its totals."""

from .tally import Tally

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .loads import LoadModel
    from .totals import Totals

_MASK = 0x3FFFFFFF


class Meter:
    def __init__(
        self,
        model: "LoadModel",
        totals: "Totals",
        position: float = 0.0,
        units: "Sequence[float] | None" = None,
    ) -> None:
        self.position = position
        self.moving = False
        self._last: "tuple[int, int] | None" = None
        self._us = self._span = self._step = self._direction = self._run = self._speed = 0
        self._velocity = 0.0
        self._values: "list[float]" = []
        self.switch(model, totals, units)

    def switch(self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None" = None) -> None:
        self.model, self.totals = model, totals
        self._units = units or [1.0] * len(model.inputs)
        self._tally = Tally(model, totals)
        self._values = [0.0] * len(model.inputs)

    def feed(
        self,
        ticks: "Sequence[int]",
        counts: "Sequence[int]",
        levels: "Sequence[Sequence[float]]",
        start: int,
        stop: int,
    ) -> None:
        for i in range(start, stop):
            if self._last:
                self._span += (ticks[i] - self._last[0]) & _MASK
                step = (counts[i] - self._last[1]) & _MASK
                self._step += step - _MASK - 1 if step > _MASK >> 1 else step
            self._last = ticks[i], counts[i]
            if self._span >= 10000:
                self._values = [
                    levels[k][i] * self._units[k] * spec["scale"] + spec["offset"]
                    for k, spec in enumerate(self.model.inputs)
                ]
                self.flush()

    def skip(self, ms: int) -> None:
        self.totals.elapsed_ms += ms

    def flush(self) -> None:
        if not self._span:
            return
        totals, distance = self.totals, self._step * self.model.resolution
        ms, self._us = divmod(self._us + self._span, 1000)
        totals.elapsed_ms += ms
        velocity = distance / self._span * 1e6
        self.moving = self._step != 0
        if self.moving:
            direction, um = 1 if distance > 0 else -1, round(abs(distance) * 1e6)
            acceleration = (velocity - self._velocity) / self._span * 1e6
            self._tally.add(direction, acceleration, self.position, um, self._values)
            totals.moving_ms += ms
            self._speed = max(self._speed, int(abs(velocity) * 1e6))
            totals.peak_speed_um_s = max(totals.peak_speed_um_s, self._speed)
            self._run = 0 if direction == self._direction else self._run + um
            if self._run > self.model.stroke * 1e6:
                self._direction = direction
                totals.strokes += 1
        self.position += distance
        self._velocity, self._span, self._step = velocity, 0, 0

    def take_recent(self) -> "tuple[int, dict[str, int]]":
        speed, self._speed = self._speed, 0
        return speed, {name: part.peak_mN for name, part in self.totals.parts.items()}
