"""Watches an axis's samples for vibration and its motor's torque, and adds what it finds to the totals."""

from . import sums
from .vibration import Vibration

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ..loads.model import LoadModel
    from ..native import Ints
    from ..reporting.totals import Totals

_SOON_MS = 1000  # of motion between two additions to the totals
_QUIET_MS = 20000  # with nothing to tell; the gateway has less to do for a report whose sums are unchanged


class ConditionMonitor:
    """It must see each sample before that is booked, so that `vet` already knows of a torque that has failed."""

    def __init__(self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None" = None) -> None:
        self._model, self._totals, self._units = model, totals, units
        self._vibration = Vibration(model.resolution, 2 if model.spec.get("motors") else 1)
        self.torque = None
        if model.spec["motor"]:
            from .torque import Torque  # a board without a torque input saves its heap

            self.torque = Torque(model, units)
        self.vet = self.torque.vet if self.torque else None
        self._travel_um, self._moving_ms = totals.travel_um, totals.moving_ms  # at the last addition
        self._watched = False
        self._newest: "list[float]" = []

    def feed(self, spans: "Ints", steps: "Ints", levels: "Sequence[Sequence[float]]", count: int) -> None:
        """Each sample's µs and counts since the one before, without jumps, and each input's raw levels."""
        self._vibration.feed(spans, steps, count)
        if levels:
            self._newest = [column[count - 1] for column in levels]
            if self.torque:
                self.torque.feed(spans, steps, levels, count)
        ms = self._totals.moving_ms - self._moving_ms
        if (
            ms >= _SOON_MS
            and (ms >= _QUIET_MS or self.torque or self._vibration.pending or not self._watched)
        ) or self._vibration.pending.get(sums.SHAKEN, 0) >= 1000 * _SOON_MS:
            self._add(False)

    def interrupt(self) -> None:
        """The next sample does not follow on from the last."""
        self._vibration.interrupt()
        if self.torque:
            self.torque.interrupt()

    def flush(self) -> None:
        self.interrupt()
        self._add(True)

    def _add(self, final: bool) -> None:
        totals, vibration = self._totals, self._vibration
        travel, ms = totals.travel_um - self._travel_um, totals.moving_ms - self._moving_ms
        self._travel_um, self._moving_ms = totals.travel_um, totals.moving_ms
        self._watched = vibration.take_watched()
        if self._watched or vibration.pending:
            sums.add(totals.condition, sums.WATCHED, max(ms, vibration.pending.get(sums.SHAKEN, 0) // 1000))
            for name, amount in vibration.pending.items():
                sums.add(totals.condition, name, amount)
            vibration.pending = {}
        if self.torque:
            self.torque.take(totals.condition, travel, final)
        if self._watched or self.torque:
            sums.add(totals.condition, sums.TRAVEL, travel)

    def reading(self, position: float) -> "dict[str, Any]":
        """A report's `reading`: where the axis is, how fast it moves, and its inputs in SI units."""
        inputs = {}
        for k, level in enumerate(self._newest):
            spec = self._model.inputs[k]
            value = level * (self._units[k] if self._units else 1.0) * spec["scale"] + spec["offset"]
            if abs(value) < 1e12:
                inputs[spec["name"]] = value
        return {
            "position_um": round(position * 1e6),
            "velocity_um_s": round(self._vibration.speed() * 1e6),
            "inputs": inputs,
        }
