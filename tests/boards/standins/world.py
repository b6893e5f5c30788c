"""The machine that the stand-in hardware is wired to. Runs on MicroPython and CPython."""

import json
import os

SCENE = json.loads(os.getenv("SCENE") or "{}")
BOARD = SCENE.get("board", "pico-w")
_LEG_US = 400_000
_REST_SAMPLES = 150


def note(event):
    """Tells the test what the firmware did."""
    with open(SCENE["events"], "a") as file:
        file.write(event + "\n")


class Shaft:
    """An encoder or a drive on two pins, which visits `stops` (in counts) and rests at each.

    A rest lasts for a number of samples, so no stop is missed on a busy computer.
    """

    def __init__(self, kind, pins, stops=()):
        self.kind, self.pins, self.position = kind, pins, 0
        self._stops = list(stops)
        self._origin = self._rested = self._elapsed = 0

    def advance(self, us):
        if self._rested < _REST_SAMPLES:
            self._rested += 1
            if self._rested == _REST_SAMPLES and not self._stops:
                note("at rest")
        elif self._stops:
            self._elapsed += us
            done = min(1, self._elapsed / _LEG_US)
            share = 2 * done * done if done < 0.5 else 1 - 2 * (1 - done) ** 2
            self.position = self._origin + round(share * (self._stops[0] - self._origin))
            if done == 1:
                self._origin, self._rested, self._elapsed = self._stops.pop(0), 0, 0

    def edges(self, listener, start, step):
        """Calls listener(pin, new level, other pin, its level) for one count from `start`."""
        first, second = self.pins
        if self.kind == "step-dir":
            listener(first, 1, second, step > 0)
            listener(first, 0, second, step > 0)
            return
        end = start + step
        a, b = (end + 1) >> 1 & 1, end >> 1 & 1
        if b == start >> 1 & 1:
            listener(first, a, second, b)
        else:
            listener(second, b, first, a)


shafts = [Shaft(*shaft) for shaft in SCENE.get("shafts", ())]
levels = {int(pin): level for pin, level in SCENE.get("levels", {}).items()}  # 0 or 1, or volts


def shaft_on(pin):
    return next((shaft for shaft in shafts if pin in shaft.pins), None) or Shaft("quadrature", (pin, None))
