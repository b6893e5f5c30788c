import json
import resource
import signal
import sys
import urllib.request

import pytest

from axislife.cli import main
from axislife.errors import UserError
from axislife.ledger import Ledger
from axislife.plant import load_plant
from axislife_core.reporting import protocol
from axislife_core.reporting.protocol import topic
from tests.gateway.rig import AXES, acks, confirmed, port_of, record_of, serving
from tests.support.brokers import Client, gateway, mosquitto, write_plant
from tests.support.machine import axislife, free_port, listening, wait_until
from tests.support.reports import Counting

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="limits another process's file size")


def counting(plant_path):
    return Counting(load_plant(plant_path).axis("x"))


def test_a_late_subscriber_gets_the_model_and_a_confirmed_report_is_in_the_ledger(plant_path):
    with serving(plant_path) as service, Client(port_of(plant_path)) as node:
        report = counting(plant_path).run(10, 5, closed=True)
        assert confirmed(node, report) == {"v": 1, "epoch": report["epoch"], "seq": 1}
        assert record_of(plant_path).wear.travel == 5
        node.subscribe(topic("x", "model"))
        assert wait_until(lambda: node.messages(topic("x", "model")), "the model") == [
            service.plant.axis("x").model
        ]
        node.subscribe(topic("x", "state"))
        wait_until(
            lambda: any(state["travel_km"] for state in node.messages(topic("x", "state"))), "the state"
        )


def test_bad_messages_are_refused_and_counted_and_the_gateway_goes_on(plant_path, caplog):
    node = counting(plant_path)
    good = protocol.encode(node.run(10, 5))
    with serving(plant_path) as service, Client(port_of(plant_path)) as client:
        for payload in (
            b"\xff{",
            good.replace(b"5000000", b"NaN"),
            good.replace(b"5000000", b"1e999"),
            good * 60,
        ):
            client.publish(topic("x", "report"), payload)
        client.publish(topic("x", "health"), b"[]")
        client.publish(topic("nowhere", "report"), good)
        client.publish(topic("x", "service"), b"\x00")
        confirmed(client, node.run(10, 5, closed=True))
        assert service.health()["refused"] == 6
    with Ledger.read(plant_path.parent / "data") as ledger:
        assert ledger.axes.refusals() == {"malformed": 4, "oversized": 1, "unknown axis": 1}
        assert (ledger.axes.names(), ledger.axes.get("x").wear.travel) == (["x"], 10)
    assert "nowhere" in caplog.text


def test_wrong_data_and_a_second_node_raise_alerts_and_a_verdict_ends_its_alert(embedded_plant):
    with serving(embedded_plant) as service, Client(port_of(embedded_plant)) as client:

        def kinds():
            return {alert["kind"] for alert in service.watch.statuses.get("x", {"alerts": []})["alerts"]}

        nodes = [Counting(service.plant.axis("x"), name) for name in "ab"]
        for node in nodes * 2:
            client.publish(topic("x", "report"), node.run(1, 0.5))
        confirmed(client, absurd := counting(embedded_plant).run(1, 9000, closed=True))
        wait_until(lambda: kinds() == {"data", "conflict"}, "the alerts")
        assert main(["epochs", str(embedded_plant), "void", absurd["epoch"]]) == 0
        wait_until(lambda: kinds() == {"conflict"}, "the alert to clear")
    assert record_of(embedded_plant).wear.travel == 2


def test_the_gateway_waits_for_a_broker_and_publishes_again_to_one_that_has_forgotten(tmp_path):
    port = free_port()
    path = write_plant(tmp_path, AXES, port)
    with serving(path, ready=False) as service:
        for _ in range(2):
            with mosquitto(tmp_path, port), Client(port) as node:
                node.subscribe(topic("x", "#"))
                wait_until(
                    lambda: node.messages(topic("x", "model")) and node.messages(topic("x", "state")), "both"
                )
                confirmed(node, counting(path).run(10, 5, closed=True))
            wait_until(lambda: not service.health()["connected"], "the loss")
    assert record_of(path).wear.travel == 10


def test_an_embedded_broker_that_dies_is_started_again(embedded_plant):
    with serving(embedded_plant) as service:
        service.ready.clear()
        service._servers.broker._children[0].kill()
        assert service.ready.wait(60)
        with Client(port_of(embedded_plant)) as node:
            confirmed(node, counting(embedded_plant).run(10, 5, closed=True))


