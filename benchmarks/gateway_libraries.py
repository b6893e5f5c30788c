"""The gateway's own MQTT session and metrics writer, beside the libraries: python -m benchmarks.gateway_libraries"""

import asyncio
import socket
import tempfile
import threading
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace

import paho.mqtt.client as paho
from prometheus_client.exposition import generate_latest
from prometheus_client.metrics_core import GaugeMetricFamily
from prometheus_client.parser import text_string_to_metric_families

from axislife.broker.connection import Connection
from axislife.gateway.mqtt_session import MqttSession
from axislife.ledger import Ledger
from axislife.maintenance import plant_status
from axislife.plant import load_plant
from axislife.web import metrics
from benchmarks.gateway_large import LOGIN, packet
from benchmarks.plan import HEALTH
from benchmarks.status import build
from tests.support.brokers import mosquitto

MESSAGES, TOPIC, AXES = 50_000, "axislife/v1/a/report", 10_000


def send(port: int) -> None:
    """10,000 messages of 1.9 kB a second, from a thread."""

    def work() -> None:
        with socket.create_connection(("127.0.0.1", port)) as link:
            link.sendall(LOGIN)
            link.recv(4)
            for _ in range(MESSAGES // 50):
                link.sendall(packet(TOPIC, bytes(1900)) * 50)
                time.sleep(0.005)

    threading.Thread(target=work).start()


def by_paho(port: int) -> None:
    """In its own loop, which is its cheapest way."""
    client, topics = paho.Client(paho.CallbackAPIVersion.VERSION2), []
    client.on_subscribe = lambda *_: send(port)
    client.on_message = lambda *given: topics.append(given[2].topic) or len(topics) < MESSAGES or stop()
    stop = client.disconnect
    client.connect("127.0.0.1", port)
    client.subscribe(TOPIC)
    client.loop_forever()


async def by_session(port: int) -> None:
    topics: list[str] = []
    _, session = await asyncio.get_running_loop().create_connection(
        lambda: MqttSession(lambda topic, *_: topics.append(topic)), "127.0.0.1", port
    )
    await session.log_in(Connection("127.0.0.1", port), None)
    await session.subscribe([TOPIC])
    send(port)
    while len(topics) < MESSAGES:
        await asyncio.sleep(0.1)
    session.close()


def cpu(work: Callable[[], object]) -> float:
    start = time.thread_time()
    work()
    return time.thread_time() - start


def peak_mb(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def compare_metrics(folder: Path) -> None:
    plant = load_plant(build(folder, 1))
    with Ledger.read(plant.data) as ledger:
        [status] = plant_status(plant, ledger, ledger.now())

    def own(count: int = AXES) -> int:
        statuses = [status] * count
        return sum(map(len, metrics._exposition(metrics._families(statuses, HEALTH, None))))

    one = "".join(metrics._exposition(metrics._families([status], HEALTH, None)))
    families = [family for family in text_string_to_metric_families(one) if family.samples]

    def collect():
        for family in families:
            gauge = GaugeMetricFamily(family.name, family.documentation, labels=[*family.samples[0].labels])
            for sample in family.samples * (1 if "gateway" in family.name else AXES):
                gauge.add_metric([*sample.labels.values()], sample.value)
            yield gauge

    def library() -> bytes:
        return generate_latest(SimpleNamespace(collect=collect))

    for name, work in (("prometheus-client", library), ("the gateway's writer", own)):
        print(f"/metrics of {AXES:,} axes by {name}: {cpu(work):.2f} s of CPU and {peak_mb(work):.0f} MB")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        with mosquitto(folder, settings="allow_anonymous true\nmax_queued_messages 0") as port:
            ways = {"paho-mqtt": lambda: by_paho(port), "the session": lambda: asyncio.run(by_session(port))}
            for name, work in ways.items():
                print(f"A message by {name}: {cpu(work) / MESSAGES * 1e6:.1f} µs of CPU", flush=True)
        compare_metrics(Path(folder))


if __name__ == "__main__":
    main()
