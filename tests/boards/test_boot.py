"""What `node build` writes, booted under MicroPython with stand-ins for the hardware modules only."""

import os
import subprocess

import pytest

from axislife.cli import main
from axislife.plant import load_plant
from axislife_core.reporting.protocol import topic
from tests.boards.rig import axis, bridge, build, powered, usb_port
from tests.node.servers import TLS, booked, certify
from tests.support.brokers import Client, gateway, mosquitto, write_plant
from tests.support.machine import wait_until

WIFI = '[node]\nwifi_ssid = "Halle 3 ⚙🏭"\nwifi_password = "pass \\"word\\""\nwifi_country = "de"\n'
ACCESS_POINT = ["Halle 3 ⚙🏭", 'pass "word"']
OUT_AND_BACK = [4000, 0]  # 40 mm in all, at 5 µm


def last(client, name, kind, condition=bool):
    def found():
        return next(filter(condition, reversed(client.messages(topic(name, kind)))), None)

    return wait_until(found, f"a {kind} from {name}")


@pytest.mark.parametrize(
    ("board", "pins"), [("pico2-w", [(2, 3), (4, 5), (6, 7)]), ("esp32", [(18, 19), (21, 22), (25, 26)])]
)
def test_three_axes_report_to_the_gateway_over_wifi_with_tls_and_a_password(tmp_path, board, pins):
    axes = axis("x") + axis("y", sensor='resolution = "10 um", kind = "step-dir", node = "x"')
    certify(tmp_path)
    plant = write_plant(
        tmp_path, WIFI + axes + axis("z", sensor='resolution = "5 um", node = "x"'), None, TLS
    )
    assert main(["credentials", str(plant)]) == 0
    assert build(plant, board) == 0
    shafts = zip(("quadrature", "step-dir", "quadrature"), pins, (OUT_AND_BACK, [-3000], [1000]), strict=True)
    scene = {"board": board, "wifi": ACCESS_POINT, "shafts": list(shafts)}
    with gateway(plant), powered(tmp_path / "board", scene) as node:
        status = booked(plant, {"x": 40, "y": 30, "z": 5})
        assert status["x"]["strokes"] == 2
        assert {"watchdog", "country DE", "led 1"} <= set(node.events())


def test_a_serial_node_reports_through_the_bridge_and_keeps_its_count_over_a_restart(tmp_path):
    plant = write_plant(tmp_path, axis("x"))
    assert build(plant, "esp32") == 0
    scene = {"board": "esp32", "shafts": [("quadrature", (18, 19), OUT_AND_BACK)]}
    port = tmp_path / "tty"
    with gateway(plant), bridge(plant, port):
        for total in (40, 80):
            with usb_port(port) as console:
                os.write(console, b"ets Jun  8 2016 00:22:57\r\n\xff\x00rst:0x1 #AL1 hel")
                with powered(tmp_path / "board", scene, console):
                    booked(plant, {"x": total})


def test_a_serial_node_takes_the_model_that_was_retained_before_it_booted(tmp_path):
    with mosquitto(tmp_path) as broker, Client(broker) as client, usb_port(tmp_path / "tty") as console:
        plant = write_plant(tmp_path, axis("x"), broker)
        assert build(plant) == 0
        model = load_plant(write_plant(tmp_path, axis("x", 'drag = "9 N"'), broker)).axes["x"].model
        client.publish(topic("x", "model"), model, retain=True, qos=1)
        client.subscribe(topic("x", "#"))
        with bridge(plant, tmp_path / "tty"), powered(tmp_path / "board", {}, console):
            assert last(client, "x", "report")["model"] == model["id"]
            assert last(client, "x", "health")["rssi"] is None


INPUTS = """
inputs.payload = { scale = "10 kg/V", divider = 4 }
inputs.gripper = { invert = true }
inputs.cross = { scale = "1 mm", offset = "100 mm", %s }
"""
LOADS = '{ input = "payload" }, { mass = "50 kg", when = "gripper", shift = { y = "cross" } }'


