"""A built board under CPython, on a clock that advances while the firmware works.

Every call in the main loop costs a set time, and the timer interrupts it there. The bridge writes at its own pace
into a buffer of 260 bytes. USB then holds it back, and an ESP32 loses what does not fit.
"""

import json
import sys
import types

from axislife.boards import bridge
from axislife_node.links import frames
from tests.core.rig import MASK

UART_BYTES = 260
WATCHDOG_US = 8_000_000


class Line:
    """Standard input and output, `select`, and a bridge that answers every hello."""

    POLLIN, POLLOUT = 1, 4

    def __init__(self, is_usb):
        self.buffer, self.is_usb = self, is_usb
        self.heard, self.outgoing, self.uart, self.lost = [], bytearray(), bytearray(), 0
        self._lines = frames.Lines()

    def poll(self):
        wanted = []
        return types.SimpleNamespace(
            register=lambda _, event: wanted.append(event),
            poll=lambda _: wanted if self.uart or self.POLLOUT in wanted else [],
        )

    def readinto(self, byte):
        byte[0] = self.uart.pop(0)
        return 1

    def write(self, data):
        for topic, payload in filter(None, map(frames.decode, self._lines.feed(bytes(data)))):
            self.heard.append((topic, json.loads(payload)))
            if topic == frames.HELLO:
                self.send(frames.READY, "session")
        return len(data)

    def send(self, topic, message):
        self.outgoing += frames.encode(topic, json.dumps(message).encode())

    def carry(self):
        if self.is_usb and len(self.uart) + bridge._PIECE > UART_BYTES:
            return
        piece, self.outgoing = self.outgoing[: bridge._PIECE], self.outgoing[bridge._PIECE :]
        self.lost += max(0, len(self.uart) + len(piece) - UART_BYTES)
        self.uart = (self.uart + piece)[:UART_BYTES]

    def messages(self, topic):
        return [message for name, message in self.heard if name == topic]


class SimulatedBoard:
    """`paths` has, for each pair of pins, the count in each millisecond. `unfed_us` is the longest without a feed."""

    def __init__(self, hardware, monkeypatch, folder, paths):
        self.us = self.unfed_us = self._fed_at = 0
        self.line = Line(json.loads((folder / "settings.json").read_text())["port"] == "rp2")
        self._paths, self._callback, self._end_ms = paths, None, None
        machine, world = hardware("machine"), hardware("world")
        self._shafts = [world.Shaft(kind, pins) for kind, pins, _ in paths]
        monkeypatch.setattr(world, "shafts", self._shafts)
        monkeypatch.setattr(world, "note", lambda event: None)
        monkeypatch.setattr(machine, "_PINS", {*range(40), "LED"})
        timer = types.SimpleNamespace(init=self._start, deinit=lambda: self._start(None))
        monkeypatch.setattr(machine, "Timer", type("Timer", (), {"PERIODIC": 1, "__new__": lambda *_: timer}))
        monkeypatch.setattr(machine.WDT, "feed", lambda _: setattr(self, "_fed_at", self.us))
        monkeypatch.setitem(sys.modules, "micropython", types.SimpleNamespace(kbd_intr=lambda _: None))
        module = hardware("axislife_node.board")
        clock = types.SimpleNamespace(
            ticks_us=lambda: self.us & MASK,
            ticks_ms=lambda: self.us // 1000,
            sleep_ms=lambda ms: self.wait(1000 * ms),
        )
        for name in ("board", "sensors.signals", "sensors.timer"):
            monkeypatch.setattr(hardware(f"axislife_node.{name}"), "time", clock)
        monkeypatch.setattr(hardware("axislife_node.links.console"), "select", self.line)
        monkeypatch.setattr(module, "sys", types.SimpleNamespace(stdin=self.line, stdout=self.line))
        monkeypatch.setattr(module, "__file__", f"{folder}/axislife_node/board.py")
        self.board = module.Board()
        self.totals = lambda: [channel.meter.totals for channel in self.board._channels]

    def _start(self, callback, **_):
        self._callback = callback

    def wait(self, us):
        profile, end = sys.getprofile(), self.us + us
        sys.setprofile(None)
        for ms in range(self.us // 1000 + 1, end // 1000 + 1):
            self.us = 1000 * ms
            self.unfed_us = max(self.unfed_us, self.us - self._fed_at)
            for shaft, (*_, counts) in zip(self._shafts, self._paths, strict=True):
                shaft.position = counts[min(ms, len(counts) - 1)]
            if ms % round(1000 * bridge._PIECE_S) == 0:
                self.line.carry()
            if ms == self._end_ms:
                self.line.outgoing += b"\x03"
            if self._callback:
                self._callback(None)
        self.us = end
        sys.setprofile(profile)

    def run(self, seconds, call_us):
        """Until a Ctrl-C that is sent after that time."""

        def charge(frame, event, _):
            if event == "call" and "axislife_" in frame.f_code.co_filename:
                if (self.us + call_us) // 1000 == self.us // 1000:
                    self.us += call_us
                else:
                    self.wait(call_us)

        self._end_ms = round(1000 * seconds)
        sys.setprofile(charge)
        try:
            self.board.run()
        finally:
            sys.setprofile(None)
