"""Whether a well-formed report can be true. Only the node's own clock counts, so a backlog is no burst."""

from operator import itemgetter, lt
from typing import NamedTuple

from axislife.ledger.reports import Report, ReportedTotals
from axislife.units import DAY
from axislife_core.life import EXPONENT
from axislife_core.reporting.totals import COUNTERS

_FASTEST = 50.0  # m/s, for an axis without `max_speed`
_SPEED_MARGIN = 1.5
_LAG_MS = 10_000  # a node books a stretch of motion when it ends, so travel may trail time by this much
_LONGEST_MS = 10 * 365 * DAY * 1000  # between two reports
_TIMES_RATING = 100  # no part carries this many times its rating, even once
_TIMES_PEAK = 10  # the mean load and the peak are weighted differently, but not by this much

_growing = itemgetter(*COUNTERS, "peak_speed_um_s")
_identity = itemgetter("node", "model", "start_um")


class Limits(NamedTuple):
    max_speed: float | None  # m/s
    rating: float  # the highest C or C0 on the axis, in N


def contradiction(earlier: Report, later: Report) -> str | None:
    """Why two reports cannot be of one epoch."""
    before, after = earlier["totals"], later["totals"]
    if _identity(earlier) != _identity(later) or before["parts"].keys() != after["parts"].keys():
        return "its node, model or parts changed within the epoch"
    if any(map(lt, _growing(after), _growing(before))):
        return "its totals fell"
    for name, new in after["parts"].items():
        old = before["parts"][name]
        if old["element"] != new["element"] or len(old["sums"]) != len(new["sums"]):
            return "its node, model or parts changed within the epoch"
        if new["peak_mN"] < old["peak_mN"] or any(map(lt, new["sums"], old["sums"])):
            return "its totals fell"
    return None


def excess(before: ReportedTotals | None, after: ReportedTotals, limits: Limits) -> str | None:
    """Why the axis cannot have got from `before` (or from the epoch's start) to `after`."""
    ms, um, strokes = after["elapsed_ms"], after["travel_um"], after["strokes"]
    if before:
        ms, um, strokes = ms - before["elapsed_ms"], um - before["travel_um"], strokes - before["strokes"]
    if ms > _LONGEST_MS:
        return f"it claims {ms / 1000 / DAY / 365:,.0f} years of counting"
    speed = limits.max_speed or _FASTEST
    if um > speed * _SPEED_MARGIN * 1000 * (ms + (_LAG_MS if before else _LAG_MS / 10)):
        return f"{um / 1e6:,.1f} m in {ms / 1000:,.1f} s is more than {speed:g} m/s allows (max_speed)"
    if strokes > ms + _LAG_MS or after["moving_ms"] > after["elapsed_ms"] * _SPEED_MARGIN + _LAG_MS:
        return "it has more strokes or moving time than fit into its time"
    travel = after["travel_um"]
    if after["short_strokes"] > after["strokes"] + 1 or after["unresolved_um"] > 2 * travel + 1000:
        return "its totals do not agree with each other"
    for name, part in after["parts"].items():
        peak = part["peak_mN"] / 1000
        if peak > _TIMES_RATING * limits.rating:
            return f"its load of {peak:,.0f} N on {name} is over {_TIMES_RATING} times any rating of the axis"
        if max(part["sums"]) > (_TIMES_PEAK * (peak + 1)) ** EXPONENT[part["element"]] * (travel + 1000):
            return f"its mean load on {name} is far above its peak load"
    return None


def excess_start(report: Report) -> str | None:
    if report["start_um"] > _FASTEST * 1000 * _LONGEST_MS:
        return f"it claims {report['start_um'] / 1e9:,.0f} km of earlier travel"
    return None
