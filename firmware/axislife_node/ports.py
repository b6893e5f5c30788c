"""What the main loop is given. These are types only: nothing imports this module at run time."""

from collections.abc import Callable, Sequence
from typing import Protocol

from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter

# Milliseconds. Only differences modulo 2**30 are used, so `time.ticks_ms` serves on every port.
Clock = Callable[[], int]


class Sensor(Protocol):
    """One axis's samples."""

    @property
    def dropped(self) -> int:
        """The samples lost since the boot."""

    def connect(self, model: LoadModel) -> Sequence[float] | None:
        """Samples for `model` from now on, and returns the `units` of its inputs as the Meter takes them.

        Raises ValueError with the reason, and changes nothing, where the signals cannot serve that model.
        """

    def drain(self, meter: Meter) -> object:
        """Feeds all that was sampled since the last call."""


class Link(Protocol):
    """Carries messages, and may lose any of them. No method waits, and none raises for a network fault."""

    @property
    def connected(self) -> bool: ...

    @property
    def problem(self) -> str | None:
        """Why the link is down, where that is known."""

    def start(self, node_id: str, topics: Sequence[str]) -> None:
        """Names the node and what it listens to. Called once."""

    def poll(self) -> Sequence[tuple[str, bytes]]:
        """Makes progress, and returns the topics and payloads that have arrived."""

    def send(self, topic: str, payload: bytes) -> bool:
        """False where the message was not taken."""

    def close(self) -> None: ...


class Network(Protocol):
    """A board's Wi-Fi."""

    def poll(self) -> bool:
        """Makes progress; true while the board has an address."""

    def dns(self) -> str:
        """The name server's address."""
