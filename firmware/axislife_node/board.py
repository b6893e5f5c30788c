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

from .links.console import Console
from .loop.channel import Channel
from .loop.main_loop import MainLoop
from .sensors.signals import Sensors
from .storage.store import Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_WATCHDOG_MS = 8_000  # an RP2040 allows no more than 8388
_PAUSE_MS = 10
# The LED in sixteen slots of 128 ms.
_BLINKS = {"online": 0xFFFE, "waiting": 0b101, "offline": 0b1, "fault": 0x5555}


def _load(path: str) -> "Any":
    with open(path) as file:
        return json.load(file)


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
    def __init__(self) -> None:
        self._watchdog = machine.WDT(timeout=_WATCHDOG_MS)
        folder = __file__[: __file__.rindex("axislife_node")]
        settings = _load(folder + "settings.json")
        names = [axis["name"] for axis in settings["axes"]]
        self._led = machine.Pin(settings["led"], machine.Pin.OUT)
        self._lit = 0
        self._console = Console(sys.stdin.buffer, sys.stdout.buffer)
        self._on_wifi = bool(settings["wifi"])
        self._watchdog.feed()
        if self._on_wifi:
            self._link, rssi = _mqtt_link(settings)
        else:
            from .links.serial_link import SerialLink

            self._link, rssi = SerialLink(self._console, names, time.ticks_ms), None
        self._watchdog.feed()
        self._sensors = Sensors(settings)
        store = Store(folder + "state")
        self._channels = [
            Channel(name, _load(folder + "models/" + name + ".json"), sensor, store)
            for name, sensor in zip(names, self._sensors.axes)
        ]
        self._node = MainLoop(self._channels, self._link, time.ticks_ms, rssi)
        self._sensors.start()

    def turn(self) -> None:
        self._node.step()
        if self._on_wifi:
            self._console.read()  # for a Ctrl-C
        if self._sensors.alive():
            self._watchdog.feed()
        lit = _BLINKS[self._node.status] >> (time.ticks_ms() >> 7 & 15) & 1
        if lit != self._lit:  # on a Pico W each call is a message to the Wi-Fi chip
            self._lit = lit
            self._led.value(lit)

    def run(self) -> None:
        """Returns on Ctrl-C, with the totals saved."""
        micropython.kbd_intr(-1)
        try:
            while not self._console.interrupted:
                self.turn()
                time.sleep_ms(_PAUSE_MS)
            self._node.save()
            self._link.close()
        except Exception:
            for channel in self._channels:
                channel.save()  # without draining: the fault may have left samples half fed
            raise
        finally:
            self._sensors.stop()
            micropython.kbd_intr(3)
            self._led.value(0)
            self._watchdog.feed()
