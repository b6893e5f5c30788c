"""What a protocol's client offers to a `Source`."""

import heapq
from abc import ABC, abstractmethod
from collections.abc import Container, Hashable, Iterable, Iterator, Sequence
from typing import Generic, Literal, NamedTuple, TypeVar

from axislife.plant import Axis
from axislife.recordings.blocks import Block
from axislife.recordings.notes import Notes
from axislife.sources.troubles import Troubles

Event = TypeVar("Event")

TIMEOUT_S = 3.0  # for any one answer
BATCH_S = 0.1  # a client gathers for about this long before it hands over


class Reading(NamedTuple):
    """One value of a source that is sampled."""

    address: Hashable
    stamp: float  # in seconds on the source's own clock
    value: float | None  # None where the source marks it as bad
    wrap: float | None = None  # the span of its type, for an integer
    quality: str = ""  # what the source says of a bad value
    role: Literal["position", "input"] | None = None  # where the value serves as only one of these


class Pace(NamedTuple):
    rate: float | None  # samples a second, where the source is sampled and that is known
    words: str


class Follower(ABC, Generic[Event]):
    """Turns a client's events into one axis's samples."""

    position: float | None = None  # the newest, in SI units
    rate: float | None = None  # new positions a second, once the axis has moved
    in_counts = False  # whether `sensor.resolution` scales the positions

    @abstractmethod
    def take(self, events: Sequence[Event]) -> Iterator[Block]:
        """Is called several times a second, also with no events."""

    @abstractmethod
    def interrupt(self) -> Iterator[Block]:
        """The connection has ended. Gives up what is held back."""


class Client(ABC, Generic[Event]):
    """One connection, which only reads.

    Its methods raise OSError where the controller does not answer, and UserError where the plant file does not
    fit it. `close` follows either, and then `connect` again.
    """

    where: str  # the address, with no secret in it
    loss = "of the moves until then, only the net distance counts"  # what an outage costs

    @abstractmethod
    def connect(self) -> None: ...

    @abstractmethod
    def read(self) -> Sequence[Event]:
        """What is new. Returns after about BATCH_S, unless the controller is slow to answer."""

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def follower(self, axis: Axis, notes: Notes, troubles: Troubles) -> Follower[Event]: ...

    @abstractmethod
    def pace(self) -> Pace:
        """The rate that this connection has reached, as far as it shows while no axis moves."""

    def warnings(self) -> list[str]:
        return []


def interleaved(readings: Iterable[Reading], positions: Container[Hashable], slack: float) -> list[Reading]:
    """Servers send each address's values together. Here they come in order of time.

    Each address keeps its own order, also where its clock steps back. An input that was stamped up to `slack`
    seconds after a position comes before it, and so goes with it.
    """
    queues: dict[Hashable, list[Reading]] = {}
    for reading in readings:
        queues.setdefault(reading.address, []).append(reading)
    return list(
        heapq.merge(*queues.values(), key=lambda each: each.stamp + slack * (each.address in positions))
    )


def per_second(rate: float) -> str:
    return f"{rate:,.0f}" if rate >= 9.5 else f"{rate:.2g}"
