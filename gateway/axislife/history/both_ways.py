"""What an undecided edit would do to each part: as a correction, and as a change of the machine."""

from pathlib import Path
from typing import NamedTuple

from axislife.history.edits import Edits
from axislife.ledger import AxisBookings, AxisRecord, CorrectedWear, Correction, Periods
from axislife.mechanics.description import fingerprint
from axislife.mechanics.rating import rate
from axislife.mechanics.wear import Wear

_GROUPS = 20  # fewer than a correction takes, as the gateway waits for this


class Effect(NamedTuple):
    used: float  # to add to the life used
    peak: float  # N; the highest load since the part was new


class BothWays(NamedTuple):
    correct: dict[str, Effect]  # by part
    changed: dict[str, Effect]
    travel: float  # metres that a correction would add


# Wear under the present description adds the same both ways, so the effects hold until something else happens.
_known: dict[tuple[Path, str], tuple[object, BothWays]] = {}


def both_ways(edits: Edits, record: AxisRecord, fitted: dict[str, float]) -> BothWays:
    """`fitted` has the time of each part that is not the first."""
    axis, place = edits.axis, (edits.ledger.path, edits.axis.name)
    stale = sum(
        edits.travel_um.get(each.key, 0)
        for each in edits.descriptions
        if each.body["model"] != axis.model["id"]
    )
    # A node that stays under an old load model is followed in steps of a hundredth.
    basis = [fingerprint(axis), axis.table.a1, record.corrected, fitted, f"{stale:.2e}", record.first_seen]
    if edits.present.key == "present":  # not stored, so all that is booked comes before it
        basis.append(f"{record.wear.travel:.2e}")
    if place not in _known or _known[place][0] != basis:
        _known[place] = basis, _work_out(edits, fitted)
    return _known[place][1]


def _work_out(edits: Edits, fitted: dict[str, float]) -> BothWays:
    bookings, cuts = AxisBookings(edits.ledger, edits.axis.name), sorted(set(fitted.values()))

    def rated(*entry: Correction) -> tuple[dict[str, Effect], float]:
        periods = Periods(edits.descriptions, [*edits.entries, *entry])
        pieces = bookings.pieces(periods)
        spans = [Wear()] * (len(cuts) + 1)
        for piece, wear in zip(
            pieces, CorrectedWear(periods, pieces).convert(pieces, cuts, _GROUPS), strict=True
        ):
            spans[sum(cut < piece.time for cut in cuts)] += wear
        effects = {}
        for part in edits.axis.parts:
            first = cuts.index(fitted[part.name]) + 1 if part.name in fitted else 0
            life = rate(edits.axis, part, sum(spans[first:], Wear()))
            effects[part.name] = Effect(life.used, life.peak_load or 0.0)
        return effects, sum(span.travel for span in spans)

    (present, before), (correct, after), (changed, _) = (
        rated(),
        rated(edits.entry("correct")),
        rated(edits.entry("changed")),
    )
    correct, changed = (
        {name: effect._replace(used=effect.used - present[name].used) for name, effect in way.items()}
        for way in (correct, changed)
    )
    return BothWays(correct, changed, after - before)
