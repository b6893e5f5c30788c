"""The sampling step and its ring.

`sample` runs in a timer's interrupt, where nothing may be allocated; `drain` runs in the main loop. Each
writes only its own index, so neither needs a lock.
"""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from axislife_core.motion.meter import Meter

_MASK = 0x3FFFFFFF  # ticks and counts wrap at 2**30, so that they stay small ints on a 32-bit board


class Sampler:
    """One axis's ring. The callables return small ints and allocate nothing.

    `read_inputs` has one callable for each of the model's inputs. A full ring drops the new sample and
    counts it in `dropped`; the counter runs on, so that costs detail and no travel.
    """

    def __init__(
        self,
        read_count: "Callable[[], int]",
        read_inputs: "Sequence[Callable[[], int]]",
        ticks_us: "Callable[[], int]",
        size: int = 512,
    ) -> None:
        self.dropped = 0
        self._read_count = read_count
        self._ticks_us = ticks_us
        self._size = size
        self._ticks = array("i", bytes(4 * size))
        self._counts = array("i", bytes(4 * size))
        self._levels = [array("i", bytes(4 * size)) for _ in read_inputs]
        self._read_inputs = tuple(read_inputs)
        self._head = 0  # the next slot to fill
        self._tail = 0  # the next slot to drain

    def sample(self, _timer: object = None) -> None:
        head = self._head
        following = (head + 1) % self._size
        if following == self._tail:
            self.dropped = (self.dropped + 1) & _MASK
            return
        self._ticks[head] = self._ticks_us() & _MASK
        self._counts[head] = self._read_count() & _MASK
        if self._levels:
            for index in range(len(self._levels)):
                self._levels[index][head] = self._read_inputs[index]()
        self._head = following

    def pending(self) -> int:
        """The number of samples that wait for `drain`."""
        return (self._head - self._tail) % self._size

    def drain(self, meter: "Meter") -> int:
        """Feeds the waiting samples to `meter`, and returns their number."""
        head, tail = self._head, self._tail
        count = (head - tail) % self._size
        if head < tail:
            meter.feed(self._ticks, self._counts, self._levels, tail, self._size)
            self._tail = tail = 0
        if tail < head:
            meter.feed(self._ticks, self._counts, self._levels, tail, head)
            self._tail = head
        return count
