"""Turns the damage of some stretches into a share of all the damage to a part."""

from collections.abc import Sequence

from axislife.mechanics.wear import Wear


class Shares:
    """A part's life is that of its worst corner, which is known only at the end."""

    def __init__(self, wear: Wear, parts: Sequence[str]) -> None:
        """`parts` are in the order of the load model."""
        sums = {key.partition("/")[0]: corners for key, (_, *corners) in wear.damage.items()}
        self._worst: dict[str, tuple[int, int]] = {}
        before = 0
        for name in parts:
            total = max(sums[name])
            self._worst[name] = before + sums[name].index(total), total
            before += len(sums[name])

    def of(self, part: str, damage: Sequence[float]) -> float:
        corner, total = self._worst[part]
        return damage[corner] / total if total and damage else 0.0
