"""Keeps the inputs' samples until their stretch is booked, and sorts them into classes of like load.

Damage goes with the cube of the load, so the mean of an input over a stretch would give too long a life.
"""

from array import array

from .quadrature import gauss

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..loads.model import LoadModel

    # A share of the stretch's travel, its middle as a share of the way, and the inputs in SI units.
    Class = tuple[float, float, list[float]]
    # Which input is at its lowest or highest, a number that grows as it is more so, and all inputs at that sample.
    Extreme = tuple[int, float, list[float]]

_LARGEST = 1e9  # in SI units; a value beyond it is an instrument's mark for "no reading"
_WIDEST_LEVEL = 2147483648.0  # in an array of a board's integers
_CLASSES = 8  # at most, for each input
_WIDTH = 0.1  # no class need be narrower than this share of the input's size, present or usual
_SMOOTH = 0.7  # an input that varies by less than this share of its size needs only two classes
_USUAL = 0.05  # metres of travel, over which the usual size is averaged
_SPARE = 1.001  # keeps the highest level within the last class


def _usable(levels: "list[float]", limit: float, good: float) -> "list[float]":
    """`good` is the level before the first."""
    total = sum(levels)
    if total != total or max(levels) > limit or min(levels) < -limit:
        for index, level in enumerate(levels):
            levels[index] = good = level if -limit <= level <= limit else good
    return levels