@on_linux
def test_an_embedded_broker_that_met_a_full_disk_is_started_again(embedded_plant):
    with serving(embedded_plant) as service, Client(port_of(embedded_plant)) as client:
        service.ready.clear()
        resource.prlimit(service._servers.broker._children[0].pid, resource.RLIMIT_FSIZE, (20_000, 20_000))
        client.publish("filler", bytes(30_000), retain=True)
        assert service.ready.wait(60)


def test_two_gateways_run_side_by_side_but_not_on_one_port(embedded_plant, tmp_path, monkeypatch):
    monkeypatch.setattr("axislife.broker.embedded._PORT_SECONDS", 0)
    (tmp_path / "other").mkdir()
    other = write_plant(tmp_path / "other", AXES)
    with serving(embedded_plant):
        with serving(other), Client(port_of(other)) as node:
            confirmed(node, counting(other).run(10, 5, closed=True))
        other.write_text(embedded_plant.read_text())
        with pytest.raises(UserError, match="choose another `listen`"), serving(other):
            pass
    assert (record_of(embedded_plant).wear.travel, record_of(other).wear.travel) == (0, 5)


def test_a_killed_gateway_takes_its_broker_along_and_has_lost_nothing_confirmed(embedded_plant):
    port = port_of(embedded_plant)
    with gateway(embedded_plant) as process, Client(port) as node:
        confirmed(node, counting(embedded_plant).run(10, 5, closed=True))
        process.kill()
        wait_until(lambda: not listening(port), "the broker to end")
    with gateway(embedded_plant) as process:
        address = load_plant(embedded_plant).gateway.listen
        with urllib.request.urlopen(f"http://{address}/api/v1/axes") as answer:
            assert json.load(answer)["axes"][0]["travel_km"] == 0.005
        process.send_signal(signal.SIGTERM)
        assert process.wait(30) == 0
    assert not listening(port)


@on_linux
def test_nothing_is_confirmed_while_the_disk_is_full_and_all_is_booked_after(mosquitto_plant):
    address = load_plant(mosquitto_plant).gateway.listen
    with gateway(mosquitto_plant) as process, Client(port_of(mosquitto_plant)) as node:
        first = counting(mosquitto_plant)
        confirmed(node, first.run(10, 5, closed=True))
        unlimited = resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (4096, resource.RLIM_INFINITY))
        node.publish(topic("x", "report"), report := first.next_epoch().run(10, 2, closed=True))
        wait_until(lambda: "Nothing is booked or confirmed" in process.log.read_text(), "the complaint")
        with pytest.raises(OSError, match="503"):
            urllib.request.urlopen(f"http://{address}/api/v1/health")
        assert (acks(node, report), record_of(mosquitto_plant).wear.travel) == ([], 5)
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, unlimited)
        wait_until(lambda: acks(node, report), "the ack")
    assert record_of(mosquitto_plant).wear.travel == 7


def test_a_node_that_is_ahead_of_a_restored_ledger_makes_it_whole(embedded_plant, tmp_path):
    trace, copy = tmp_path / "trace.csv", tmp_path / "copy"
    trace.write_text("time (s),position (mm)\n" + "".join(f"{n / 100},{n}\n" for n in range(101)))

    def run_node():
        words = ("node", "run", embedded_plant, "--axis", "x", "--state", tmp_path / "node", "--trace", trace)
        assert axislife(*words, "--fast").returncode == 0
        return record_of(embedded_plant)

    with serving(embedded_plant):
        once = run_node().wear
        assert main(["backup", str(embedded_plant), str(copy)]) == 0
        assert run_node().wear == once + once
    assert main(["restore", str(embedded_plant), str(copy)]) == 0
    with serving(embedded_plant):
        record = run_node()
    assert (record.wear, record.missing_um) == (once + once + once, 0)


def test_a_large_plant_books_every_axis_in_its_turn(tmp_path):
    axes = AXES + "".join(f'[axis.a{number}]\nlike = "x"\n' for number in range(520))
    with (
        mosquitto(tmp_path, settings="allow_anonymous true\nmax_queued_messages 0") as port,
        serving(write_plant(tmp_path, axes, port)) as service,
        Client(port) as client,
    ):
        nodes = [Counting(axis) for axis in service.plant.axes.values()]
        for count in (1, 2, 3):
            for node in nodes:
                client.paho.publish(
                    topic(node.axis.name, "report"), protocol.encode(node.run(1, 0.25, closed=count == 3))
                )
            client.subscribe(topic("x", "ack"))  # once answered, the broker has passed those on
        wait_until(lambda: service.health()["booked"] == 3 * len(nodes), "all reports")
    with Ledger.read(service.plant.data) as ledger:
        assert {record.wear.travel for record in ledger.axes.many(list(service.plant.axes)).values()} == {
            0.75
        }
