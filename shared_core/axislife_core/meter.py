"""Turns an axis's samples into its totals.

`Points` averages them into a `Track`. A few times a second the `Cutter` cuts that into stretches, which the
`Booker` and its `Blend` add to the totals.
"""

from .booker import Booker
from .jumps import MASK, Jumps
from .points import BATCH, Points
from .track import FINE, Track

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .blend import Listener
    from .loads import LoadModel
    from .totals import Totals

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
        self._booker = Booker(track)
        self._points = Points(track, self._booker)
        self._begin(model, totals, units)

    def switch(self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None" = None) -> None:
        """Books what is pending to the old totals, and goes on under another model."""
        self.flush()
        clock_us = self._booker.blend.clock_us
        self._begin(model, totals, units)
        self._booker.blend.clock_us = clock_us

    def _begin(self, model: "LoadModel", totals: "Totals", units: "Sequence[float] | None") -> None:
        self.model, self.totals = model, totals
        self._jumps = Jumps(model.resolution, model.max_speed)
        self._booker.begin(model, totals, units, self.position)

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
        points, inputs = self._points, self._booker.blend.inputs
        held = points.ticks
        if not held:
            held.append(ticks[start])
            points.counts.append(counts[start])
        while start < stop:
            end = stop if stop - start < BATCH else start + BATCH
            held.extend(ticks[start:end])
            points.counts.extend(counts[start:end])
            if inputs:
                inputs.extend(levels, start, end)
            if (held[-1] - held[points.next - 1]) & MASK > _BATCH_US or len(held) - points.next >= BATCH:
                self._read(False)
            start = end

    def skip(self, ms: int) -> None:
        """Time that passed without samples, and that the ticks do not show."""
        self.flush()
        self.totals.elapsed_ms += ms
        self._booker.blend.clock_us += 1000 * ms

    def flush(self) -> None:
        """Brings the totals up to the last sample. Counting may go on, but a move under way is cut here."""
        self._read(True)
        self._points.flush()
        self._booker.blend.settle()
        self.moving = self._booker.moving

    def take_recent(self) -> "tuple[int, dict[str, int]]":
        """The top speed in µm/s and each part's highest load in mN, since the last call."""
        booker = self._booker
        speed, booker.top_speed_um_s = booker.top_speed_um_s, 0
        return speed, booker.blend.take_recent()

    def _read(self, final: bool) -> None:
        points, booker = self._points, self._booker
        booker.blend.listener = self.on_stretch
        points.read(self._jumps, final)
        ms, points.passed_us = divmod(points.passed_us, 1000)
        self.totals.elapsed_ms += ms
        place = points.count * FINE
        self.position = booker.position(place)
        self.moving = booker.moving or abs(place - booker.place) > booker.band
