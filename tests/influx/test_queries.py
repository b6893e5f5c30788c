"""Every query of every panel, variable, annotation and alert rule, against the real InfluxDB."""

import re
import time

import pytest

from axislife.cli import main
from axislife.demo.run import Demo
from axislife.demo.setup import demo_plant
from axislife.gateway import upkeep
from axislife.ledger import Ledger, sole_gateway
from axislife.ledger.alert_log import AlertState
from axislife.ledger.booking import book
from axislife.ledger.pins import pinned
from axislife.maintenance import undo_service
from axislife.plant.gateway import Address
from axislife.units import DAY
from axislife_core.reporting import protocol
from tests.influx.comparing import compare, eventually
from tests.influx.expected import ledger_rows
from tests.influx.grafana import DASHBOARDS, QUERIES
from tests.influx.servers import TOKEN
from tests.influx.site import Site
from tests.support.machine import free_port, wait_until

AWKWARD = [
    "Presse 7, Süd",
    'l\'été "à=b"',
    "3 (old) [a|b] 1/2 .* $5",
    "Saw",
    "Saw 2",
    "C:\\line\\7",
    "旋盤 №1",
]


def test_no_panel_is_left_out():
    targets = [target for d in DASHBOARDS for panel in d["panels"] for target in panel.get("targets", ())]
    assert len(targets) > 20 and {target["query"] for target in targets} < set(QUERIES)


def test_the_demo_answers_every_query_with_the_ledgers_values(tmp_path, proxy, influxdb, bucket, monkeypatch):
    monkeypatch.setattr(upkeep, "thin_history", lambda *_: None)  # or InfluxDB would hold more
    settings = tmp_path / "with.toml"
    settings.write_text(f'[influxdb]\nurl = "{proxy.url}"\nbucket = "{bucket}"\ntoken = "{TOKEN}"\n')
    plant = demo_plant(tmp_path / "demo", Address("127.0.0.1", free_port()), settings)
    with Demo(plant) as demo:
        *_, last = demo.catch_up()
        assert any(axis["alerts"] for axis in last.axes)
        # The demo's clock now stands still, and a clock that is behind leaves the ledger's where it is.
        with Ledger.read(plant.data, lambda: 0.0) as ledger:

            def check():
                rows = ledger_rows(pinned(plant, ledger), ledger)
                return set().union(
                    *(compare(influxdb, bucket, rows, time.time(), name) for name in plant.axes)
                )

            answered = eventually(check)
    # A simulated node has no radio and no heap of its own, and nothing has been replaced yet.
    # It samples too slowly to show vibration.
    lacking = (
        "vibration_g",
        "rssi",
        "free_heap",
        "cpu_load",
        "sample_rate_hz",
        "'replaced'",
        "'failed'",
        'KEY = "site"',
    )
    assert not [query for query in set(QUERIES) - answered if not any(word in query for word in lacking)]


def test_awkward_machine_names_and_silent_axes_reach_every_query(tmp_path, proxy, influxdb, bucket):
    machines = {f"axis-{number}": name for number, name in enumerate([*AWKWARD, None])}
    with Site(tmp_path, proxy.url, bucket, machines | {"never": "Saw"}, days_ago=400) as site, site.feed():
        site.drive(2, DAY, ["axis-3"])  # then silent for longer than any time range
        site.now += 394 * DAY
        busy = [name for name in machines if name != "axis-3"]
        site.drive(2, DAY, busy)
        site.service("replaced", "axis-0", part="B2", who="Zoë", note="<b>new</b>, 'HSR'")
        site.service("lubricated", "axis-0")
        site.service("failed", "axis-0", part="B1")
        undo_service(site.ledger, "axis-1", site.service("lubricated", "axis-1")["id"], site.now)
        site.drive(2, DAY, busy)
        health = protocol.health("node1", "0.1.0", 5000, 3, 1, 61_000, -67, ["The flash is full."])
        health |= {"cpu_load": 0.4, "sample_rate_hz": 1000}
        book(site.ledger, site.plant.axes["axis-0"], [], health)
        site.ledger.alerts.log(
            AlertState("axis-0", "node", "", "warning", "Look at it.", site.now), "raised", site.now
        )
        site.rate()
        rows = ledger_rows(site.plant, site.ledger)
        answered = eventually(lambda: compare(influxdb, bucket, rows, site.now, "axis-0"))
        assert set(QUERIES) - answered == {
            q for q in QUERIES if re.search(r'KEY = "site"|\("turns"|\("speed_rpm"|FROM "condition"', q)
        }
    assert site.statuses["axis-3"]["node"]["state"] == "silent"
    for chosen in [*([name] for name in AWKWARD), AWKWARD[:3]]:
        assert compare(influxdb, bucket, rows, site.now, "axis-1", chosen)


