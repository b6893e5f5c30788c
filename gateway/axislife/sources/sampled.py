"""Follows one axis of a source that gives sampled values: OPC UA, Modbus, MTConnect or grbl."""

import math
import time
from collections.abc import Iterator, Sequence

from axislife.plant import Axis
from axislife.plant.sources import ScaledSignals, Signals
from axislife.recordings.blocks import Block
from axislife.recordings.notes import Notes
from axislife.recordings.stages import Stages
from axislife.sources.client import Follower, Reading
from axislife.sources.scaling import input_level, position_scale
from axislife.sources.stamps import GAP_S, Counter, RateMeter, Repeats, SteadyClock
from axislife.sources.troubles import Troubles

_LARGEST = 1e19  # beyond any counter: an instrument's mark for "no reading"
_REST_S = 0.6  # a position that is sent on change stands still after this, or three samples if that is longer
_SILENCE_S = 1.5  # after which all that is held back goes to the node
_BOOT_S = 5.0  # for which a restarted controller may give 0 in place of the position


class SampledFollower(Follower[Reading]):
    """A row is a position with the inputs' newest levels. `resends` is for servers that keep old values."""

    def __init__(
        self, axis: Axis, signals: Signals, notes: Notes, troubles: Troubles, resends: bool = False
    ) -> None:
        self._axis, self._signals, self._notes, self._troubles = axis, signals, notes, troubles
        self._scale, self.in_counts = position_scale(axis, signals)
        self._wrap = signals.wrap if isinstance(signals, ScaledSignals) else None
        self._names = [spec["name"] for spec in axis.model["inputs"]]
        self._levels = [0.0] * len(self._names)
        self._stages = Stages(axis, notes)
        self._counter, self._clock, self._rates = Counter(), SteadyClock(), RateMeter()
        self._repeats = Repeats() if resends else None
        self._value = 0.0  # the last position, as the source gave it
        self._rows: list[tuple[float, ...]] = []
        self._heard = (-math.inf, -math.inf)  # the last position's stamp, and when it came
        self._unstamped: float | None = None  # a position whose stamp was that of the one before it
        self._back_at: float | None = None  # when positions came again after a loss; None during one
        self._zero: Reading | None = None  # the first of those positions, while it may be a placeholder
        self._rest: float | None = None  # the stamp of an input's change at a standstill
        self._unflushed = False

    def take(self, events: Sequence[Reading]) -> Iterator[Block]:
        now = time.monotonic()
        if self.position is None:  # an input's first value may be stamped later than the first position
            for reading in reversed(events):
                self._take_levels(reading, now)
        for reading in events:
            self._take_levels(reading, now)
            if reading.address == self._signals.position and reading.role != "input":
                self._take_position(reading, now)
        if self._zero and self._back_at is not None and now - self._back_at > _BOOT_S:
            self._settle_zero(0.0, now)
        silent = now - self._clock.arrived > max(_SILENCE_S, self._rest_s())
        yield from self._flush(now) if silent else self._hand_over()

    def interrupt(self) -> Iterator[Block]:
        yield from self._flush(time.monotonic())
        self._clock.interrupt()
        self._back_at = self._zero = None

    def _usable(self, reading: Reading, what: str, consequence: str) -> float | None:
        if reading.value is not None and abs(reading.value) < _LARGEST:
            self._troubles.end(self._axis.name, what)
            return reading.value
        self._troubles.begin(
            self._axis.name,
            what,
            f"The source has no good value for the {what} of {self._axis.name} "
            f"({reading.quality or reading.value}). Until it has, {consequence}, so the life may be too long.",
        )
        return None

    def _take_levels(self, reading: Reading, now: float) -> None:
        for index, name in enumerate(self._names):
            if reading.address == self._signals.inputs[name] and reading.role != "position":
                self._take_level(index, reading, now)

    def _take_level(self, index: int, reading: Reading, now: float) -> None:
        name = self._names[index]
        value = self._usable(reading, f'input "{name}"', "its last value holds")
        if value is None:
            return
        self._add_rest(reading.stamp, now)
        self._levels[index] = input_level(self._axis, self._signals, name, value)
        # A load on a standing axis may be a peak, and a position that is sent on change would not bring it.
        if min(reading.stamp - self._heard[0], now - self._heard[1]) > self._rest_s():
            self._rest = reading.stamp

    def _add_rest(self, before: float, now: float) -> None:
        """The row for an input's change waits, since a move may begin at the same moment."""
        stamp, self._rest, last = self._rest, None, self._clock.stamp
        known = self.position is not None and self._back_at is not None
        if known and stamp is not None and last is not None and last < stamp < before:
            self._add_row(stamp, self.position or 0.0, now)

    def _take_position(self, reading: Reading, now: float) -> None:
        value = self._usable(reading, "position", "only the net distance of its moves counts")
        if value is None:
            self._back_at = self._zero = None
        elif not (self._repeats and self._repeats.seen(reading.stamp, value)):
            if self._back_at is None:
                self._back_at = now
                self._zero = reading if self.position and not value else None
            if value:
                self._settle_zero(value, now)
            if not self._zero:
                self._add_position(reading, value, now)

    def _settle_zero(self, value: float, now: float) -> None:
        """A controller that has restarted answers with zeros until its program runs. `value` came next."""
        zero, self._zero = self._zero, None
        if zero and abs(value) <= 0.15 * abs(value - self._value):  # the axis moves off from 0
            self._add_position(zero, 0.0, now)

    def _add_position(self, reading: Reading, value: float, now: float) -> None:
        self._add_rest(reading.stamp - 0.5 / (self.rate or 200.0), now)
        self._value = value
        wrap = self._wrap or reading.wrap
        if self._axis.rotary and not self._wrap and wrap and 1 < wrap * self._scale < 2:
            wrap = None  # it is an angle within one turn, which the stages follow
        position = self._counter.unwrap(value, wrap) * self._scale
        if reading.stamp != self._clock.stamp:
            self._heard, self._unstamped = (reading.stamp, now), None
            self._add_row(reading.stamp, position, now)
            self._check_wrap(wrap)
        elif position != self.position:
            self._unstamped = position
            self._notes.say(
                "Positions come with the time stamp of the one before them, and are passed over. Short moves "
                "are missed, so the life may be too long: give the source a finer clock."
            )

    def _check_wrap(self, wrap: float | None) -> None:
        """A counter that moves on by half its span between two samples seems to run backwards."""
        if wrap and len(self._rows) > 1 and self._rows[-1][0] - self._rows[-2][0] < GAP_S:
            span = wrap * self._scale
            if abs(self._rows[-1][1] - self._rows[-2][1]) > span / 4:
                self._notes.say(
                    "The position moves by much of its counter's span between two samples, so travel may be "
                    "missed: check its type and word order, or use a wider counter or a higher rate."
                )

    def _rest_s(self) -> float:
        return max(_REST_S, 3 / (self.rate or 1.0))

    def _add_row(self, stamp: float, position: float, now: float) -> None:
        moment = self._clock.time_of(stamp, now)
        self._rates.add(moment, position)
        self._rows.append((moment, position, *self._levels))
        self.position, self._unflushed = position, True

    def _hand_over(self) -> Iterator[Block]:
        if self._rows:
            times, *values = map(list, zip(*self._rows, strict=True))
            self._rows, self.rate = [], self._rates.rate()
            yield from self._stages.of(times, values)
        else:
            yield from self._stages.idle()

    def _flush(self, now: float) -> Iterator[Block]:
        self._add_rest(math.inf, now)
        if self._unstamped is not None and self._clock.stamp is not None:
            self._add_row(self._clock.stamp, self._unstamped, now)
            self._unstamped = None
        yield from self._hand_over()
        if self._unflushed:
            self._unflushed = False
            yield from self._stages.finish()
