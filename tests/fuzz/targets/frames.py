"""The serial line, at both ends: noise and intact frames, into the bridge and into a running node."""

import shutil
from unittest import mock

from axislife.boards import bridge
from axislife.ledger.reports import parse_report
from axislife_core.reporting import protocol
from axislife_node.links import frames
from axislife_node.links.serial_link import SerialLink
from axislife_node.loop.main_loop import MainLoop
from axislife_node.storage.store import Store
from tests.fuzz.json_lines import line, mutate, parts
from tests.node.plants import AXIS, HEAVIER, WITH_INPUT, model
from tests.node.rig import Rig
from tests.support.predicting import plant_of

__all__ = ["SEEDS", "check", "mutate"]

SPEC = model()
PLANT = plant_of('[mqtt]\nurl = "mqtt://127.0.0.1"\n' + AXIS)
MODEL, ACK, REPORT = (protocol.topic("x", kind) for kind in ("model", "ack", "report"))
_READY = line(frames.READY, ["session"]) + b"\n"
SEEDS = [
    line(frames.HELLO, {"axes": ["x", "y"], "models": {MODEL: 1}}) + b"\n" + line(REPORT, {"v": 1}),
    _READY + line(MODEL, model(HEAVIER)),
    _READY + line(MODEL, model(WITH_INPUT)),
    _READY + line(ACK, {"v": 1, "epoch": "a", "seq": 2, "resend": True}),
    b"noise MemoryError: no heap\r\nnoise \x03>>> " + frames.encode(ACK, b"{}").strip(),
]


class Port:
    """Both the board's console and the bridge's serial port."""

    in_waiting = 0

    def __init__(self, pieces):
        self.pieces = list(pieces)

    def read(self, count=0):
        return self.pieces.pop(0) if self.pieces else b""

    def write(self, data):
        return len(data)

    def is_set(self):
        return not self.pieces


class Broker:
    """In place of the bridge's MQTT link. It hands back whatever was sent, as a model."""

    connected, connections, problem = True, 1, None

    def __init__(self, connection):
        self.sent = []

    def start(self, node_id, topics):
        pass

    def send(self, topic, payload):
        assert topic in (REPORT, protocol.topic("x", "health")), "the bridge carried a foreign topic"
        self.sent.append((MODEL, payload))

    def poll(self):
        sent, self.sent = self.sent, []
        return sent

    def close(self):
        pass


def check(data, folder):
    assert _frames([data]) == _frames(_cut(data, 1 + len(data) % 97)), "the frames depend on the reads"
    pieces = [_on_the_line(word, payload) for word, payload in parts(data)[:8]]
    port = Port(pieces)
    with mock.patch.object(bridge, "PahoLink", Broker):
        bridge.Bridge(PLANT, "port")._carry(port, port)
    _run_node(pieces, folder / "flash")


def _cut(data, size):
    return [data[at : at + size] for at in range(0, len(data), size)]


def _frames(pieces):
    lines = frames.Lines()
    return [frames.decode(text) for piece in pieces for text in lines.feed(piece)]


def _on_the_line(word, payload):
    if word == b"noise" or not word.isascii() or not word:
        return payload + b"\n"
    frame = frames.encode(word.decode(), payload)
    if len(frame) < frames.MAX_FRAME:
        assert _frames([b"\xff" + frames.MARK, frame])[-1] == (word.decode(), payload)
        at = 1 + len(frames.MARK) + sum(frame) % (len(frame) - len(frames.MARK) - 2)
        assert not any(_frames([frame[:at] + bytes([frame[at] ^ 1]) + frame[at + 1 :]])), (
            "a flipped bit passed"
        )
    return frame


def _run_node(pieces, flash):
    shutil.rmtree(flash, ignore_errors=True)
    rig = Rig(Store(str(flash)), SPEC)
    link = SerialLink(Port(pieces), ["x"], lambda: rig.now)
    rig.node = MainLoop(rig.channels, link, lambda: rig.now)
    rig.run(len(pieces) + 3, moving=True, step_ms=1000)
    assert rig.node.save()
    epochs = rig.channel.epochs
    parse_report(epochs.open_report(0, {}))  # a refused epoch is never confirmed, and holds up all later ones
    if rig.channel.meter.model.resolution == SPEC["resolution"] and not epochs.closed:
        assert epochs.open.start_um + epochs.open.totals.travel_um > 0, "the node stopped counting"
