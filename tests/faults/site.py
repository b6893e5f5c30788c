"""A gateway, a broker and four nodes as real processes, kept running as a service manager would."""

import contextlib
import getpass
import time

from axislife.ledger import Ledger, LedgerError
from axislife.ledger.database import Damaged
from tests.faults.disk import Disk
from tests.faults.machine import CYCLE_UM, Machine
from tests.faults.planner import Planner
from tests.faults.processes import Program
from tests.faults.proxy import Proxy
from tests.node.plants import AXIS
from tests.support.machine import AXISLIFE, free_port, program, wait_until

BROKERS = ("embedded", "mosquitto")
STEADY, CUT = ("steady-cpython", "steady-micropython"), ("cut-cpython", "cut-micropython")
_TABLES = {name: AXIS.replace("axis.x", f"axis.{name}") for name in STEADY + CUT}
AXES = "".join(_TABLES.values())
_PATIENCE_S = 240  # a silent connection takes 30 s to notice, and a node repeats old epochs once a minute


class Site(contextlib.ExitStack):
    """The ledger and the steady nodes' storage share the small disk. Connections pass through the proxy."""

    def __init__(self, folder, broker):
        super().__init__()
        self.folder, self.plant = folder, folder / "plant.toml"
        self.gateway = Program(folder / "gateway.log", [*AXISLIFE, "gateway", self.plant])
        self.mosquitto = None
        self._port = free_port()
        if broker == "mosquitto":
            config = folder / "mosquitto.conf"
            config.write_text(
                f"user {getpass.getuser()}\nlistener {self._port} 127.0.0.1\nallow_anonymous true\n"
            )
            self.mosquitto = Program(folder / "mosquitto.log", [program("mosquitto"), "-c", config])
        self.booked_um = dict.fromkeys(STEADY + CUT, 0)  # as last seen
        self.booked_at = 0.0  # when that last rose
        self.most_used = 0  # bytes of the small disk, while it was not filled on purpose
        self._repairs = {}  # by what is out of order: when, and how
        self._refusable = False  # the disk has been full, or the plant file broken, since the gateway's start
        self._look_at = 0.0

    def open(self):
        self.disk = self.enter_context(contextlib.closing(Disk(self.folder / "disk")))
        self.data = self.disk.folder / "data"
        self.proxy = self.enter_context(contextlib.closing(Proxy(self._port)))
        url = f'"mqtt://127.0.0.1:{self.proxy.port}"'
        mqtt = f"url = {url}" if self.mosquitto else f'node_url = {url}\nlisten = "127.0.0.1:{self._port}"'
        gateway = f'data = "disk/data"\nlisten = "127.0.0.1:{free_port()}"'
        self.planner = Planner(self.plant, f"[gateway]\n{gateway}\n\n[mqtt]\n{mqtt}\n", _TABLES, CUT, STEADY)
        self.callback(self.planner.kill_command)
        self.machines = {
            name: Machine(name, self.planner.true_plant, place / name, name.endswith("micropython"))
            for names, place in ((STEADY, self.disk.folder), (CUT, self.folder))
            for name in names
        }
        for each in filter(None, [self.gateway, self.mosquitto, *(m.node for m in self.machines.values())]):
            self.callback(each.kill, children=True)

    def broker_pid(self):
        if self.mosquitto:
            return self.mosquitto.running and self.mosquitto.process.pid
        return self.gateway.children().get("nats-server")

    def repair_after(self, seconds, thing, repair=None):
        """A program or machine that is given here stays off until then."""
        self._repairs[thing] = time.monotonic() + seconds, repair

    def wait(self, condition, what):
        def turn():
            self._tend()
            return condition()

        return wait_until(turn, what, _PATIENCE_S)

    def run_for(self, seconds):
        end = time.monotonic() + seconds
        self.wait(lambda: time.monotonic() >= end, "time to pass")

    def await_booking(self):
        now = time.monotonic()
        self.wait(lambda: self.booked_at > now, "a report to be booked")

    def recover(self):
        """Waits until every axis reports new travel and the ledger lacks nothing. Nothing gets any help."""
        self.wait(lambda: not self._repairs, "the faults to end")
        before = dict(self.booked_um)

        def whole():
            risen = all(self.booked_um[name] > before[name] + CYCLE_UM for name in before)
            missing = any(record.missing_um for record in self.records().values())
            return risen and not missing and self._shifts_are_closed()

        self.wait(whole, "every axis to be booked again")

    def finish(self):
        """Each node exits once the gateway has confirmed its end."""
        self.wait(lambda: not self.planner.busy, "the last correction")
        self.planner.mend_file()
        for machine in self.machines.values():
            self.wait(lambda machine=machine: machine.working, "a node to start")
            machine.end_shift()
            machine.retired = True
        self.wait(lambda: not any(m.node.process for m in self.machines.values()), "the nodes to end")
        self.planner.mend_history(self.data)

    def records(self):
        with Ledger.read(self.data) as ledger:
            return ledger.axes.many(list(self.machines))

    def _shifts_are_closed(self):
        with Ledger.read(self.data) as ledger:
            closed = {name: sum(epoch.closed for epoch in ledger.epochs.of_axis(name)) for name in STEADY}
        return all(closed[name] == len(self.machines[name].shifts) for name in STEADY)

    def _tend(self):
        now = time.monotonic()
        for thing, (due, repair) in list(self._repairs.items()):
            if now >= due and self._repairs.pop(thing) and repair:
                repair()
        self._refusable |= self.disk.full or self.planner.broken
        if self.gateway.process and not self.gateway.running:
            assert self.gateway.reap() == 2 and self._refusable, f"the gateway ended: see {self.gateway.log}"
        for server in filter(None, (self.gateway, self.mosquitto)):
            if not server.running and server not in self._repairs:
                server.start()
                self._refusable &= server is not self.gateway or self.disk.full or self.planner.broken
        for machine in self.machines.values():
            if machine not in self._repairs:
                machine.tend()
        if now >= self._look_at:
            self._look_at = now + 0.25
            self.most_used = max(self.most_used, self.disk.used())
            self._look_at_ledger()

    def _look_at_ledger(self):
        try:
            records = self.records()
        except LedgerError as error:
            if isinstance(error, Damaged) or not self.disk.full:
                raise
            return
        booked = {name: record.wear.counters["travel_um"] for name, record in records.items()}
        for name, um in booked.items():
            assert self.booked_um[name] <= um <= self.machines[name].cycles * CYCLE_UM, (name, um)
        if booked != self.booked_um:
            self.booked_um, self.booked_at = booked, time.monotonic()