class Inputs:
    """`spans` and `steps` hold each sample's microseconds and counts since the one before it."""

    def __init__(self, model: "LoadModel", units: "Sequence[float] | None") -> None:
        specs = model.inputs
        self._scales: "list[float]" = [
            spec["scale"] * (units[k] if units else 1.0) for k, spec in enumerate(specs)
        ]
        self._offsets: "list[float]" = [spec["offset"] for spec in specs]
        self._moving_rail = model.moving_rail
        motor = model.spec["motor"]
        self._margin = 1 if motor else 0
        self._thrust = (
            motor["input"] if motor and not motor["mass"] else None
        )  # it is zero where the thrust is
        self._columns: "list[list[float]]" = [[] for _ in specs]
        self._newest: "list[float]" = [0] * len(specs)
        self._usual = [0.0] * len(specs)  # in levels from the input's zero
        self._per_count = model.resolution / _USUAL
        self._owed = 0  # microseconds that are booked, and not yet taken from `spans`
        self.spans: "list[int]" = []
        self.steps: "list[int]" = []
        self.values = [0.0] * len(specs)  # the means of the last stretch

    def feed(
        self, spans: "Sequence[int]", steps: "Sequence[int]", levels: "Sequence[Sequence[float]]", count: int
    ) -> None:
        """A level that is no usable number is replaced by the one before it."""
        self.spans.extend(spans[:count])
        self.steps.extend(steps[:count])
        for k, column in enumerate(self._columns):
            new = levels[k][:count]
            limit = _LARGEST / (abs(self._scales[k]) or 1.0)
            if not (isinstance(new, array) and isinstance(new[0], int) and limit > _WIDEST_LEVEL):
                new = _usable(list(new), limit, self._newest[k])
            self._newest[k] = new[-1]
            column.extend(new)

    def realign(self) -> None:
        """Forgets booked time that had no samples."""
        self._owed = 0

    def take(self, span: int) -> "tuple[list[Class], list[Extreme]]":
        """The classes of the next `span` microseconds, and the samples that may hold a peak."""
        owed, count = self._owed + span, 0
        for us in self.spans:
            if us > owed:
                break
            owed -= us
            count += 1
        self._owed = owed
        # A stretch between two samples goes by the next one.
        columns = [column[: count or 1] for column in self._columns]
        weights = [abs(step) for step in self.steps[: count or 1]]
        for waiting in [self.spans, self.steps] + self._columns:
            del waiting[:count]
        if not weights:
            return [(1.0, 0.5, self.values)], []
        # Next to a step of the acceleration, a motor's torque may be the other side's.
        if self._margin and count > 4:
            columns, weights = [column[1:-1] for column in columns], weights[1:-1]
        self.values = self._in_si([sum(column) / len(column) for column in columns])
        return self._sort(columns, weights)

    def _in_si(self, levels: "list[float]") -> "list[float]":
        for k in range(len(levels)):
            levels[k] = levels[k] * self._scales[k] + self._offsets[k]
        return levels

    def _width(self, k: int, low: float, high: float, share: float) -> float:
        """Of an input's classes, in levels. This stretch has that `share` in the input's usual size."""
        zero = self._offsets[k] / self._scales[k]
        self._usual[k] += share * (abs(self.values[k] / self._scales[k]) - self._usual[k])
        width = max(
            (high - low) * _SPARE / _CLASSES, _WIDTH * max(abs(low + zero), abs(high + zero), self._usual[k])
        )
        return (
            int(width) + 1 if isinstance(low, int) and width > _CLASSES else width
        )  # so that a board allocates nothing

    def _sort(
        self, columns: "list[list[float]]", weights: "list[int]"
    ) -> "tuple[list[Class], list[Extreme]]":
        whole, keys, varied, peaks = sum(weights), None, [], []
        for k, column in enumerate(columns):
            low, high = min(column), max(column)
            if low == high or not self._scales[k]:
                continue
            for reason, level in ((2 * k, low), (2 * k + 1, high)):
                at = column.index(level)
                peaks.append(
                    (reason, level if reason & 1 else -level, self._in_si([own[at] for own in columns]))
                )
            width = self._width(k, low, high, min(1.0, whole * self._per_count))
            if whole and high - low > width:
                varied.append((k, self._is_smooth(k, low, high)))
                keys = keys or [0] * len(weights)
                for index in range(len(weights)):
                    keys[index] = keys[index] * _CLASSES + int((column[index] - low) // width)
        classes = self._classes(keys, columns, weights, whole) if keys else [(1.0, 0.5, self.values)]
        if len(classes) > 2 and len(varied) == 1 and varied[0][1] and not self._moving_rail:
            classes = self._two_of(classes, varied[0][0])
        return classes, peaks

    def _is_smooth(self, k: int, low: float, high: float) -> bool:
        """Whether a cubic follows the damage between these levels. It does not where a load changes sides."""
        zero = self._offsets[k] / self._scales[k]
        low, high = low + zero, high + zero
        if k == self._thrust and (low > 0 or high < 0):
            return True
        return high - low < _SMOOTH * max(-low, high, self._usual[k])

    def _two_of(self, classes: "list[Class]", k: int) -> "list[Class]":
        """Two that do the same damage, for classes that differ in one input alone."""
        mean = sum([share * values[k] for share, _, values in classes])
        variance = skew = 0.0
        for share, _, values in classes:
            off = values[k] - mean
            variance += share * off * off
            skew += share * off * off * off
        if not variance:
            return classes
        before, after = self.values[:k], self.values[k + 1 :]
        return [(share, 0.5, before + [value] + after) for share, value in gauss(mean, variance, skew)]

    def _classes(
        self, keys: "list[int]", columns: "list[list[float]]", weights: "list[int]", whole: int
    ) -> "list[Class]":
        """Each class sums its inputs, twice its place along the stretch, and 1, all weighted by travel."""
        sums: "dict[int, list[float]]" = {}
        done, count, moving_rail = 0, len(columns), self._moving_rail
        for index in range(len(weights)):
            weight = weights[index]
            if weight:
                key = keys[index] * _CLASSES + (done * _CLASSES // whole if moving_rail else 0)
                if key not in sums:
                    sums[key] = [0] * (count + 2)
                own = sums[key]
                for k in range(count):
                    own[k] += weight * columns[k][index]
                own[-2] += weight * (2 * done + weight)
                own[-1] += weight
                done += weight
        return [
            (
                own[-1] / whole,
                own[-2] / own[-1] / whole / 2,
                self._in_si([total / own[-1] for total in own[:-2]]),
            )
            for own in sums.values()
        ]
