"""The sampling step, and the one ring that all of a node's signals share.

`sample` runs in a timer's interrupt, where nothing may be allocated; `drain` runs in the main loop. Each writes
only its own fields, so neither needs a lock.

The step follows every count through the hysteresis of travel and strokes, whatever the main loop does. As the ring
fills it keeps fewer samples, but always one at a reversal. Once it is full it keeps none until the main loop has
emptied it, and then hands over what it has added up meanwhile. So an overload costs detail, and no travel.
"""

from axislife_core.motion.hysteresis import (
    BAND,
    FIELDS,
    LONGEST,
    SHORT_LENGTH,
    SHORT_STROKES,
    STROKE,
    STROKES,
    TRAVEL,
    follow,
)
from axislife_core.motion.jumps import HALF, MASK
from axislife_core.native import kernel, zeros

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from axislife_core.loads.model import LoadModel
    from axislife_core.motion.meter import Meter
    from axislife_core.native import Ints

    Reader = Callable[[], int]

RING = 512  # samples
_FULL_RATE = 320  # samples that may wait before any is left out
_THINNING = 6  # the spacing doubles with every 2**6 that wait beyond those
_PERIOD_US = 1000
_MOVING_US = 50000  # an axis that has travelled this lately is in motion
_PIECE = 128  # samples that are fed between two signs of life
_MOST_COUNTERS = 4

# The node's state. `_TAIL` is the main loop's, and so is `_MODE` while it is `_BLIND`.
_HEAD, _TAIL, _MODE = 0, 1, 2
_KEEPING, _BLIND, _RESUMING = 0, 1, 2
_SPELLS, _RESUMED_AT = 3, 4  # how often the ring was full, and the tick at which that last ended
_SAMPLED_AT, _KEPT_AT, _KEPT, _DROPPED = 5, 6, 7, 8
_COUNTERS, _INPUTS = 9, 10
_HANDED_OVER = 11  # the last sample was kept, or ended a spell
_READINGS = 12
_STEPS = _READINGS + _MOST_COUNTERS

# A position's state begins with its hysteresis. A copy of all up to `_COPIED` follows, from the last spell's end.
_COUNT = FIELDS
_LENGTH, _MOVED_US = FIELDS + 1, FIELDS + 2  # the travel and its time, since the last sample that was kept
_COPIED = FIELDS + 3
_STILL_US, _LAST_STEP = 2 * _COPIED, 2 * _COPIED + 1
_SIGN = 2 * _COPIED + 2
_FIRST, _SECOND, _WEIGHT = (
    _SIGN + 1,
    _SIGN + 2,
    _SIGN + 3,
)  # position = sign × (first + weight × second counter)


