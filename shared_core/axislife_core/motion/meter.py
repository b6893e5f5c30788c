"""Turns an axis's samples into its totals.

`Decimator` averages them into a `Track`. A few times a second the `Segmenter` cuts that into stretches, which the
`Odometer` and its `LoadIntegrator` add to the totals.
"""

from .decimator import BATCH, Decimator
from .jumps import MASK, Jumps
from .odometer import Odometer
from .track import FINE, Track

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..loads.model import LoadModel
    from ..reporting.totals import Totals
    from .integrator import Listener

_BATCH_US = 60000  # slow samples are read without waiting for a full batch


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
        self._decimator = Decimator(track, self._odometer)
        self._begin(model, totals, units)

    def switch(self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None" = None) -> None:
        """Books what is pending to the old totals, and goes on under another model."""
        self.flush()
        clock_us = self._odometer.integrator.clock_us
        self._begin(model, totals, units)
        self._odometer.integrator.clock_us = clock_us

    def _begin(self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None") -> None:
        self.model, self.totals = model, totals
        self._jumps = Jumps(model.resolution, model.max_speed)
        self._odometer.begin(model, totals, units, self.position)

    def feed(
        self,
        ticks: "Sequence[int]",
        counts: "Sequence[int]",
        levels: "Sequence[Sequence[float]]",
        start: int,
        stop: int,
    ) -> None:
        """Takes the samples from `start` up to `stop`. `levels` has a sequence for each of the model's inputs."""
        if start >= stop:
            return
        decimator, inputs = self._decimator, self._odometer.integrator.inputs
        held = decimator.ticks
        if not held:
            held.append(ticks[start])
            decimator.counts.append(counts[start])
        while start < stop:
            end = stop if stop - start < BATCH else start + BATCH
            held.extend(ticks[start:end])
            decimator.counts.extend(counts[start:end])
            if inputs:
                inputs.extend(levels, start, end)
            if (held[-1] - held[decimator.next - 1]) & MASK > _BATCH_US or len(
                held
            ) - decimator.next >= BATCH:
                self._read(False)
            start = end

    def skip(self, ms: int) -> None:
        """Time that passed without samples, and that the ticks do not show."""
        self.flush()
        self.totals.elapsed_ms += ms
        self._odometer.integrator.clock_us += 1000 * ms

    def flush(self) -> None:
        """Brings the totals up to the last sample. Counting may go on, but a move under way is cut here."""
        self._read(True)
        self._decimator.flush()
        self._odometer.integrator.settle()
        self.moving = self._odometer.moving

    def take_recent(self) -> "tuple[int, dict[str, int]]":
        """The top speed in µm/s and each part's highest load in mN, since the last call."""
        odometer = self._odometer
        speed, odometer.top_speed_um_s = odometer.top_speed_um_s, 0
        return speed, odometer.integrator.take_recent()

    def _read(self, final: bool) -> None:
        decimator, odometer = self._decimator, self._odometer
        odometer.integrator.listener = self.on_stretch
        decimator.read(self._jumps, final)
        ms, decimator.passed_us = divmod(decimator.passed_us, 1000)
        self.totals.elapsed_ms += ms
        place = decimator.count * FINE
        self.position = odometer.position(place)
        self.moving = odometer.moving or abs(place - odometer.place) > odometer.band
