"""Run by MicroPython for node_heap.py: a built board on a simulated clock, socket and broker.

All that stands in for hardware is loaded before the first reading, so it does not count. The 32-bit
interpreter's collector misses the locals of large functions, so without a `limit` it runs only between turns.
"""

import errno
import gc
import json
import os
import sys

import machine
import micropython
import network  # noqa: F401
import rp2  # noqa: F401
import world

MASK = (1 << 30) - 1
HOUR_MS = 3_600_000
CYCLE_MS, CYCLES_APART_MS = 1500, 120_000
TURN_MS, REST_STEP_MS = 60, 500
OUTAGE_MS = 300_000  # at the end of each hour; after it comes another load model


class Time:
    """`time` and `machine.Timer`. The sampling interrupt fires between turns of the main loop."""

    PERIODIC = 1

    def __init__(self, counts):
        self.ms, self.counts = 0, counts
        self.fire = None

    def __call__(self, _number):
        return self

    def init(self, *, callback, **_):
        self.fire = callback

    def ticks_ms(self):
        return self.ms & MASK

    def ticks_us(self):
        return self.ms * 1000 & MASK

    def ticks_add(self, ticks, us):
        return ticks + us & MASK

    def advance(self):
        moving = self.ms % CYCLES_APART_MS < CYCLE_MS
        for _ in range(TURN_MS if moving else 1):
            self.ms += 1 if moving else REST_STEP_MS
            count = self.counts[min(self.ms % CYCLES_APART_MS, CYCLE_MS - 1)]
            for shaft in world.shafts:
                shaft.position = count
            self.fire(self)


class Broker:
    """`socket`, `select`, and the broker and gateway behind them. Each write is one packet."""

    SOCK_STREAM, POLLIN, POLLOUT, POLLERR, POLLHUP = 1, 1, 4, 8, 16

    def __init__(self, time, models):
        self.time, self.models = time, models
        self.waiting = b""
        self.reports = self.epochs = self.connections = 0

    def getaddrinfo(self, *_):
        return [(0, 0, 0, "", None)]

    def socket(self, *_):
        self.waiting = b""
        return self

    def poll(self, timeout=None):
        return Poll()

    def connect(self, *_):
        pass

    setblocking = close = connect

    def readinto(self, buffer):
        if self.time.ms % HOUR_MS > HOUR_MS - OUTAGE_MS:
            raise OSError(errno.ECONNRESET)
        if not self.waiting:
            return None
        data, self.waiting = self.waiting[: len(buffer)], self.waiting[len(buffer) :]
        buffer[: len(data)] = data
        return len(data)

    def write(self, data):
        packet = bytes(data)
        kind, body = packet[0] >> 4, packet[2 + (packet[1] >> 7) :]
        if kind == 1:
            self.connections += 1
            self.waiting += b"\x20\x02\x00\x00"
        elif kind == 8:
            self.waiting += b"\x90\x03" + body[:2] + b"\x00"
            for axis in (b"x", b"y", b"z"):
                self.publish(b"axislife/v1/" + axis + b"/model", self.models[self.time.ms // HOUR_MS % 2])
        elif kind == 12:
            self.waiting += b"\xd0\x00"
        elif kind == 3 and body[2 : 2 + body[1]].endswith(b"/report"):
            self.reports += 1
            if b'"closed":true' in body:
                self.epochs += 1
                report = json.loads(body[2 + body[1] :])
                ack = json.dumps({"v": 1, "epoch": report["epoch"], "seq": report["seq"]})
                self.publish(body[2 : body[1] - 4] + b"ack", ack.encode())
        return len(packet)

    def publish(self, topic, payload):
        size = 2 + len(topic) + len(payload)
        length = [size] if size < 128 else [size & 127 | 128, size >> 7]
        self.waiting += bytes([0x30] + length + [0, len(topic)]) + topic + payload  # noqa: RUF005


class Poll:
    """A socket is ready at once, and the console never."""

    def register(self, source, events):
        self.ready = [(source, events)] if isinstance(source, Broker) else []

    def poll(self, _timeout):
        return self.ready


class Sandbox:
    """`gc` that never collects, and `os` with the random numbers that WebAssembly lacks."""

    def __init__(self):
        self.stat, self.mkdir, self.remove, self.rename = os.stat, os.mkdir, os.remove, os.rename

    def urandom(self, size):
        return (micropython.mem_total() & MASK).to_bytes(size, "big")

    def collect(self, *_):
        return 0

    threshold = mem_free = collect


class Day:
    def __init__(self):
        with open(sys.path[0] + "/day.json") as file:
            day = json.load(file)
        self.clock = Time(day["counts"])
        self.broker = Broker(self.clock, [model.encode() for model in day["models"]])
        sys.modules.update(time=self.clock, socket=self.broker, select=self.broker)
        if not day["limit"]:
            sys.modules["gc"] = sys.modules["os"] = Sandbox()
            gc.disable()
        machine.Timer = machine.time = self.clock
        world.note = lambda event: None
        self.held = [0] * day["hours"]
        self.limit, self.ballast, self.before = day["limit"], [], 0

    def boot(self):
        while self.limit and gc.mem_free() > self.limit:
            self.ballast.append(bytearray((gc.mem_free() - self.limit) // 2))
        self.before = gc.mem_alloc()
        self.board = __import__("axislife_node.boot").boot.boot()

    def turns(self):
        """Until the next full minute, or until there is much garbage."""
        first = micropython.mem_total()
        while True:
            self.board.turn()
            self.clock.advance()
            if (micropython.mem_total() - first) & MASK > 100_000 or self.clock.ms % 60_000 == 0:
                return

    def note(self):
        """False at the end of the day."""
        hour = self.clock.ms // HOUR_MS
        if hour < len(self.held):
            self.held[hour] = max(self.held[hour], gc.mem_alloc() - self.before)
            return True
        counted = {name: getattr(self.broker, name) for name in ("reports", "epochs", "connections")}
        print(json.dumps(dict(counted, held=self.held)))
        return False


def run():
    day = Day()
    gc.collect()
    day.boot()
    gc.collect()
    while day.note():
        day.turns()
        if not day.limit:
            gc.collect()
