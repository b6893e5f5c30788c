"""10,000 axes at a report a second, with every feature on. Linux only.

Run it from the repository's root: python -m benchmarks.gateway_large [--axes 10000] [--seconds 300]

Each axis has six parts, a torque input and a load model of its own. Its reports carry the condition's sums and a
reading, and once a minute the duty spectrum and a health message. The gateway has a site, Home Assistant's
discovery, notifications, the page and InfluxDB. The page, the plan and /metrics are read at the intervals in READERS.
In 300 s every axis is rated, published and checkpointed.
"""

import argparse
import collections
import contextlib
import itertools
import json
import socket
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from axislife.influx.database import Database
from axislife.influx.history import HistoryCopy
from axislife.influx.progress import Progress, digest
from axislife.ledger import Ledger, book, parse_report
from axislife.plant import Axis, Plant, load_plant
from axislife.units import DAY
from axislife_core.loads.model import LoadModel
from axislife_core.reporting import protocol
from benchmarks.gateway import cpu_seconds, peak_mb
from tests.condition.rig import Rig
from tests.influx.servers import TOKEN, InfluxDb, proxy_for
from tests.motion.profiles import Motion, measure, out_and_back
from tests.support.brokers import gateway, mosquitto, write_plant
from tests.support.machine import ROOT, wait_until
from tests.support.webhook import webhook

WARM_UP_SECONDS = 60
READERS = {"/api/v1/axes?order=urgency&limit=50": 30, "/metrics": 60, "/api/v1/plan": 150}  # seconds
LOGIN = b"\x10\x0d\x00\x04MQTT\x04\x02\x00\x00\x00\x01n"
TORQUE = 'motor = { input = "drive" }\ninputs = { drive = { scale = "1 Nm" } }\n'
HEALTH = protocol.health("NODE", "0.1.0", 86_400, 0, 0, 100_000, -60, []) | {
    "cpu_load": 0.4,
    "sample_rate_hz": 1000,
}


def large_plant(folder: Path, axes: int, port: int, tables: str) -> Plant:
    copies = "".join(
        f'[axis.a{n}]\nlike = "table"\nmachine = "Machine {n // 3}"\n'
        f'masses = [{{ mass = "{400 + n / 500} kg", at = ["60 mm", "0 mm", "0.2 m"] }}]\n'
        for n in range(1, axes)
    )
    text = tables + (ROOT / "examples/table.toml").read_text() + TORQUE + copies
    path = write_plant(folder, text, port, "home_assistant = true")
    path.write_text(path.read_text().replace("[gateway]", '[gateway]\nsite = "north"'))
    return load_plant(path)


class Duty:
    """One real measurement of mixed moves, whose totals are scaled to any length of time."""

    def __init__(self, axis: Axis) -> None:
        moves = [phase for n in range(16) for phase in out_and_back(0.02, 0.05 + n / 40, 0.2 * 1.25**n)]
        samples = Rig(mass=410, dry=40, viscous=20, efficiency=0.9).sample(Motion(moves), noise=3)
        self._totals = measure(LoadModel(axis.model), *samples)

    def report(self, seconds: float, start_seconds: float, spectrum: bool, closed: bool = False) -> bytes:
        """With NODE, EPOCH and MODEL still to be filled in."""
        own = self._totals
        loads = {name: part.peak_mN for name, part in own.parts.items()}
        start = int(own.travel_um * start_seconds * 1000 / own.elapsed_ms) if start_seconds else 0
        report = protocol.report(
            "NODE", "EPOCH", int(seconds), "MODEL", start, own, closed, own.peak_speed_um_s, loads, spectrum
        )
        times = seconds * 1000 / own.elapsed_ms
        totals = report["totals"] = _scaled(report["totals"], times)
        if spectrum:
            table = own.to_dict(True)["spectrum"]
            rows = [[key, *_scaled(row[:3], times), *row[3:]] for key, *row in table["classes"]]
            totals["spectrum"] = table | {"classes": rows}
        report["reading"] = {"position_um": 123_456, "velocity_um_s": 250_000, "inputs": {"drive": 0.4321}}
        return protocol.encode(report)


def _scaled(value: Any, times: float) -> Any:
    if isinstance(value, dict):
        return {key: each if "peak" in key else _scaled(each, times) for key, each in value.items()}
    if isinstance(value, list):
        return [_scaled(each, times) for each in value]
    return int(value * times) if isinstance(value, int) else value


def _of_axis(template: bytes, axis: Axis, epoch: str) -> bytes:
    head = template[:100].replace(b"NODE", axis.name.encode()).replace(b"EPOCH", epoch.encode())
    return head.replace(b"MODEL", axis.model["id"].encode()) + template[100:]


