"""One axis's epochs, in memory and in flash, and the rules that keep them from being counted twice.

- Every snapshot of the totals, sent or saved, takes the next seq.
- A boot resumes the saved epoch only if flash says that it was never sent. Otherwise the gateway may hold a
  later snapshot, so the saved one is closed exactly as it is.
- So an epoch may go out only once flash does not offer it for resuming: flash has noted it as sent, holds it
  as closed, or has never heard of it. The last case lets a node with a full flash go on reporting.
- The open epoch goes out only when all closed ones are confirmed. Until then boots resume it, and the
  state does not grow.
"""

import binascii
import json
import os

from axislife_core.reporting import protocol
from axislife_core.reporting.totals import Totals

from .kept import Kept
from .store import Damaged

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from axislife_core.loads.model import LoadModel

    from .store import Store

    State = tuple[str, list["Epoch"]]

# What the positions are: counts that the resolution scales, lengths in a unit of their own, or made up.
COUNTS, LENGTH, SIMULATED = "counts", "length", "simulated"
_WORTH_KEEPING_MS = 60000  # an epoch with nothing but less time than this is dropped, unless it was sent


def _random_id() -> str:
    return binascii.hexlify(os.urandom(8)).decode()


def _shape(totals: Totals) -> "dict[str, int]":
    return {name: len(part.sums) for name, part in totals.parts.items()}


class Epoch:
    def __init__(
        self, id: str, seq: int, model: str, start_um: int, sent: bool, totals: Totals, signal: str = COUNTS
    ) -> None:
        self.id = id
        self.seq = seq
        self.model = model
        self.start_um = start_um
        self.sent = sent
        self.totals = totals
        self.signal = signal

    def to_list(self) -> "list[Any]":
        totals = self.totals.to_dict(True)
        totals["signal"] = self.signal
        return [self.id, self.seq, self.model, self.start_um, self.sent, totals]

    @classmethod
    def from_list(cls, saved: "list[Any]") -> "Epoch":
        """Raises an error where `saved` is not what `to_list` gives."""
        id, seq, model, start_um, sent, data = saved
        totals, signal = Totals.from_dict(data), data.get("signal", COUNTS)
        if not (all(map(protocol.is_id, (id, model, signal))) and protocol.reportable(totals, seq, start_um)):
            raise ValueError
        return cls(id, seq, model, start_um, sent, totals, signal)


def read_state(store: "Store", axis: str) -> "State | None":
    """The node's id and the epochs, of which the last is open. Raises Damaged or Newer."""
    body = store.read(axis + ".state")
    if body is None:
        return None
    try:
        state = json.loads(body)
        epochs = [Epoch.from_list(saved) for saved in state["closed"] + [state["open"]]]
        if protocol.is_id(state["node"]):
            return state["node"], epochs
    except (ValueError, KeyError, TypeError, AttributeError, RuntimeError):
        pass
    raise Damaged(store.path(axis + ".state"))


class Epochs:
    """`saved` is what `read_state` gave. A boot writes nothing, so a node that keeps resetting wears no flash."""

    def __init__(
        self, store: "Store", axis: str, model: "LoadModel", saved: "State | None", signal: str = COUNTS
    ) -> None:
        self._signal = signal
        self._store = store
        self._name = axis + ".state"
        self.kept = Kept(store, axis)
        self.closed: "list[Epoch]" = []  # unconfirmed, oldest first
        self._resumable: "list[str]" = []  # what flash may offer for resuming
        self.node = _random_id()
        self.in_flash = saved is not None
        fresh = model.new_totals()
        if saved is None:
            self.open = Epoch(_random_id(), 0, model.id, 0, False, fresh, signal)
            return
        self.node, self.closed = saved
        self.open = self.closed.pop()
        if not self.open.sent:
            self._resumable.append(self.open.id)
        old = self.open
        analogue = sum(spec["kind"] != "digital" for spec in model.inputs) + model.moving_rail
        alike = _shape(old.totals) == _shape(fresh) and old.totals.spectrum.has_width(2 * analogue)
        if old.sent or old.model != model.id or old.signal != signal or not alike:
            self._follow(model.id, fresh)
        if old.signal == SIMULATED != signal:
            self._end_rehearsal()

    def _end_rehearsal(self) -> None:
        """Simulated travel must never reach a ledger along with real travel, nor seem to be missing from it."""
        self.closed = [epoch for epoch in self.closed if epoch.signal != SIMULATED]
        self.open.start_um = max([0] + [epoch.start_um + epoch.totals.travel_um for epoch in self.closed])
        self.kept.discard()

    def begin(self, model: str, totals: Totals, keep: bool = False) -> None:
        """Closes the open epoch and begins another. With `keep` the gateway hears of it even if it is empty."""
        self.open.seq += 1
        self._follow(model, totals, keep)

    def _follow(self, model: str, totals: Totals, keep: bool = False) -> None:
        old = self.open
        counted = old.totals.travel_um or old.totals.jumps or old.totals.elapsed_ms >= _WORTH_KEEPING_MS
        if keep or counted or old.sent:
            self.closed.append(old)
        self.open = Epoch(
            _random_id(), 0, model, old.start_um + old.totals.travel_um, False, totals, self._signal
        )

    def save(self) -> None:
        """Raises OSError, after which flash holds either the old state or the new."""
        self.open.seq += 1
        state = {
            "node": self.node,
            "closed": [epoch.to_list() for epoch in self.closed],
            "open": self.open.to_list(),
        }
        resumable = [] if self.open.sent else [self.open.id]
        self._resumable += [id for id in resumable if id not in self._resumable]
        body = json.dumps(state).encode()
        try:
            self._store.write(self._name, body)
        except OSError:
            self.kept.discard()  # second copies make room for the only one
            self._store.write(self._name, body)
        self._resumable, self.in_flash = resumable, True

    def release(self) -> bool:
        """Readies the next epoch for sending. False means that a `save` must succeed first."""
        epoch = self.closed[0] if self.closed else self.open
        epoch.sent = True
        return epoch.id not in self._resumable

    def closed_report(self, reading: "dict[str, Any] | None" = None) -> bytes:
        """The oldest unconfirmed epoch, once `release` has allowed it."""
        return self._report(self.closed[0], True, 0, None, True, reading)

    def open_report(
        self,
        speed_um_s: int,
        loads_mN: "dict[str, int]",
        spectrum: bool = False,
        reading: "dict[str, Any] | None" = None,
    ) -> bytes:
        """A new snapshot of the open epoch, once `release` has allowed it and no closed one is left."""
        self.open.seq += 1
        return self._report(self.open, False, speed_um_s, loads_mN, spectrum, reading)

    def _report(
        self,
        epoch: Epoch,
        closed: bool,
        speed: int,
        loads: "dict[str, int] | None",
        spectrum: bool,
        reading: "dict[str, Any] | None",
    ) -> bytes:
        report = protocol.report(
            self.node,
            epoch.id,
            epoch.seq,
            epoch.model,
            epoch.start_um,
            epoch.totals,
            closed,
            speed,
            loads,
            spectrum,
        )
        if epoch.signal != COUNTS:
            report["signal"] = epoch.signal
        if reading:
            report["reading"] = reading
        return protocol.encode(report)

    def confirm(self, id: object, seq: object) -> bool:
        """Takes an ack. Flash learns of it at the next save; a boot before that only repeats the report."""
        if not (self.closed and id == self.closed[0].id and type(seq) is int and seq >= self.closed[0].seq):
            return False
        if self.closed[0].totals.travel_um:
            self.kept.add(self.closed[0].id, self.closed_report())
        self.closed.pop(0)
        return True
