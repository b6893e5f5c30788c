"""Where two plateaus meet, to a fraction of a sample. Damage depends on that as much as on their levels."""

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
    if abs(before - after) <= ALIKE * abs(after):
        return []
    times, places, noise = track.times, track.places, track.noise
    t0, x0, t1, x1 = times[first], places[first], times[last], places[last]
    early = (v1 - v0 - after * (t1 - t0)) / (before - after)  # until their speeds are equal
    late = t1 - t0 - early
    mismatch = x1 - x0 - early * (v0 + before * early / 2) - late * (v1 - after * late / 2)
    mismatch -= (after - before) * track.blur
    tolerance = _MISS * noise + _ROUNDING * abs(before - after) * track.blur  # averaging rounds a step off
    # A level in between takes up the mismatch. It stands for a brief cruise, or for a limited jerk.
    between = 0.0 if before * after < 0 else (before + after) / 2
    stepped = mismatch * (after - before) > 0 and abs(mismatch) > _SHARP * noise
    if stepped:
        if sharp and abs(mismatch) > _NEARLY_SHARP * noise:
            return []
        lead, lag = 1 / abs(before - between), 1 / abs(between - after)
        cut = (2 * (abs(mismatch) - (_SHARP * noise if between else 0.0)) / (lead + lag)) ** 0.5
        early, late = early - cut * lead, late - cut * lag
    elif abs(mismatch) > _OVERLAP * tolerance:
        return []
    # A faint corner may lie a little within a plateau.
    if t0 + early <= times[max(0, first - 2)] or t1 - late >= times[min(last + 2, track.size - 1)]:
        return []
    leave = t0 + early, x0 + early * (v0 + before * early / 2), v0 + before * early
    enter = t1 - late, x1 - late * (v1 - after * late / 2), v1 - after * late
    left_at = right_at = track.following(leave[0], max(1, first - 1))
    if stepped:
        right_at = track.following(enter[0], left_at)
    if not (
        track.fits(leave, before, range(first + 1, left_at), tolerance)
        and track.fits(leave, between, range(left_at, right_at), tolerance)
        and track.fits(enter, after, range(right_at, last), tolerance)
    ):
        return []
    steps = [(_kept_in(leave, places, left_at), before)]
    if stepped:
        steps.append((_kept_in(enter, places, right_at), between))
    return steps


def _kept_in(knot: "Knot", places: "Sequence[int]", following: int) -> "Knot":
    """Keeps a knot between its neighbours, so that a stop does not overshoot."""
    x, y = places[following - 1], places[following]
    return knot[0], min(max(knot[1], min(x, y)), max(x, y)), knot[2]
