"""The whole gateway (ledger, forecast, alerts and page) through Mosquitto, beside a baseline. Linux only.

Run it from the repository's root: python -m benchmarks.gateway [burst] [steady] [years]
"""

import contextlib
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from axislife.ledger import Ledger
from axislife.ledger.booking import book
from axislife.ledger.thinning import thin
from axislife.plant import Plant, load_plant
from axislife.units import DAY
from axislife_core.reporting import protocol
from tests.support.brokers import Client, gateway, mosquitto, write_plant
from tests.support.machine import ROOT, axislife, running, wait_until
from tests.support.reports import Counting, deliver

BURST_ROUNDS = 20
STEADY_SECONDS = 60
ASKS = 3
PAGE = "axes?order=urgency&limit=50"
Messages = list[tuple[str, bytes]]


def cpu_seconds(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def peak_mb(pid: int) -> float:
    return int(Path(f"/proc/{pid}/status").read_text().partition("VmHWM:")[2].split()[0]) / 1024


def table_plant(folder: Path, axes: int, port: int | None = None) -> Plant:
    """Copies of the example table, each with a mass and so a load model of its own."""
    copies = "".join(
        f'[axis.a{n}]\nlike = "table"\nmasses = [{{ mass = "{200 + n / 10} kg", at = ["60 mm", "0 mm", "0.2 m"] }}]\n'
        for n in range(1, axes)
    )
    return load_plant(write_plant(folder, (ROOT / "examples/table.toml").read_text() + copies, port))


class Site:
    """A plant with six weeks of history, so that every axis has a forecast, and a broker."""

    def __init__(self, folder: Path, axes: int, port: int, client: Client) -> None:
        self.plant, self.port, self._client = table_plant(folder, axes, port), port, client
        self.nodes = [Counting(axis) for axis in self.plant.axes.values()]
        now = time.time() - 42 * DAY
        with Ledger.write(self.plant.data, lambda: now) as ledger:
            for _ in range(14):
                now += 3 * DAY - 1
                with ledger.transaction():
                    for node in self.nodes:
                        deliver(ledger, node.axis, node.run(3 * DAY, 5000, 1234.5, strokes=8000))

    def round(self) -> Messages:
        """One report of each axis."""
        return [
            (protocol.topic(node.axis.name, "report"), protocol.encode(node.run(1, 0.3, 1234.5, strokes=1)))
            for node in self.nodes
        ]

    def send(self, messages: Messages) -> None:
        sent = [self._client.paho.publish(*message) for message in messages]
        sent[-1].wait_for_publish(600)

    def get(self, path: str) -> bytes:
        with urllib.request.urlopen(f"http://{self.plant.gateway.listen}/api/v1/{path}") as answer:
            return bytes(answer.read())

    def wait_for(self, booked: int) -> None:
        wait_until(
            lambda: time.sleep(0.2) or json.loads(self.get("health"))["booked"] >= booked, "booking", 600
        )


@contextlib.contextmanager
def site_of(axes: int) -> Iterator[Site]:
    with (
        tempfile.TemporaryDirectory() as folder,
        mosquitto(folder, settings="allow_anonymous true\nmax_queued_messages 0") as port,
        Client(port) as client,
    ):
        yield Site(Path(folder), axes, port, client)


def burst(axes: int = 2000, repeats: int = 3) -> None:
    with site_of(axes) as site:
        pairs = []
        for _ in range(repeats):
            messages = [message for _ in range(BURST_ROUNDS) for message in site.round()]
            pairs.append((_baseline_burst(site, messages), _gateway_burst(site, messages)))
    plain, ours = (statistics.median(costs) / len(messages) * 1e6 for costs in zip(*pairs, strict=True))
    print(
        f"Burst of {len(messages):,} reports: {ours:.0f} µs of CPU each, baseline {plain:.0f} µs: {ours / plain:.2f} ×"
    )


def _gateway_burst(site: Site, messages: Messages) -> float:
    with gateway(site.plant.path) as process:
        start = cpu_seconds(process.pid)
        site.send(messages)
        site.wait_for(len(messages))
        return cpu_seconds(process.pid) - start


def _baseline_burst(site: Site, messages: Messages) -> float:
    with tempfile.TemporaryDirectory() as folder:
        script = Path(__file__).with_name("gateway_baseline.py")
        command = [sys.executable, script, site.port, Path(folder, "baseline.sqlite"), len(messages)]
        with running(command, stdout=subprocess.PIPE) as process:
            process.stdout.readline()
            start = cpu_seconds(process.pid)
            site.send(messages)
            process.stdout.readline()
            return cpu_seconds(process.pid) - start


def steady() -> None:
    small, large = _steady(200), _steady(2000)
    print(f"Ten times the axes cost {large / small:.1f} × the CPU")


def _steady(axes: int) -> float:
    with site_of(axes) as site, gateway(site.plant.path) as process:
        start = cpu_seconds(process.pid)
        _report_each_second(site, STEADY_SECONDS)
        site.wait_for(axes * STEADY_SECONDS)  # on a busy machine, sender and gateway may both be late
        cores = (cpu_seconds(process.pid) - start) / STEADY_SECONDS
        with ThreadPoolExecutor() as threads:
            load = threads.submit(_report_each_second, site, 15)
            page, listing = (_slowest(lambda path=path: site.get(path)) for path in (PAGE, "axes"))
            spent = sum(os.times()[2:4])
            status = _slowest(lambda: axislife("status", site.plant.path, "--json", check=True))
            status_cpu = (sum(os.times()[2:4]) - spent) / ASKS
            load.result()
        site.wait_for(axes * (STEADY_SECONDS + 15))
        print(
            f"{axes:,} axes at a report a second: {cores:.2f} cores, {peak_mb(process.pid):.0f} MB; at worst "
            f"{page:.2f} s for the page, {listing:.2f} s for GET /api/v1/axes and {status:.2f} s for status "
            f"({status_cpu:.2f} s of CPU)"
        )
    return cores


def _report_each_second(site: Site, seconds: int) -> None:
    """Spread over the second, as independent nodes are."""
    due = time.monotonic()
    for _ in range(seconds):
        messages = site.round()
        for tick in range(100):
            site.send(messages[tick::100])
            due += 0.01
            time.sleep(max(0.0, due - time.monotonic()))


def _slowest(ask: Callable[[], object]) -> float:
    times = []
    for _ in range(ASKS):
        start = time.monotonic()
        ask()
        times.append(time.monotonic() - start)
    return max(times)


def years(count: int = 5) -> None:
    """One axis in motion round the clock, with a boot each day and health each quarter of an hour."""
    chance = random.Random(1)
    with tempfile.TemporaryDirectory() as folder:
        plant, now = table_plant(Path(folder), 1), 1.8e9
        node = Counting(axis := plant.axis(None))
        health = protocol.health(node.node, "0.1.0", 86_400, 0, 0, 100_000, -60, [])
        with Ledger.write(plant.data, lambda: now) as ledger:
            for _ in range(count * 365):
                with ledger.transaction():
                    for step in range(1, 289):
                        now += 300
                        report = node.run(
                            300, chance.uniform(20, 90), chance.uniform(900, 2500), 99, step == 288
                        )
                        book(ledger, axis, [report], health)
                    thin(ledger, axis.name)
                node = node.next_epoch()
            points = len(ledger.history.between(axis.name))
        size = sum(file.stat().st_size for file in plant.data.iterdir())
    print(f"{count} years of one axis: {size / 1e6:.1f} MB, {points:,} checkpoints")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (burst, steady, years)}
    for name in sys.argv[1:] or parts:
        parts[name]()
