"""A stand-in MTConnect agent, with the reference agent's rules for sequence numbers."""

import contextlib
import itertools
import threading
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

from tests.support.machine import free_port

ITEMS = {"x2": "Xabs", "y2": "Yabs", "s1": "Sload"}
_INSTANCES = itertools.count(1700000000)


class Agent:
    def __init__(self, size=4096):
        self.port, self.size = free_port(), size
        self.url = f"http://127.0.0.1:{self.port}"
        self.running = threading.Event()  # cleared, it stalls
        self.running.set()
        self.restart()

    def restart(self):
        self.instance, self.observations = next(_INSTANCES), []
        for item in ITEMS:
            self.add(item, 0, "UNAVAILABLE")

    def add(self, item, seconds, value):
        stamp = datetime.fromtimestamp(1.8e9 + seconds, UTC).isoformat().replace("+00:00", "Z")
        number = len(self.observations) + 1
        attributes = f'dataItemId="{item}" name="{ITEMS[item]}" sequence="{number}" timestamp="{stamp}"'
        self.observations.append((item, f'<Position {attributes} subType="ACTUAL">{value}</Position>'))

    def answer(self, path):
        parts, held = urlsplit(path), self.observations[:]
        first, after = max(1, len(held) + 1 - self.size), len(held) + 1
        if parts.path == "/mill/current":
            chosen = list(dict(held).items())
        elif parts.path == "/mill/sample":
            start, count = (int(parse_qs(parts.query)[key][0]) for key in ("from", "count"))
            if not (first <= start <= after and 0 < count <= self.size):
                return 400, _error("OUT_OF_RANGE", "'from' is out of range")
            chosen = held[start - 1 :][:count]
            after = start + len(chosen)
        else:
            return 404, _error("NO_DEVICE", "Could not find the device")
        # An agent groups its observations by component, not by time.
        samples = "".join(text for _, text in sorted(chosen, key=lambda each: each[0]))
        return 200, (
            '<?xml version="1.0"?><MTConnectStreams xmlns="urn:mtconnect.org:MTConnectStreams:2.0">'
            f'<Header instanceId="{self.instance}" bufferSize="{self.size}" firstSequence="{first}" '
            f'nextSequence="{after}" lastSequence="{len(held)}"/><Streams><DeviceStream name="mill">'
            f"<ComponentStream><Samples>{samples}</Samples></ComponentStream></DeviceStream></Streams>"
            "</MTConnectStreams>"
        )

    @contextlib.contextmanager
    def serving(self):
        agent = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self):
                agent.running.wait()
                status, text = agent.answer(self.path)
                with contextlib.suppress(OSError):
                    self.send_response(status)
                    self.end_headers()
                    self.wfile.write(text.encode())

            def log_message(self, *_):
                pass

        with ThreadingHTTPServer(("127.0.0.1", self.port), Handler) as server:
            threading.Thread(target=server.serve_forever, args=[0.02]).start()
            try:
                yield self
            finally:
                self.running.set()
                server.shutdown()


def _error(code, text):
    return (
        '<MTConnectError xmlns="urn:mtconnect.org:MTConnectError:2.0"><Header instanceId="1"/>'
        f'<Errors><Error errorCode="{code}">{text}</Error></Errors></MTConnectError>'
    )
