"""A running gateway takes up its edited files, and keeps the old plant where they are wrong."""

import json
import urllib.error
import urllib.request

import pytest

from axislife.broker.credentials import load_credentials
from axislife.cli import main
from axislife.errors import UserError
from axislife.gateway import reloading
from axislife.gateway.plant_files import lost_its_end
from axislife.plant import load_plant
from axislife_core.reporting.protocol import topic
from tests.gateway.rig import AXES, confirmed, port_of, record_of, serving, warnings
from tests.support.brokers import Client, gateway, mosquitto, write_plant
from tests.support.machine import free_port, wait_until
from tests.support.reports import Counting

NEW_AXIS = '\n[axis.new]\nlike = "x"\n'


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def append(path, text):
    path.write_text(path.read_text() + text)


def test_a_new_model_goes_out_and_a_new_axis_is_served_on_the_same_connection(plant_path):
    with serving(plant_path) as service, Client(port_of(plant_path)) as node:
        node.subscribe(topic("+", "model"))
        first = service.plant.axis("x").model
        edit(plant_path, "300 kg", "400 kg")
        append(plant_path, NEW_AXIS)
        plant = load_plant(plant_path)
        for name in ("x", "new"):
            sent = topic(name, "model")
            wait_until(lambda: plant.axis("x").model in node.messages(sent), "the model")  # noqa: B023
        assert node.messages(topic("x", "model")) == [first, plant.axis("x").model]
        confirmed(node, Counting(plant.axis("new")).run(10, 5, closed=True), "new")
        wait_until(lambda: service.watch.statuses.get("new", {}).get("travel_km") == 0.005, "its status")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_that_a_windows_editor_puts_in_its_place_is_taken_up(mosquitto_plant, encoding):
    with serving(mosquitto_plant) as service:
        draft = mosquitto_plant.with_suffix(".tmp")
        draft.write_text(mosquitto_plant.read_text() + NEW_AXIS, encoding, newline="\r\n")
        draft.replace(mosquitto_plant)
        wait_until(lambda: "new" in service.plant.axes, "the reload")
        assert service.plant.axis("new").model == service.plant.axis("x").model


def test_an_edited_mass_asks_for_a_decision_which_counts_without_a_restart(mosquitto_plant):
    def asks():
        return "description" in [alert["kind"] for alert in service.watch.statuses["x"]["alerts"]]

    with serving(mosquitto_plant) as service, Client(port_of(mosquitto_plant)) as node:
        confirmed(node, Counting(service.plant.axis("x")).run(100, 50, closed=True))
        edit(mosquitto_plant, "300 kg", "600 kg")
        wait_until(asks, "the alert")
        assert main(["history", str(mosquitto_plant), "x", "correct"]) == 0
        wait_until(lambda: not asks(), "the alert to clear")
        assert service.watch.statuses["x"]["parts"][0]["mean_load_N"] == pytest.approx(2000, rel=0.01)


def test_the_page_answers_throughout_and_tells_of_a_refused_file(embedded_plant):
    def get(path):
        with urllib.request.urlopen(f"http://{plant.gateway.listen}/api/v1/{path}") as answer:
            return json.load(answer)

    plant = load_plant(embedded_plant)
    with gateway(embedded_plant) as process, Client(port_of(embedded_plant)) as node:
        edit(embedded_plant, "300 kg", "300 kq")
        append(embedded_plant, NEW_AXIS)
        (warning,) = wait_until(lambda: get("health")["warnings"], "the refusal")
        assert "the old one stays in force" in warning and "axis.x.masses[1].mass" in warning
        assert warning in process.log.read_text()
        confirmed(node, Counting(plant.axis("x")).run(10, 5, closed=True))
        assert [axis["axis"] for axis in get("axes")["axes"]] == ["x", "y", "z"]
        edit(embedded_plant, "300 kq", "300 kg")
        wait_until(lambda: len(get("axes")["axes"]) == 4 and not get("health")["warnings"], "the new axis")


@pytest.mark.parametrize(
    ("addition", "cause"),
    [
        ('[alerts]\nnotify = ["nonsense://hunter2"]', "notify[1]"),
        ('[influxdb]\nurl = "hunter2"', "influxdb.url"),
        ('[catalog]\nfiles = ["absent.csv"]', "absent.csv"),
        ("[axis.half", "not valid TOML"),
        (None, "cannot read"),
    ],
)
def test_whatever_is_wrong_nothing_of_the_file_is_taken_up(mosquitto_plant, caplog, addition, cause):
    with serving(mosquitto_plant) as service:
        before = service.plant
        if addition:
            append(mosquitto_plant, NEW_AXIS + addition)
        else:
            mosquitto_plant.unlink()
        wait_until(lambda: cause in warnings(service), "the refusal")
        assert service.plant is before
    assert not [r for r in caplog.records if r.name.startswith("axislife") and "hunter2" in r.getMessage()]


def test_a_file_that_is_saved_in_two_halves_is_taken_up_whole(mosquitto_plant, monkeypatch):
    monkeypatch.setattr(reloading, "SHORTENED_SECONDS", 600)
    text = mosquitto_plant.read_text()
    with serving(mosquitto_plant) as service:
        before, files = service.plant, service._reloader._files
        mosquitto_plant.write_text(half := text.partition("[axis.y]")[0])
        wait_until(lambda: files.text == half, "the first half to be read")
        with Client(port_of(mosquitto_plant)) as node:
            confirmed(node, Counting(before.axis("z")).run(10, 5, closed=True), "z")
        assert service.plant is before
        mosquitto_plant.write_text(text + NEW_AXIS)
        wait_until(lambda: list(service.plant.axes) == ["x", "y", "z", "new"], "the whole")


