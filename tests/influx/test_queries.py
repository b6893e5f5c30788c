"""Every query of every panel, variable, annotation and alert rule, against the real InfluxDB."""

import time
from collections import Counter

import pytest

from axislife.demo.run import Demo
from axislife.demo.setup import demo_plant
from axislife.gateway import upkeep
from axislife.ledger import Ledger
from axislife.ledger.alert_log import AlertState
from axislife.ledger.booking import book
from axislife.ledger.pins import pinned
from axislife.maintenance import undo_service
from axislife.plant.gateway import Address
from axislife.units import DAY
from axislife_core.reporting import protocol
from tests.influx.expected import expected, ledger_rows
from tests.influx.grafana import ALL, DASHBOARDS, QUERIES, interpolate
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


def comparable(rows, query):
    ignored = () if "$__interval" in query else ("time",)
    # Grease is used up by time too, and another axis's service moves the ledger's time on by a millisecond.
    grease = "last" if 'last("lubrication_used")' in query else "Grease used"
    rows = [row | {grease: round(row[grease], 6)} if row.get(grease) else row for row in rows]
    return Counter(frozenset(item for item in row.items() if item[0] not in ignored) for row in rows)


def compare(influxdb, bucket, rows, now, axis, machines=ALL):
    """Returns the queries that found something."""
    answered = set()
    for query in QUERIES:
        found = influxdb.query(bucket, interpolate(query, axis, machines, now))
        assert comparable(found, query) == comparable(expected(query, rows, axis, machines), query), query
        answered |= {query} if found else set()
    return answered


def eventually(check, seconds=30):
    """The feed runs a little behind the ledger."""
    deadline = time.monotonic() + seconds
    while True:
        try:
            return check()
        except AssertionError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.5)


def test_no_panel_is_left_out():
    targets = [target for d in DASHBOARDS for panel in d["panels"] for target in panel.get("targets", ())]
    assert len(targets) > 20 and {target["query"] for target in targets} < set(QUERIES)


def test_the_demo_answers_every_query_with_the_ledgers_values(tmp_path, proxy, influxdb, bucket, monkeypatch):
    monkeypatch.setattr(upkeep, "thin", lambda *_: None)  # or InfluxDB would hold more than the ledger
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
    assert all(
        any(word in q for word in ("rssi", "free_heap", "'replaced'")) for q in set(QUERIES) - answered
    )


def test_awkward_machine_names_and_silent_axes_reach_every_query(tmp_path, proxy, influxdb, bucket):
    machines = {f"axis-{number}": name for number, name in enumerate([*AWKWARD, None])}
    with Site(tmp_path, proxy.url, bucket, machines | {"never": "Saw"}, days_ago=400) as site, site.feed():
        site.drive(2, DAY, ["axis-3"])  # then silent for longer than any time range
        site.now += 394 * DAY
        busy = [name for name in machines if name != "axis-3"]
        site.drive(2, DAY, busy)
        site.service("replaced", "axis-0", part="B2", who="Zoë", note="<b>new</b>, 'HSR'")
        site.service("lubricated", "axis-0")
        undo_service(site.ledger, "axis-1", site.service("lubricated", "axis-1")["id"], site.now)
        site.drive(2, DAY, busy)
        health = protocol.health("node1", "0.1.0", 5000, 3, 1, 61_000, -67, ["The flash is full."])
        book(site.ledger, site.plant.axes["axis-0"], [], health)
        site.ledger.alerts.log(
            AlertState("axis-0", "node", "", "warning", "Look at it.", site.now), "raised", site.now
        )
        site.rate()
        rows = ledger_rows(site.plant, site.ledger)
        assert eventually(lambda: compare(influxdb, bucket, rows, site.now, "axis-0")) == set(QUERIES)
    assert site.statuses["axis-3"]["node"]["state"] == "silent"
    for chosen in [*([name] for name in AWKWARD), AWKWARD[:3]]:
        assert compare(influxdb, bucket, rows, site.now, "axis-1", chosen)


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
