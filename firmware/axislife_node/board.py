"""A board's life from power-on: reads the settings, puts the node together and runs it under the watchdog.

Nothing stops the watchdog. So whatever ends the loop, be it Ctrl-C or a fault, the board restarts and
counts again by itself; `axislife node install` feeds the watchdog while it works.
"""

# mypy: disable-error-code="import-not-found, attr-defined"

import json
import sys
import time

import machine
import micropython

from .backoff import Backoff, since
from .links.console import Console
from .loop.channel import Channel
from .loop.gauge import Gauge
from .loop.main_loop import MainLoop
from .sensors.signals import wire
from .sensors.timer import SamplingTimer
from .storage.store import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_WATCHDOG_MS = 8_000  # an RP2040 allows no more than 8388
_TURN_MS = 88  # from one turn of the main loop to the next, which is one batch of samples
_PACING_MS = 5000
_HAND_OVER_MS = 3
# The LED in sixteen slots of 128 ms.
_BLINKS = {"online": 0xFFFE, "waiting": 0b101, "offline": 0b1, "fault": 0x5555}


def _load(path: str) -> "Any":
    with open(path) as file:
        return json.load(file)


def _shared(value: "Any", known: "dict[str, Any]") -> "Any":
    """JSON in which equal numbers, texts and lists are one object. That halves the heap that a model takes."""
    for key in (
        range(len(value)) if isinstance(value, list) else list(value) if isinstance(value, dict) else ()
    ):
        value[key] = _shared(value[key], known)
    same = known.setdefault(repr(value), value)
    return same if same == value else value


def _mqtt_link(settings: "dict[str, Any]") -> "tuple[Any, Any]":
    """The link and its signal strength. Each link is imported only where it is used, to spare the heap."""
    from .links.mqtt_link import MqttLink
    from .links.wifi import Wifi

    broker = settings["mqtt"]
    if "authorities" in broker:
        # Certificates are checked against the clock, which starts years before any was issued.
        machine.RTC().datetime(tuple(settings["built"]))
    wifi = Wifi(settings["wifi"], time.ticks_ms)
    wifi.poll()  # starting the radio takes longer than the ring of samples lasts
    return MqttLink(broker, time.ticks_ms, wifi), wifi.rssi


class Board:
    """`pace_collector` is told whether the link is up: at each change, and as the free heap drifts.

    Each collection during `run` begins with `marked_first`.
    """

    def __init__(self) -> None:
        self.pace_collector: "Callable[[bool], None]" = lambda _: None
        self.marked_first: object = None
        self._watchdog = machine.WDT(timeout=_WATCHDOG_MS)
        folder = __file__[: __file__.rindex("axislife_node")]
        settings = _load(folder + "settings.json")
        names = [axis["name"] for axis in settings["axes"]]
        self._led = machine.Pin(settings["led"], machine.Pin.OUT)
        self._lit, self._online, self._pacing = 0, False, Backoff(_PACING_MS)
        self._on_wifi = bool(settings["wifi"])
        on_uart = settings["port"] == "esp32" and not self._on_wifi
        self._console = Console(sys.stdin.buffer, sys.stdout.buffer, on_uart)
        self._watchdog.feed()
        if self._on_wifi:
            self._link, rssi = _mqtt_link(settings)
        else:
            from .links.serial_link import SerialLink

            self._link, rssi = SerialLink(self._console, names, time.ticks_ms), None
        self._watchdog.feed()
        self._sampler, sensors = wire(settings)
        store = Store(folder + "state")
        known: "dict[str, Any]" = {}
        self._channels = [
            Channel(name, _shared(_load(folder + "models/" + name + ".json"), known), sensor, store)
            for name, sensor in zip(names, sensors)
        ]
        listen = self._console.collect if on_uart else None
        self._timer = SamplingTimer(settings["port"], self._sampler, self._watchdog.feed, listen)
        self._gauge = Gauge(self._sampler, self._timer, self._channels, time.ticks_us())
        self._node = MainLoop(self._channels, self._link, time.ticks_ms, rssi, self._gauge)
        self._watchdog.feed()
        self._timer.start()

    def turn(self) -> None:
        self._node.step()
        if self._on_wifi:
            self._console.read()  # for a Ctrl-C
        self._timer.check()
        if self._link.connected != self._online or self._pacing.due(time.ticks_ms()):
            self._online = self._link.connected
            self._pacing.wait(time.ticks_ms())
            self.pace_collector(self._online)
        lit = _BLINKS[self._node.status] >> (time.ticks_ms() >> 7 & 15) & 1
        if lit != self._lit:  # on a Pico W each call is a message to the Wi-Fi chip
            self._lit = lit
            self._led.value(lit)

    def _pause(self, began: int) -> None:
        """For what is left of the turn that began then."""
        left = _TURN_MS - since(time.ticks_ms(), began)
        start = time.ticks_us()
        if left > 0:
            time.sleep_ms(left)
        self._gauge.slept(start, time.ticks_us())

    def _finish(self) -> None:
        """Saves all travel up to now. A full ring must be emptied before the next sample can hand over the rest."""
        for channel in self._channels:
            channel.sensor.drain(channel.meter)
        time.sleep_ms(_HAND_OVER_MS)
        self._node.save()

    def run(self) -> None:
        """Returns on Ctrl-C, with the totals saved."""
        micropython.kbd_intr(-1)
        try:

            class _Roots:  # MicroPython's collector begins with the variables of a class body that is under way
                first = self.marked_first
                while not self._console.interrupted:
                    began = time.ticks_ms()
                    self.turn()
                    self._pause(began)

            self._finish()
            self._link.close()
        except Exception:
            for channel in self._channels:
                channel.save()  # without draining: the fault may have left samples half fed
            raise
        finally:
            self._timer.stop()
            micropython.kbd_intr(3)
            self._led.value(0)
            self._watchdog.feed()
