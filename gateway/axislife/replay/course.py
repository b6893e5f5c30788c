"""Motion, loads and damage over time, in a bounded number of slices that widen as the recording goes on."""

from dataclasses import dataclass

from axislife.replay.stretches import Stretch, added

MOST_SLICES = 1024


@dataclass
class Slice:
    """`lows` and `highs` hold the position, the speed and then each part's load, so no peak is thinned out."""

    lows: list[float]
    highs: list[float]
    damage: list[float]

    def __or__(self, other: "Slice") -> "Slice":
        return Slice(
            list(map(min, self.lows, other.lows)),
            list(map(max, self.highs, other.highs)),
            added(self.damage, other.damage),
        )


class Course:
    def __init__(self) -> None:
        self.width = 0.001  # of a slice, in seconds
        self.slices: dict[int, Slice] = {}

    def add(self, stretch: Stretch) -> None:
        start, end = stretch.start, stretch.start + stretch.duration
        while end >= self.width * MOST_SLICES:
            narrow, self.slices, self.width = self.slices, {}, 2 * self.width
            for index, piece in narrow.items():
                self._put(index // 2, piece)
        for index in range(int(start / self.width), int(end / self.width) + 1):
            times = max(start, index * self.width), min(end, (index + 1) * self.width)
            places, speeds = sorted(map(stretch.position_at, times)), sorted(map(stretch.speed_at, times))
            share = (times[1] - times[0]) / stretch.duration if stretch.duration else 1.0
            lows = [places[0], speeds[0], *map(min, stretch.loads, stretch.peaks)]
            highs = [places[1], speeds[1], *map(max, stretch.loads, stretch.peaks)]
            self._put(index, Slice(lows, highs, added([], stretch.damage, share)))

    def _put(self, index: int, piece: Slice) -> None:
        self.slices[index] = self.slices[index] | piece if index in self.slices else piece
