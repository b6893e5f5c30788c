"""The points of an axis's history at which its earlier use is judged. The checkpoints either side are kept."""

from axislife.mechanics.wear import Wear

_WEEK_MS = 7 * 86_400_000
_KILOMETRE_UM = 10**9
# By counter: 1, 2, 4 … 512 weeks by the node's clock, and as many kilometres.
MILESTONES = {
    "elapsed_ms": tuple(_WEEK_MS << doubling for doubling in range(10)),
    "travel_um": tuple(_KILOMETRE_UM << doubling for doubling in range(10)),
}


def passes_milestone(before: Wear, after: Wear) -> bool:
    """Whether a counter has reached a milestone. It is asked at every booking, so it takes no loop over them."""
    return any(
        before.counters[name] < marks[-1]
        and (before.counters[name] // marks[0]).bit_length() < (after.counters[name] // marks[0]).bit_length()
        for name, marks in MILESTONES.items()
    )
