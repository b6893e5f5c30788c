"""An axis's bookings, and what they come to under its corrections."""

import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from axislife.ledger.axes import AxisRecord
from axislife.ledger.bookings import BookedWear
from axislife.ledger.checkpoints import RESOLUTION, Checkpoint
from axislife.ledger.epochs import Epoch
from axislife.ledger.format_1 import missing_bookings
from axislife.ledger.ledger import Ledger
from axislife.ledger.periods import Period, Periods
from axislife.ledger.reports import Report
from axislife.mechanics.description import Description, same_loads
from axislife.mechanics.rerating import Rerating, is_exact
from axislife.mechanics.spectrum import (
    POSITION,
    DutySpectrum,
    MotionState,
    Spec,
    combined,
    count_scale,
    from_report,
    motion_of,
    rescaled,
)
from axislife.mechanics.wear import Wear

MOST_GROUPS = 200  # of epochs that share one ratio; it bounds the work for a long history
_GUESSED_ACCELERATION = 5.0  # m/s², where neither a spectrum nor a duty is known
_NO_INPUTS: Spec = {"inputs": [], "moving_rail": False}


class Piece(NamedTuple):
    """A booking, or the part of one on one side of a date."""

    time: float
    wear: Wear
    spectrum: DutySpectrum | None
    epoch: Epoch
    period: Period

    @property
    def scale(self) -> float:
        old, new = self.period.booked.spec, self.period.spec
        return count_scale(old, new) if old and new and self.epoch.signal == "counts" else 1.0


class AxisBookings:
    """All that an axis has booked and that is not void. Reads the ledger, and writes nothing."""

    def __init__(self, ledger: Ledger, axis: str) -> None:
        record = ledger.axes.get(axis)
        self.epochs = {epoch.id: epoch for epoch in ledger.epochs.of_axis(axis)}
        rows = ledger.bookings.of_axis(axis) + ledger.bookings.pending(axis, record.recent_peaks)
        latest = Checkpoint(0, axis, record.reported or 0.0, 0.0, False, record.wear, record.recent_peaks)
        self.from_format_1: list[BookedWear] = []
        if record.unsplit:
            checkpoints = [*ledger.history.between(axis), latest]
            self.from_format_1 = missing_bookings(list(self.epochs.values()), rows, checkpoints)
        rows = sorted(self.from_format_1 + rows, key=lambda row: row.time)
        self.rows = [row for row in rows if self.epochs[row.epoch].verdict != "void"]

    def pieces(self, periods: Periods) -> list[Piece]:
        found = []
        previous = -math.inf
        for row in self.rows:
            epoch = self.epochs[row.epoch]
            for time, wear in _split(row, previous, periods.dates):
                found.append(Piece(time, wear, row.spectrum, epoch, periods.at(epoch.model, time)))
            previous = row.time
        return found


def _split(row: BookedWear, previous: float, dates: Sequence[float]) -> Iterator[tuple[float, Wear]]:
    """Wear is taken as even over the time that the node took for it."""
    start, rest = max(previous, row.time - row.wear.counters["elapsed_ms"] / 1000), row.wear
    if row.time - start > RESOLUTION:
        for date in dates:
            if start < date < row.time:
                part = rest.scaled((date - start) / (row.time - start))
                yield date, part
                start, rest = date, rest - part
    yield row.time, rest


class CorrectedWear:
    """Converts pieces to what was true. Those without a spectrum borrow that of the `donors`."""

    def __init__(self, periods: Periods, donors: Sequence[Piece]) -> None:
        self.doubts: Counter[str] = Counter()  # the travel in µm that is approximate, by cause
        self._periods = periods
        self._donors = donors

    def convert(
        self, pieces: Sequence[Piece], cuts: Sequence[float] = (), most: int = MOST_GROUPS
    ) -> list[Wear]:
        """One for each piece. No ratio is shared across a cut, such as the time of a replacement."""
        converted = [piece.wear for piece in pieces]
        for group in _groups(pieces, cuts, most):
            rerating = self._rerating([pieces[index] for index in group])
            for index in group:
                converted[index] = rerating.apply(converted[index])
        return [
            _stamped(wear, piece.period.capacities) for wear, piece in zip(converted, pieces, strict=True)
        ]

    def _rerating(self, group: list[Piece]) -> Rerating:
        period, body = group[0].period, self._periods.latest.body
        old, new = period.booked.spec, period.spec or {}
        booked = sum((piece.wear for piece in group), Wear())
        own = measured_motion(group)
        if booked.travel and not any(state.um for state in own):  # the rest of its epochs may have one
            epochs = {piece.epoch.id for piece in group}
            rest = (piece._replace(period=period) for piece in self._donors if piece.epoch.id in epochs)
            own = measured_motion(list(rest))
        doubt = None if is_exact(new) and old and is_exact(old) else "approximate" if old else "unknown model"
        if any(state.um for state in own) or (own and not booked.travel):
            motions, borrowed = [own], False
        elif any(state.um for state in self._borrowed):
            motions, borrowed, doubt = [self._borrowed], True, "borrowed"
        else:
            motions, borrowed, doubt = _planned_motions(body), True, "planned" if body["duty"] else "guessed"
        rerating = Rerating(booked, old, new, motions, group[0].scale, body["planned"], borrowed)
        if doubt and booked.travel:
            self.doubts[doubt] += round(booked.counters["travel_um"] * abs(group[0].scale))
        return rerating

    @cached_property
    def _borrowed(self) -> list[MotionState]:
        """Only what had been measured by the latest entry, so that its figures stay."""
        until = max((entry.recorded for entry in self._periods.entries), default=math.inf)
        return measured_motion([piece for piece in self._donors if piece.time <= until])


