import json
import subprocess
import time

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from axislife.plant import load_plant
from axislife.web import metrics
from tests.support.machine import AXISLIFE, free_port, listening, program, running, wait_until
from tests.web.site import AXES, book_history, serving

MACHINE = 'Säge "2", C:\\hall\nsouth'
NAMED = AXES.replace('"Press 7"', json.dumps(MACHINE))


def samples(site):
    families = text_string_to_metric_families(site.api.get(site.url + "metrics").text)
    return {
        (each.name, *sorted(each.labels.values())): each.value for one in families for each in one.samples
    }


def test_the_metrics_are_the_figures_of_the_status_and_promtool_passes_them(tmp_path, monkeypatch):
    monkeypatch.setattr(metrics, "_LINES_A_PIECE", 7)
    with serving(tmp_path, axes=NAMED) as site:
        site.health["warnings"] = ["A destination fails."]
        found, worn = samples(site), site.api.get("axes/worn").json()
        text = site.api.get(site.url + "metrics").content
    assert found["axislife_life_used", "screw", "worn"] == worn["parts"][-1]["life_used"]
    assert found["axislife_travel_meters", "worn"] == pytest.approx(8400)
    assert found["axislife_alert", "critical", "life", "screw", "worn"] == 1
    assert found["axislife_axis_info", MACHINE, "worn"] == found["axislife_gateway_warnings",] == 1
    assert found["axislife_node_online", "unheard"] == 0
    assert ("axislife_life_used", "A1", "unheard") not in found
    checked = subprocess.run([program("promtool"), "check", "metrics"], input=text, capture_output=True)
    assert (checked.returncode, checked.stdout + checked.stderr) == (0, b"")


def test_prometheus_scrapes_a_running_gateway(tmp_path):
    web, broker, port = free_port(), free_port(), free_port()
    plant = tmp_path / "plant.toml"
    listen = f'[gateway]\nlisten = "127.0.0.1:{web}"\n[mqtt]\nlisten = "127.0.0.1:{broker}"\n'
    plant.write_text(listen + NAMED, "utf-8")
    book_history(load_plant(plant), time.time())
    job = {
        "job_name": "axislife",
        "scrape_interval": "1s",
        "static_configs": [{"targets": [f"127.0.0.1:{web}"]}],
    }
    (tmp_path / "prometheus.yml").write_text(json.dumps({"scrape_configs": [job]}))
    prometheus = [
        program("prometheus"),
        f"--config.file={tmp_path / 'prometheus.yml'}",
        f"--storage.tsdb.path={tmp_path / 'series'}",
        f"--web.listen-address=127.0.0.1:{port}",
    ]

    def worn_out():
        query = {"query": "(axislife_life_used > 1) * on (axis) group_left (machine) axislife_axis_info"}
        answer = httpx.get(f"http://127.0.0.1:{port}/api/v1/query", params=query, trust_env=False, timeout=60)
        return answer.is_success and answer.json()["data"]["result"]

    with running([*AXISLIFE, "gateway", plant]), running(prometheus):
        [series] = wait_until(lambda: listening(port) and worn_out(), "a scrape", 120)
    assert [series["metric"][label] for label in ("axis", "part", "machine")] == ["worn", "screw", MACHINE]
