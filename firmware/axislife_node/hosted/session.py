"""One run of a node whose samples come in blocks: from the first block to the gateway's confirmation."""

import time

from ..backoff import Backoff, since
from ..loop.channel import Channel
from ..loop.main_loop import MainLoop
from ..storage.store import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from axislife_core.loads.model import LoadModel
    from axislife_core.motion.meter import Meter

    from ..ports import Clock, Link

    # Ticks, counts, levels, and the milliseconds that pass unsampled before them.
    Plain = tuple[Sequence[int], Sequence[int], Sequence[Sequence[float]], int]
    # Where the accelerations are known they follow, and then whether they are only assumed.
    Samples = (
        Plain | tuple[Sequence[int], Sequence[int], Sequence[Sequence[float]], int, Sequence[float], bool]
    )
    Item = Samples | dict[str, str | None] | str | None  # a dict has the source's present "problem"
    Take = Callable[[], Item]

# In place of a block: the samples are complete; the node is to stop. None means that nothing came in TURN_MS.
END, STOP = "end", "stop"
TURN_MS = 10
# How a run ends. The unix port exits with these, and with 1 for an exception.
CONFIRMED, STOPPED, UNSAVED = 0, 3, 4

_CONNECT_WAIT_MS = 5000
_FAREWELL_MS = 2000
_SILENCE_MS = 2000  # after which a live feed's last samples are booked without waiting for more
_ASIDE = (
    "Warning: the gateway has set travel aside and not booked it, so the life is too long. "
    "`axislife epochs PLANT` says why, and can accept it."
)


class BlockSensor:
    """The blocks were made for one resolution and one set of inputs, so they serve no model with others."""

    dropped = 0

    def __init__(self, spec: "dict[str, Any]") -> None:
        self.block: "Samples | None" = None
        self._spec = spec

    def connect(self, model: "LoadModel") -> None:
        for key in ("resolution", "inputs"):
            if model.spec[key] != self._spec[key]:
                raise ValueError("they differ in their %s; restart it with the gateway's plant file" % key)

    def drain(self, meter: "Meter") -> None:
        if self.block:
            block, self.block = self.block, None
            ticks, counts, levels, skip_ms = block[:4]
            if skip_ms:
                meter.skip(skip_ms)
            if len(block) == 4:
                meter.feed(ticks, counts, levels, 0, len(ticks))
            else:
                meter.follow(ticks, counts, levels, block[4], block[5])


class Session:
    """`job` has axis, model, state (the folder), position, signal, broker (its name), wait_for_model and live."""

    def __init__(
        self, job: "dict[str, Any]", link: "Link", clock: "Clock", say: "Callable[[str], None]"
    ) -> None:
        self._job, self._link, self._clock, self._say = job, link, clock, say
        self._sensor = BlockSensor(job["model"])
        self._channel = Channel(
            job["axis"], job["model"], self._sensor, Store(job["state"]), job["position"], job["signal"]
        )
        self._node = MainLoop([self._channel], link, clock)
        self._reporter = self._node.reporters[0]
        self._model = self._channel.meter.model
        self._told: "list[str]" = []

    def run(self, take: "Take") -> int:
        try:
            if self._job["wait_for_model"]:
                self._await_model()
            if self._count(take) == END and self._deliver(take):
                self._channel.save()
                self._say("The gateway has confirmed the end.")
                return CONFIRMED
            return self._stop()
        except Exception:
            self._node.save()
            raise
        finally:
            self._link.close()

    def _step(self) -> None:
        self._node.step()
        link = self._link
        news = [text for subject, text in self._channel.problems.items() if subject != "source"]
        if self._reporter.aside:
            news.append(_ASIDE)
        if link.connected:
            news.append("Connected to %s." % self._job["broker"])
        elif link.problem:
            news.append("No connection to %s (%s); trying again." % (self._job["broker"], link.problem))
        for line in news:
            if line not in self._told:
                self._say(line)
        self._told = news
        if self._channel.meter.model is not self._model:
            self._model = self._channel.meter.model
            self._say("Counting under the gateway's load model %s." % self._model.id)

    def _await_model(self) -> None:
        """A fast recording would otherwise be over before the gateway's model arrives."""
        began = self._clock()
        while True:
            self._step()
            now = self._clock()
            if self._link.connected:
                if self._reporter.knows_model(now):
                    return
            elif self._link.problem or since(now, began) > _CONNECT_WAIT_MS:
                return
            time.sleep(TURN_MS / 1000)

    def _count(self, take: "Take") -> str:
        fed_at = None
        while True:
            block = take()
            if isinstance(block, str):
                return block
            if isinstance(block, dict):
                self._channel.problems.pop("source", None)
                if block["problem"]:
                    self._channel.problems["source"] = block["problem"]
                continue
            self._sensor.block = block
            if block and self._job["live"]:
                fed_at = self._clock()
            elif fed_at is not None and since(self._clock(), fed_at) > _SILENCE_MS:
                fed_at = None
                self._channel.flush()
            self._step()

    def _close(self) -> None:
        self._channel.finish()
        self._reporter.quiet = True

    def _deliver(self, take: "Take") -> bool:
        """False where it was stopped first."""
        self._close()
        remind = Backoff(1000, 60000)
        remind.wait(self._clock())
        while not self._reporter.settled:
            if take() == STOP:
                return False
            self._step()
            if remind.due(self._clock()):
                remind.wait(self._clock())
                if self._link.connected:
                    self._say("Waiting for the gateway to confirm the end. Does it run, and know this axis?")
                else:
                    self._say("Waiting for the broker at %s, to report the end." % self._job["broker"])
        return True

    def _stop(self) -> int:
        saved = self._node.save()
        # The next start would close a sent epoch anyway; closing it now gets the last second to the gateway.
        if self._link.connected and self._channel.epochs.open.sent:
            self._close()
            began = self._clock()
            while not self._reporter.settled and since(self._clock(), began) < _FAREWELL_MS:
                self._step()
                time.sleep(TURN_MS / 1000)
            if self._reporter.settled:
                self._channel.save()
                saved = True
        return STOPPED if saved else UNSAVED
