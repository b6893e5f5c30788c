"""The real HTTP server over a real ledger with four weeks of history."""

import contextlib
import csv
import io
import time
from types import SimpleNamespace

import httpx

from axislife.history.settling import settle_all
from axislife.ledger import Ledger, note_models
from axislife.plant import load_plant
from axislife.units import DAY
from axislife.web import serve
from tests.support.machine import free_port
from tests.support.reports import Counting, deliver

AXES = """
[axis.healthy]
machine = "Mill <b>1</b>"
max_speed = "1 m/s"
masses = [{ mass = "100 kg" }]
guide = { model = "HSR25A", block_span = "400 mm", rail_span = "300 mm" }
screw = { C = "30 kN", C0 = "60 kN", lead = "20 mm" }

[axis.dry]
like = "healthy"
machine = "=Säge 2"

[axis.worn]
like = "healthy"
machine = "Press 7"
screw = { C = "3 kN", lead = "1 mm" }

[axis.unheard]
like = "healthy"
"""
METRES_A_DAY = {"healthy": 100, "dry": 3200, "worn": 300}


@contextlib.contextmanager
def serving(folder, gateway_keys="", axes=AXES, port=None, now=None):
    path = folder / "plant.toml"
    path.write_text(f'[gateway]\nlisten = "127.0.0.1:{port or free_port()}"\n{gateway_keys}\n{axes}', "utf-8")
    plant = load_plant(path)
    site = SimpleNamespace(plant=plant, now=now or time.time(), statuses={})
    site.health = {"connected": True, "writable": True, "booked": 0, "refused": 0}
    if not plant.data.exists():
        book_history(plant, site.now)
    with (
        Ledger.write(plant.data, lambda: site.now) as site.ledger,
        serve(
            plant, lambda: site.now, site.statuses, lambda: site.health, lambda: site.plant
        ) as site.address,
        httpx.Client(base_url=f"http://{site.address}/api/v1/", trust_env=False, timeout=60) as site.api,
    ):
        site.url = f"http://{site.address}/"
        yield site


def book_history(plant, end):
    now = end - 28 * DAY
    nodes = {name: Counting(plant.axes[name]) for name in METRES_A_DAY if name in plant.axes}
    with Ledger.write(plant.data, lambda: now) as ledger, ledger.transaction():
        settle_all(ledger, plant.select(None))
        for day in range(29):
            now = end - (28 - day) * DAY
            for name, node in nodes.items():
                deliver(ledger, node.axis, node.run(DAY, METRES_A_DAY[name]) if day else node.run(0))


def edit(site, old, new):
    """As the gateway's reload does."""
    text = site.plant.path.read_text("utf-8")
    assert old in text
    site.plant.path.write_text(text.replace(old, new), "utf-8")
    site.plant = load_plant(site.plant.path)
    site.now += 1
    note_models(site.ledger, site.plant.axes.values())
    settle_all(site.ledger, site.plant.select(None))
    site.now += 1


def rows(answer):
    return list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"), newline="")))
