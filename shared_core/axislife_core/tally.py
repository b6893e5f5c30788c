"""Adds stretches of constant acceleration to an epoch's totals."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .loads import LoadModel
    from .totals import Totals

# Where the loads follow the position, a stretch is integrated in steps no longer than this.
STEP = 0.005


class Tally:
    def __init__(self, model: "LoadModel", totals: "Totals") -> None:
        self.model = model
        self.totals = totals

    def add(
        self, direction: int, acceleration: float, start: float, distance_um: int, values: "Sequence[float]"
    ) -> None:
        """Travel `distance_um` from the position `start`, in metres."""
        self.totals.travel_um += distance_um
        steps = 1
        distance = distance_um * 1e-6
        if self.model.moving_rail:
            steps += int(distance / STEP)
            self._load(direction, acceleration, start, 0.0, values)
            self._load(direction, acceleration, start + direction * distance, 0.0, values)
        for step in range(steps):
            position = start + direction * distance * (step + 0.5) / steps
            self._load(direction, acceleration, position, distance_um / steps, values)

    def rest(self, position: float, values: "Sequence[float]") -> None:
        """A load at standstill does no fatigue damage, but it can be the peak."""
        self._load(0, 0.0, position, 0.0, values)

    def _load(
        self, direction: int, acceleration: float, position: float, um: float, values: "Sequence[float]"
    ) -> None:
        model = self.model
        for index, (loads, peak) in enumerate(model.evaluate(direction, acceleration, position, values)):
            part = self.totals.parts[model.parts[index][0]]
            part.peak_mN = max(part.peak_mN, int(peak * 1000 + 0.5))
            exponent = model.exponents[index]
            for corner, load in enumerate(loads):
                part.sums[corner] += int(load**exponent * um + 0.5)
