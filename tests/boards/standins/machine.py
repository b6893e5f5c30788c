"""`machine`, refusing what MicroPython's rp2 and esp32 ports refuse."""

import sys
import time

import world

_ESP32 = world.BOARD == "esp32"
_PINS = set(range(40)) - {20, 24, 28, 29, 30, 31} if _ESP32 else set(range(30)) | {"LED"}


class Pin:
    IN, OUT, PULL_UP = 0, 1, 1

    def __init__(self, number, mode=None, pull=None):
        if number not in _PINS or (_ESP32 and number >= 34 and (pull or mode == Pin.OUT)):
            raise ValueError("invalid pin")
        self.number, self.mode = number, mode
        self._level = world.levels.get(number, 1 if pull else 0)

    def value(self, level=None):
        if level is None:
            return self._level
        assert self.mode == Pin.OUT
        if level != self._level:
            world.note(f"led {level}")
        self._level = level


class _Rp2Adc:
    def __init__(self, pin):
        if pin.number not in (26, 27, 28):
            raise ValueError("Pin doesn't have ADC capabilities")
        self._level = round(world.levels[pin.number] / 3.3 * 65535)

    def read_u16(self):
        return self._level


class _Esp32Adc:
    ATTN_11DB = 3

    def __init__(self, pin, *, atten):
        if pin.number < 32:
            raise OSError("ADC2 is in use by Wi-Fi")
        self._level = round(world.levels[pin.number] * 1e6)

    def read_uv(self):
        return self._level


ADC = _Esp32Adc if _ESP32 else _Rp2Adc


class Timer:
    """Interrupts the main thread between bytecodes, with the heap locked."""

    PERIODIC = 1

    def __init__(self, number=-1):
        if number not in (range(4) if _ESP32 else (-1,)):
            raise ValueError("Timer doesn't exist")
        self._running = False

    def init(self, *, mode, callback, freq=None, period=None, hard=False):
        import _thread

        if hard and _ESP32:
            raise ValueError("hard Timers are not implemented")
        self._callback, self._running, self._fired_at = callback, True, time.ticks_us()
        self._calls_left = world.SCENE.get("timer_dies_after", -1)
        _thread.start_new_thread(self._count, (self._fire, period or 1000 // freq))

    def deinit(self):
        self._running = False

    def _count(self, fire, period_ms):
        import micropython

        while self._running:
            time.sleep_ms(period_ms)
            if self._fired_at is not self._scheduled_after:
                self._scheduled_after = self._fired_at
                micropython.schedule(fire, None)

    _scheduled_after = None

    def _fire(self, _):
        import micropython

        now = time.ticks_us()
        for shaft in world.shafts:
            shaft.advance(time.ticks_diff(now, self._fired_at))
        if self._calls_left and self._running:
            self._calls_left -= 1
            micropython.heap_lock()
            try:
                self._callback(self)
            finally:
                micropython.heap_unlock()
        elif self._running and time.ticks_diff(time.ticks_ms(), WDT.fed_at) > 500:
            world.note("watchdog starves")
        self._fired_at = now


class WDT:
    fed_at = 0

    def __init__(self, id=0, timeout=5000):
        if id != 0 or (world.BOARD == "pico-w" and timeout > 8388):
            raise ValueError("timeout exceeds 8388")
        world.note("watchdog")

    def feed(self):
        WDT.fed_at = time.ticks_ms()


class RTC:
    def datetime(self, fields):
        assert len(fields) == 8
        world.note(f"clock {fields[0]}")


def reset():
    world.note("reset")
    sys.exit()
