"""A plant with a real ledger and a clock that a test moves, worked in shifts by a counting node."""

from axislife.alerts import Watch
from axislife.ledger import Ledger, book, parse_health
from axislife.maintenance import axis_status, record_service
from axislife.plant import load_plant
from axislife_core.reporting import protocol
from tests.support.reports import Counting, deliver

HOUR, DAY, WEEK = 3600, 86400, 604800
MONDAY = 1_736_121_600  # 2025-01-06, midnight UTC

# With a load factor of 1, a block lasts 50,000 km and the screw 80,000 km under 1 kN.
AXIS = """
[axis.x]
machine = "Press 7"
load_factor = 1
masses = [{ mass = "100 kg" }]
guide = { C = "10 kN", C0 = "30 kN", block_span = "300 mm", rail_span = "300 mm", grease = "2.4 cc" }
screw = { C = "20 kN", C0 = "60 kN", lead = "10 mm", root_diameter = "17 mm", span = "1000 mm" }
"""
NO_GREASING = 'lubrication = { distance = "1e6 km", time = "100 year" }\n'
NOTIFY = '[alerts]\nnotify = ["json://127.0.0.1:9/never-called"]\n'


class Shop:
    """`more` is added to axis x's table, and may go on with other tables."""

    def __init__(self, folder, more="", start=MONDAY):
        folder.mkdir(exist_ok=True)
        self.path = folder / "plant.toml"
        self.describe(AXIS + more)
        self.time = start
        self.wall_error = 0
        self.ledger = Ledger.write(self.plant.data, lambda: self.time + self.wall_error)
        self.node = Counting(self.axis)

    def describe(self, text):
        self.path.write_text(text)
        self.plant = load_plant(self.path)
        self.axis = self.plant.axes["x"]

    def work(self, days, km_an_hour=1.0, load=1000.0, hours=8, weekends=False, online=True, on_at_rest=True):
        """Hour by hour, with a shift from midnight. Offline, returns the epochs that the node has closed."""
        closed = []
        with self.ledger.transaction():
            for _ in range(round(days * 24)):
                day, hour = divmod((self.time - MONDAY) % WEEK // HOUR, 24)
                working = hour < hours and (weekends or day < 5)
                self.time += HOUR
                if not (working or on_at_rest):
                    continue
                ends = not on_at_rest and hour == hours - 1
                metres = 1000 * km_an_hour * working
                report = self.node.run(HOUR, metres, load * working, round(metres), closed=ends)
                if online:
                    deliver(self.ledger, self.axis, report)
                if ends:
                    closed.append(report)
                    self.node = self.node.next_epoch()
        return closed

    def run(self, seconds, metres=0.0, load=1000.0, **more):
        """One report."""
        self.time += seconds
        deliver(self.ledger, self.axis, self.node.run(seconds, metres, load, **more))

    def days(self, count, km=8.0, load=1000.0, weekdays=5):
        """As `work`, with one report a day."""
        with self.ledger.transaction():
            for _ in range(count):
                metres = 1000 * km * ((self.time - MONDAY) % WEEK < weekdays * DAY)
                self.run(DAY, metres, load * bool(metres))

    def send_wrong_data(self):
        """A rival node whose first 9 m are missing, and a report that no axis can have run."""
        rival = Counting(self.axis, "node2", start_um=9_000_000)
        for node in (rival, self.node, rival):
            deliver(self.ledger, self.axis, node.run(10, 1))
        deliver(self.ledger, self.axis, Counting(self.axis).run(1, 1e6))

    def health(self, *problems):
        message = protocol.health(self.node.node, "0.1.0", 5, 0, 0, None, -60, list(problems))
        book(self.ledger, self.axis, [], parse_health(protocol.encode(message)))

    def service(self, action, **details):
        return record_service(self.ledger, self.axis, action, self.ledger.now(), **details)

    def status(self):
        return axis_status(self.plant, self.ledger, self.axis, self.ledger.now())

    def part(self, name="A1"):
        return next(part for part in self.status()["parts"] if part["part"] == name)

    def alert(self, kind):
        return next((alert for alert in self.status()["alerts"] if alert["kind"] == kind), None)

    def alerts(self):
        return [(alert["kind"], alert["level"], alert["part"]) for alert in self.status()["alerts"]]


class Watched(Shop):
    def __init__(self, folder, axis="", alerts=NOTIFY):
        super().__init__(folder, f"{axis}\n{alerts}")
        self.restart()

    def restart(self):
        self.ledger = Ledger.write(self.plant.data, lambda: self.time + self.wall_error)
        self.watch = Watch(self.plant, self.ledger)

    def notices(self):
        """Those that one more round sends."""
        for _ in range(0, len(self.plant.axes), 25):
            self.watch.step()
        found = []
        while waiting := self.ledger.alerts.next_notice(0):
            self.ledger.alerts.delivered(waiting[0])
            found.append(waiting[1])
        return found

    def titles(self):
        return [notice.title for notice in self.notices()]
