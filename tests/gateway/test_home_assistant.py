"""MQTT discovery, against Home Assistant's documented schema for a device, its sensors and its binary sensors."""

import contextlib
import json
import re
from datetime import datetime

import jinja2
import pytest

from axislife.broker.credentials import load_credentials
from axislife.cli import main
from axislife.gateway import reloading
from tests.gateway.rig import AXES, confirmed, port_of, serving
from tests.support.brokers import Client, mosquitto, write_plant
from tests.support.machine import free_port, wait_until
from tests.support.reports import Counting

CONFIG = "homeassistant/device/axislife/{}/config"
ENTITY_KEYS = {"platform", "name", "unique_id", "value_template", "device_class"}
KEYS = {"sensor": ENTITY_KEYS | {"unit_of_measurement", "state_class"}, "binary_sensor": ENTITY_KEYS}


@pytest.fixture(params=["embedded", "mosquitto"])
def guarded(request, tmp_path):
    """A gateway that announces its axes, on a broker with the generated logins."""
    port = free_port() if request.param == "mosquitto" else None
    path = write_plant(tmp_path, AXES, port, "home_assistant = true")
    assert main(["credentials", str(path), "--mosquitto", str(tmp_path)]) == 0
    settings = f"password_file {tmp_path / 'passwords'}\nacl_file {tmp_path / 'acl'}"
    with mosquitto(tmp_path, port, settings) if port else contextlib.nullcontext(), serving(path) as service:
        yield service.plant


def login(plant, user):
    return Client(port_of(plant.path), user, load_credentials(plant).passwords[user])


def render(template, message):
    strict = jinja2.Environment(undefined=jinja2.StrictUndefined)
    return strict.from_string(template).render(value_json=message)


def states(config, message):
    return {key: render(entity["value_template"], message) for key, entity in config["components"].items()}


def test_home_assistants_login_finds_each_axis_and_reads_its_figures(guarded):
    with login(guarded, "axislife.homeassistant") as home, login(guarded, "x") as node:
        assert home.subscribe("homeassistant/device/+/+/config")
        configs = [wait_until(lambda n=n: home.messages(CONFIG.format(n)), "discovery")[0] for n in "xyz"]
        config, (availability,) = configs[0], configs[0]["availability"]
        assert home.subscribe(config["state_topic"]) and home.subscribe(availability["topic"])
        unknown = wait_until(lambda: home.messages(config["state_topic"]), "the state")[0]
        confirmed(node, Counting(guarded.axis("x")).run(4000, 2500, 20_000, closed=True))
        wait_until(lambda: home.messages(config["state_topic"])[-1]["travel_km"], "the travel")
        worn = home.messages(config["state_topic"])[-1]
        status = wait_until(lambda: home.messages(availability["topic"]), "the gateway's status")[-1]

    assert set(config) == {"device", "origin", "components", "state_topic", "availability"}
    assert config["device"]["identifiers"] and config["origin"]["name"]
    entities = [entity for each in configs for entity in each["components"].values()]
    assert len({entity["unique_id"] for entity in entities}) == len(entities)
    assert all(set(entity) <= KEYS[entity["platform"]] for entity in entities)
    assert render(availability["value_template"], status) == "online"
    assert render(availability["value_template"], status | {"state": "fault"}) == "offline"

    before, after = states(config, unknown), states(config, worn)
    assert (before["life_used"], before["due"], before["node"]) == ("None", "None", "OFF")
    assert float(after["life_used"]) == round(100 * worn["parts"][0]["life_used"], 2) >= 5
    assert (float(after["travel"]), after["node"], after["alert"]) == (2.5, "ON", "ON")
    assert after["advice"] == worn["alerts"][0]["message"][:255]
    assert datetime.fromisoformat(after["lubrication_due"]).tzinfo
    for part in worn["parts"]:  # as on a slideway, which has no fatigue life
        part["ratings"]["has_life"] = False
    assert states(config, worn)["life_used"] == "None"


def test_a_device_goes_with_its_axis_and_all_go_with_the_setting(tmp_path, monkeypatch):
    def announced():
        latest = dict(list(home.received))
        return {re.search(r"(\w)/config", name)[1] for name, payload in latest.items() if payload}

    monkeypatch.setattr(reloading, "SHORTENED_SECONDS", 0)
    with mosquitto(tmp_path) as port, Client(port) as home:
        path = write_plant(tmp_path, AXES, port, "home_assistant = true")
        home.subscribe("homeassistant/#")
        with serving(path):
            wait_until(lambda: announced() == set("xyz"), "discovery")
            path.write_text(path.read_text().partition("[axis.z]")[0] + 'machine = "Säge \\"2\\""\n')
            wait_until(lambda: announced() == set("xy"), "z to go")
        assert json.loads(dict(home.received)[CONFIG.format("y")])["device"]["name"] == 'Säge "2" (y)'
        path.write_text(path.read_text().replace("home_assistant = true", ""))
        with serving(path):
            wait_until(lambda: not announced(), "all to go")