def book_six_weeks(plant: Plant, duty: Duty) -> None:
    """InfluxDB counts as having this history already."""
    now = time.time() - 42 * DAY
    with Ledger.write(plant.data, lambda: now) as ledger:
        for step in range(1, 8):
            now += 6 * DAY - 1
            template = duty.report(step * DAY, 0, spectrum=True, closed=step == 7)
            with ledger.transaction():
                for axis in plant.axes.values():
                    book(ledger, axis, [parse_report(_of_axis(template, axis, "past"))])
        with contextlib.closing(Database(plant, plant.influxdb)) as database:
            progress = Progress(digest(database.identity))
            HistoryCopy(plant, ledger, database, progress)
        progress.pending.clear()
        progress.cursors["history"] = max(ledger.history.before(name, now).id for name in plant.axes)
        progress.save(ledger)


def packet(topic: str, payload: bytes) -> bytes:
    """A PUBLISH of under 16 KB. A client library would take as much CPU as the gateway."""
    body = len(topic).to_bytes(2) + topic.encode() + payload
    return bytes([0x30, len(body) & 0x7F | 0x80, len(body) >> 7]) + body


def report_each_second(plant: Plant, duty: Duty, port: int) -> Iterator[None]:
    """Yields after each second. The reports are spread over it, as those of independent nodes are."""
    axes, due, epoch = list(enumerate(plant.axes.values())), time.monotonic(), f"at{int(time.time())}"
    with socket.create_connection(("127.0.0.1", port)) as link:
        link.sendall(LOGIN)
        link.recv(4)
        for second in itertools.count(1):
            plain, full = (duty.report(second, 7 * DAY, spectrum) for spectrum in (False, True))
            for tick in range(200):
                packets = []
                for number, axis in axes[tick::200]:
                    root, minute = f"axislife/v1/north/{axis.name}", (number // 7 + second) % 60 == 0
                    packets.append(packet(f"{root}/report", _of_axis(full if minute else plain, axis, epoch)))
                    if minute:
                        packets.append(packet(f"{root}/health", _of_axis(protocol.encode(HEALTH), axis, "")))
                link.sendall(b"".join(packets))
                due += 1 / 200
                time.sleep(max(0.0, due - time.monotonic()))
            yield


def run(plant: Plant, duty: Duty, port: int, pid: int, seconds: int) -> None:
    def get(path: str) -> Any:
        with urllib.request.urlopen(f"http://{plant.gateway.listen}/api/v1/{path}") as answer:
            return json.load(answer)

    def timed(path: str) -> float:
        start = time.monotonic()
        with urllib.request.urlopen(f"http://{plant.gateway.listen}{path}") as answer:
            answer.read()
        return time.monotonic() - start

    print(f"The start took {cpu_seconds(pid):.0f} s of CPU and {peak_mb(pid):.0f} MB", flush=True)
    sending = report_each_second(plant, duty, port)
    for _ in range(WARM_UP_SECONDS):
        next(sending)
    began, spent = time.monotonic(), cpu_seconds(pid)
    requests = collections.defaultdict(list)
    with ThreadPoolExecutor(1) as reader:
        for second in range(seconds):
            next(sending)
            for path in (path for path, interval in READERS.items() if second % interval == 0):
                requests[path].append(reader.submit(timed, path))
        took, sent = time.monotonic() - began, len(plant.axes) * (WARM_UP_SECONDS + seconds)
    wait_until(
        lambda: time.sleep(1) or get("health")["booked"] + get("health")["refused"] >= sent, "booking", 600
    )
    cores, late = (cpu_seconds(pid) - spent) / seconds, time.monotonic() - began - took
    print(
        f"{len(plant.axes):,} axes at a report a second: {cores:.2f} cores and {peak_mb(pid):.0f} MB. "
        f"{seconds} s of reports took {took:.0f} s to send, and were on disk {late:.0f} s later; "
        f"{get('health')['refused']} were refused."
    )
    for path, answers in requests.items():
        print(f"{path} took at most {max(answer.result() for answer in answers):.2f} s")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.gateway_large")
    parser.add_argument("--axes", type=int, default=10_000)
    parser.add_argument("--seconds", type=int, default=300)
    args = parser.parse_args()
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        port = stack.enter_context(mosquitto(folder, settings="allow_anonymous true\nmax_queued_messages 0"))
        server = stack.enter_context(InfluxDb(folder).running())
        proxy, hook = stack.enter_context(proxy_for(server)), stack.enter_context(webhook())
        proxy.requests = collections.deque(maxlen=0)
        tables = f'[influxdb]\nurl = "{proxy.url}"\nbucket = "{server.create("plant")}"\ntoken = "{TOKEN}"\n'
        plant = large_plant(folder, args.axes, port, f'{tables}[alerts]\nnotify = ["{hook.url}"]\n')
        book_six_weeks(plant, duty := Duty(plant.axis("table")))
        process = stack.enter_context(gateway(plant.path, patience=900))
        run(plant, duty, port, process.pid, args.seconds)


if __name__ == "__main__":
    main()
