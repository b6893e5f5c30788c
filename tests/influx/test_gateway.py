"""The real gateway and a real node, as processes."""

import json
import os

from tests.influx.servers import TOKEN
from tests.support.brokers import gateway, write_plant
from tests.support.machine import ROOT, axislife, wait_until


def test_what_a_node_reports_during_an_outage_arrives_after_it(tmp_path, proxy, influxdb, bucket):
    table = f'[influxdb]\nurl = "{proxy.url}"\nbucket = "{bucket}"\ntoken = "${{INFLUX_TOKEN}}"\n'
    plant = write_plant(tmp_path, table + (ROOT / "examples/table.toml").read_text())
    proxy.fault = lambda request: (503, "starting")
    with gateway(plant, env=os.environ | {"INFLUX_TOKEN": TOKEN}) as process:
        trace = ROOT / "examples/table.csv"
        node = axislife("node", "run", plant, "--state", tmp_path / "node", "--trace", trace, "--fast")
        assert node.returncode == 0, node.stderr
        (status,) = json.loads(axislife("status", plant, "--json").stdout)["axes"]
        used = {part["part"]: part["life_used"] for part in status["parts"]}
        assert all(used.values())
        proxy.fault = lambda request: None

        def latest(measurement):
            rows = influxdb.query(bucket, f'SELECT last(life_used) FROM {measurement} GROUP BY "part"')
            return {row["part"]: row["last"] for row in rows}

        wait_until(lambda: latest("part") == latest("part_now") == used, "the node's figures")
    said = process.log.read_text()
    assert said.count("takes no writes: 503 starting") == 1
    assert TOKEN not in said and "Traceback" not in said
