"""Times as the JSON shows them and as people type them. Inside, a time is Unix seconds."""

import time
from datetime import datetime

from axislife import units
from axislife.errors import UserError

_YEAR_2000 = 946_684_800.0
_YEAR_3000 = 32_503_680_000.0
_CLOCK_SLACK = 60.0  # how far ahead the clock of a browser or a pump may be


def iso(moment: float | None) -> str | None:
    """ISO 8601 in UTC. None for a time that means nothing: from an unset clock, or ages ahead."""
    if moment is None or not _YEAR_2000 <= moment < _YEAR_3000:
        return None
    return time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(moment))


def local(stamp: str | None, with_time: bool = False) -> str:
    """A time from `iso` in this computer's time zone, for people."""
    if stamp is None:
        return "-"
    return datetime.fromisoformat(stamp).astimezone().isoformat(" ")[: 16 if with_time else 10]


def past_time(at: float, now: float, advice: str) -> float:
    """Refuses a time in the future, with `advice`."""
    if not at <= now + _CLOCK_SLACK:
        when = local(iso(at), with_time=True) if iso(at) else "that time"
        raise UserError(f"{when} is in the future: {advice}")
    return min(at, now)


def parse_time(text: str, now: float) -> float:
    """An ISO date or time, which is local unless it has an offset, or a span such as "3 days ago"."""
    text = text.strip()
    try:
        if text.lower().endswith("ago"):
            moment = now - units.quantity(text[:-3], "time")
        else:
            moment = datetime.fromisoformat(text.upper()).timestamp()
    except (ValueError, OverflowError, OSError):
        raise UserError(
            f'cannot read the time {text[:60]!r}: write it as 2026-03-31, "2026-03-31 14:30" or "3 days ago"'
        ) from None
    if moment < _YEAR_2000:
        raise UserError(f"the time {text!r} is before the year 2000")
    return moment
