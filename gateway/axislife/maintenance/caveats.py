"""Reasons to doubt a monitored axis's figures that lie in its history, and raise no alert."""

from collections.abc import Iterator

from axislife.formatting import distance
from axislife.ledger import AxisRecord
from axislife.maintenance.assessment import Assessment
from axislife.maintenance.forecast import WEEK
from axislife.maintenance.node import STALE_MODEL
from axislife.maintenance.timeline import elapsed
from axislife.status.caveats import Caveat
from axislife.units import DAY

_FIRST_MOVES = (
    "The earlier travel counts only in part so far, so the life is too long. It counts in full once the axis has "
    "run 8 m and about a hundred strokes."
)


def history_caveats(assessment: Assessment, record: AxisRecord) -> Iterator[Caveat]:
    if record.seen is None:
        yield Caveat("data", "This axis has never reported: nothing is known of its wear.")
    if record.model not in (None, assessment.axis.model["id"]):
        yield Caveat("description", STALE_MODEL)
    if record.refused:
        counts = ", ".join(f"{count} {reason}" for reason, count in record.refused.items())
        yield Caveat("data", f"Messages for this axis were refused: {counts}.")
    if record.seen and any(done.at < assessment.history.start - DAY for done in assessment.replaced.values()):
        yield Caveat(
            "assumption", "A part was replaced before monitoring began. Its travel until then is not counted."
        )
    for sentence in (_earlier_use(assessment, record), _false_leaps(assessment)):
        if sentence:
            yield Caveat("assumption", sentence)


def _false_leaps(assessment: Assessment) -> str | None:
    if not (seconds := assessment.aged_by_clock):
        return None
    return (
        f"The gateway's clock ran {seconds / DAY:.0f} days ahead and was put right. The grease counts as that much "
        "older until it is renewed; to take that back, record the last greasing again with its date."
    )


def _earlier_use(assessment: Assessment, record: AxisRecord) -> str | None:
    axis, wear = assessment.axis, record.wear
    uses = [axis.table.earlier.of(part.name, part.role) for part in axis.parts if not assessment.fitted(part)]
    if not any(use.travel or use.hours for use in uses):
        return None
    if not wear.travel:
        return "The earlier use is not counted yet: no load has been measured to count it at."
    if not (seconds := max(use.hours or 0.0 for use in uses)):
        return _FIRST_MOVES if assessment.unmeasured.is_provisional else None
    counted = f"The earlier hours count as {distance(seconds * assessment.unmeasured.pace / 1000)}"
    if not 0 < elapsed(wear) < WEEK:
        return f"{counted}, at the measured pace."
    return (
        f"{counted} so far, so the life is too long. They count in full once the node has been on for a week; "
        f"its pace until now would make them {distance(seconds * wear.travel / elapsed(wear) / 1000)}."
    )