def corrected_step(
    ledger: Ledger, record: AxisRecord, epoch: Epoch, step: Wear, latest: Report | None
) -> Wear:
    """Wear that is just being booked, as a rebuild would rate it. `latest` is a report with a new spectrum."""
    descriptions, time = ledger.descriptions.of_axis(record.name), epoch.booked_at or 0.0
    if all(each.body["model"] != epoch.model for each in descriptions):
        descriptions.insert(0, ledger.descriptions.undescribed(epoch.model, time, time, descriptions[0].body))
    periods = Periods(descriptions, ledger.corrections.of_axis(record.name))
    spectrum = (
        from_report(latest["totals"]["spectrum"])
        if latest
        else ledger.bookings.latest_spectrum(record.name, epoch.id)
    )
    previous = -math.inf if record.reported is None else record.reported
    pieces = [
        Piece(end, wear, spectrum, epoch, periods.at(epoch.model, end))
        for end, wear in _split(BookedWear(time, epoch.id, step, spectrum), previous, periods.dates)
    ]
    corrected = CorrectedWear(periods, [])
    wear = sum(corrected.convert(pieces), Wear())
    record.doubts = dict(corrected.doubts + Counter(record.doubts))
    return wear


def measured_motion(pieces: Sequence[Piece]) -> list[MotionState]:
    """The true motion of those that have a spectrum. Only the signals that all of them measured are kept."""
    alike: dict[tuple[int, float], list[Piece]] = {}
    for piece in pieces:
        if piece.spectrum:
            alike.setdefault((id(piece.period), piece.scale), []).append(piece)
    motion: list[MotionState] = []
    for group in alike.values():
        spectrum = combined(piece.spectrum for piece in group if piece.spectrum)
        motion += rescaled(motion_of(spectrum, group[0].period.booked.spec or _NO_INPUTS), group[0].scale)
    shared = set.intersection(*(set(state.signals) for state in motion)) if motion else set()
    return [
        state._replace(signals={name: state.signals[name] for name in sorted(shared)}) for state in motion
    ]


def _planned_motions(body: Description) -> list[list[MotionState]]:
    """The duty, or else a steady motion and one that is all ramps."""
    guesses = [[[1.0, 0.0, 0.0]], [[1.0, _GUESSED_ACCELERATION, 0.0], [1.0, -_GUESSED_ACCELERATION, 0.0]]]
    stroke = body["planned"].get(POSITION, 0.0)
    place = {POSITION: (stroke / 2, stroke / 12**0.5)}
    return [
        [
            MotionState(metres * 1e6, direction, direction * acceleration, speed, place)
            for direction in (1, -1)
            for metres, acceleration, speed in phases
        ]
        for phases in ([body["duty"]] if body["duty"] else guesses)
    ]


def _groups(pieces: Sequence[Piece], cuts: Sequence[float], most: int) -> Iterator[list[int]]:
    """The places of the pieces that share a ratio: whole epochs where possible, as only those match their spectra."""
    kinds: dict[tuple[int, str, int, bool], dict[str, list[int]]] = {}
    rerated: dict[int, bool] = {}
    with_spectrum = {piece.epoch.id for piece in pieces if piece.spectrum}
    for index, piece in enumerate(pieces):
        period, epoch = piece.period, piece.epoch
        if id(period) not in rerated:
            rerated[id(period)] = period.spec is not None and not same_loads(period.booked.spec, period.spec)
        if rerated[id(period)]:
            kind = id(period), epoch.signal, sum(cut < piece.time for cut in cuts), epoch.id in with_spectrum
            kinds.setdefault(kind, {}).setdefault(epoch.id, []).append(index)
    for (*_, measured), epochs in kinds.items():
        runs = list(epochs.values())
        size = -(-len(runs) // most) if measured else len(runs)
        for start in range(0, len(runs), size):
            yield list(itertools.chain(*runs[start : start + size]))


def _stamped(wear: Wear, capacities: dict[str, float]) -> Wear:
    def key(old: str) -> str:
        capacity = capacities.get(old.partition("/")[0])
        return f"{old}/{capacity!r}" if capacity else old

    return replace(wear, damage={key(old): sums for old, sums in wear.damage.items()}) if capacities else wear
