"""Joins the Wi-Fi network and keeps joining it, without ever waiting."""

# mypy: disable-error-code="import-not-found"

import network

from ..backoff import Backoff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_FIRST_TRY_MS = 20_000  # time enough to join and get an address
_LONGEST_TRY_MS = 120_000


class Wifi:
    def __init__(self, settings: "dict[str, Any]", clock: "Callable[[], int]") -> None:
        self._settings = settings
        self._clock = clock
        self._retry = Backoff(_FIRST_TRY_MS, _LONGEST_TRY_MS)
        self._station: "Any" = None

    def poll(self) -> bool:
        """Whether the board has an address. Begins a new attempt when one is due."""
        try:
            if self._station is not None and self._station.isconnected():
                self._retry.reset()
                return True
            now = self._clock()
            if self._retry.due(now):
                self._retry.wait(now)
                self._join()
        except (OSError, RuntimeError):  # the ESP32's driver raises either; counting goes on regardless
            pass
        return False

    def dns(self) -> str:
        server: str = self._station.ifconfig()[3]
        return server

    def rssi(self) -> "int | None":
        try:
            if self._station is not None and self._station.isconnected():
                return int(self._station.status("rssi"))
        except (OSError, RuntimeError):
            pass
        return None

    def _join(self) -> None:
        if self._station is None:
            if self._settings["country"]:
                network.country(self._settings["country"])
            self._station = network.WLAN(network.STA_IF)
        elif self._station.active():
            self._station.disconnect()  # an ESP32 refuses a new attempt while one goes on
        self._station.active(True)
        self._station.connect(self._settings["ssid"], self._settings["password"])
