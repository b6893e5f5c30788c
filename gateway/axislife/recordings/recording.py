"""What every source of samples offers to `replay` and `node run`."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager

from axislife.errors import UserError
from axislife.recordings.blocks import Block
from axislife.recordings.notes import Notes


class Recording(ABC):
    """Iterate once. A live source with nothing to give yields an empty block several times a second."""

    name: str
    live: bool
    description: str  # which columns are read, and how
    in_counts = False  # whether the position was scaled by the axis's `sensor.resolution`

    def __init__(self) -> None:
        self._notes = Notes()
        self._told: set[str] = set()

    @abstractmethod
    def __iter__(self) -> Iterator[Block]: ...

    @property
    def progress(self) -> float | None:
        """The share that has been read, where the length is known."""
        return None

    def warnings(self) -> list[str]:
        return list(self._notes.sentences().values())

    def news(self) -> list[str]:
        """The warnings of a kind that no earlier call gave. Any one thread may call it."""
        fresh = {kind: text for kind, text in self._notes.sentences().items() if kind not in self._told}
        self._told.update(fresh)
        return list(fresh.values())

    @contextmanager
    def _naming_the_source(self) -> Iterator[None]:
        try:
            yield
        except UserError as error:
            joint = " " if str(error).startswith(("has ", "is ", "does ", "reports ")) else ": "
            raise UserError(f"{self.name}{joint}{error}") from None
