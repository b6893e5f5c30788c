"""Debian's InfluxDB behind a proxy that gives it the 2.x write path, and VictoriaMetrics. All on loopback."""

import contextlib
import http.client
import json
import subprocess
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode, urlsplit

from tests.support.machine import free_port, listening, program, running, wait_until

TOKEN = "t0ken-that-no-log-may-show"
HISTORY = ("axis", "part", "lubrication", "node", "service", "alert")


def request(port, method, path, body=None):
    with contextlib.closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request(method, path, body)
        answer = connection.getresponse()
        return answer.status, answer.read()


class InfluxDb:
    """It keeps its data and its port from one `running` to the next."""

    def __init__(self, folder):
        self.port = free_port()
        self._config = folder / "influxdb.conf"
        self._config.write_text(
            f'reporting-enabled = false\nbind-address = "127.0.0.1:{free_port()}"\n'
            f'[meta]\ndir = "{folder}/meta"\n'
            f'[data]\ndir = "{folder}/data"\nwal-dir = "{folder}/wal"\nquery-log-enabled = false\n'
            "[monitor]\nstore-enabled = false\n"
            f'[http]\nbind-address = "127.0.0.1:{self.port}"\nlog-enabled = false\n'
        )

    @contextlib.contextmanager
    def running(self):
        with running([program("influxd"), "-config", self._config], stderr=subprocess.DEVNULL):
            wait_until(lambda: listening(self.port), "InfluxDB")
            yield self

    def query(self, bucket, text):
        """Rows as dicts, with their series' tags, and times in nanoseconds."""
        _, body = request(self.port, "POST", "/query?" + urlencode({"db": bucket, "q": text, "epoch": "ns"}))
        answer = json.loads(body)
        assert "error" not in answer and "error" not in answer["results"][0], (text, answer)
        return [
            series.get("tags", {}) | dict(zip(series["columns"], values, strict=True))
            for series in answer["results"][0].get("series", ())
            for values in series.get("values", ())
        ]

    def create(self, bucket):
        self.query("", f'CREATE DATABASE "{bucket}" WITH SHARD DURATION 52w')
        return bucket

    def history(self, bucket):
        return {name: self.query(bucket, f'SELECT * FROM "{name}" GROUP BY *') for name in HISTORY}


class Request(NamedTuple):
    time: float
    path: str
    body: bytes


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        proxy, url = self.server, urlsplit(self.path)
        seen = Request(time.monotonic(), url.path, self.rfile.read(int(self.headers["Content-Length"] or 0)))
        proxy.requests.append(seen)
        if self.headers["Authorization"] != f"Token {TOKEN}":
            return self._answer(401, f"unauthorized access for {self.headers['Authorization']}")
        if fault := proxy.fault(seen):
            return self._answer(*fault)
        path = self.path
        if url.path == "/api/v2/write":
            query = dict(parse_qsl(url.query))
            path = "/write?" + urlencode({"db": query["bucket"], "precision": query["precision"]})
        with contextlib.suppress(ConnectionError):  # the client then gets no answer either
            self._answer(*request(proxy.upstream, "POST", path, seen.body))

    def _answer(self, status, body, headers=()):
        self.send_response(status)
        for header in headers:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body if isinstance(body, bytes) else json.dumps({"message": body}).encode())

    def log_message(self, *words):
        pass


@contextlib.contextmanager
def proxy_for(influxdb, tls=None):
    """Checks the token. Set `fault` to a function of a Request that returns (status, message[, headers]) or None."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as proxy:
        proxy.upstream, proxy.requests, proxy.fault = influxdb.port, [], lambda request: None
        if tls:
            proxy.socket = tls.wrap_socket(proxy.socket, server_side=True)
        proxy.url = f"http{'s' if tls else ''}://127.0.0.1:{proxy.server_port}"
        threading.Thread(target=proxy.serve_forever, args=[0.02]).start()
        try:
            yield proxy
        finally:
            proxy.shutdown()


@contextlib.contextmanager
def victoria_metrics(folder):
    """Yields the port."""
    port = free_port()
    flags = [f"-httpListenAddr=127.0.0.1:{port}", f"-storageDataPath={folder}", "-retentionPeriod=10y"]
    with running([program("victoria-metrics"), *flags], stderr=subprocess.DEVNULL):
        wait_until(lambda: listening(port), "VictoriaMetrics")
        yield port
