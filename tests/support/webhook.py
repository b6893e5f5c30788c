"""A real HTTP server on loopback that takes Apprise's json:// notifications."""

import contextlib
import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        message = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        self.server.attempts += 1
        status = 503 if not self.server.up else 400 if self.server.refuses(message) else 200
        if status == 200:
            self.server.messages.append(message)
        self.send_response(status)
        self.end_headers()

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def webhook(refuses=lambda message: False):
    """Yields the server, with `url`, `messages` and `attempts`. It answers 503 while `up` is false."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.up, server.attempts, server.messages = True, 0, []
        server.refuses = refuses
        server.url = f"json://user:hunter2@127.0.0.1:{server.server_port}/s3cret"
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()
