"""Unwraps the samples, clears them of jumps and averages them into the points of a track."""

from .jumps import MASK, REACH, signed
from .segmenter import Segmenter
from .track import FINE, reserved

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .jumps import Jumps
    from .odometer import Odometer
    from .track import Track

BATCH = 48  # samples are read together, once they are this many
_HELD = REACH + 1 + 2 * BATCH
_POINT_US = 1500  # the samples within this time make one point: two of them at 1 kHz
_GAP_US = 45000  # no curve is fitted across a longer interval
_WINDOW_US = 270000  # the track is cut when it is this long
_WINDOW_POINTS = 40  # and has this many points


class Decimator:
    """The caller appends to `ticks` and `counts`. `time` and `count` are the last sample read, on the track."""

    def __init__(self, track: "Track", odometer: "Odometer") -> None:
        self.ticks, self.counts = reserved(_HELD), reserved(_HELD)
        self.next = 1  # the first sample that has not been read
        self.time = self.count = 0
        self.passed_us = 0  # the time read, for the caller to reduce
        self._track, self._odometer, self._segmenter = track, odometer, Segmenter(track, odometer)
        self._grid = 0  # divides every step so far
        self._zigzags = 0  # since it last changed
        self._step = 0  # the last step of the count
        self._point = (0, 0, 0, 0)  # the unfinished point: when it began, its samples, their times and counts

    def read(self, jumps: "Jumps", final: bool) -> None:
        """Reads the new samples, except from a possible jump on while too few follow it, unless `final`."""
        ticks, counts, track, odometer = self.ticks, self.counts, self._track, self._odometer
        inputs, times = odometer.integrator.inputs, track.times
        time, count, previous = self.time, self.count, self._step
        opened, samples, time_sum, count_sum = self._point
        smallest, at, end = jumps.smallest, self.next, len(ticks)
        if self._grid != 1 and counts != counts[-1:] * end:
            self._find_grid()
        self.passed_us -= time
        while at < end:
            us = (ticks[at] - ticks[at - 1]) & MASK or 1
            step = counts[at] - counts[at - 1]
            jump = 0
            if not -smallest <= step - previous <= smallest:
                step = signed(step)
                if jumps.suspect(ticks, at, step, previous):
                    if not final and not jumps.can_judge(ticks, at):
                        break
                    jump = jumps.excess(ticks, counts, at)
                    step -= jump
            if jump or time + us - opened >= _POINT_US:
                track.append(samples, time_sum, count_sum)
                if jump or us > _GAP_US:
                    self._segmenter.finish()
                    time, count = self._rebase(len(times), time, count)
                    if jump:
                        odometer.jump(jump * FINE)
                    if us > MASK >> 1:
                        us = 1  # the clock went back
                elif len(times) >= _WINDOW_POINTS and time > times[0] + _WINDOW_US:
                    time, count = self._rebase(self._segmenter.advance(), time, count)
                elif samples == 2 and step == counts[at] - counts[at - 1]:
                    last = self._pairs(at, time + us, count + step, smallest) - 1
                    if last > at:
                        time += (ticks[last] - ticks[at - 1]) & MASK
                        count += counts[last] - counts[at - 1]
                        us, previous = ticks[last] - ticks[last - 1], counts[last] - counts[last - 1]
                        # The last pair is opened again, for a third sample may belong to it.
                        del times[-1], track.places[-1]
                        opened, time_sum, count_sum = time - us, 2 * time - us, 2 * count - previous
                        if inputs:
                            inputs.note(ticks, counts, at, last + 1)
                        at = last + 1
                        continue
                opened, samples, time_sum, count_sum = time + us, 0, 0, 0
            time += us
            count += step
            samples += 1
            time_sum += time
            count_sum += count
            previous = step
            at += 1
            if inputs:
                inputs.spans.append(us)
                inputs.steps.append(step)
        self.passed_us += time
        self.time, self.count, self._step = time, count, previous
        self._point = opened, samples, time_sum, count_sum
        self.next = max(1, at)
        if at > REACH + 1:
            del ticks[: at - REACH - 1], counts[: at - REACH - 1]
            self.next = REACH + 1

    def _find_grid(self) -> None:
        """Learns a true step of several counts: it is what divides every step of the count."""
        counts, track = self.counts, self._track
        older = old = third = 0
        for at in range(max(1, self.next - 3), len(counts)):
            step = signed(counts[at] - counts[at - 1])
            grid, rest = self._grid, abs(step)
            while rest:
                grid, rest = rest, grid % rest
            if grid != self._grid:
                self._grid, self._zigzags = grid, 0
            new = step - 2 * old + older
            self._zigzags += at >= self.next and new * third < 0
            older, old, third = old, step, new
        # Smooth motion can have a divisor by chance. Only rounding to it makes the third differences zigzag.
        step = FINE * (self._grid if self._zigzags >= 4 else 1)
        track.noise = step if track.noise == track.step else max(track.noise, step)
        track.step = step

    def _pairs(self, at: int, time: int, count: int, smallest: int) -> int:
        """A quicker way to the same points, for uneventful samples at about 1 kHz. Returns where it stopped.

        This loop and the sampling step are most of a node's work.
        """
        ticks, counts, times, places = self.ticks, self.counts, self._track.times, self._track.places
        tick0, count0 = ticks[at] - time, counts[at] - count
        stop = min(len(ticks) - 1, at + (times[0] + _WINDOW_US - time) // _POINT_US)
        add_time, add_place = times.append, places.append
        brief, long, half = _POINT_US, 2 * _POINT_US, FINE // 2
        last = places[-1] // half
        rise = 4 * (counts[at] - counts[at - 1])
        opened = ticks[at - 2] - tick0
        while at < stop:
            # At a standstill the exact time of a point makes no difference, so eight are made at once.
            if (
                not rise
                and at + 16 < stop
                and counts[at - 2 : at + 16] == [counts[at]] * 18
                and 15000 < ticks[at + 14] - tick0 - opened < 17000
                and 0 < ticks[at + 15] - ticks[at + 14] < brief
            ):
                times.extend(range(opened + 2400, opened + 16500, 1900))
                places.extend([last * half] * 8)
                opened = ticks[at + 14] - tick0
                at += 16
                continue
            first = ticks[at] - tick0
            second = ticks[at + 1] - tick0
            if not 0 < second - first < brief <= first - opened < long:
                break
            place = counts[at] - count0 + (counts[at + 1] - count0)
            if place - last != rise:
                if not -smallest < place - last - rise < smallest:
                    break
                rise = place - last
            add_time((first + second) >> 1)
            add_place(place * half)
            opened, last = first, place
            at += 2
        return at

    def flush(self) -> None:
        """Books all that has been read."""
        self._track.append(*self._point[1:])
        self._segmenter.finish()
        if self._odometer.time < self.time:
            self._odometer.arrive(self.time, self.count * FINE, None)
        self.passed_us -= self.time
        self.time, self.count = self._rebase(len(self._track.times), self.time, self.count)
        self.passed_us += self.time
        self._point = (self.time, 0, 0, 0)

    def _rebase(self, done: int, time: int, count: int) -> "tuple[int, int]":
        """Drops `done` points and moves the origin up to the booked motion, so that all numbers stay small."""
        us, counts = self._odometer.time, self._odometer.place // FINE
        self._track.drop(done, us, counts * FINE)
        self._odometer.rebase(counts * FINE)
        self.passed_us += us
        return time - us, count - counts
