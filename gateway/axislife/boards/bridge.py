"""Carries one serial node's frames to MQTT and back. The node keeps what is unconfirmed, so nothing is queued."""

import json
import logging
import re
import secrets
import sys
import threading
import time
import zlib
from typing import Any

import serial

from axislife.boards.models import MAX_AXES
from axislife.broker.connection import Connection, node_connection
from axislife.errors import UserError
from axislife.host.paho_link import PahoLink
from axislife.plant import Plant
from axislife_core.reporting.protocol import topic
from axislife_node.links import frames

if sys.platform == "win32":
    TerminalError = OSError
else:
    from termios import error as TerminalError  # pyserial lets it through if a port goes while being opened

log = logging.getLogger(__name__)

_BAUD = 115_200
# An ESP32 buffers 260 bytes and has no flow control; at this pace it may look away for 80 ms.
_PIECE, _PIECE_S = 64, 0.02
_REOPEN_S = 1.0
_SILENCE_S = 30.0
_FROM_NODE = ("report", "health")
_CRASH = re.compile(rb"\w{1,40}Error:[ -~]{0,200}")


def _one_line(payload: bytes) -> bytes | None:
    """JSON as plain ASCII, so that no byte of it is a newline or a Ctrl-C. None for anything else."""
    try:
        line = json.dumps(json.loads(payload), separators=(",", ":"), allow_nan=False).encode()
    except (ValueError, RecursionError):
        return None
    return line if len(line) < frames.MAX_FRAME - 128 else None


class Uplink:
    """One axis at the broker, with that axis's own login."""

    def __init__(self, axis: str, broker: Connection) -> None:
        self.link = PahoLink(broker)
        self._model: bytes | None = None
        self._axis, self._broker = axis, broker
        self._id = secrets.token_hex(8)
        self._said: str | None = None
        self.link.start(self._id, [topic(axis, "model"), topic(axis, "ack")])

    @property
    def session(self) -> str | None:
        """New for each connection, and None without one."""
        return f"{self._id}-{self.link.connections}" if self.link.connected else None

    def for_node(self, held: dict[str, Any] | None) -> bytes:
        """The frames for what has arrived. `held`, from a hello, has the model repeated if the node lacks it."""
        news = "connected" if self.link.connected else self.link.problem
        if news and news != self._said:
            log.info("%s at %s: %s", self._axis, self._broker, news)
            self._said = news
        model, out = topic(self._axis, "model"), b""
        for name, payload in self.link.poll():
            if line := _one_line(payload):
                out += frames.encode(name, line)
                if name == model:
                    self._model, held = line, None
        if held is not None and self._model and held.get(model) != zlib.crc32(self._model):
            out += frames.encode(model, self._model)
        return out


class Bridge:
    """Writes nothing to a port until a node there has said hello."""

    def __init__(self, plant: Plant, port: str) -> None:
        self._plant, self._port = plant, port
        self._uplinks: dict[str, Uplink] = {}
        self._held: dict[str, Any] | None = None  # the models in the hello that waits for an answer
        self._outgoing = b""
        self._said: set[str] = set()

    def run(self, stop: threading.Event) -> None:
        while not stop.is_set():
            try:
                with serial.Serial(
                    self._port, _BAUD, timeout=_PIECE_S, write_timeout=5, exclusive=True
                ) as line:
                    self._said.clear()
                    self._say("open, waiting for a node")
                    self._carry(line, stop)
            except (OSError, TerminalError) as error:
                self._say(f"not available, trying again ({getattr(error, 'strerror', None) or 'unplugged'})")
            finally:
                self._serve([])
            stop.wait(_REOPEN_S)

    def _say(self, text: str) -> None:
        """Once for each time that the port is opened."""
        if text not in self._said and len(self._said) < 100:
            self._said.add(text)
            log.info("%s: %s", self._port, text)

    def _carry(self, line: serial.Serial, stop: threading.Event) -> None:
        lines = frames.Lines()
        self._held, self._outgoing = None, b""
        heard = written = time.monotonic()
        while not stop.is_set():
            for text in lines.feed(line.read(line.in_waiting or 1)):
                if frame := frames.decode(text):
                    heard = time.monotonic()
                    self._from_node(*frame)
                elif crash := _CRASH.match(text):
                    self._say(f"the board says {crash[0].decode()}")
            now = time.monotonic()
            if now - heard > _SILENCE_S:
                self._say("no node speaks here: is it installed, and built without Wi-Fi?")
                self._serve([])
            self._outgoing = self._outgoing or self._for_node()
            if self._outgoing and now - written >= _PIECE_S:
                line.write(self._outgoing[:_PIECE])
                self._outgoing, written = self._outgoing[_PIECE:], now

    def _from_node(self, name: str, payload: bytes) -> None:
        if name == frames.HELLO:
            self._hello(payload)
        for axis, uplink in self._uplinks.items():
            if name in (topic(axis, kind) for kind in _FROM_NODE):
                uplink.link.send(name, payload)

    def _hello(self, payload: bytes) -> None:
        try:
            hello = json.loads(payload)
            axes, held = list(dict.fromkeys(hello["axes"]))[:MAX_AXES], dict(hello["models"])
        except (ValueError, LookupError, TypeError, RecursionError):
            return
        for axis in axes:
            if axis not in self._plant.axes:
                self._say(f"the node counts {str(axis)[:64]!r}, which {self._plant.path} lacks: not carried")
        self._serve([axis for axis in axes if axis in self._plant.axes])
        self._held = held

    def _serve(self, axes: list[str]) -> None:
        for axis in self._uplinks.keys() - axes:
            self._uplinks.pop(axis).link.close()
        for axis in axes:
            if axis not in self._uplinks:
                try:
                    self._uplinks[axis] = Uplink(axis, node_connection(self._plant, axis))
                except UserError as error:
                    self._say(str(error))

    def _for_node(self) -> bytes:
        """The next frames to write. A hello is answered once an axis has the broker."""
        sessions = list(filter(None, (uplink.session for uplink in self._uplinks.values())))
        held, out = None, b""
        if self._held is not None and sessions:
            held, self._held = self._held, None
            out = frames.encode(frames.READY, json.dumps(sessions).encode())
        return out + b"".join(uplink.for_node(held) for uplink in self._uplinks.values())
