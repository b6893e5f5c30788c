import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from axislife.stack import SECRETS
from tests.support.machine import ROOT, axislife, program


def generate(clone):
    done = axislife("credentials", "stack/plant.toml", "--compose", cwd=clone)
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def settings(clone):
    return dict(re.findall(r"^(\w+)=(.*)$", (clone / ".env").read_text(), re.MULTILINE))


def compose(clone):
    command = [program("docker-compose"), "--profile", "demo", "config", "--format", "json"]
    return subprocess.run(command, cwd=clone, env={"HOME": str(clone)}, capture_output=True, text=True)


def services(clone):
    done = compose(clone)
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)["services"]


def test_without_passwords_compose_names_the_command_that_makes_them(clone):
    done = compose(clone)
    assert done.returncode
    assert "axislife credentials stack/plant.toml --compose" in done.stderr
    assert all(name in done.stderr for name in SECRETS)


def test_the_stack_is_valid_pinned_checked_and_on_loopback(clone):
    said = generate(clone)
    stack = services(clone)
    assert {name for name, service in stack.items() if "profiles" not in service} == {
        "mosquitto",
        "gateway",
        "influxdb",
        "grafana",
    }
    assert {service["image"] for service in stack.values() if "build" not in service} == {
        "eclipse-mosquitto:2.0.22",
        "influxdb:2.9.1",
        "grafana/grafana:13.2.0",
    }
    for service in stack.values():
        assert "healthcheck" in service
        assert {port["host_ip"] for port in service.get("ports", ())} <= {"127.0.0.1"}
        assert all(Path(m["source"]).exists() for m in service.get("volumes", ()) if m["type"] == "bind")
    owner = int(stack["gateway"]["user"].partition(":")[0])
    assert owner != 0
    assert {path.stat().st_uid for path in (clone / "stack").rglob("*")} == {owner}
    secrets = {settings(clone)[name] for name in SECRETS}
    assert len(secrets) == len(SECRETS)
    assert not any(secret in said for secret in secrets)
    assert settings(clone)["INFLUX_TOKEN"] not in json.dumps(stack["grafana"])
    assert (clone / ".env").stat().st_mode & 0o077 == 0
    assert os.access(clone / "deploy/influxdb/setup.sh", os.X_OK), "the image would skip it"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_second_run_keeps_passwords_and_the_users_own_settings(clone, encoding):
    (clone / ".env").write_bytes(
        'MQTT_BIND=0.0.0.0\r\nexport GRAFANA_PASSWORD="mine"\r\nINFLUX_TOKEN='.encode(encoding)
    )
    generate(clone)
    first = (clone / ".env").read_text()
    generate(clone)
    assert (clone / ".env").read_text() == first
    stack = services(clone)
    assert stack["mosquitto"]["ports"][0]["host_ip"] == "0.0.0.0"
    assert stack["grafana"]["environment"]["GF_SECURITY_ADMIN_PASSWORD"] == "mine"
    assert len(stack["gateway"]["environment"]["INFLUX_TOKEN"]) >= 32


def test_a_plant_file_that_the_stack_would_not_read_is_refused(clone):
    done = axislife("credentials", "deploy/plant.toml", "--compose", cwd=clone)
    assert done.returncode == 2
    assert "stack/plant.toml" in done.stderr
    assert not (clone / ".env").exists()


def test_systemd_accepts_the_unit(tmp_path):
    unit = tmp_path / "axislife.service"
    text = (ROOT / "deploy/systemd/axislife.service").read_text()
    unit.write_text(text.replace("/opt/axislife/bin", str(Path(sys.executable).parent)))
    done = subprocess.run([program("systemd-analyze"), "verify", unit], capture_output=True, text=True)
    assert done.returncode == 0
    assert "axislife.service" not in done.stdout + done.stderr
