"""The far end of the emulated board's link. Each gives `messages(topic)` and `publish(topic, message)`."""

import asyncio
import contextlib
import json
import ssl

from axislife_node.links import frames
from benchmarks.emulator.chip import BROKER
from tests.node.servers import certify

_PATIENCE_S = 3600
_PUBLISH = 3
_ANSWERS = {1: b"\x20\x02\0\0", 8: b"\x90\x03\0\1\0", 12: b"\xd0\0"}  # to CONNECT, SUBSCRIBE and PINGREQ


class Usb:
    """Answers a serial node as `axislife bridge` does."""

    port, tables, chip = None, "", None

    def __init__(self):
        self._lines, self._read, self._frames = frames.Lines(), 0, []

    async def start(self, _folder):
        pass

    def poll(self):
        data, self._read = bytes(self.chip.console[self._read :]), len(self.chip.console)
        for frame in filter(None, map(frames.decode, self._lines.feed(data))):
            self._frames.append(frame)
            if frame[0] == frames.HELLO:
                self.publish(frames.READY, "emulator")

    def publish(self, topic, message):
        self.chip.type(frames.encode(topic, json.dumps(message).encode()))

    def messages(self, topic):
        return [json.loads(payload) for name, payload in self._frames if name == topic]


class WifiWithTls:
    """A broker for one client. A real one would give up on a board whose seconds each take a minute."""

    chip = None

    def __init__(self):
        self._heard, self._writer = [], None

    async def start(self, folder):
        certify(folder, subject=f"IP:{BROKER}")
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        context.load_cert_chain(folder / "broker.pem", folder / "broker.key")
        self._server = await asyncio.start_server(
            self._serve, "127.0.0.1", ssl=context, ssl_handshake_timeout=_PATIENCE_S
        )
        self.port = self._server.sockets[0].getsockname()[1]
        self.tables = (
            f'[mqtt]\nurl = "mqtts://127.0.0.1:{self.port}"\nnode_url = "mqtts://{BROKER}:{self.port}"\n'
            'ca = "broker-ca.pem"\n[node]\nwifi_ssid = "emulator"\n'
        )

    async def _serve(self, reader, writer):
        self._writer = writer
        with contextlib.suppress(asyncio.IncompleteReadError, asyncio.CancelledError, OSError):
            while True:
                kind, size, shift, byte = (await reader.readexactly(1))[0] >> 4, 0, 0, 128
                while byte & 128:
                    (byte,) = await reader.readexactly(1)
                    size, shift = size | (byte & 127) << shift, shift + 7
                body = await reader.readexactly(size)
                if kind == _PUBLISH:
                    self._heard.append((body[2 : 2 + body[1]].decode(), body[2 + body[1] :]))
                writer.write(_ANSWERS.get(kind, b""))

    def poll(self):
        pass

    def publish(self, topic, message):
        body = bytes([0, len(topic)]) + topic.encode() + json.dumps(message).encode()
        self._writer.write(bytes([_PUBLISH << 4, len(body)]) + body)

    def messages(self, topic):
        return [json.loads(payload) for name, payload in self._heard if name == topic]
