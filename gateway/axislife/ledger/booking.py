"""Books reports: the difference from the highest seq seen in the epoch. Repeats and latecomers change nothing."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from axislife.ledger.axes import AxisRecord
from axislife.ledger.bookings import reached_peaks
from axislife.ledger.checkpoints import raise_peaks
from axislife.ledger.corrected import corrected_step
from axislife.ledger.database import to_json
from axislife.ledger.epochs import Epoch
from axislife.ledger.ledger import Ledger
from axislife.ledger.milestones import passes_milestone
from axislife.ledger.plausibility import Limits, contradiction, excess, excess_start
from axislife.ledger.reports import HealthMessage, Report, wear_of, without_spectrum
from axislife.mechanics.description import fingerprint
from axislife.mechanics.wear import Wear, summed
from axislife.plant import Axis
from axislife_core.reporting.protocol import VERSION

CHECKPOINT_SECONDS = 300  # in motion; a longer pause between reports is a silence
_AT_REST_SECONDS = 3600
_ASK_FOR_ENDS_SECONDS = 600  # from an epoch's arrival; its node may no longer have those of earlier ones
_STILL_VOID = "it is void, but its node went on counting in it; restart the node"

Ack = dict[str, Any]


def book(
    ledger: Ledger,
    axis: Axis,
    reports: Iterable[Report],
    health: HealthMessage | None = None,
    record: AxisRecord | None = None,
) -> list[Ack]:
    """Returns the acks, which may be sent once the outermost transaction has ended.

    `record` is the axis's, for a caller that has read it within that transaction.
    """
    with ledger.transaction():
        return Booking(ledger, axis, record or ledger.axes.get(axis.name), ledger.now()).run(reports, health)


def note_models(ledger: Ledger, axes: Iterable[Axis]) -> None:
    """Keeps each model that is issued, so that an epoch is judged by the `max_speed` that it was counted under."""
    with ledger.transaction():
        for id, model in {axis.model["id"]: axis.model for axis in axes}.items():
            ledger.db.rows("INSERT OR IGNORE INTO models VALUES (?, ?)", id, to_json(model))


def _continues_a_leap(epoch: Epoch, report: Report) -> bool:
    """Impossible travel must not become possible just because enough time has passed since."""
    held, booked = epoch.held, epoch.booked
    if not held or (booked and contradiction(booked, held)):
        return False
    return not contradiction(held, report)


class Booking:
    """One axis's share of one transaction."""

    def __init__(self, ledger: Ledger, axis: Axis, record: AxisRecord, now: float) -> None:
        self._ledger = ledger
        self._axis = axis
        self._record = record
        self._now = now
        self._limits = Limits(axis.table.max_speed, max(max(part.C, part.C0 or 0) for part in axis.parts))
        self._epochs: dict[str, Epoch] = {}
        self._earlier: dict[str, Report | None] = {}  # for each epoch that advanced, what was booked before
        self._changed: set[str] = set()
        self._acks: dict[str, Ack] = {}
        self._peaks: dict[str, int] = {}
        self._spectra: dict[str, Report] = {}  # for each epoch, the latest report that has one
        self._new_models: set[str] = set()  # of the epochs that began
        self._turning_point = False  # an epoch began or ended
        self._event = False

    def run(self, reports: Iterable[Report], health: HealthMessage | None) -> list[Ack]:
        ledger, record = self._ledger, self._record
        for report in reports:
            self._take(report)
        if self._new_models:
            self._note_description()
        if self._earlier:
            self._add_wear()
        else:
            self._save_epochs()
        if self._turning_point or record.missing_um:
            self._ask_for_missing()
        self._ask_for_ends()
        if health:
            self._take_health(health)
        if self._changed or health:
            record.first_seen = self._now if record.first_seen is None else record.first_seen
            record.seen = self._now
            ledger.axes.save(record, ledger.revision)
        if self._event or self._turning_point:
            ledger.touch(record.name)
        return list(self._acks.values())

    def _take(self, report: Report) -> None:
        id = report["epoch"]
        epoch = self._epochs.get(id) or self._ledger.epochs.get(self._axis.name, id)
        epoch = self._epochs[id] = epoch or Epoch(self._axis.name, id, report["node"], self._now)
        if reason := self._objection(epoch, report):
            self._hold(epoch, report, reason)
        elif not epoch.booked or report["seq"] > epoch.booked["seq"]:
            self._advance(epoch, report)
        if report["closed"]:
            # Also where it is set aside: it is on disk, and the node's later epochs wait for this.
            ack = self._ack(report)
            if epoch.reason:
                ack["aside"] = True
            if not epoch.closed:
                epoch.closed = self._turning_point = True
                self._changed.add(id)

    def _objection(self, epoch: Epoch, report: Report) -> str | None:
        booked = epoch.booked
        if booked and report["seq"] <= booked["seq"]:
            return contradiction(report, booked)
        reason = contradiction(booked, report) if booked else excess_start(report)
        if not reason and _continues_a_leap(epoch, report):
            return "it builds on a report that was set aside"
        if reason or epoch.verdict == "accepted":
            return reason
        before = booked["totals"] if booked else None
        return excess(before, report["totals"], self._limits_under(report["model"]))

    def _limits_under(self, model: str) -> Limits:
        limits = self._limits
        if model != self._axis.model["id"] and limits.max_speed:
            row = self._ledger.db.row(
                "SELECT json_extract(spec, '$.max_speed') AS top FROM models WHERE id = ?", model
            )
            if row:
                return limits._replace(max_speed=row["top"] and max(row["top"], limits.max_speed))
        return limits

    def _hold(self, epoch: Epoch, report: Report, reason: str) -> None:
        held = epoch.held
        if held and report["seq"] <= held["seq"] and not contradiction(report, held):
            return
        self._event |= not epoch.reason
        epoch.reason = epoch.reason or (_STILL_VOID if epoch.verdict == "void" else reason)
        epoch.held, epoch.held_at = report, self._now
        self._changed.add(epoch.id)

    def _advance(self, epoch: Epoch, report: Report) -> None:
        record, before = self._record, epoch.booked
        if "spectrum" in report["totals"]:
            self._spectra[epoch.id], report = report, without_spectrum(report)
        if before is None:
            self._new_models.add(report["model"])
        epoch.booked, epoch.booked_at = report, self._now
        self._changed.add(epoch.id)
        if epoch.verdict == "void":
            if not epoch.reason and report["totals"]["travel_um"] > (
                before["totals"]["travel_um"] if before else 0
            ):
                epoch.reason, self._event = _STILL_VOID, True
            return
        self._earlier.setdefault(epoch.id, before)
        sums, old = report["totals"].get("condition"), before["totals"].get("condition", {}) if before else {}
        if sums and epoch.signal != "simulated" and sums != old:
            self._ledger.condition.add(self._axis, epoch.model, summed(sums, old, -1), self._now)
        self._turning_point |= before is None or epoch.closed
        if before and not (report["closed"] or epoch.closed) and record.node != report["node"]:
            # A successor takes over once. Only a rival comes back to an epoch that it had left open.
            self._event |= not record.in_conflict(self._now)
            record.rival, record.rival_seen = record.node, self._now
        record.node, record.model = report["node"], report["model"]
        live = report["loads_mN"] | {"speed": report["speed_um_s"]}
        # A closing report has no loads, and the daily one must not blank the page's.
        record.live = live if report["loads_mN"] else record.live | live
        record.reading = report.get("reading", record.reading)
        raise_peaks(self._peaks, live)

    def _note_description(self) -> None:
        """Only a description that is new: a command may know of a later one than this process does."""
        axis, record, descriptions = self._axis, self._record, self._ledger.descriptions
        if descriptions.since(axis.name, axis.model["id"]) is None:
            descriptions.note(axis, self._now)
        present = fingerprint(axis) if self._new_models == {axis.model["id"]} else None
        record.settled = present if record.reported is None or record.settled == present else None

    def _save_epochs(self) -> None:
        for id in self._changed:
            self._ledger.epochs.save(self._epochs[id])
        for report in self._spectra.values():
            self._ledger.bookings.note_spectrum(self._axis.name, report)

    def _add_wear(self) -> None:
        record, history = self._record, self._ledger.history
        pause = 0.0 if record.reported is None else self._now - record.reported
        gap = pause if pause > CHECKPOINT_SECONDS else 0.0
        known = record.wear
        steps = [self._step(self._epochs[id], wear_of(report)) for id, report in self._earlier.items()]
        wear = sum(steps, known)
        milestone = passes_milestone(self._axis, known, wear)
        leap = wear.counters["elapsed_ms"] - known.counters["elapsed_ms"] >= _AT_REST_SECONDS * 1000
        boundary = bool(gap) or self._turning_point or milestone or leap
        if boundary and (record.checkpointed != record.reported or milestone):
            history.add(record, kept=milestone)
        self._save_epochs()  # only now, as a checkpoint logs what the epochs have booked
        for step in steps:
            raise_peaks(record.recent_peaks, step.peaks)
        record.wear, record.reported = wear, self._now
        self._event |= (
            bool(gap) or wear.peaks != known.peaks or wear.counters["jumps"] != known.counters["jumps"]
        )
        if boundary or self._checkpoint_due():
            history.add(record, gap, kept=milestone)

    def _step(self, epoch: Epoch, before: Wear) -> Wear:
        """What the epoch adds. A node that still counts under a corrected description is corrected as it reports."""
        record, after = self._record, epoch.wear
        step = replace(after - before, peaks=reached_peaks(before, after, self._peaks))
        if record.rated_as not in (None, epoch.model):
            step = corrected_step(self._ledger, record, epoch, step, self._spectra.get(epoch.id))
        if epoch.signal == "simulated" and step.travel:
            record.doubts["simulated"] = record.doubts.get("simulated", 0) + step.counters["travel_um"]
        return step

    def _checkpoint_due(self) -> bool:
        record = self._record
        age = self._now - (record.checkpointed or 0.0)
        if not CHECKPOINT_SECONDS <= age < _AT_REST_SECONDS:
            return age >= _AT_REST_SECONDS
        last = self._ledger.history.before(record.name, self._now)
        return last is None or last.wear.travel != record.wear.travel

    def _ask_for_missing(self) -> None:
        missing = self._ledger.epochs.missing_um(self._axis.name)
        self._record.missing_um = sum(missing.values())
        for epoch in self._epochs.values():
            if epoch.booked and epoch.node in missing:
                self._ack(epoch.booked)["resend"] = True

    def _ask_for_ends(self) -> None:
        """A backup may have all of an epoch's travel, and still lack its last rest, peaks and spectrum."""
        for epoch in self._epochs.values():
            young = self._now - epoch.first_seen < _ASK_FOR_ENDS_SECONDS
            if young and epoch.booked and self._ledger.epochs.lacks_an_end(epoch):
                self._ack(epoch.booked)["resend"] = True

    def _ack(self, report: Report) -> Ack:
        ack = self._acks.setdefault(report["epoch"], {"v": VERSION, "epoch": report["epoch"], "seq": 0})
        ack["seq"] = max(ack["seq"], report["seq"])
        return ack

    def _take_health(self, health: HealthMessage) -> None:
        record = self._record
        silent = record.seen is None or self._now - record.seen > CHECKPOINT_SECONDS
        self._event |= silent or health["problems"] != (record.health["problems"] if record.health else [])
        record.health = health
        self._ledger.health.note(record.name, self._now, health)
