"""[source.NAME] tables, the guides' plant files, and how `node run` chooses among them."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from axislife.cli import main
from axislife.errors import UserError
from axislife.mechanics.predict import predict
from axislife.plant.sources import KINDS
from axislife.sources.opening import source_name
from tests.project.test_docs import keys
from tests.sources.motion import AXES, GRIPPER, plant_in
from tests.support.brokers import write_plant
from tests.support.machine import ROOT, free_port, program

GUIDES = {
    name: (ROOT / f"docs/guides/{name}.md").read_text(encoding="utf-8")
    for name in ("connect-a-source", "opc-ua", "modbus", "mtconnect", "klipper", "grbl", "linuxcnc")
}
OPCUA = """
[source.plc]
kind = "OPC UA"
url = "opc.tcp://127.0.0.1:4840"
axis.x = { position = "ns=2;s=X", unit = "mm" }
"""
MODBUS = """
[source.drive]
kind = "modbus"
host = "127.0.0.1"
axis.y = { position = { holding = 0, type = "int32" }, unit = "mm" }
"""


@pytest.mark.parametrize("name", GUIDES)
def test_each_guides_plant_file_loads_and_has_a_life(tmp_path, name):
    examples = re.findall(r"```toml\n(.*?)```", GUIDES[name], re.S)
    plant = plant_in(tmp_path, "\n".join(examples), "")
    assert all(predict(axis)["parts"] for axis in plant.axes.values())
    assert name == "linuxcnc" or {axis for table in plant.sources.values() for axis in table.axis} == {
        *plant.axes
    }


def test_every_key_is_in_a_guide():
    quoted = " ".join(re.findall(r"```.*?```|`[^`\n]+`", "\n".join(GUIDES.values()), re.S))
    assert {key for table in KINDS.values() for key in keys(table)} - set(re.findall(r"\w+", quoted)) == set()


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (OPCUA.replace("OPC UA", "opcau"), 'source.plc.kind: unknown value; did you mean "opcua"'),
        (OPCUA.replace("axis.x", "axis.xx"), 'source.plc.axis.xx: no axis is named "xx"'),
        (OPCUA + MODBUS.replace("axis.y", "axis.x"), "would be counted twice"),
        (OPCUA.replace(', unit = "mm"', ""), "source.plc.axis.x.unit: is missing"),
        (OPCUA.replace('"mm"', '"-1 mm"'), "sensor.reverse"),
        (OPCUA.replace('"mm"', '"deg"'), 'such as "mm"'),
        (OPCUA.replace('"mm"', '"counts"'), "sensor.resolution"),
        (OPCUA.replace("ns=2;s=X", "X"), "needs a node id"),
        (OPCUA.replace("//", "//me:secret@"), "no login in it"),
        (OPCUA.replace(":4840", ":99999"), "source.plc.url"),
        (OPCUA + 'cert = "node.pem"', "source.plc.key: is missing"),
        (OPCUA.replace(" }", ', inputs.torque = "i=5" }'), "inputs.torque: is no input of axis.x"),
        (MODBUS.replace(', type = "int32"', ""), "give either a type"),
        (MODBUS.replace('0.1"', '0.1:502"'), "give the port as"),
        (MODBUS + "baud = 9600", "does not go with `host`"),
        (MODBUS + 'wordorder = "low-first"', 'did you mean "word_order"'),
    ],
)
def test_a_mistake_is_named_with_its_key(tmp_path, table, cause):
    with pytest.raises(UserError, match=cause) as error:
        plant_in(tmp_path, table)
    assert "secret" not in str(error.value)


def test_an_input_without_an_address_is_refused(tmp_path):
    with pytest.raises(UserError, match=r"inputs\.loaded: is missing"):
        plant_in(tmp_path, OPCUA, GRIPPER)


def test_the_source_is_the_named_one_that_of_the_axis_or_the_only_one(tmp_path):
    one, two = plant_in(tmp_path, OPCUA), plant_in(tmp_path, OPCUA + MODBUS)
    assert [source_name(one, None, axis) for axis in (None, "x", "y")] == ["plc", "plc", None]
    assert source_name(two, "drive", None) == source_name(two, None, "y") == "drive"
    for name, axis, cause in [
        (None, None, "--source"),
        ("plc", "y", "does not tell"),
        ("plx", None, '"plc"'),
    ]:
        with pytest.raises(UserError, match=cause):
            source_name(two, name, axis)


@pytest.mark.parametrize(
    ("table", "library", "extra"), [(OPCUA, "asyncua", "opcua"), (MODBUS, "pymodbus", "modbus")]
)
def test_a_missing_library_gives_the_install_command(tmp_path, capsys, monkeypatch, table, library, extra):
    monkeypatch.delitem(sys.modules, f"axislife.sources.{extra}", raising=False)
    monkeypatch.setitem(sys.modules, library, None)
    assert (
        main(["node", "run", str(write_plant(tmp_path, AXES + table)), "--state", str(tmp_path / "s")]) == 2
    )
    assert f"pip install 'axislife[{extra}]'" in capsys.readouterr().err


def test_a_controller_that_is_off_ends_the_start_with_its_address(tmp_path, capsys):
    plant = write_plant(tmp_path, AXES + MODBUS + f"port = {(port := free_port())}")
    assert main(["node", "run", str(plant), "--state", str(tmp_path / "s")]) == 2
    assert f"cannot read drive (127.0.0.1:{port}): Connection refused" in capsys.readouterr().err


def test_systemd_accepts_the_unit(tmp_path):
    text = (ROOT / "deploy/systemd/axislife-source@.service").read_text()
    unit = tmp_path / "axislife-source@plc.service"
    unit.write_text(text.replace("/opt/axislife/bin", str(Path(sys.executable).parent)))
    done = subprocess.run([program("systemd-analyze"), "verify", unit], capture_output=True, text=True)
    assert done.returncode == 0 and "axislife-source" not in done.stdout + done.stderr
