"""Damage is close to a cubic in whatever a load follows. So two well-chosen values stand for a whole distribution."""

from math import sqrt


def gauss(mean: float, variance: float, skew: float) -> "list[tuple[float, float]]":
    """The weights and values that have this mean, variance σ² and third central moment μ₃.

    They lie at λ ± √(λ² + σ²) from the mean, where λ = μ₃/2σ².
    """
    lean = skew / variance / 2
    reach = sqrt(lean * lean + variance)
    upper = (1 - lean / reach) / 2
    return [(upper, mean + lean + reach), (1 - upper, mean + lean - reach)]
