"""Carries one serial node's frames to MQTT and back. The node keeps what is unconfirmed, so nothing is queued."""

import json
import logging
import re
import secrets
import threading
import time
import zlib
from collections import deque
from typing import Any

import paho.mqtt.client as mqtt
import serial
from paho.mqtt.enums import CallbackAPIVersion

from axislife.boards.models import MAX_AXES
from axislife.broker.connection import Connection, node_connection
from axislife.errors import UserError
from axislife.plant import Plant
from axislife_core.protocol import topic
from axislife_node import frames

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
    """One axis at the broker, with that axis's own login. paho's thread connects and reconnects."""

    def __init__(self, axis: str, broker: Connection) -> None:
        self.session: str | None = None  # new for each connection, and None without one
        self.model: bytes | None = None
        self.acks: deque[bytes] = deque(maxlen=16)
        self._axis, self._broker = axis, broker
        self._said = ""
        self._client = mqtt.Client(CallbackAPIVersion.VERSION2, f"bridge-{secrets.token_hex(8)}")
        if broker.username:
            self._client.username_pw_set(broker.username, broker.password)
        if broker.tls:
            self._client.tls_set_context(broker.ssl_context())
        self._client.on_connect = self._on_connect
        self._client.on_subscribe = self._on_subscribe
        self._client.on_message = self._on_message
        self._client.on_disconnect = self._client.on_connect_fail = self._on_loss
        self._client.reconnect_delay_set(1, 15)
        self._client.connect_async(broker.host, broker.port, keepalive=20)
        self._client.loop_start()

    def publish(self, name: str, payload: bytes) -> None:
        if self.session:
            self._client.publish(name, payload)

    def close(self) -> None:
        self._client.on_disconnect = None
        self._client.disconnect()
        self._client.loop_stop()

    def _say(self, text: str) -> None:
        if text != self._said:
            log.info("%s: %s %s", self._axis, text, self._broker)
        self._said = text

    def _on_connect(self, client: mqtt.Client, _data: Any, _flags: Any, code: Any, _properties: Any) -> None:
        if code.is_failure:
            self._say(f"login refused ({code}) by")
        else:
            client.subscribe([(topic(self._axis, kind), 0) for kind in ("model", "ack")])

    def _on_subscribe(self, *_: Any) -> None:
        self.session = secrets.token_hex(4)
        self._say("connected to")

    def _on_loss(self, *_: Any) -> None:
        self.session = None
        if not self._said.startswith("login"):
            self._say("cannot reach or verify" if self._broker.tls else "cannot reach")

    def _on_message(self, _client: mqtt.Client, _data: Any, message: mqtt.MQTTMessage) -> None:
        if (line := _one_line(bytes(message.payload))) is None:
            return
        if message.topic == topic(self._axis, "model"):
            self.model = line
        else:
            self.acks.append(line)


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
            except OSError as error:
                self._say(f"not available, trying again ({error.strerror or 'unplugged'})")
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
                uplink.publish(name, payload)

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
            self._uplinks.pop(axis).close()
        for axis in axes:
            if axis not in self._uplinks:
                try:
                    self._uplinks[axis] = Uplink(axis, node_connection(self._plant, axis))
                except UserError as error:
                    self._say(str(error))

    def _for_node(self) -> bytes:
        """The next frames to write. A hello is answered once an axis has the broker."""
        connected = {axis: uplink for axis, uplink in self._uplinks.items() if uplink.session}
        out = b""
        for axis, uplink in connected.items():
            while uplink.acks:
                out += frames.encode(topic(axis, "ack"), uplink.acks.popleft())
        if self._held is None or not connected:
            return out
        out += frames.encode(frames.READY, json.dumps([up.session for up in connected.values()]).encode())
        for axis, uplink in connected.items():
            name, model = topic(axis, "model"), uplink.model
            if model and self._held.get(name) != zlib.crc32(model):
                out += frames.encode(name, model)
        self._held = None
        return out
