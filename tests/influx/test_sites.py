"""Three gateways with the same axis names share one Mosquitto and one InfluxDB."""

import contextlib
import time

import pytest

from axislife.broker.connection import node_connection
from axislife.cli import main
from axislife.plant import load_plant
from tests.gateway.rig import AXES, record_of, serving
from tests.influx.comparing import compare, eventually
from tests.influx.expected import ledger_rows
from tests.influx.grafana import ALL, DASHBOARDS, interpolate
from tests.influx.servers import TOKEN
from tests.influx.site import Site
from tests.support.brokers import Client, mosquitto, write_plant
from tests.support.machine import free_port, wait_until
from tests.support.reports import Counting

METRES = {"north": 10, "south": 20, None: 40}
(FLEET,) = [
    panel["targets"][0]["query"] for d in DASHBOARDS for panel in d["panels"] if panel["title"] == "Due next"
]


def root(site):
    return f"axislife/v1/{site}" if site else "axislife/v1"


def test_each_books_its_own_and_the_fleet_lists_them_all(tmp_path, proxy, influxdb, bucket):
    port, plants = free_port(), {}
    table = f'[influxdb]\nurl = "{proxy.url}"\nbucket = "{bucket}"\ntoken = "{TOKEN}"\n'
    for site in METRES:
        (folder := tmp_path / str(site)).mkdir()
        path = write_plant(folder, table + AXES, port)
        if site:
            path.write_text(path.read_text().replace("[gateway]", f'[gateway]\nsite = "{site}"'))
        assert main(["credentials", str(path), "--mosquitto", str(tmp_path)]) == 0
        plants[site] = load_plant(path)

    def fleet():
        rows = influxdb.query(bucket, interpolate(FLEET, "x", ALL, time.time()))
        return {(row.get("site") or None, row["axis"]): row["Life used"] for row in rows}

    with contextlib.ExitStack() as stack:
        stack.enter_context(
            mosquitto(tmp_path, port, f"password_file {tmp_path}/passwords\nacl_file {tmp_path}/acl")
        )
        services = [stack.enter_context(serving(plant.path)) for plant in plants.values()]
        for site, plant in plants.items():
            login = node_connection(plant, "x")
            with Client(port, login.username, login.password) as node:
                for addressed in METRES:  # the broker drops what is not for the node's own site
                    report = Counting(plant.axis("x"), f"node-{site}").run(100, METRES[site], closed=True)
                    node.publish(f"{root(addressed)}/x/report", report, qos=1)
        wait_until(lambda: all(fleet().get((site, "x")) for site in METRES), "three axes in the fleet")
        assert not [warning for service in services for warning in service.health()["warnings"]]
    assert {site: record_of(plant.path).wear.travel for site, plant in plants.items()} == METRES
    used = fleet()
    assert set(used) == {(site, axis) for site in METRES for axis in "xyz"}
    assert [used[site, "x"] / used["north", "x"] for site in METRES] == pytest.approx([1, 2, 4])


def test_a_correction_and_a_rebuild_touch_only_their_own_site(tmp_path, proxy, influxdb, bucket):
    with contextlib.ExitStack() as stack:
        sites = [
            stack.enter_context(Site(tmp_path / str(name), proxy.url, bucket, days_ago=0.25, name=name))
            for name in METRES
        ]
        for hours, site in enumerate(sites, 3):
            site.drive(hours, 3600 * 6 / hours)
            site.catch_up()
        for site in sites:  # this also deletes every series in turn, which InfluxDB 1.6 can lose count of
            before = influxdb.history(bucket)["part"]
            site.configure(rating="10 kN")
            site.rate()
            site.catch_up()
            assert main(["influx", str(site.path)]) == 0
            after = influxdb.history(bucket)["part"]
            changed = {new.get("site") or None for old, new in zip(before, after, strict=True) if old != new}
            assert changed == {site.name}
        for site in sites:
            site.now += 600  # later than the rebuild's row
            site.rate()
            stack.enter_context(site.feed())
        rows = [row for site in sites for row in ledger_rows(site.plant, site.ledger)]
        for site in sites:
            assert eventually(
                lambda site=site: compare(influxdb, bucket, rows, site.now, "x", site=site.name)
            )


def test_without_a_site_the_series_are_those_of_the_first_release(site, influxdb, bucket):
    site.drive(2)
    site.catch_up()
    assert {row["tagKey"] for row in influxdb.query(bucket, "SHOW TAG KEYS")} == {"axis", "machine", "part"}
