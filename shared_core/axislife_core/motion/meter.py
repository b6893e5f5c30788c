"""Turns an axis's samples into its totals.

`Decimator` averages them into a `Track`. A few times a second the `Segmenter` cuts that into stretches, which the
`Odometer` and its `LoadIntegrator` add to the totals.
"""

from array import array

from ..condition import sums
from ..condition.monitor import ConditionMonitor
from .decimator import Decimator
from .odometer import Odometer
from .track import FINE, Track
from .unsampled import Unsampled

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ..loads.model import LoadModel
    from ..native import Ints
    from ..reporting.totals import Totals
    from .integrator import Listener

ASSUMED = "assumed_um"  # among the totals' named sums


class Meter:
    """Ticks are microseconds; they and the counts wrap at 2**30. An input is level × unit × scale + offset.

    `position`, in metres, follows the count through its jumps, since homing is what makes the count right.
    The totals trail the samples by up to a second (40 samples, if that is longer) until `flush`.
    `on_stretch`, if set, is called after each stretch is booked.
    """

    def __init__(
        self,
        model: "LoadModel",
        totals: "Totals",
        position: float = 0.0,
        units: "Sequence[float] | None" = None,
    ) -> None:
        self.position = position
        self.moving = False
        self.on_stretch: "Listener | None" = None
        track = Track()
        self._odometer = Odometer(track)
        self._decimator = Decimator(track, self._odometer, self._receive, self._interrupt)
        self._begin(model, totals, units)

    def switch(self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None" = None) -> None:
        """Books what is pending to the old totals, and goes on under another model."""
        self.flush()
        clock_us = self._odometer.integrator.clock_us
        self._begin(model, totals, units)
        self._odometer.integrator.clock_us = clock_us

    def _begin(self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None") -> None:
        self.model, self.totals = model, totals
        self._odometer.begin(model, totals, units, self.position)
        self._decimator.begin(model)
        self._unsampled = Unsampled(totals)
        self._levels: "list[Any]" = [() for _ in model.inputs]  # of the samples that are not read yet
        self.condition = ConditionMonitor(model, totals, units)
        self._odometer.integrator.damage.vet = self.condition.vet
        self._rotation = None
        if model.spec.get("rotation"):
            from .rotation import Rotation  # other axes save the heap

            self._rotation = Rotation(model, totals, units)

    def feed(
        self,
        ticks: "Sequence[int]",
        counts: "Sequence[int]",
        levels: "Sequence[Sequence[float]]",
        start: int,
        stop: int,
    ) -> None:
        """Takes the samples from `start` up to `stop`. `levels` has a sequence for each of the model's inputs."""
        if self._rotation and start < stop:
            self._rotation.feed(ticks, levels, start, stop)
        unread = self._levels
        while start < stop:
            end = min(stop, start + self._decimator.room)
            for k, waiting in enumerate(unread):
                new = levels[k][start:end]
                new = array("i", new) if isinstance(new, memoryview) else list(new)  # a board's stay integers
                unread[k] = waiting + new if waiting else new
            if self._decimator.add(ticks[start:end], counts[start:end]):
                self._read(False)
            start = end

    def _receive(self, spans: "Ints", steps: "Ints", count: int) -> None:
        """The next `count` samples, as the µs and the counts since the one before."""
        levels, inputs = self._levels, self._odometer.integrator.inputs
        self.condition.feed(spans, steps, levels, count)
        if inputs:
            inputs.feed(spans, steps, levels, count)
            self._levels[:] = [column[count:] for column in levels]

    def _interrupt(self) -> None:
        self.condition.interrupt()

    def follow(
        self,
        ticks: "Sequence[int]",
        counts: "Sequence[int]",
        levels: "Sequence[Sequence[float]]",
        accelerations: "Sequence[float]",
        assumed: bool = False,
    ) -> None:
        """Takes samples that each end a stretch of a known acceleration in one direction, so nothing is fitted.

        A sample with the tick of the one before it only sets the position. Where the accelerations are `assumed`,
        the travel is added to that sum.
        """
        self._book()
        odometer, damage = self._odometer, self._odometer.integrator.damage
        travel, unresolved = self.totals.travel_um, self.totals.unresolved_um
        if self._rotation and ticks:
            self._rotation.feed(ticks, levels, 0, len(ticks))
        torque = self.condition.torque
        for k, acceleration in enumerate(accelerations):
            us, step = self._decimator.leap_to(ticks[k], counts[k])
            if us:
                self._levels[:] = [[column[k]] for column in levels]
                self._receive(array("i", [us]), array("i", [step]), 1)
                if torque and assumed and acceleration:  # the torque was not sampled in that ramp
                    odometer.integrator.settle()
                    damage.vet = torque.modelled
                odometer.move(0, 0, acceleration / odometer.acceleration_si, 0.0, False)
            if not us or damage.vet is not self.condition.vet:
                odometer.integrator.settle()
                damage.vet = self.condition.vet
            odometer.resume()
        self._book()
        self.totals.unresolved_um = unresolved
        if assumed:
            sums.add(self.totals.condition, ASSUMED, self.totals.travel_um - travel)

    def bypass(self, tick: int, count: int, length: int, moving_ms: int, hysteresis: "Sequence[int]") -> None:
        """Books the way to this sample, which a board could only add up: `length` counts, with that `hysteresis`."""
        self.flush()
        us, step = self._decimator.leap_to(tick, count)
        self._unsampled.book(self._odometer, us, step, length, hysteresis)
        self.totals.moving_ms += min(moving_ms, us // 1000)
        self._read(True)

    @property
    def dither(self) -> int:
        """The counts by which the axis may reverse without travelling."""
        return (self._odometer.band << self._odometer.shift) // FINE

    def skip(self, ms: int) -> None:
        """Time that passed without samples, and that the ticks do not show."""
        self.flush()
        self.totals.elapsed_ms += ms
        self._odometer.integrator.clock_us += 1000 * ms

    def flush(self) -> None:
        """Brings the totals up to the last sample. Counting may go on, but a move under way is cut here."""
        self._book()
        self.condition.flush()

    def _book(self) -> None:
        self._read(True)
        self._decimator.flush()
        self._odometer.integrator.settle()
        self.moving = self._odometer.moving

    def damage_so_far(self) -> "list[int]":
        """Every corner's Σ P^p·Δs up to the last stretch. The totals may not hold all of it yet."""
        return self._odometer.integrator.damage.so_far()

    def take_recent(self) -> "tuple[int, dict[str, int]]":
        """The top speed in µm/s and each part's highest load in mN, since the last call."""
        odometer = self._odometer
        speed, odometer.top_speed_um_s = odometer.top_speed_um_s, 0
        return speed, odometer.integrator.take_recent()

    def _read(self, final: bool) -> None:
        decimator, odometer = self._decimator, self._odometer
        if odometer.integrator.listener is not self.on_stretch:
            odometer.integrator.listen(self.on_stretch)
        decimator.read(final)
        self.totals.elapsed_ms += decimator.take_ms()
        place = decimator.place
        self.position = odometer.position(place)
        self.moving = odometer.moving or abs(place - odometer.place) > odometer.band
