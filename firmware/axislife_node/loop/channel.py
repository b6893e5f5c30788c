"""One axis of a node: its sensor, meter and load model, and the saving of what it has counted."""

from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter
from axislife_core.reporting import protocol

from ..backoff import Backoff
from ..storage.epochs import COUNTS, Epochs, read_state
from ..storage.saving import Schedule
from ..storage.store import Damaged, Newer
from .models import checked_model

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ..ports import Sensor
    from ..storage.epochs import State
    from ..storage.store import Store


class Channel:
    """`spec` is the model that the node was built with.

    A board remembers the gateway's later model until a build brings another, and starts at position 0: a saved
    position would drift with every power cut. A node whose samples say where the axis is passes `position`; it
    always starts with `spec`, and says with `signal` what its positions are.
    """

    def __init__(
        self,
        axis: str,
        spec: "dict[str, Any]",
        sensor: "Sensor",
        store: "Store",
        position: "float | None" = None,
        signal: str = COUNTS,
    ) -> None:
        self.axis = axis
        self.sensor = sensor
        self.problems: "dict[str, str]" = {}  # a sentence for each subject that has one
        self._store = store
        self._built: str = spec["id"]
        self._remembers = position is None
        self._writable = True
        model, units = self._first_model(spec)
        self.epochs = Epochs(store, axis, model, self._read_state(), signal)
        totals = self.epochs.open.totals
        self.meter = Meter(model, totals, position or 0.0, units)
        self._earlier_faults = -totals.jumps
        self._saved_um = self._seen_um = totals.travel_um
        self._seen_ms = totals.elapsed_ms
        self._schedule = Schedule()
        self._retry = Backoff(10000, 240000)

    @property
    def faults(self) -> int:
        """The position jumps since the boot."""
        return self._earlier_faults + self.meter.totals.jumps

    def _read_state(self) -> "State | None":
        """An unattended node must go on counting, so it starts afresh beside a state that it cannot use."""
        try:
            try:
                return read_state(self._store, self.axis)
            except Damaged:
                self._store.set_aside(self.axis + ".state")
                self.problems["state"] = (
                    "The saved state was damaged and is set aside; unreported travel is lost."
                )
                return None
        except Newer:
            self.problems["state"] = (
                "The saved state is from newer firmware, so nothing is saved: install that."
            )
        except OSError:
            self.problems["state"] = "The saved state cannot be read, so nothing is saved: restart the node."
        self._writable = False
        return None

    def _first_model(self, spec: "dict[str, Any]") -> "tuple[LoadModel, Sequence[float] | None]":
        name = self.axis + ".model"
        try:
            body = self._store.read(name) if self._remembers else None
            if body:
                built, payload = body.split(b"\n", 1)
                if built == self._built.encode():
                    model = checked_model(protocol.decode(payload) or {})
                    return model, self.sensor.connect(model)
                self._store.remove(name)
        except Damaged:
            try:
                self._store.set_aside(name)
            except OSError:
                self._remembers = False
        except Newer:
            self._remembers = False
        except (OSError, ValueError):
            pass  # the gateway will send its model again
        model = LoadModel(spec)
        return model, self.sensor.connect(model)

    def count(self, now: int, ms: int) -> None:
        """Takes in the new samples, and saves if it is time. `ms` have passed since the last call."""
        self.sensor.drain(self.meter)
        totals = self.meter.totals
        moving = self.meter.moving or totals.travel_um != self._seen_um
        # A recording can run faster than the clock, and a live feed can fall silent: the quicker time counts.
        self._seen_ms += ms
        ahead = max(0, totals.elapsed_ms - self._seen_ms)
        self._seen_ms += ahead
        self._seen_um = totals.travel_um
        due = self._schedule.due(ms + ahead, totals.travel_um != self._saved_um, moving)
        # Once the gateway has heard the node's id, a restart must not look like a second node.
        if due or "flash" in self.problems or (self.epochs.open.sent and not self.epochs.in_flash):
            self.try_save(now)

    def try_save(self, now: int) -> bool:
        """Saves, unless a save has failed only a moment ago."""
        if not self._retry.due(now):
            return False
        self._retry.wait(now)
        return self.save()

    def save(self) -> bool:
        if not self._writable:
            return False
        try:
            self.epochs.save()
        except OSError as error:
            self.problems["flash"] = (
                "The totals cannot be saved (%s): a power cut loses what is not reported." % (error,)
            )
            return False
        self.problems.pop("flash", None)
        self._saved_um = self.meter.totals.travel_um
        self._schedule.saved()
        self._retry.reset()
        return True

    def flush(self) -> None:
        """Brings the totals up to the last sample."""
        self.sensor.drain(self.meter)
        self.meter.flush()

    def finish(self) -> None:
        """Closes the open epoch because the samples have ended, or because it is a day old."""
        self.flush()
        model = self.meter.model
        self._begin(model, self.sensor.connect(model), True)

    def take_model(self, payload: bytes) -> None:
        """Follows the gateway's model. Where it cannot, counting goes on under the old one."""
        spec = protocol.decode(payload) or {"v": protocol.VERSION}
        self.problems.pop("model", None)
        if spec.get("id") == self.meter.model.id:
            return
        self.sensor.drain(self.meter)
        try:
            model = checked_model(spec)
            units = self.sensor.connect(model)
        except ValueError as error:
            self.problems["model"] = (
                "The node counts under its old load model, not the gateway's: %s." % error
            )
            return
        self._begin(model, units, False)
        if self._remembers and self._writable:
            try:
                self._store.write(self.axis + ".model", self._built.encode() + b"\n" + payload)
            except OSError:
                pass  # the gateway will send it again after a boot

    def _begin(self, model: LoadModel, units: "Sequence[float] | None", keep: bool) -> None:
        totals = model.new_totals()
        self.meter.switch(model, totals, units)  # first, for it books what is pending to the old epoch
        self._earlier_faults += self.epochs.open.totals.jumps
        self.epochs.begin(model.id, totals, keep)
        self._saved_um = self._seen_um = self._seen_ms = 0
        self.save()
