"""Whatever happens, InfluxDB ends up with the history that a rebuild gives."""

import contextlib
import json
import shutil
import tracemalloc
from urllib.parse import urlencode

import pytest

from axislife.cli import main
from axislife.influx import history
from axislife.ledger import Ledger
from axislife.ledger.thinning import thin
from axislife.ledger.verdicts import void_epoch
from axislife.maintenance import undo_service
from axislife.units import DAY
from tests.influx.servers import InfluxDb, proxy_for, request, victoria_metrics
from tests.influx.site import Site
from tests.support.machine import wait_until


@pytest.fixture(autouse=True)
def small_pages(monkeypatch):
    monkeypatch.setattr(history, "PAGE", 16)


def rebuilt(site, influxdb, **settings):
    bucket = influxdb.create(site.bucket + "-rebuilt")
    site.configure(bucket=bucket, **settings)
    assert main(["influx", str(site.path)]) == 0
    return influxdb.history(bucket)


def deletes(proxy):
    return sum(seen.path == "/query" for seen in proxy.requests)


def test_an_outage_and_a_restart_leave_the_history_of_an_unbroken_run(tmp_path, site, influxdb):
    fragile = InfluxDb(tmp_path)
    with proxy_for(fragile) as proxy, Site(tmp_path / "twin", proxy.url, "twin") as twin:
        twin.now = site.now

        def run(action):
            for plant in (site, twin):
                plant.drive(20)
                plant.service(action, note="on schedule")
                plant.drive(20)

        def equal():
            unbroken = influxdb.history(site.bucket)
            count = sum(len(site.ledger.history.between(name)) for name in site.nodes)
            return len(unbroken["axis"]) == count and fragile.history("twin") == unbroken

        with site.feed():
            with twin.feed():
                with fragile.running():
                    fragile.create("twin")
                    run("lubricated")
                    wait_until(equal, "the first part")
                run("replaced")
                tries = len(proxy.requests)
                wait_until(lambda: len(proxy.requests) > tries + 1, "writes that fail")
            with twin.feed():
                run("lubricated")
                with fragile.running():
                    wait_until(equal, "equal histories")
                    after = fragile.history("twin")
    assert [len(after[name]) for name in ("axis", "part", "service")] == [240, 960, 3]
    assert after == rebuilt(site, influxdb)


def test_memory_does_not_grow_with_the_length_of_an_outage(site, proxy):
    def held_after(reports):
        site.drive(reports)
        tries = len(proxy.requests)
        wait_until(lambda: len(proxy.requests) > tries + 2, "writes that fail")
        snapshot = tracemalloc.take_snapshot()
        ours = snapshot.filter_traces([tracemalloc.Filter(True, "*/axislife/influx/*", all_frames=True)])
        return sum(trace.size for trace in ours.traces)

    # Only the history fails, so that the feed reads and rates a page of it for every try.
    proxy.fault = lambda seen: b"\npart," in seen.body and (503, "down")
    with contextlib.ExitStack() as stack:
        tracemalloc.start(6)
        stack.callback(tracemalloc.stop)
        stack.enter_context(site.feed())
        short, long = held_after(20), held_after(200)
    # The further checkpoints would take 360 × 6 lines of 250 bytes.
    assert long < short + 200_000


def test_a_restart_writes_no_history_again(site, proxy):
    site.drive(30)
    site.service("lubricated")
    site.drive(2)
    site.catch_up()
    assert not deletes(proxy)
    proxy.requests.clear()
    site.configure()
    site.catch_up()
    assert proxy.requests and not any(b"\npart," in seen.body for seen in proxy.requests)


def test_another_bucket_gets_the_whole_history(site, influxdb):
    site.drive(10)
    site.catch_up()
    site.configure(bucket=influxdb.create("another"))
    site.catch_up()
    assert influxdb.history("another") == influxdb.history(site.bucket)


def test_a_corrected_rating_leaves_no_old_figure_where_the_ledger_has_been_thinned(site, influxdb):
    site.drive(60, seconds=300)
    site.catch_up()
    before = influxdb.history(site.bucket)["part"]
    for _ in range(100):
        site.drive(1, seconds=DAY)
    thin(site.ledger, "x")
    assert len(site.ledger.history.between("x")) < 160
    site.configure(rating="10 kN")
    site.catch_up()
    after = influxdb.history(site.bucket)
    assert after["part"][0]["life_km"] == pytest.approx(before[0]["life_km"] / 8)
    assert after == rebuilt(site, influxdb, rating="10 kN")


