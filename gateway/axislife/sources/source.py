"""One connection that serves several axes, and is made again whenever it is lost."""

import queue
import threading
import time
from collections.abc import Iterator, Sequence
from typing import Any

from axislife.errors import UserError
from axislife.pipes import IDLE_S
from axislife.plant import Axis
from axislife.recordings.blocks import IDLE, Block
from axislife.recordings.recording import Recording
from axislife.sources.client import TIMEOUT_S, Client, Pace, per_second
from axislife.sources.troubles import Troubles

_MEASURE_S = 1.0  # at the start, for the rate
_RETRY_S = (0.2, 2.0)  # the first and the longest wait before another attempt
LASTING_S = 10.0
_SLOW = 45.0  # samples a second, below which ordinary ramps do not show
_WITH_DUTY = "A source this slow misses short moves: where the axis makes them, the life is too long."
_WITHOUT_DUTY = (
    "A source this slow misses short moves and cannot show acceleration: inertia is missed and the life is too "
    "long. Give the axis a `duty` with the drive's programmed acceleration."
)


class Source:
    """Connects at once, or raises UserError. From then on it never gives up, and reads until `close`.

    `pace` is the rate that it reached at the start.
    """

    def __init__(self, name: str, client: Client[Any], axes: Sequence[Axis]) -> None:
        self.name = name
        self.troubles = Troubles()
        self.error: Exception | None = None  # a fault of ours, which ends the source
        self.ended = threading.Event()
        self._client = client
        self._closing = threading.Event()
        self.axes = [SourceAxis(self, client, axis) for axis in axes]
        try:
            client.connect()
            deadline = time.monotonic() + _MEASURE_S
            while time.monotonic() < deadline:
                self._read()
        except (OSError, UserError) as error:
            client.close()
            raise UserError(f"cannot read {name}: {_reason(error)}") from None
        rates = [axis.follower.rate for axis in self.axes if axis.follower.rate]
        self.pace = _measured(min(rates)) if rates else client.pace()
        self.warnings = client.warnings()
        for axis in self.axes:
            axis.description = self.pace.words
        threading.Thread(target=self._run, daemon=True).start()

    def close(self) -> None:
        """Each axis's samples end once all that was read has been taken."""
        self._closing.set()
        self.ended.wait(2 * TIMEOUT_S)

    def _read(self) -> None:
        events = self._client.read()
        for axis in self.axes:
            axis.blocks.put(list(axis.follower.take(events)))

    def _run(self) -> None:
        connected, wait = True, _RETRY_S[0]
        try:
            while not self._closing.is_set():
                try:
                    if not connected:
                        self._client.connect()
                    self._read()
                except (OSError, UserError) as error:
                    self._disconnect()
                    self.troubles.begin(
                        "",
                        "connection",
                        f"No data from {self.name}: {_reason(error)}. "
                        f"The node tries again; {self._client.loss}.",
                    )
                    self._closing.wait(wait)
                    connected, wait = False, min(2 * wait, _RETRY_S[1])
                else:
                    self.troubles.end("", "connection")
                    connected, wait = True, _RETRY_S[0]
            self._disconnect()
        except Exception as error:
            self.error = error
        finally:
            self.ended.set()

    def _disconnect(self) -> None:
        for axis in self.axes:
            axis.blocks.put(list(axis.follower.interrupt()))
        self._client.close()


class SourceAxis(Recording):
    """One axis's samples from a source."""

    live = True

    def __init__(self, source: Source, client: Client[Any], axis: Axis) -> None:
        super().__init__()
        self.source, self.axis, self.name = source, axis, source.name
        self.follower = client.follower(axis, self._notes, source.troubles)
        self.in_counts = self.follower.in_counts
        self._said_rate: float | None = None
        self.blocks: queue.SimpleQueue[list[Block]] = queue.SimpleQueue()

    def __iter__(self) -> Iterator[Block]:
        while not (self.source.ended.is_set() and self.blocks.empty()):
            try:
                yield from self.blocks.get(timeout=IDLE_S) or [IDLE]
            except queue.Empty:
                yield IDLE
        if self.source.error:
            raise self.source.error

    def problem(self) -> str | None:
        """What has been wrong for long enough to tell the gateway."""
        return self.source.troubles.lasting(self.axis.name, LASTING_S)

    def rate_news(self) -> str | None:
        """The rate at which the position really changes, once it proves to be another than was last said."""
        rate, said = self.follower.rate, self._said_rate or self.source.pace.rate
        if rate and not (said and 0.7 < rate / said < 1.5):
            self._said_rate = rate
            return _measured(rate).words
        return None

    def news(self) -> list[str]:
        if (self._said_rate or self.source.pace.rate or _SLOW) < _SLOW:
            self._notes.say(_WITH_DUTY if self.axis.table.duty else _WITHOUT_DUTY)
        return super().news()


def _measured(rate: float) -> Pace:
    return Pace(rate, f"{per_second(rate)} new positions a second")


def _reason(error: Exception) -> str:
    """Short, and safe to print, whatever the controller has put into it."""
    text = getattr(error, "strerror", None) or str(error) or f"no answer within {TIMEOUT_S:g} s"
    return "".join(letter if letter.isprintable() else " " for letter in text[:240]).rstrip(". ")
