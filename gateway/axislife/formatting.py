"""Figures as people read them, in tables, reports and messages."""

import math


def figure(value: float | None, digits: int = 3) -> str:
    """At least `digits` significant figures, with no exponent in the range that people meet."""
    if value is None:
        return "-"
    if value == 0:
        return "0"
    if not 1e-6 <= abs(value) < 1e9:
        return f"{value:.1e}"
    return f"{value:,.{max(0, digits - 1 - math.floor(math.log10(abs(value))))}f}"


def distance(km: float) -> str:
    return (
        f"{figure(km)} km" if km >= 1 else f"{figure(km * 1e3)} m" if km >= 1e-3 else f"{figure(km * 1e6)} mm"
    )
