"""Figures as people read them, in tables, reports and messages. The JSON keeps the plain numbers."""

import math
from datetime import UTC, datetime

# Past either of these a rating life is only arithmetic: seals, grease and dirt end the part long before.
HORIZON_YEARS = 50
HORIZON_HOURS = HORIZON_YEARS * 365.25 * 24
HORIZON_KM = 1e7

BEYOND_HORIZON = f"over {HORIZON_YEARS} years"
NOT_FATIGUE = "fatigue does not limit it; lubrication does"
NO_LIFE = "the maker gives no life for it, only limits"

_LARGE = ((1e12, "trillion"), (1e9, "billion"))


def figure(value: float | None, digits: int = 3) -> str:
    """At least `digits` significant figures, and never an exponent."""
    if value is None:
        return "-"
    if abs(value) < 1e-6:
        return "0"
    if abs(value) >= 1e15:
        return "over 1,000 trillion" if value > 0 else "under -1,000 trillion"
    for size, word in _LARGE:
        if abs(value) >= size:
            return f"{figure(value / size, digits)} {word}"
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def distance(km: float, rotary: bool = False) -> str:
    """On a rotary axis a turn counts as a metre, so this gives turns."""
    if rotary:
        return f"{figure(km * 1e3)} turns"
    return (
        f"{figure(km)} km" if km >= 1 else f"{figure(km * 1e3)} m" if km >= 1e-3 else f"{figure(km * 1e6)} mm"
    )


def speed(m_s: float, rotary: bool = False) -> str:
    return f"{figure(m_s * 60)} rpm" if rotary else f"{m_s:.2f} m/s"


def outlasts(km: float | None, hours: float | None) -> bool:
    """Whether so much life is left that fatigue does not limit the part. The time decides, where it is known."""
    return hours > HORIZON_HOURS if hours is not None else km is not None and km > HORIZON_KM


def life_figure(km: float | None, rotary: bool = False) -> str:
    """A life for a column headed "km", or "turns" on a rotary axis."""
    if km is not None and km > HORIZON_KM:
        return "over 10 billion" if rotary else "over 10 million"
    return figure(km and km * (1e3 if rotary else 1))


def hours_figure(hours: float | None) -> str:
    """A time for a column headed "h"."""
    return BEYOND_HORIZON if hours is not None and hours > HORIZON_HOURS else figure(hours)


def is_far(due: str | None, now: float | None = None) -> bool:
    """Whether an ISO 8601 date lies past the horizon. Show BEYOND_HORIZON in its place."""
    start = datetime.now(UTC).timestamp() if now is None else now
    return due is not None and datetime.fromisoformat(due).timestamp() - start > HORIZON_HOURS * 3600
