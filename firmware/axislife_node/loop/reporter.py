"""One axis's conversation with the gateway: what to send when, and what to make of the answers.

Nothing here depends on a message arriving. Reports carry totals, and a closed one repeats until confirmed.
"""

from axislife_core.reporting import protocol

from ..backoff import Backoff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports import Link
    from .channel import Channel

MODEL_WAIT_MS = 2000  # after connecting, so that no epoch goes out under a model about to be replaced
# An epoch can be voided only whole, so it is closed after a day: at the next rest, or two hours later.
_EPOCH_MS, _LONGEST_EPOCH_MS = 86400000, 93600000
_FAR_UM, _FAR_MS = 500000, 10000
_OVERDUE = 75  # repeats of a closed report, which take ten minutes


class Reporter:
    def __init__(self, channel: "Channel", link: "Link") -> None:
        self.channel = channel
        self.heard = False  # whether the gateway's model has arrived on this connection
        self.quiet = False  # set once the samples have ended: the open epoch stays empty and is not sent
        self.aside = False  # whether the gateway has confirmed an epoch that it did not book
        self._link = link
        self._topic = protocol.topic(channel.axis, "report")
        self._model_wait = Backoff(MODEL_WAIT_MS)
        self._in_motion = Backoff(1000)
        self._at_rest = Backoff(60000)
        self._spectrum = Backoff(60000)
        self._repeat = Backoff(1000, 8000)
        self._repeats = 0
        self._resend_pause = Backoff(60000)
        self._resend_pace = Backoff(100)
        self._resending: "int | None" = None  # the next of the kept epochs
        self._reported = self._reported_ms = self._spectrum_um = 0
        self._too_large = False  # the last report had the spectrum, and did not go out

    @property
    def settled(self) -> bool:
        """Whether the gateway has all the closed epochs that it is owed."""
        return not self.channel.epochs.closed and self._resending is None

    def connected(self, now: int) -> None:
        self.heard = False
        self._model_wait.wait(now)
        self._at_rest.reset()
        self._repeat.reset()

    def knows_model(self, now: int) -> bool:
        """On a live connection: whether the gateway's model has come, or is not to be expected."""
        return self.heard or self._model_wait.due(now)

    def receive(self, kind: str, payload: bytes, now: int) -> None:
        if kind == "ack":
            self._take_ack(payload, now)
        elif payload:  # an empty one only clears the broker's copy
            self.channel.take_model(payload)
            # A gateway publishes its models as it starts, and will have missed the latest reports.
            self.heard = True
            self._at_rest.reset()
            self._repeat.reset()

    def _take_ack(self, payload: bytes, now: int) -> None:
        ack = protocol.decode(payload)
        if not ack or ack.get("v") != protocol.VERSION:
            return
        if self.channel.epochs.confirm(ack.get("epoch"), ack.get("seq")):
            self.channel.problems.pop("ack", None)
            self.aside |= ack.get("aside") is True
            self._repeats = 0
            self._repeat.reset()
            self._at_rest.reset()
        # Where the missing travel is older than all that is kept, the gateway may go on asking.
        if ack.get("resend") is True and self._resend_pause.due(now):
            self._resend_pause.wait(now)
            self._resending = 0

    def send(self, now: int) -> None:
        """Sends at most one report."""
        if self._resending is not None:
            self._send_kept(self._resending, now)
        elif self.channel.epochs.closed:
            self._send_closed(now)
        elif not self.quiet and self.knows_model(now):
            meter = self.channel.meter
            if self.heard and meter.totals.elapsed_ms >= (_LONGEST_EPOCH_MS if meter.moving else _EPOCH_MS):
                self.channel.finish()
                self._send_closed(now)
            else:
                self._send_open(now)

    def _released(self, now: int) -> bool:
        return self.channel.epochs.release() or self.channel.try_save(now)

    def _reading(self) -> "dict[str, Any]":
        meter = self.channel.meter
        return meter.condition.reading(meter.position)

    def _send_kept(self, number: int, now: int) -> None:
        if self._resend_pace.due(now):
            self._resend_pace.wait(now)
            report = self.channel.epochs.kept.report(number)
            if report is None:
                self._resending = None
            elif self._link.send(self._topic, report):
                self._resending = number + 1

    def _send_closed(self, now: int) -> None:
        if self._repeat.due(now) and self._released(now):
            self._repeat.wait(now)
            self._link.send(self._topic, self.channel.epochs.closed_report(self._reading()))
            self._repeats += 1
            if self._repeats == _OVERDUE:
                self.channel.problems["ack"] = (
                    "Newer travel waits until the gateway confirms earlier travel: check that it runs."
                )

    def _send_open(self, now: int) -> None:
        meter = self.channel.meter
        progress = meter.totals.travel_um + meter.totals.jumps
        if meter.totals.elapsed_ms < self._reported_ms:  # a new epoch
            self._reported = self._reported_ms = self._spectrum_um = 0
        active = meter.moving or progress != self._reported
        # A recording can outrun the clock, and its condition is still to be followed metre by metre.
        far = progress - self._reported > _FAR_UM and meter.totals.elapsed_ms - self._reported_ms > _FAR_MS
        if (far or self._in_motion.due(now)) and (active or self._at_rest.due(now)) and self._released(now):
            self._in_motion.wait(now)
            speed, loads = meter.take_recent()
            # A young epoch's spectrum is soon out of date.
            spectrum = self._spectrum.due(now) or 4 * progress > 5 * self._spectrum_um
            # A board that has no room for it must still report its totals.
            self._too_large = spectrum = spectrum and not self._too_large
            report = self.channel.epochs.open_report(speed, loads, spectrum, self._reading())
            if self._link.send(self._topic, report):
                self._too_large = False
                if spectrum:
                    self._spectrum.wait(now)
                    self._spectrum_um = progress
                self._reported, self._reported_ms = progress, meter.totals.elapsed_ms
                self._at_rest.wait(now)
                if active:
                    self._at_rest.reset()  # one more follows, to show that the axis has stopped
