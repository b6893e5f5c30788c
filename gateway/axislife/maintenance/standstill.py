"""An axis that reports and does not move. An unplugged encoder looks just like that."""

import itertools
from typing import NamedTuple

from axislife.ledger import AlertState
from axislife.maintenance.timeline import WearAt, WearTimeline, elapsed
from axislife.maintenance.times import iso, local
from axislife.plant import Axis
from axislife.plant.maintenance import Alerts
from axislife.status.alerts import Finding
from axislife.units import DAY

# Longer than a weekend with a holiday on either side.
_USUAL_PAUSE = 5 * DAY
# A node that is switched on after a holiday gets this long to see its axis move.
_WATCHED = 4 * 3600.0
# A longer pause is compared with the spans of a quarter of its length that came before it.
_SPANS, _FEWEST_SPANS = 32, 8
# Thinning the history may move the last movement by an hour, which must not clear the alert.
_RELEASE = 0.9


class Standstill(NamedTuple):
    moved: WearAt  # the last movement
    finding: Finding


def standstill(
    axis: Axis, limits: Alerts, history: WearTimeline, state: AlertState | None
) -> Standstill | None:
    """`state` is the alert as last recorded."""
    standing = bool(state and state.level)
    setting = limits.standstill if axis.table.standstill is None else axis.table.standstill
    if setting is False:
        return None
    limit = (_USUAL_PAUSE if setting is True else setting) * (_RELEASE if standing else 1)
    end, noise = history.end, axis.table.min_stroke
    if _moved_within(history, limit, noise):
        return None
    moved = _last_movement(history, noise)
    watched = elapsed(end.wear) - elapsed(moved.wear)
    pause = max(end.time - moved.time, watched)
    if pause < limit or watched < min(limit, _WATCHED):
        return None
    if setting is True and not standing and _is_usual(history, moved.time, pause, noise):
        return None
    since = f" since {local(stamp, with_time=True)}" if (stamp := iso(end.time - pause)) else ""
    message = (
        f"The node reports, but has counted no travel{since}. If the machine is running, its wear goes "
        "uncounted: check the encoder and its cable today. For a shutdown, snooze this alert."
    )
    return Standstill(moved, Finding("standstill", "", "warning", message))


def _moved_within(history: WearTimeline, seconds: float, noise: float) -> bool:
    """One look-up that spares most axes the search."""
    end, point = history.end, history.after(history.end.time - seconds)
    return end.wear.travel - point.wear.travel > noise and elapsed(end.wear) - elapsed(point.wear) < seconds


def _last_movement(history: WearTimeline, noise: float) -> WearAt:
    """The first point from which on the axis has travelled no more than `noise`."""
    travel_um = round((history.end.wear.travel - noise) * 1e6)
    return history.reaching("travel_um", travel_um).after if travel_um > 0 else history.origin


def _is_usual(history: WearTimeline, moved: float, pause: float, noise: float) -> bool:
    """Whether the axis has stood still through most spans of a quarter of this pause, as one that runs weekly does."""
    span = pause / 4
    count = min(_SPANS, int((moved - history.start) / span))
    if count < _FEWEST_SPANS:
        return False
    travel = [history.before(moved - step * span).wear.travel for step in range(count + 1)]
    still = sum(later - sooner <= noise for later, sooner in itertools.pairwise(travel))
    return still > count / 2
