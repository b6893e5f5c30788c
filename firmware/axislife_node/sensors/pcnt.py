"""Counts pulses on the ESP32, in its PCNT units.

A unit holds 16 bits and returns to zero at its limit: every 32 mm of a 1 µm scale. machine.Encoder notes
each overflow in a Python callback, but several during one garbage collection or flash write reach it as one.
So two units count the same pins up to different limits, and how far they have drifted apart tells the
number of overflows, as on a vernier. A reading is right after a net movement of up to 480,000 counts.
"""

# mypy: disable-error-code="import-not-found"

from esp32 import PCNT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_MAIN = 32_000
_VERNIER = 31_000
_DRIFT = _MAIN - _VERNIER  # for each overflow
_MAX_SKEW = _DRIFT // 5  # counts that may pass between reading one unit and the other
_FILTER = 16  # cycles of 80 MHz: pulses under 0.2 µs are noise
_MASK = 0x3FFFFFFF


def _nearest(change: int, limit: int) -> int:
    """The smallest movement that changes a unit's value by `change`."""
    return (change + limit // 2) % limit - limit // 2


def _unit(number: int, limit: int, kind: str, first: "Any", second: "Any") -> "Any":
    unit = PCNT(number, min=-limit, max=limit, filter=_FILTER)
    up, down, reverse = PCNT.INCREMENT, PCNT.DECREMENT, PCNT.REVERSE
    if kind == "quadrature":
        unit.init(channel=0, pin=first, rising=down, falling=up, mode_pin=second, mode_low=reverse)
        unit.init(channel=1, pin=second, rising=up, falling=down, mode_pin=first, mode_low=reverse)
    else:
        unit.init(channel=0, pin=first, rising=up, mode_pin=second, mode_low=reverse)
    unit.start()
    return unit


class PcntCounter:
    """PcntCounter `index`, from 0 to 3, on A and B or on step and direction."""

    def __init__(self, index: int, kind: str, first: "Any", second: "Any") -> None:
        self._main = _unit(index, _MAIN, kind, first, second)
        self._vernier = _unit(index + 4, _VERNIER, kind, first, second)
        self._count = 0
        self._last_main: int = self._main.value()
        self._last_vernier: int = self._vernier.value()

    def read(self) -> int:
        """The count modulo 2**30. Allocates nothing."""
        for _ in range(4):  # again, if another task ran between the two units
            main = self._main.value()
            vernier = self._vernier.value()
            if abs(_nearest(self._main.value() - main, _MAIN)) <= _MAX_SKEW:
                break
        moved = _nearest(main - self._last_main, _MAIN)
        drift = _nearest(vernier - self._last_vernier - moved, _VERNIER)
        moved += (drift + _DRIFT // 2) // _DRIFT * _MAIN
        self._last_main = main
        self._last_vernier = vernier
        # The sum is taken around zero, since one above 2**30 would be allocated.
        self._count = (self._count + moved if moved < 0 else self._count - _MASK - 1 + moved) & _MASK
        return self._count