def test_a_backdated_entry_and_its_undoing_correct_the_history(site, influxdb):
    site.drive(40)
    site.catch_up()
    untouched = influxdb.history(site.bucket)
    entry = site.service("replaced", part="A1", at=site.now - 20.5 * 3600, note='=1+1, <b>"ü"</b>\\\nend')
    site.catch_up()
    replaced = influxdb.history(site.bucket)
    used = {(row["axis"], row["part"]): row["life_used"] for row in replaced["part"]}
    assert used["x", "A1"] == site.statuses["x"]["parts"][0]["life_used"] < 0.6 * used["x", "A2"]
    assert replaced["service"][0]["note"] == '=1+1, <b>"ü"</b>\\ end'
    assert replaced == rebuilt(site, influxdb)

    site.configure()
    undo_service(site.ledger, "x", entry["id"], site.now)
    site.catch_up()
    undone = influxdb.history(site.bucket)
    assert [row["undone"] for row in undone["service"]] == [True]
    assert undone | {"service": []} == untouched


def test_a_voided_epoch_leaves_the_history(site, influxdb):
    site.drive(5)
    wrong = site.nodes["x"] = site.nodes["x"].next_epoch()
    site.drive(30)
    site.nodes["x"] = wrong.next_epoch()
    site.drive(5)
    site.catch_up()
    void_epoch(site.ledger, site.ledger.epochs.get("x", wrong.epoch))
    site.catch_up()
    after = influxdb.history(site.bucket)
    assert max(row["travel_km"] for row in after["axis"] if row["axis"] == "x") == pytest.approx(3.6)
    assert after == rebuilt(site, influxdb)


def test_a_server_that_cannot_delete_still_gets_the_corrected_figures(site, proxy, influxdb, caplog):
    proxy.fault = lambda seen: seen.path == "/query" and (405, "DELETE is not supported")
    site.drive(10)
    site.catch_up()
    site.configure(rating="10 kN")
    site.catch_up()
    assert "does not delete (DELETE is not supported)" in caplog.text
    assert influxdb.history(site.bucket) == rebuilt(site, influxdb, rating="10 kN")


def test_a_restored_ledger_goes_on_from_its_own_place_and_deletes_nothing(site, proxy, influxdb, tmp_path):
    site.drive(10)
    site.catch_up()
    site.ledger.__exit__()
    shutil.copytree(site.plant.data, tmp_path / "backup")
    site.ledger = Ledger.write(site.plant.data, site.clock)
    site.drive(10)
    site.catch_up()
    site.ledger.__exit__()
    shutil.rmtree(site.plant.data)
    (tmp_path / "backup").rename(site.plant.data)
    site.ledger = Ledger.write(site.plant.data, site.clock)
    site.drive(3)
    site.catch_up()
    travel = [row["travel_km"] for row in influxdb.query(site.bucket, "SELECT * FROM axis WHERE axis = 'x'")]
    assert travel == pytest.approx([0.36 * hours for hours in range(1, 24)])
    assert not deletes(proxy)


@pytest.mark.parametrize("unset", [1000, 946_685_800], ids=["1970", "2000"])
def test_nothing_is_stamped_by_a_clock_that_is_not_set(site, proxy, influxdb, caplog, unset):
    true_time, site.now = site.now, unset
    with site.feed():
        site.drive(3)
        wait_until(lambda: "clock is not set" in caplog.text, "the warning")
        assert not proxy.requests
        site.now = true_time
        site.ledger.correct_clock()
        wait_until(lambda: len(influxdb.history(site.bucket)["axis"]) == 6, "the history")
    assert min(row["time"] for row in influxdb.history(site.bucket)["axis"]) > (true_time - DAY) * 1e9


def test_victoria_metrics_takes_the_writes_directly(tmp_path, caplog):
    with victoria_metrics(tmp_path / "vm") as port, Site(tmp_path, f"http://127.0.0.1:{port}", "b") as site:
        site.drive(30)
        site.service("lubricated", who="Zoë", note='a "note", with a\nline break\\')
        site.drive(1)
        site.catch_up()

        def series():
            request(port, "GET", "/internal/force_flush")
            match = urlencode({"match[]": 'part_life_used{axis="x",part="A1"}'})
            body = request(port, "GET", f"/api/v1/export?{match}")[1]
            return (found := body and json.loads(body)) and len(found["values"]) == 31 and found

        found = wait_until(series, "the series")
    assert found["metric"]["machine"] == site.machines["x"]
    assert found["values"][-1] == pytest.approx(site.statuses["x"]["parts"][0]["life_used"], rel=1e-9)
    assert not caplog.messages
