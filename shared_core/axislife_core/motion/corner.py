"""Where two plateaus meet, to a fraction of a sample. Damage depends on that as much as on their levels."""

from math import sqrt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .track import Knot, Track

    End = tuple[int, float, float]  # a plateau's outermost point, with its speed and acceleration

# In multiples of the noise.
_MISS = 1.3  # how far a point may lie off the plateaus, once they are extended
_SHARP = 0.6  # up to this mismatch in position, they meet in one step
_NEARLY_SHARP = 1.5

ALIKE = 0.01  # accelerations that differ by less than this share are one
_ROUNDING = 0.7  # the share of the blur by which a point next to a corner may miss besides
_OVERLAP = 1.5  # tolerances; a mismatch that no level between the two can take up may be this large


def meet(track: "Track", left: "End", right: "End", sharp: bool) -> "list[tuple[Knot, float]]":
    """The one or two steps between the plateaus, each with the acceleration that leads to it.

    Empty if the points between them do not agree, or if they show a rounded corner where `sharp` is asked.
    """
    (first, v0, before), (last, v1, after) = left, right
    change = before - after
    size = abs(change)
    if size <= ALIKE * abs(after):
        return []
    times, places, noise = track.times, track.places, track.noise
    t0, x0, t1, x1 = times[first], places[first], times[last], places[last]
    early = (v1 - v0 - after * (t1 - t0)) / change  # until their speeds are equal
    late, half_before, half_after = t1 - t0 - early, before / 2, after / 2
    ahead, behind = early * (v0 + half_before * early), late * (v1 - half_after * late)
    mismatch = x1 - x0 - ahead - behind + change * track.blur
    miss, slight = abs(mismatch), _SHARP * noise
    tolerance = _MISS * noise + _ROUNDING * size * track.blur  # averaging rounds a step off
    stepped, between = miss > slight and (mismatch > 0) != (change > 0), 0.0
    if stepped:
        if sharp and miss > _NEARLY_SHARP * noise:
            return []
        # A level in between takes up the mismatch. It stands for a brief cruise, or for a limited jerk.
        if not (before < 0 < after or after < 0 < before):
            between = half_before + half_after
        lead, lag = abs(before - between), abs(between - after)
        cut = sqrt(2 * (miss - slight if between else miss) * lead / size * lag)
        early, late = early - cut / lead, late - cut / lag
        ahead, behind = early * (v0 + half_before * early), late * (v1 - half_after * late)
    elif miss > _OVERLAP * tolerance:
        return []
    # A faint corner may lie a little within a plateau.
    left_time, right_time = t0 + early, t1 - late
    if left_time <= times[max(0, first - 2)] or right_time >= times[min(last + 2, track.size - 1)]:
        return []
    leave = left_time, x0 + ahead, v0 + before * early
    left_at = right_at = track.following(left_time, max(1, first - 1))
    if stepped:
        right_at = track.following(right_time, left_at)
    if not (
        track.fits((t0, x0, v0), half_before, first + 1, left_at, tolerance)
        and (not stepped or track.fits(leave, between / 2, left_at, right_at, tolerance))
        and track.fits((t1, x1, v1), half_after, right_at, last, tolerance)
    ):
        return []
    steps = [(_kept_in(leave, places, left_at), before)]
    if stepped:
        steps.append((_kept_in((right_time, x1 - behind, v1 - after * late), places, right_at), between))
    return steps


def _kept_in(knot: "Knot", places: "Sequence[int]", following: int) -> "Knot":
    """Keeps a knot between its neighbours, so that a stop does not overshoot."""
    x, y = places[following - 1], places[following]
    return knot[0], min(max(knot[1], min(x, y)), max(x, y)), knot[2]
