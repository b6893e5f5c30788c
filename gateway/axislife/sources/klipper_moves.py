"""Klipper's moves, as one axis's samples with known accelerations."""

import math
import time
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from axislife.plant import Axis
from axislife.plant.sources import KLIPPER_LETTERS, KlipperSignals
from axislife.recordings.blocks import Block, Blocks
from axislife.recordings.notes import Notes
from axislife.sources.client import Follower
from axislife.sources.scaling import input_level

_LARGEST = 1e9  # no real time, length, speed or acceleration is larger, in Klipper's units
_PIECE = 0.005  # metres of another axis's travel, within which its position is taken as constant
_MOST_PIECES = 200
_LONGEST_S = 60.0


class Move(NamedTuple):
    """A straight piece of the toolhead's path with one acceleration, in SI units."""

    time: float  # on the printer's clock
    duration: float  # 0 where the position is only stated, as by homing
    speed: float
    acceleration: float
    start: tuple[float, ...]  # X, Y and Z
    direction: tuple[float, ...]

    def place(self, index: int, after: float) -> float:
        return self.start[index] + self.direction[index] * after * (
            self.speed + self.acceleration * after / 2
        )


def parse_moves(rows: Any) -> list[Move]:
    """From the `data` of `dump_trapq`. Raises ValueError or TypeError for anything else."""
    moves = []
    for moment, duration, speed, acceleration, (x, y, z), (dx, dy, dz) in rows:
        numbers = (moment, duration, speed, acceleration, x, y, z)
        if not (
            all(abs(each) < _LARGEST for each in numbers)
            and duration > -1e-6
            and math.hypot(dx, dy, dz) < 1.1
        ):
            raise ValueError("no move")
        duration = max(0.0, duration)  # rounding leaves a move without cruise one of about -1e-17 s
        start = (x / 1000, y / 1000, z / 1000)
        moves.append(Move(moment, duration, speed / 1000, acceleration / 1000, start, (dx, dy, dz)))
    return moves


class MoveFollower(Follower[Move]):
    """Only moves are travel. Where one starts elsewhere than the last ended, homing has set the coordinates."""

    def __init__(self, axis: Axis, signals: KlipperSignals, notes: Notes) -> None:
        self._axis, self._signals = axis, signals
        self._index = KLIPPER_LETTERS.index(signals.position)
        names = [spec["name"] for spec in axis.model["inputs"]]
        self._inputs = {name: KLIPPER_LETTERS.index(signals.inputs[name]) for name in names}
        self._blocks = Blocks(axis.model["resolution"], notes)
        self._time = 0.0  # of the last row
        self._ended: tuple[float, float] | None = None  # the last move, on the printer's clock and on ours
        self._tick = 0

    def take(self, events: Sequence[Move]) -> Iterator[Block]:
        rows = [row for move in events for row in self._rows(move)]
        if not rows:
            return
        times, accelerations, resets, *values = map(list, zip(*rows, strict=True))
        for block in self._blocks.of(times, values):
            ticks, size = list(block.ticks), len(block.ticks)
            for at in range(size):  # `Meter.follow` takes a step that lasts no time as new coordinates
                self._tick = ticks[at] = self._tick if resets[at] else ticks[at]
            yield block._replace(ticks=ticks, accelerations=accelerations[:size])
            del accelerations[:size], resets[:size]

    def interrupt(self) -> Iterator[Block]:
        return iter(())

    def _rows(self, move: Move) -> Iterator[tuple[float, ...]]:
        """Each has the time, the acceleration up to it, whether it sets the position, the position and the levels."""
        now, start = time.monotonic(), move.start[self._index]
        if self._ended and self.position is not None:
            # The printer's clock starts again with the printer, and a rest has lasted no longer than we waited.
            rest = min(move.time - self._ended[0], max(now - self._ended[1], _LONGEST_S))
            if rest > 1e-6:
                self._time += rest
                yield (self._time, 0.0, False, self.position, *self._levels(move, 0.0))
        if self.position is None or abs(start - self.position) > 1e-7:
            yield (self._time, 0.0, True, start, *self._levels(move, 0.0))
        self.position, self._ended = start, (move.time + move.duration, now)
        across = [
            abs(move.place(index, move.duration) - move.start[index]) for index in self._inputs.values()
        ]
        pieces = min(1 + int(max(across, default=0.0) / _PIECE), _MOST_PIECES) if move.duration else 0
        acceleration = move.acceleration * move.direction[self._index]
        for piece in range(pieces):
            span = move.duration / pieces
            self._time += span
            self.position = move.place(self._index, span * (piece + 1))
            yield (self._time, acceleration, False, self.position, *self._levels(move, span * (piece + 0.5)))

    def _levels(self, move: Move, after: float) -> list[float]:
        return [
            input_level(self._axis, self._signals, name, move.place(index, after))
            for name, index in self._inputs.items()
        ]
