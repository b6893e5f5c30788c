"""What every source of samples offers to `replay` and `node run`."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

from axislife.recordings.blocks import Block
from axislife.recordings.notes import Notes


class Recording(ABC):
    """Iterate once. A live source with nothing to give yields an empty block several times a second."""

    name: str
    live: bool
    description: str  # which columns are read, and how

    def __init__(self) -> None:
        self._notes = Notes()

    @abstractmethod
    def __iter__(self) -> Iterator[Block]: ...

    @property
    def progress(self) -> float | None:
        """The share that has been read, where the length is known."""
        return None

    def warnings(self) -> list[str]:
        return self._notes.sentences()
