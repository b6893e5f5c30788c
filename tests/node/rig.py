"""A node with stand-ins for its sensor, clock and link. Runs under MicroPython too."""

import json

from axislife_node.loop.channel import Channel
from axislife_node.loop.main_loop import MainLoop

WRAP = 1 << 30
SPEED_UM_S = 10000


class PowerCut(BaseException):
    pass


class Slide:
    """An axis that goes forward at SPEED_UM_S or stands, with 1 µm counts."""

    def __init__(self):
        self.dropped = 0
        self.travel_um = 0
        self._us = 0
        self._ticks, self._counts = [0], [0]

    def connect(self, model):
        if model.inputs:
            raise ValueError("no input is wired")

    def advance(self, ms, moving):
        self._us += 1000 * ms
        self.travel_um += SPEED_UM_S * ms // 1000 if moving else 0
        self._ticks.append(self._us % WRAP)
        self._counts.append(self.travel_um % WRAP)

    def drain(self, meter):
        ticks, counts, self._ticks, self._counts = self._ticks, self._counts, [], []
        meter.feed(ticks, counts, [], 0, len(ticks))


class Wire:
    """A link. `gateway(report)` gives the answer to a report, if any."""

    problem = None

    def __init__(self, gateway):
        self.connected = False
        self.gateway = gateway
        self.inbox = []
        self.reports = []
        self.health = []

    def start(self, node_id, topics):
        self.topics = topics

    def poll(self):
        messages, self.inbox = self.inbox, []
        return messages if self.connected else ()

    def deliver(self, kind, message, axis="x"):
        payload = message if isinstance(message, bytes) else json.dumps(message).encode()
        self.inbox.append(("axislife/v1/" + axis + "/" + kind, payload))

    def send(self, topic, payload):
        _, _, axis, kind = topic.split("/")
        message = json.loads(payload)
        message["axis"] = axis
        (self.reports if kind == "report" else self.health).append(message)
        answer = kind == "report" and self.gateway and self.gateway(message)
        if answer:
            self.deliver("ack", answer, axis)
        return True


class Books:
    """The gateway's side of the protocol. It asserts what a gateway relies on."""

    def __init__(self):
        self.epochs = {}  # the report with the highest seq
        self.answers = True

    def __call__(self, report):
        known = self.epochs.setdefault(report["epoch"], report)
        low, high = (known, report) if known["seq"] <= report["seq"] else (report, known)
        if low["seq"] == high["seq"]:
            assert low["totals"] == high["totals"], "one seq for two snapshots"
        for key in ("travel_um", "elapsed_ms", "moving_ms", "strokes"):
            assert low["totals"][key] <= high["totals"][key], "a higher seq with lower totals"
        for key in ("node", "model", "start_um"):
            assert low[key] == high[key], "an epoch changed its " + key
        self.epochs[report["epoch"]] = high
        if report["closed"] and self.answers:
            return {"v": 1, "epoch": report["epoch"], "seq": report["seq"]}

    def travel_um(self, axis="x"):
        return sum(report["totals"]["travel_um"] for report in self.epochs.values() if report["axis"] == axis)


class Rig:
    """One boot. Its clock wraps within the first minute."""

    def __init__(self, store, spec, gateway=None, axes=("x",)):
        self.now = WRAP - 30000
        self.link = Wire(gateway)
        self.slides = [Slide() for _ in axes]
        self.channels = [Channel(axis, spec, self.slides[i], store) for i, axis in enumerate(axes)]
        self.slide, self.channel = self.slides[0], self.channels[0]
        self.node = MainLoop(self.channels, self.link, lambda: self.now, lambda: -61)

    def run(self, seconds, moving=False, step_ms=250):
        for _ in range(int(seconds * 1000) // step_ms):
            self.now = (self.now + step_ms) % WRAP
            for slide in self.slides:
                slide.advance(step_ms, moving)
            self.node.step()
        return self

    def online(self):
        self.link.connected = True
        return self
