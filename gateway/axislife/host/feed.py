"""Hands a node its samples at their proper pace, from a thread, so that a slow source never holds up the link."""

import queue
import threading
import time
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING

from axislife.recordings.blocks import MASK, Block
from axislife_node.hosted.session import END, STOP, TURN_MS

if TYPE_CHECKING:
    from axislife_node.hosted.session import Item, Samples

_MOST_SAMPLES = 1000  # in one piece, so that the node's loop keeps turning
_PIECE_S = 0.05


def pieces(blocks: Iterable[Block], longest_s: float | None) -> "Iterator[tuple[float, Samples]]":
    """Short runs of samples. With `longest_s`, each has the time of its last one in seconds from the start."""
    last, now_us = None, 0
    for block in blocks:
        ticks, counts, levels, skip_ms = block[:4]
        now_us += 1000 * skip_ms
        if not ticks:
            if skip_ms:
                yield now_us * 1e-6, ([], [], levels, skip_ms)
            continue
        times = _unwrapped(ticks) if longest_s else ticks
        offset = now_us - ticks[0] + (0 if last is None else (ticks[0] - last) & MASK)
        start, last, now_us = 0, ticks[-1], offset + times[-1]
        while start < len(times):
            stop = min(start + _MOST_SAMPLES, len(times))
            if longest_s:
                stop = bisect_right(times, times[start] + longest_s * 1e6, start, stop)
            inputs = [level[start:stop] for level in levels]
            at_s = (offset + times[stop - 1]) * 1e-6
            samples = ticks[start:stop], counts[start:stop], inputs, skip_ms
            known = block.accelerations
            yield at_s, (*samples, known[start:stop], block.assumed) if known else samples
            start, skip_ms = stop, 0


def _unwrapped(ticks: Sequence[int]) -> Sequence[int]:
    if list(ticks) == sorted(ticks):
        return ticks
    return list(accumulate(((b - a) & MASK for a, b in pairwise(ticks)), initial=ticks[0]))


class Feed:
    """`speed` is how many times faster than real time the samples come; None for as fast as they are taken.

    A live source is read well ahead of the node, since it does not wait. A fault in the source stops the
    node, and is then in `error`. `problem` tells what is wrong with a source that goes on, for the node's health.
    """

    def __init__(
        self,
        blocks: Iterable[Block],
        speed: float | None,
        live: bool,
        stop: threading.Event,
        problem: Callable[[], str | None] = lambda: None,
    ) -> None:
        self.error: Exception | None = None
        self._stop = stop
        self._problem = problem
        self._told: str | None = None
        self._closed = False
        self._queue: queue.Queue[Samples | str] = queue.Queue(4096 if live else 4)
        threading.Thread(target=self._read, args=(blocks, speed), daemon=True).start()

    def take(self) -> "Item":
        """The next samples, END, STOP, or None for nothing yet. What was read before a stop still comes."""
        if (problem := self._problem()) != self._told:
            self._told = problem
            return {"problem": problem}
        try:
            return self._queue.get(timeout=TURN_MS / 1000)
        except queue.Empty:
            return STOP if self._stop.is_set() or self.error else None

    def close(self) -> None:
        self._closed = True

    def _read(self, blocks: Iterable[Block], speed: float | None) -> None:
        began = time.monotonic()
        try:
            for at_s, samples in pieces(blocks, speed and _PIECE_S * speed):
                while speed and self._wanted() and (early := began + at_s / speed - time.monotonic()) > 0:
                    time.sleep(min(early, 0.1))
                if not self._put(samples):
                    return
            self._put(END)
        except Exception as error:
            self.error = error

    def _wanted(self) -> bool:
        return not (self._closed or self._stop.is_set())

    def _put(self, item: "Samples | str") -> bool:
        while self._wanted():
            try:
                self._queue.put(item, timeout=0.1)
            except queue.Full:
                continue
            return True
        return False
