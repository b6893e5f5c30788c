"""A plant with a real ledger, on a clock that the test moves."""

import contextlib
import json
import time

from axislife.influx.feed import feed
from axislife.ledger import Ledger
from axislife.maintenance import plant_status, record_service
from axislife.maintenance.corrections import decide
from axislife.plant import load_plant
from axislife.units import DAY
from tests.influx.servers import TOKEN
from tests.support.machine import wait_until
from tests.support.reports import Counting, deliver

MACHINES = {"x": 'Presse 7, "Süd" = l\'été', "y": "Saw"}


class Site(contextlib.AbstractContextManager):
    def __init__(self, folder, url, bucket, machines=MACHINES, days_ago=10, name=None, more=""):
        self.more = more  # further axes, as TOML
        self.name = name
        self.path, self.url, self.bucket, self.machines = folder / "plant.toml", url, bucket, machines
        self.now = round(time.time()) - days_ago * DAY
        self.statuses = {}
        folder.mkdir(exist_ok=True)
        self.configure()
        self.ledger = Ledger.write(self.plant.data, self.clock)
        self.nodes = {name: Counting(axis) for name, axis in self.plant.axes.items()}

    def __exit__(self, *error):
        self.ledger.__exit__()

    def clock(self):
        return self.now

    def configure(self, rating="20 kN", token=TOKEN, bucket=None, mass="100 kg"):
        text = f'[influxdb]\nurl = "{self.url}"\nbucket = "{bucket or self.bucket}"\ntoken = "{token}"\n'
        text += f'[gateway]\nsite = "{self.name}"\n' if self.name else ""
        for name, machine in self.machines.items():
            text += (
                f"[axis.{name}]\n{f'machine = {json.dumps(machine)}' if machine else ''}\n"
                f'masses = [{{ mass = "{mass}" }}]\n'
                f'guide = {{ C = "{rating}", C0 = "30 kN", block_span = "200 mm", rail_span = "200 mm" }}\n'
            )
        self.path.write_text(text + self.more)
        self.plant = load_plant(self.path)

    def drive(self, reports, seconds=3600, axes=None):
        """Each report makes a checkpoint, unless `seconds` is under five minutes."""
        with self.ledger.transaction():
            for _ in range(reports):
                self.now += seconds
                for name in axes or self.nodes:
                    node = self.nodes[name]
                    report = node.run(seconds, seconds / 10, load=2000 + 100 * (node.seq % 7), strokes=20)
                    deliver(self.ledger, self.plant.axes[name], report)
        self.rate()

    def service(self, action, axis="x", **details):
        entry = record_service(self.ledger, self.plant.axes[axis], action, self.ledger.now(), **details)
        self.rate()
        return entry

    def decide(self, axis, action, **details):
        """As `axislife history` does. Returns the entry."""
        outcome = decide(self.plant, self.ledger, axis, action, **details)
        self.rate()
        return outcome["entry"]

    def rate(self):
        for name in self.statuses.keys() - self.plant.axes.keys():
            del self.statuses[name]
        self.statuses.update({s["axis"]: s for s in plant_status(self.plant, self.ledger, self.ledger.now())})

    def feed(self):
        return feed(lambda: self.plant, self.clock, self.statuses)

    def catch_up(self):
        """Runs the feed until the progress that it leaves in the ledger shows that InfluxDB has everything."""

        def done():
            with self.feed():
                time.sleep(0.1)
            progress = self.ledger.get("influx")
            cursors = progress and progress["cursors"]
            return (
                cursors
                and not (progress["pending"] or progress["moved"])
                and not self.ledger.history.since_cursor(cursors.get("history", 0))
                and not self.ledger.service.since_cursor(cursors.get("service", 0), 1)
            )

        wait_until(done, "the feed to catch up")
