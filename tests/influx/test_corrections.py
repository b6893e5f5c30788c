"""What `axislife history` does to the ledger reaches InfluxDB."""

import pytest

from axislife.cli import main
from axislife.ledger import AlertState, book, thin
from axislife.units import DAY
from axislife_core.loads.model import LoadModel
from axislife_core.reporting import protocol
from tests.condition.rig import Rig
from tests.influx.comparing import compare, eventually
from tests.influx.expected import ledger_rows
from tests.influx.servers import HISTORY
from tests.influx.site import Site
from tests.motion.profiles import Motion, measure, out_and_back
from tests.support.reports import deliver


@pytest.fixture
def used(site):
    """With something in every measurement, and service from before the monitoring."""
    site.service("lubricated", at=site.now - 20 * DAY)
    site.drive(6)
    book(site.ledger, site.plant.axes["x"], [], protocol.health("node1", "0.1.0", 50, 0, 0, None, None, []))
    site.ledger.alerts.log(AlertState("x", "node", "", "warning", "Look.", site.now), "raised", site.now)
    site.catch_up()
    return site


def renamed(history, old, new):
    rows = {name: [r | {"axis": new} if r["axis"] == old else r for r in history[name]] for name in history}
    return {name: sorted(rows[name], key=lambda row: row["axis"]) for name in rows}


def call_x(site, name):
    site.machines = {name: next(iter(site.machines.values())), "y": site.machines["y"]}
    site.configure()
    site.rate()


def test_a_corrected_mass_and_its_undoing(used, influxdb):
    def loads():
        rows = influxdb.history(used.bucket)["part"]
        return [row["mean_load_N"] for row in rows if row["axis"] == "x"]

    before, whole = loads(), influxdb.history(used.bucket)
    with used.feed():
        used.configure(mass="400 kg")
        entry = used.decide("x", "correct")

        def corrected():
            assert loads() == pytest.approx([4 * load for load in before], rel=0.01)

        eventually(corrected)
    used.decide("x", "undo", number=entry["id"])
    used.catch_up()
    assert influxdb.history(used.bucket) == whole


def test_a_rename_moves_every_point_and_undoing_moves_them_back(used, influxdb):
    before = influxdb.history(used.bucket)
    assert all(any(row["axis"] == "x" for row in before[name]) for name in HISTORY)
    call_x(used, "w")
    entry = used.decide("w", "rename", old_name="x")
    used.catch_up()
    assert influxdb.history(used.bucket) == renamed(before, "x", "w")
    assert {row["axis"] for row in influxdb.query(used.bucket, "SELECT * FROM axis_now")} == {"w", "y"}

    used.decide("w", "undo", number=entry["id"])
    call_x(used, "x")
    used.catch_up()
    assert influxdb.history(used.bucket) == before


def test_a_rebuild_follows_a_rename_too(used, influxdb):
    before = influxdb.history(used.bucket)
    call_x(used, "w")
    used.decide("w", "rename", old_name="x")
    assert main(["influx", str(used.path)]) == 0
    assert influxdb.history(used.bucket) == renamed(before, "x", "w")


def test_each_checkpoint_has_the_condition_of_its_own_travel(tmp_path, proxy, influxdb, bucket):
    more = '[axis.m]\nlike = "x"\nscrew = { C = "9 kN", lead = "10 mm" }\ninputs = { drive = { scale = "1 Nm" } }\n'
    more += 'motor = { input = "drive", efficiency = 1 }\n'
    motion = Motion([phase for n in range(1, 7) for phase in out_and_back(0.1, n / 10, n)])
    with Site(tmp_path, proxy.url, bucket, days_ago=0.02, more=more) as site:
        axis, node = site.plant.axes["m"], site.nodes["m"]
        for dry in (20, 40):
            node.totals = measure(LoadModel(axis.model), *Rig(mass=100, dry=dry).sample(motion, rate=250))
            site.now += 600
            deliver(site.ledger, axis, node.run(0, load=0, closed=True))
            node = node.next_epoch()
        site.rate()
        site.catch_up()
        compare(influxdb, bucket, ledger_rows(site.plant, site.ledger), site.now, "m")
    rows = influxdb.query(bucket, "SELECT * FROM condition")
    assert [row["friction_N"] for row in rows] == pytest.approx([20, 40], rel=0.1)
    assert [row["mass_kg"] for row in rows] == pytest.approx([100, 100], rel=0.03)


def test_an_upgrade_keeps_the_points_that_the_ledger_has_thinned_out(site, influxdb):
    site.drive(30, seconds=300)
    for _ in range(20):
        site.drive(1, seconds=DAY)
    site.catch_up()
    before = influxdb.history(site.bucket)["axis"]
    thin(site.ledger, "x")
    assert len(site.ledger.history.between("x")) < 50
    released = {key: value for key, value in site.ledger.get("influx").items() if not key.startswith("move")}
    site.ledger.put("influx", released | {"ratings": {"x": "released", "y": "released"}})
    site.catch_up()
    assert len(influxdb.history(site.bucket)["axis"]) == len(before) == 100