@pytest.mark.parametrize(
    ("board", "source", "axes", "pins"),
    [
        ("pico-w", 'axis = "y"', ["x", "y"], [(2, 3), (4, 5), 26, 10]),
        ("esp32", 'sensor = { resolution = "5 um" }', ["x"], [(18, 19), (21, 22), 34, 4]),
    ],
)
def test_switches_voltages_and_a_second_position_reach_the_loads(tmp_path, board, source, axes, pins):
    own, cross, analogue, digital = pins
    text = axis(
        "x",
        INPUTS % source,
        'resolution = "5 um", reverse = true',
        LOADS + ', { mass = "20 kg", when = "forward" }',
    )
    scene = {
        "board": board,
        "wifi": ACCESS_POINT,
        "levels": {analogue: 1.5, digital: 0},
        "shafts": [("quadrature", cross, [-8000]), ("quadrature", own, [0, 0, -2000])],
    }
    with mosquitto(tmp_path) as broker, Client(broker) as client:
        client.subscribe(topic("x", "#"))
        plant = write_plant(tmp_path, WIFI + text + axis("y"), broker)
        assert build(plant, board, axes) == 0
        with powered(tmp_path / "board", scene):
            report = last(client, "x", "report", lambda report: report["totals"]["travel_um"] > 9900)
            assert last(client, "x", "health")["rssi"] == -61
    # 80 + 60 + 50 + 20 kg on four blocks, and the 50 kg stand 100 - 40 mm to one side of rails 200 mm apart.
    share, tilt = 210 * 9.80665 / 4, 50 * 9.80665 * 0.06 / 0.4
    # The mean, since a busy computer can hold the stand-in up between its count and its stamp, which makes a peak.
    totals = report["totals"]
    (damage,) = totals["parts"]["A1"]["sums"]
    assert (damage / totals["travel_um"]) ** (1 / 3) == pytest.approx(share + tilt, rel=0.01)


def test_a_model_with_an_input_that_is_not_wired_is_refused_by_name(tmp_path):
    with mosquitto(tmp_path) as broker, Client(broker) as client:
        assert build(write_plant(tmp_path, WIFI + axis("x"), broker)) == 0
        changed = write_plant(tmp_path, axis("x", loads='{ mass = "9 kg", when = "gripper" }'), broker)
        client.publish(topic("x", "model"), load_plant(changed).axes["x"].model, retain=True, qos=1)
        client.subscribe(topic("x", "health"))
        with powered(tmp_path / "board", {"wifi": ACCESS_POINT}):
            health = last(client, "x", "health", lambda health: health["problems"])
    assert '"gripper" is not wired' in health["problems"][0]


def test_the_watchdog_goes_unfed_when_the_sampling_stops(tmp_path):
    assert build(write_plant(tmp_path, axis("x"))) == 0
    with powered(tmp_path / "board", {"timer_dies_after": 50}) as node:
        assert wait_until(lambda: "watchdog starves" in node.events(), "the watchdog")


def test_with_no_host_reading_the_node_counts_on_and_ctrl_c_saves_it_all(tmp_path):
    plant = write_plant(tmp_path, axis("x"))
    assert build(plant) == 0
    scene = {"shafts": [("quadrature", (2, 3), OUT_AND_BACK)]}
    unread, full = os.pipe()
    os.set_blocking(full, False)
    os.write(full, bytes(1 << 22))
    os.set_blocking(full, True)
    with powered(tmp_path / "board", scene, stdin=subprocess.PIPE, stdout=full) as node:
        wait_until(lambda: "at rest" in node.events(), "the end of the motion")
        node.stdin.write(b"\r\x03")
        node.stdin.flush()
        assert node.wait(60) == 0
    os.close(unread)
    os.close(full)
    port = tmp_path / "tty"
    with (
        gateway(plant),
        usb_port(port) as console,
        bridge(plant, port),
        powered(tmp_path / "board", {}, console),
    ):
        booked(plant, {"x": 40})