class Sampler:
    """There is a position for each counter, which is that counter's count unless `mix` says otherwise.

    The readers return small ints and allocate nothing. `columns` has the ring of each position, then of each input.
    """

    def __init__(self, counters: "Sequence[Reader]", inputs: "Sequence[Reader]", ticks_us: "Reader") -> None:
        self.drained_at = ticks_us()  # when the main loop last made progress
        self._inputs, self._ticks_us = tuple(inputs), ticks_us
        self._ring = zeros(RING * (1 + len(counters) + len(inputs)))
        whole = memoryview(self._ring)
        self._ticks, *self.columns = [whole[at : at + RING] for at in range(0, len(whole), RING)]
        self._positions = [zeros(_WEIGHT + 1) for _ in counters]
        self._tails: "dict[int, int]" = {}  # for each position that is drained
        self._spells: "dict[int, int]" = {}
        self._state = state = zeros(_STEPS + _MOST_COUNTERS)
        state[_COUNTERS], state[_INPUTS], state[_SAMPLED_AT] = (
            len(counters),
            len(inputs),
            self.drained_at & MASK,
        )
        self._sampled = state, self._ring, tuple(counters), self._positions
        for index, read in enumerate(counters):
            state[_READINGS + index] = read()
            self.mix(index, index, index, 0)
            self.reverse(index, False)

    def mix(self, position: int, first: int, second: int, weight: int) -> None:
        own = self._positions[position]
        own[_FIRST], own[_SECOND], own[_WEIGHT] = _STEPS + first, _STEPS + second, weight

    def reverse(self, position: int, reverse: bool) -> None:
        self._positions[position][_SIGN] = -1 if reverse else 1

    def connect(self, position: int, model: "LoadModel") -> None:
        """The ring waits for this position's `drain` from now on."""
        own = self._positions[position]
        own[STROKE + BAND] = min(LONGEST, int(model.stroke / model.resolution + 0.01))
        own[SHORT_LENGTH] = min(LONGEST, round(model.short_stroke / model.resolution))
        self._tails.setdefault(position, 0)
        self._spells.setdefault(position, 0)

    @property
    def kept(self) -> int:
        """The samples that went into the ring, modulo 2**30."""
        return self._state[_KEPT]

    @property
    def dropped(self) -> int:
        """The samples that did not."""
        return self._state[_DROPPED]

    @kernel
    def sample(self, now: int) -> None:
        """`now` is the tick.

        No number reaches 2**30, for as plain Python that would allocate. So a wrapping count goes up by less MASK.
        """
        own_state, own_ring, counters, positions = (
            self._sampled
        )  # one look-up costs a board as much as twenty lines
        state: Ints = own_state
        ring: Ints = own_ring
        k = 0
        while k < state[_COUNTERS]:
            reading = int(counters[k]())
            step = (reading - state[_READINGS + k]) & MASK
            state[_STEPS + k] = step if step < HALF else step - MASK - 1
            state[_READINGS + k] = reading
            k += 1
        us = (now - state[_SAMPLED_AT]) & MASK
        state[_SAMPLED_AT] = now
        head = state[_HEAD]
        waiting = (head - state[_TAIL]) & RING - 1
        spacing = 0
        if waiting >= _FULL_RATE:
            spacing = (2 * _PERIOD_US << ((waiting - _FULL_RATE) >> _THINNING)) - _PERIOD_US // 2
        k = 0
        while k < state[_COUNTERS]:
            own: Ints = positions[k]
            if state[_HANDED_OVER] != 0:
                own[_LENGTH] = own[_MOVED_US] = own[STROKES] = own[SHORT_STROKES] = 0
            step = own[_SIGN] * (state[own[_FIRST]] + own[_WEIGHT] * state[own[_SECOND]])
            if own[_STILL_US] < _MOVING_US:
                own[_STILL_US] += us
            if step != 0:
                count = (own[_COUNT] + step) & MASK
                own[_COUNT] = count if count < HALF else count - MASK - 1
                if (step ^ own[_LAST_STEP]) < 0 and own[_STILL_US] < _MOVING_US:
                    spacing = 0
                own[_LAST_STEP] = step
                travel = int(follow(own, step))
                if travel != 0:
                    own[_LENGTH] += travel if travel > 0 else 0 - travel
                    own[_MOVED_US] += own[_STILL_US] if own[_STILL_US] < _MOVING_US else us
                    own[_STILL_US] = 0
            k += 1
            ring[k * RING + head] = own[_COUNT]
        mode = state[_MODE]
        if mode == _KEEPING and waiting == RING - 1:
            state[_MODE] = mode = _BLIND
        if mode == _BLIND or (mode == _KEEPING and (now - state[_KEPT_AT]) & MASK < spacing):
            state[_DROPPED] = (state[_DROPPED] - MASK) & MASK
            state[_HANDED_OVER] = 0
            return
        state[_KEPT_AT] = now
        state[_HANDED_OVER] = 1
        if mode == _RESUMING:
            k = 0
            while k < state[_COUNTERS]:
                own: Ints = positions[k]  # type: ignore[no-redef]
                field = 0
                while field < _COPIED:
                    own[_COPIED + field] = own[field]
                    field += 1
                k += 1
            state[_RESUMED_AT] = now
            state[_SPELLS] += 1
            state[_MODE] = _KEEPING
            return
        ring[head] = now
        k = 0
        while k < state[_INPUTS]:
            ring[(1 + state[_COUNTERS] + k) * RING + head] = int(self._inputs[k]())
            k += 1
        state[_KEPT] = (state[_KEPT] - MASK) & MASK
        state[_HEAD] = (head + 1) & RING - 1

    def drain(self, position: int, levels: "Sequence[Sequence[int]]", meter: "Meter") -> None:
        """Feeds `meter` all that waits of a position, with `levels` from among the `columns`."""
        state, own, tails = self._state, self._positions[position], self._tails
        own[TRAVEL + BAND] = meter.dither
        # The head is read first. A spell that ends after that has no samples before this head.
        head, tail = state[_HEAD], tails[position]
        if self._spells[position] != state[_SPELLS]:
            self._spells[position] = state[_SPELLS]
            copy = own[_COPIED:]
            meter.bypass(state[_RESUMED_AT], copy[_COUNT], copy[_LENGTH], copy[_MOVED_US] // 1000, copy)
        self.drained_at = self._ticks_us()
        while tail != head:
            stop = min(tail + _PIECE, head if head > tail else RING)
            meter.feed(self._ticks, self.columns[position], levels, tail, stop)
            tails[position] = tail = stop & RING - 1
            self.drained_at = self._ticks_us()
            self._release(head)

    def _release(self, head: int) -> None:
        """Frees what all positions have read, and ends a spell once that is everything."""
        state, most = self._state, 0
        for tail in self._tails.values():
            most = max(most, (head - tail) & RING - 1)
        state[_TAIL] = (head - most) & RING - 1
        if state[_MODE] == _BLIND and state[_TAIL] == state[_HEAD]:
            state[_MODE] = _RESUMING
