"""The duty spectrum: how far an axis has travelled at each acceleration, whatever its masses and geometry.

A gateway rates it again under a corrected description. docs/protocol.md specifies the keys and the units.
"""

import math
from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

GENTLEST = 0.05  # m/s²; below it is class 0, and each class above is half an octave wide
HIGHEST_CLASS = 31
SUMS = 3  # for each class: Σ Δs, Σ a·Δs and Σ v²·Δs
MOST_CLASSES = 187
MOST_EXTREMES = 64

_CLASSES_PER_LOG = 2 / math.log(2)
_HARDEST = 2000.0  # m/s²
_FASTEST = 50.0  # m/s
_LONGEST_UM = 2.0e12  # in one class; with the two limits above, no sum leaves 64 bits
# A report holds at most this much of it, at so many bytes for a class and for each of its means.
_REPORT_BYTES, _CLASS_BYTES, _MEAN_BYTES = 9000, 48, 24


def class_key(switches: int, direction: int, level: int) -> int:
    """`switches` has a bit for each input, set for a digital one that is on. `level` has the acceleration's sign."""
    return (switches * 2 + (direction > 0)) * 64 + 32 + level


def extreme_key(switches: int, direction: int, acceleration: float) -> int:
    return switches * 8 + (direction + 1) * 2 + (acceleration > 0)


class Spectrum:
    """The sums are whole numbers in µm, µm·mm/s² and µm·m²/s²/1000. They live in arrays, to spare a board's heap."""

    def __init__(self) -> None:
        self._places: "dict[int, int]" = {}  # of each class's key, in the arrays
        self._sums = array("q")
        self._means = array("f")  # for each class, the mean and the variance of each measured value
        self._extremes: "dict[int, int]" = {}  # in mm/s²

    def add(
        self,
        switches: int,
        direction: int,
        acceleration: float,
        speed: float,
        um: float,
        measured: "Sequence[float]",
    ) -> None:
        """`measured` has the mean and the variance over this travel of each analogue input, then of the position."""
        size = abs(acceleration)
        if size > _HARDEST:
            acceleration, size = _HARDEST * acceleration / size, _HARDEST
        level = 0 if size < GENTLEST else 1 + int(math.log(size / GENTLEST) * _CLASSES_PER_LOG)
        sign = 1 if acceleration > 0 else -1
        place = self._places.get(class_key(switches, direction, sign * level))
        if place is None:
            place = self._open(switches, direction, sign, level, len(measured))
            if place < 0:
                return
        sums, at = self._sums, SUMS * place
        before = sums[at]
        total = before + um
        if not 0 < total < _LONGEST_UM:
            return
        speed, nm = min(abs(speed), _FASTEST), um * 1000
        sums[at] = before + round(um)
        if acceleration:
            sums[at + 1] += round(nm * acceleration)
        sums[at + 2] += round(nm * speed * speed)
        for k in range(0, len(measured), 2):
            means, share, at = self._means, um / total, place * len(measured) + k
            off = measured[k] - means[at]
            means[at] += share * off
            means[at + 1] = (1 - share) * (means[at + 1] + share * off * off) + share * measured[k + 1]

    def _open(self, switches: int, direction: int, sign: int, level: int, width: int) -> int:
        """A new class's place. A table that fills up gets wider classes, and a full one (-1) takes no more."""
        places, room = self._places, _REPORT_BYTES // (_CLASS_BYTES + _MEAN_BYTES * width)
        if level and 3 * len(places) >= 2 * room:
            level = min(level // 4 * 4 + 2, HIGHEST_CLASS)
        key = class_key(switches, direction, sign * level)
        if key not in places:
            if len(places) >= room:
                return -1
            places[key] = len(places)
            self._sums.extend(array("q", [0] * SUMS))
            self._means.extend(array("f", [0.0] * width))
        return places[key]

    def reach(self, switches: int, direction: int, acceleration: float) -> None:
        """Notes a state that really occurred, for the peak loads. `direction` is 0 at rest."""
        extremes, key = self._extremes, extreme_key(switches, direction, acceleration)
        size = int(min(abs(acceleration), _HARDEST) * 1000)
        if size > extremes.get(key, -1) and (key in extremes or len(extremes) < MOST_EXTREMES):
            extremes[key] = size

    def to_dict(self) -> "dict[str, Any]":
        width = len(self._means) // (len(self._places) or 1)
        return {
            "classes": [
                [key]
                + list(self._sums[SUMS * at : SUMS * (at + 1)])
                + list(self._means[width * at : width * (at + 1)])
                for key, at in self._places.items()
            ],
            "extremes": [[key, size] for key, size in self._extremes.items()],
        }

    @classmethod
    def from_dict(cls, data: "dict[str, Any]") -> "Spectrum":
        """Raises ValueError or TypeError where `data` is not what `to_dict` gives."""
        spectrum, rows = cls(), data["classes"]
        if len(rows) > MOST_CLASSES or len(data["extremes"]) > MOST_EXTREMES:
            raise ValueError
        for row in rows:
            key, um, moment, squares = row[: 1 + SUMS]
            means = row[1 + SUMS :]
            if not (
                all(type(number) is int and abs(number) < 1 << 62 for number in (key, um, moment, squares))
                and min(key, um, squares) >= 0
                and key < 1 << 15
                and key not in spectrum._places
                and len(row) == len(rows[0])
                and len(means) in range(0, 20, 2)
                and all(abs(mean) < 1e30 for mean in means)
            ):
                raise ValueError
            spectrum._places[key] = len(spectrum._places)
            spectrum._sums.extend(array("q", [um, moment, squares]))
            spectrum._means.extend(array("f", means))
        for key, size in data["extremes"]:
            if not all(type(number) is int and 0 <= number < 1 << 30 for number in (key, size)):
                raise ValueError
            spectrum._extremes[key] = size
        return spectrum

    def has_width(self, width: int) -> bool:
        """Whether it can go on with so many `measured` values."""
        return len(self._means) == width * len(self._places)
