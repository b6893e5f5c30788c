"""`esp32.PCNT`, edge by edge: two channels, and 16 bits that return to zero at either limit."""

import world


class PCNT:
    IGNORE, INCREMENT, DECREMENT = 0, 1, 2
    NORMAL, REVERSE, HOLD = 0, 1, 2

    def __init__(self, number, *, min=0, max=0, filter=0):
        if not (0 <= number < 8 and -32768 <= min <= 0 <= max <= 32767 and 0 <= filter <= 1023):
            raise ValueError("out of range")
        self._min, self._max = min, max
        self._channels = [None, None]
        self._shaft = None
        self._value = 0
        self._listener = self._edge

    def init(self, *, channel=0, pin, mode_pin, rising=0, falling=0, mode_low=0, mode_high=0):
        self._channels[channel] = (pin.number, mode_pin.number, (falling, rising), (mode_low, mode_high))

    def start(self):
        self._shaft = world.shaft_on(self._channels[0][0])
        self._seen = self._shaft.position

    def value(self):
        while self._shaft and self._seen != self._shaft.position:
            step = 1 if self._shaft.position > self._seen else -1
            self._shaft.edges(self._listener, self._seen, step)
            self._seen += step
        return self._value

    def _edge(self, pin, level, other, other_level):
        for channel in self._channels:
            if channel and channel[0] == pin:
                assert channel[1] == other
                self._value += (0, 1, -1)[channel[2][level]] * (1, -1, 0)[channel[3][other_level]]
                if self._value == self._min or self._value == self._max:
                    self._value = 0
