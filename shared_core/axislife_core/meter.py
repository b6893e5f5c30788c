"""Turns an axis's samples into its totals.

The samples are unwrapped, cleared of jumps and averaged into the points of a `Track`. A few times a second
the `Cutter` cuts that into stretches, and the `Booker` and its `Blend` add them to the totals.
"""

from .booker import SLOW_US, Booker
from .cutter import Cutter
from .jumps import MASK, REACH, Jumps, signed
from .track import FINE, Track

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .blend import Listener
    from .loads import LoadModel
    from .totals import Totals

_POINT_US = 1500  # the samples within this time make one point: two of them at 1 kHz
_GAP_US = 45000  # no curve is fitted across a longer interval
_WINDOW_US = 300000  # the track is cut when it is this long
_WINDOW_POINTS = 40  # and has this many points
_PENDING_US = 500000  # stretches are gathered for no longer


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
        self._track = Track()
        self._booker = Booker(self._track)
        self._cutter = Cutter(self._track, self._booker)
        self._ticks: "list[int]" = []
        self._counts: "list[int]" = []
        self._next = 1  # the first of those samples that has not been read
        self._time = self._count = 0  # of the last sample read, from the track's origin
        self._timed = 0  # the time up to which `elapsed_ms` has counted
        self._step = 0  # the last step of the count
        self._lone = False  # that step followed a standstill
        self._point = (0, 0, 0, 0)  # the unfinished point: when it began, its samples, their times and counts
        self._per_point = 1  # the samples in the last whole point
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
        if not self._ticks:
            self._ticks.append(ticks[start])
            self._counts.append(counts[start])
        inputs = self._booker.blend.inputs
        for first in range(start, stop, 256):
            last = min(first + 256, stop)
            self._ticks.extend(ticks[first:last])
            self._counts.extend(counts[first:last])
            if inputs:
                inputs.extend(levels, first, last)
            self._read(False)

    def skip(self, ms: int) -> None:
        """Time that passed without samples, and that the ticks do not show."""
        self.flush()
        self.totals.elapsed_ms += ms
        self._booker.blend.clock_us += 1000 * ms

    def flush(self) -> None:
        """Brings the totals up to the last sample. Counting may go on, but a move under way is cut here."""
        self._read(True)
        self._finish(self._point)
        self._point = (self._time, 0, 0, 0)
        booker = self._booker
        if booker.time < self._time:
            booker.arrive(self._time, self._count * FINE, None)
        booker.blend.settle()
        self.moving = booker.moving

    def take_recent(self) -> "tuple[int, dict[str, int]]":
        """The top speed in µm/s and each part's highest load in mN, since the last call."""
        booker = self._booker
        speed, booker.top_speed_um_s = booker.top_speed_um_s, 0
        return speed, booker.blend.take_recent()

    def _read(self, final: bool) -> None:
        """Averages the new samples into points. This loop is most of a node's work, so its state is in locals."""
        ticks, counts, track, booker = self._ticks, self._counts, self._track, self._booker
        booker.blend.listener = self.on_stretch
        inputs = booker.blend.inputs
        times, places = track.times, track.places
        time, count, previous, lone = self._time, self._count, self._step, self._lone
        opened, samples, time_sum, count_sum = self._point
        smallest, end = self._jumps.smallest, len(ticks)
        for at in range(self._next, end):
            us = (ticks[at] - ticks[at - 1]) & MASK or 1
            step = counts[at] - counts[at - 1]
            jump = 0
            if step == previous:
                lone = False
            else:
                if not -smallest <= step - previous <= smallest:
                    step = signed(step)
                    if self._jumps.suspect(ticks, at, step, previous):
                        if not final and not self._jumps.can_judge(ticks, at):
                            end = at
                            break
                        jump = self._jumps.excess(ticks, counts, at)
                        step -= jump
                if lone and not step and us < _GAP_US:
                    track.hear(
                        abs(previous) * FINE
                    )  # a step between two standstills is the signal's true step
                lone, previous = not previous and us < _GAP_US, step
            if jump or time + us - opened >= _POINT_US:
                if jump or us > _GAP_US:
                    self._finish((opened, samples, time_sum, count_sum))
                    time, count = self._rebase(len(times), time, count)
                    if jump:
                        self._jump(jump)
                    if us > MASK >> 1:
                        us = 1  # the clock went back
                elif samples:
                    times.append(time_sum // samples)
                    places.append(count_sum * FINE // samples)
                    self._per_point = samples
                    if time > _WINDOW_US + times[0] and len(times) >= _WINDOW_POINTS:
                        self._pace()
                        time, count = self._rebase(self._cutter.advance(), time, count)
                opened, samples, time_sum, count_sum = time + us, 0, 0, 0
            time += us
            count += step
            samples += 1
            time_sum += time
            count_sum += count
            if inputs:
                inputs.spans.append(us)
                inputs.steps.append(step)
        self._time, self._count, self._step, self._lone = time, count, previous, lone
        self._point = opened, samples, time_sum, count_sum
        self._next = max(1, end)
        if end > 4 * REACH:
            del ticks[: end - REACH - 1], counts[: end - REACH - 1]
            self._next = REACH + 1
        ms = (time - self._timed) // 1000
        self._timed += 1000 * ms
        self.totals.elapsed_ms += ms
        self.position = booker.position(count * FINE)
        self.moving = booker.moving or abs(count * FINE - booker.place) > booker.band()

    def _jump(self, counts: int) -> None:
        self._booker.blend.settle()
        self._booker.offset += counts * FINE
        self.totals.jumps += 1

    def _pace(self) -> None:
        track = self._track
        times = track.times
        interval = (times[-1] - times[0]) / (len(times) - 1) if len(times) > 1 else 0.0
        self._booker.slow = interval > SLOW_US
        track.blur = interval * interval * (1 - 1 / self._per_point**2) / 24

    def _finish(self, point: "tuple[int, int, int, int]") -> None:
        """Books all points, the unfinished one too."""
        _, samples, time_sum, count_sum = point
        track = self._track
        if samples:
            track.times.append(time_sum // samples)
            track.places.append(count_sum * FINE // samples)
        self._pace()
        self._cutter.finish()
        track.drop(len(track.times), 0, 0)

    def _rebase(self, done: int, time: int, count: int) -> "tuple[int, int]":
        """Drops `done` points and moves the origin up, so that all numbers stay small."""
        booker = self._booker
        if booker.blend.inputs or booker.blend.span_us > _PENDING_US:
            booker.blend.settle()
        us, counts = booker.time, booker.place // FINE
        self._track.drop(done, us, counts * FINE)
        self._timed -= us
        booker.time = 0
        booker.place -= counts * FINE
        booker.offset += counts * FINE
        return time - us, count - counts
