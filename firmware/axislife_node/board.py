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

from .channel import Channel
from .node import Node
from .sensors import Sensors
from .serial_link import Console, SerialLink
from .store import Store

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
    """The link and its signal strength. Imported here, so that a serial node keeps the memory."""
    from .mqtt_link import MqttLink
    from .wifi import Wifi

    broker = settings["mqtt"]
    if "authorities" in broker:
        # Certificates are checked against the clock, which starts years before any was issued.
        machine.RTC().datetime(tuple(settings["built"]))
    wifi = Wifi(settings["wifi"], time.ticks_ms)
    wifi.poll()  # starting the radio takes longer than the ring of samples lasts
    return MqttLink(broker, time.ticks_ms, wifi), wifi.rssi


def run() -> None:
    """Returns on Ctrl-C, with the totals saved."""
    watchdog = machine.WDT(timeout=_WATCHDOG_MS)
    folder = __file__[: __file__.rindex("axislife_node")]
    settings = _load(folder + "settings.json")
    names = [axis["name"] for axis in settings["axes"]]
    models = [_load(folder + "models/" + name + ".json") for name in names]
    led = machine.Pin(settings["led"], machine.Pin.OUT)
    console = Console(sys.stdin.buffer, sys.stdout.buffer)
    watchdog.feed()
    if settings["wifi"]:
        link, rssi = _mqtt_link(settings)
    else:
        link, rssi = SerialLink(console, names, time.ticks_ms), None
    watchdog.feed()
    sensors = Sensors(settings)
    store = Store(folder + "state")
    channels = [
        Channel(name, model, sensor, store) for name, model, sensor in zip(names, models, sensors.axes)
    ]
    node = Node(channels, link, time.ticks_ms, rssi)
    lit = 0
    micropython.kbd_intr(-1)
    try:
        sensors.start()
        while not console.interrupted:
            node.step()
            if settings["wifi"]:
                console.read()
            if sensors.alive():
                watchdog.feed()
            if lit != _BLINKS[node.status] >> (time.ticks_ms() >> 7 & 15) & 1:
                lit ^= 1
                led.value(lit)  # only on a change: on a Pico W each call is a message to the Wi-Fi chip
            time.sleep_ms(_PAUSE_MS)
        node.save()
        link.close()
    except Exception:
        for channel in channels:
            channel.save()  # without draining: the fault may have left samples half fed
        raise
    finally:
        sensors.stop()
        micropython.kbd_intr(3)
        led.value(0)
        watchdog.feed()
