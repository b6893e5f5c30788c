"""What happens to rows between their source and the Meter, for files and live sources alike."""

from collections.abc import Iterator

from axislife.plant import Axis
from axislife.recordings.blocks import Block, Blocks
from axislife.recordings.notes import Notes


class Stages:
    def __init__(self, axis: Axis, notes: Notes) -> None:
        self._blocks = Blocks(axis.model["resolution"], notes)

    def of(self, times: list[float], values: list[list[float]]) -> Iterator[Block]:
        """`times` rise strictly, in seconds; `values` holds the positions in metres and then each input's levels."""
        return self._blocks.of(times, values)

    def idle(self) -> Iterator[Block]:
        """For a live source with nothing to give. After some silence, what was held back comes out."""
        return iter(())

    def finish(self) -> Iterator[Block]:
        """All that was held back. More rows may follow, as after an outage."""
        return iter(())
