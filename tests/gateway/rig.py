"""A small plant, its gateway in a thread, and a look into its ledger."""

import contextlib
from concurrent.futures import ThreadPoolExecutor

from axislife.broker.connection import gateway_connection
from axislife.gateway import Service
from axislife.ledger import Ledger
from axislife.plant import load_plant
from axislife_core.reporting.protocol import topic
from tests.support.machine import wait_until

AXES = """
[axis.x]
max_speed = "1 m/s"
masses = [{ mass = "300 kg", at = ["60 mm", "40 mm", "250 mm"] }]
guide = { C = "20 kN", C0 = "34 kN", block_span = "400 mm", rail_span = "350 mm" }

[axis.y]
like = "x"

[axis.z]
like = "x"
sensor = { node = "y" }
"""


@contextlib.contextmanager
def serving(plant_path, ready=True, web=False):
    service = Service(load_plant(plant_path), web=web)
    with ThreadPoolExecutor() as threads:
        running = threads.submit(service.run)
        try:
            wait_until(lambda: not ready or service.ready.is_set() or running.done(), "the gateway")
            if running.done():
                running.result()
            yield service
        finally:
            service.stop()
            running.result()


def warnings(service):
    return " ".join(service.health()["warnings"])


def port_of(plant_path):
    return gateway_connection(load_plant(plant_path)).port


def record_of(plant_path, axis="x"):
    with Ledger.read(plant_path.parent / "data") as ledger:
        return ledger.axes.get(axis)


def acks(client, report, axis="x"):
    return [ack for ack in client.messages(topic(axis, "ack")) if ack["epoch"] == report["epoch"]]


def confirmed(client, report, axis="x"):
    """Repeats a closed report until it is confirmed, as a node does. Returns the ack."""
    client.subscribe(topic(axis, "ack"))

    def answer():
        return acks(client, report, axis) or client.publish(topic(axis, "report"), report)

    return wait_until(answer, "the ack")[0]