def test_a_file_that_breaks_off_within_a_number_is_refused():
    whole = "[axis.x]\nload_factor = 1.5\nrails = 2\n"
    with pytest.raises(UserError, match="half saved"):
        lost_its_end("[axis.x]\nload_factor = 1", whole)
    assert lost_its_end("[axis.x]\nload_factor = 1.5", whole)
    assert not lost_its_end(whole.rstrip(), whole) and not lost_its_end("[axis.x]\nload_factor = 1\n", whole)


def test_an_axis_that_leaves_keeps_its_history_and_takes_its_state_along(
    mosquitto_plant, monkeypatch, caplog
):
    monkeypatch.setattr(reloading, "SHORTENED_SECONDS", 0)
    with serving(mosquitto_plant) as service, Client(port_of(mosquitto_plant)) as node:
        counting = Counting(service.plant.axis("z"))
        confirmed(node, counting.run(10, 5, closed=True), "z")
        node.subscribe(topic("z", "state"))
        wait_until(lambda: node.messages(topic("z", "state")), "its state")
        mosquitto_plant.write_text(mosquitto_plant.read_text().partition("[axis.z]")[0])
        wait_until(lambda: (topic("z", "state"), b"") in node.received, "its state to be cleared")
        node.publish(topic("z", "report"), counting.next_epoch().run(10, 5, closed=True))
        wait_until(lambda: service.health()["refused"], "the refusal")
    assert record_of(mosquitto_plant, "z").wear.travel == 5
    assert 'The axis "z" has left the plant file' in caplog.text


def test_a_setting_that_cannot_change_is_named_and_the_rest_is_taken_up(mosquitto_plant):
    with serving(mosquitto_plant) as service:
        edit(mosquitto_plant, "[gateway]", '[gateway]\ndata = "elsewhere"\nsite = "north"')
        append(mosquitto_plant, NEW_AXIS)
        wait_until(
            lambda: "Restart the gateway for the change to gateway.data, gateway.site" in warnings(service),
            "it",
        )
        with Client(port_of(mosquitto_plant)) as node:
            confirmed(node, Counting(service.plant.axis("new")).run(10, 5, closed=True), "new")
        edit(mosquitto_plant, 'data = "elsewhere"\nsite = "north"', "")
        wait_until(lambda: not warnings(service), "the note to go")
    assert record_of(mosquitto_plant, "new").wear.travel == 5


def test_a_part_that_is_added_to_a_catalogue_file_mends_a_refused_plant(tmp_path):
    sheet = tmp_path / "parts.csv"
    sheet.write_text("model,kind,C,C0\nMINE1,guide,20 kN,30 kN\n")
    own = AXES.replace('C = "20 kN", C0 = "34 kN"', 'model = "MINE1"')
    with mosquitto(tmp_path) as port:
        path = write_plant(tmp_path, f'[catalog]\nfiles = ["parts.csv"]\n{own}', port)
        with serving(path) as service:
            edit(path, "MINE1", "MINE2")
            wait_until(lambda: "MINE2" in warnings(service), "the refusal")
            append(sheet, "MINE2,guide,40 kN,60 kN\n")
            wait_until(lambda: service.plant.axis("x").parts[0].C == 40e3, "the new part")


def test_the_embedded_broker_takes_up_new_logins_and_drops_only_the_renewed_one(embedded_plant):
    def log_in(user):
        try:
            return Client(port_of(embedded_plant), user, load_credentials(service.plant).passwords[user])
        except ConnectionRefusedError:
            return None

    assert main(["credentials", str(embedded_plant)]) == 0
    with serving(embedded_plant) as service, log_in("x") as steady, log_in("y") as lost:
        append(embedded_plant, NEW_AXIS)
        wait_until(
            lambda: "no MQTT login for new: run `axislife credentials" in warnings(service), "the note"
        )
        assert main(["credentials", str(embedded_plant), "--renew", "y", "--renew", "axislife.gateway"]) == 0
        with wait_until(lambda: log_in("new"), "the new login") as node:
            confirmed(node, Counting(service.plant.axis("new")).run(10, 5, closed=True), "new")
        confirmed(steady, Counting(service.plant.axis("x")).run(10, 5, closed=True))
        wait_until(lambda: not lost.paho.socket(), "the old password to end")
        assert not warnings(service)


def test_a_renewed_http_token_replaces_the_old_one(tmp_path):
    def greases(token):
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        request = urllib.request.Request(url, b'{"action": "lubricated"}', headers)
        try:
            urllib.request.urlopen(request).close()
        except urllib.error.HTTPError as error:
            with error:
                assert error.code in (401, 429)
            return False
        return True

    with mosquitto(tmp_path) as port:
        path, address = tmp_path / "plant.toml", f"127.0.0.1:{free_port()}"
        url = f"http://{address}/api/v1/axes/x/service"
        path.write_text(
            f'[gateway]\nlisten = "{address}"\ntoken = "old"\n[mqtt]\nurl = "mqtt://127.0.0.1:{port}"\n{AXES}'
        )
        with serving(path, web=True) as service:
            assert greases("old")
            edit(path, '"old"', '"new"')
            wait_until(lambda: service.plant.gateway.token.reveal() == "new", "the reload")
            assert greases("new") and not greases("old")
