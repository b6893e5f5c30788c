"""The rating-life equations of ISO 14728-1 and ISO 3408-5, as the makers' catalogues print them. SI units."""

from math import sqrt

EXPONENT = {"ball": 3.0, "roller": 10 / 3, "sliding": 1.0}

# The load, in preloads, at which the unloaded balls lose contact.
LIFT_OFF = 2.8


def with_preload(load: float, preload: float) -> float:
    """The load on a preloaded raceway (Hertzian approximation)."""
    if load >= LIFT_OFF * preload:
        return load
    squeeze = 1 + load / (LIFT_OFF * preload)
    return preload * squeeze * sqrt(squeeze)


def mean_load(damage: float, distance: float, exponent: float) -> float:
    """Pm = (Σ P^p·Δs / Σ Δs)^(1/p), where `damage` is the sum above the line."""
    mean: float = (damage / distance) ** (1 / exponent)
    return mean


def rated_life(rating: float, load: float, exponent: float, rated_distance: float) -> float:
    """L = (C/P)^p × rated distance: what 90 % of such parts survive. Both forces carry their factors."""
    ratio: float = (rating / load) ** exponent
    return ratio * rated_distance
