"""`network`: an access point that may ignore the first attempts to join it."""

import world

STA_IF = 0


def country(code):
    assert len(code) == 2
    world.note("country " + code)


class WLAN:
    def __init__(self, interface):
        assert interface == STA_IF
        self.attempts = 0
        self.joined = self._trying = self._active = False

    def active(self, on=None):
        if on is not None:
            self._active = on
        return self._active

    def connect(self, ssid, key=None):
        if not self._active or self._trying:
            raise OSError("Wifi Internal State Error")
        self.attempts += 1
        self._trying = True
        self.joined = [ssid, key] == world.SCENE["wifi"] and self.attempts > world.SCENE.get("ignored", 0)

    def disconnect(self):
        self.joined = self._trying = False

    def isconnected(self):
        return self.joined

    def status(self, what):
        if what != "rssi" or not self.joined:
            raise OSError("Wifi Not Connected")
        return -61

    def ifconfig(self):
        return ("127.0.0.1", "255.0.0.0", "127.0.0.1", "127.0.0.1")
