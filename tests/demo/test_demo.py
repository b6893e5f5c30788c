import contextlib
import os
import re
import signal
import socket
from types import SimpleNamespace

import httpx
import pytest
from playwright.sync_api import expect

from axislife.demo import demo_plant
from axislife.demo.habits import HABITS
from axislife.demo.setup import _free
from axislife.errors import UserError
from axislife.mechanics.predict import predict
from axislife.plant import load_plant
from axislife.plant.gateway import Address
from tests.support.machine import AXISLIFE, axislife, free_port, listening, running, wait_until
from tests.web.browser import record


@contextlib.contextmanager
def started(folder, until, *flags):
    """The demo's process, with its temporary files in folder/tmp, once it has printed `until`."""
    (folder / "tmp").mkdir()
    log, env = folder / "log", os.environ | {"TMPDIR": str(folder / "tmp")}
    command = [*AXISLIFE, "demo", "--listen", f"127.0.0.1:{free_port()}", *flags]
    with log.open("w") as output, running(command, stdout=output, stderr=output, env=env) as process:
        wait_until(lambda: until in log.read_text() or process.poll() is not None, until, 280)
        assert process.poll() is None, log.read_text()
        url, path = re.search(r"Page: +(\S+)\nPlant file: (.+)", log.read_text()).groups()
        yield SimpleNamespace(process=process, log=log, url=url, plant=load_plant(path))


def test_the_demo_wears_its_axes_by_motion_and_greasing_on_its_page_clears_the_alert(tmp_path, page):
    with started(tmp_path, "Day 112", "--speed", "1") as demo:
        axes = httpx.get(demo.url + "api/v1/axes", trust_env=False, timeout=60).json()["axes"]
        alerts = {
            axis["axis"]: [alert["kind"] for alert in axis["alerts"]] for axis in axes if axis["alerts"]
        }
        assert alerts == {
            "press-feeder": ["life"],
            "saw-carriage": ["lubrication"],
            "glue-beam": ["friction"],
        }
        beam = next(axis["condition"] for axis in axes if axis["axis"] == "glue-beam")
        assert beam["mass_kg"] == pytest.approx(120, rel=0.03)
        assert beam["greasing"]["helped"]
        assert "saw-carriage: WARNING lubrication" in demo.log.read_text()
        assert re.search("index-table: ok; ring at .* due over 50 years", demo.log.read_text())
        for status in axes:
            axis = demo.plant.axes[status["axis"]]
            assert (status["warnings"], status["forecast"]["days"]) == ([], 28)
            # The table never turns back, so its moves are those of 80 working days.
            moves = 80 * 12 if axis.rotary else status["strokes"]
            assert status["travel_km"] * 1000 == pytest.approx(moves * axis.table.duty.stroke, rel=2e-3)
            for measured, planned in zip(status["parts"], predict(axis)["parts"], strict=True):
                excess = measured["life_used"] * planned["life_km"] / status["travel_km"] - 1
                runs_dry = (axis.name, planned["part"]) == ("glue-beam", "screw")
                assert excess > 0.2 if runs_dry else abs(excess) < 0.02

        page.goto(demo.url)
        page.locator(".row", has_text="Warning").filter(has_text="Grease in").click()
        expect(page.locator(".alerts")).to_contain_text("Grease due")
        record(page, "Record greasing", Note="<b>=1+1</b>")
        expect(page.locator(".log .note")).to_have_text("<b>=1+1</b>")
        expect(page.locator(".alerts")).to_have_count(0)
        expect(page.locator(".row[aria-current] .badge")).to_have_text("OK")


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_it_leaves_no_server_and_no_file(tmp_path, ending):
    with started(tmp_path, "Plant file") as demo:
        ports = [demo.plant.gateway.listen.port, demo.plant.mqtt.listen.port]
        assert all(map(listening, ports))
        demo.process.send_signal(ending)
        assert demo.process.wait(60) == 0
    assert not any(map(listening, ports))
    assert not list((tmp_path / "tmp").iterdir())
    assert "Traceback" not in demo.log.read_text()


def test_a_busy_port_gives_way_to_a_free_one_unless_it_was_asked_for():
    with socket.create_server(("127.0.0.1", 0)) as other:
        busy = Address(*other.getsockname())
        assert _free(busy) != busy
        result = axislife("demo", "--listen", busy)
    assert (result.returncode, f"cannot listen on {busy}" in result.stderr) == (2, True)
    assert _free(busy) == busy


def test_settings_are_laid_over_the_plant_and_beyond_loopback_there_is_a_token(tmp_path):
    settings = tmp_path / "settings.toml"
    settings.write_text('[alerts]\nnotify = ["json://127.0.0.1:9/ü"]\nlife = { warning = 0.5 }\n', "utf-16")
    plant = demo_plant(tmp_path / "new", Address("0.0.0.0", 8080), settings)
    assert (plant.alerts.life.warning, plant.alerts.notify[0].reveal()) == (0.5, "json://127.0.0.1:9/ü")
    assert len(plant.gateway.token.reveal()) >= 32
    assert plant.axes.keys() == HABITS.keys()


@pytest.mark.parametrize("text", ['[gateway]\ndata = "real"', '[mqtt]\nurl = "mqtt://127.0.0.1"', "[axis.a]"])
def test_it_keeps_away_from_real_data(tmp_path, text):
    (tmp_path / "settings.toml").write_text(text)
    with pytest.raises(UserError, match="not an empty folder"):
        demo_plant(tmp_path, None, None)
    with pytest.raises(UserError, match="the demo sets this itself"):
        demo_plant(tmp_path / "new", None, tmp_path / "settings.toml")
