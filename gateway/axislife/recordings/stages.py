"""What happens to rows between their source and the Meter, for files and live sources alike.

Dropouts are left out, wraps followed, stale values left out, a coarse clock evened and splices bridged. Each stage
holds back what it cannot judge yet. Last, a signal that is too slow to show its ramps gets those of the `duty`.
"""

import time
from collections.abc import Iterator

from axislife.plant import Axis
from axislife.recordings.blocks import Block, Blocks
from axislife.recordings.notes import Notes
from axislife.recordings.ramps.assumed import AssumedRamps
from axislife.recordings.repairs.clock import EvenClock
from axislife.recordings.repairs.dropouts import Dropouts
from axislife.recordings.repairs.splices import Splices
from axislife.recordings.repairs.stale import StaleValues
from axislife.recordings.repairs.window import NO_SAMPLES, Grain, Samples, kept_apart
from axislife.recordings.repairs.wraps import Wraps

SILENCE_S = 1.5  # or three of the source's intervals, if that is longer


class Stages:
    """`counted` rows have their time from a rate. `wrap` and `count` are as for `Wraps`."""

    def __init__(
        self,
        axis: Axis,
        notes: Notes,
        counted: bool = False,
        wrap: float | None = None,
        count: float | None = None,
    ) -> None:
        model, duty = axis.model, axis.table.duty
        self._wraps = Wraps(notes, axis.rotary, wrap, count)
        self._grain = grain = Grain(model["resolution"])
        self._dropouts = Dropouts(notes, grain)
        self._repairs = (
            StaleValues(notes, grain),
            EvenClock(notes),
            Splices(notes, grain, model["max_speed"], counted),
        )
        self._ramps = AssumedRamps(axis, duty, notes) if duty and duty.acceleration else None
        self._blocks = Blocks(model["resolution"], notes)
        self._stamps: list[float] = []  # the last few
        self._heard: float | None = None  # when they came; None once all has been given out

    def of(self, times: list[float], values: list[list[float]]) -> Iterator[Block]:
        """`times` rise strictly, in seconds; `values` holds the positions in metres and then each input's levels."""
        if not times:
            return self.idle()
        times = kept_apart(times, self._stamps[-1] if self._stamps else times[0] - 1)
        self._stamps, self._heard = (self._stamps + times[-3:])[-3:], time.monotonic()
        return self._passed(Samples(times, values), False)

    def idle(self) -> Iterator[Block]:
        """For a live source with nothing to give. After some silence, what was held back comes out."""
        interval = min((b - a for a, b in zip(self._stamps, self._stamps[1:], strict=False)), default=0.0)
        if self._heard is None or time.monotonic() - self._heard < max(SILENCE_S, 3 * interval):
            return iter(())
        return self.finish()

    def finish(self) -> Iterator[Block]:
        """All that was held back. More rows may follow, as after an outage."""
        self._heard = None
        return self._passed(NO_SAMPLES, True)

    def _passed(self, samples: Samples, final: bool) -> Iterator[Block]:
        samples = self._wraps.of(self._dropouts.of(samples, final), final)
        if samples.times:
            self._grain.learn(samples.values[0])
        for repair in self._repairs:
            samples = repair.of(samples, final)
        motions = self._ramps.of(samples, final) if self._ramps else [(samples, None)]
        # A list, so that the work is done whether or not the caller reads on.
        return iter(
            [block for part, known in motions for block in self._blocks.of(*part, known, bool(known))]
        )
