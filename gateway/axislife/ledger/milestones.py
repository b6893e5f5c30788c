"""The points of an axis's history at which its earlier use is judged. The checkpoints either side are kept."""

from axislife.mechanics.wear import Wear
from axislife.plant import Axis

_WEEK_MS = 7 * 86_400_000
_KILOMETRE_UM = 10**9
# By counter: 1, 2, 4 … 512 weeks by the node's clock, and as many kilometres.
MILESTONES = {
    "elapsed_ms": tuple(_WEEK_MS << doubling for doubling in range(10)),
    "travel_um": tuple(_KILOMETRE_UM << doubling for doubling in range(10)),
}
# An axis with earlier travel also has 1/128, 1/64 … 1/2 km.
FIRST_MOVES = tuple(_KILOMETRE_UM >> halving for halving in range(7, 0, -1))


def passes_milestone(axis: Axis, before: Wear, after: Wear) -> bool:
    """Whether a counter has reached a milestone. It is asked at every booking, so it mostly takes no loop."""
    start, end = before.counters["travel_um"], after.counters["travel_um"]
    if (
        start < FIRST_MOVES[-1]
        and any(start < um <= end for um in FIRST_MOVES)
        and any(axis.table.earlier.of(part.name, part.role).travel for part in axis.parts)
    ):
        return True
    return any(
        before.counters[name] < marks[-1]
        and (before.counters[name] // marks[0]).bit_length() < (after.counters[name] // marks[0]).bit_length()
        for name, marks in MILESTONES.items()
    )