def test_a_rotary_axis_has_turns_and_a_sliding_nut_no_life(tmp_path, proxy, influxdb, bucket):
    more = (
        '[axis.turntable]\nmotion = "rotary"\nmasses = [{ mass = "200 kg" }]\nring = { model = "RB25025" }\n'
        '[axis.nut]\nmasses = [{ mass = "50 kg" }]\nscrew = { model = "DCM32" }\n'
    )
    with Site(tmp_path, proxy.url, bucket, days_ago=0.125, more=more) as site:
        site.drive(3)
        site.catch_up()
        rows = ledger_rows(site.plant, site.ledger)
        for name in ("turntable", "nut"):
            eventually(lambda name=name: compare(influxdb, bucket, rows, site.now, name))
    now = {row["axis"]: row for row in influxdb.query(bucket, "SELECT * FROM axis_now")}
    assert [now["turntable"][name] for name in ("turns", "speed_rpm", "travel_km")] == [1080, 6, None]
    assert [now["nut"][name] for name in ("turns", "travel_km", "max_life_used")] == [None, 1.08, None]


@pytest.mark.parametrize(
    ("name", "shown"), [("a\\", "a/"), ("a\\ b\\,c", "a/ b/,c"), ("two\nlines", "two lines")]
)
def test_what_the_line_protocol_cannot_carry_is_replaced(tmp_path, proxy, influxdb, bucket, name, shown):
    with Site(tmp_path, proxy.url, bucket, {"x": name}) as site:
        site.drive(1)
        site.catch_up()
    assert [row["machine"] for row in influxdb.history(bucket)["axis"]] == [shown]


def test_live_figures_overwrite_one_row_and_go_when_the_node_falls_silent(site, influxdb, bucket):
    def speeds():
        rows = influxdb.query(bucket, "SELECT speed_m_s, travel_km FROM axis_now WHERE axis = 'x'")
        return [(row["speed_m_s"], round(row["travel_km"] * 1000)) for row in rows]

    with site.feed():
        for metres in (1, 2, 3):
            site.drive(1, seconds=10)
            wait_until(lambda metres=metres: speeds() == [(0.1, metres)], "the live row")
        site.statuses["x"] = site.statuses["x"] | {"live": {"speed_m_s": None, "loads_N": {}}}
        site.now += 1
        wait_until(lambda: speeds()[-1] == (None, 3), "a row without a speed")


def test_a_rebuild_beside_the_gateway_does_not_hide_its_live_rows(tmp_path, proxy, influxdb, bucket):
    def travel():
        rows = influxdb.query(
            bucket, "SELECT travel_km FROM axis_now WHERE axis = 'x' ORDER BY time DESC LIMIT 1"
        )
        return [round(row["travel_km"] * 1000) for row in rows]

    with Site(tmp_path, proxy.url, bucket, days_ago=0.01) as site, sole_gateway(site.plant.data), site.feed():
        site.drive(1, seconds=10)
        wait_until(lambda: travel() == [1], "the live row")
        assert main(["influx", str(site.path)]) == 0
        site.drive(1, seconds=10)
        wait_until(lambda: travel() == [2], "the next figure")
