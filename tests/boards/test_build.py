import json
import stat

import pytest

from axislife.cli import main
from tests.boards.rig import axis, build

WIFI = '[node]\nwifi_ssid = "plant"\nwifi_password = "${WIFI}"\n[mqtt]\nurl = "mqtt://u:s3cret@gateway.example"\n'
GRIPPER = '{ mass = "5 kg", when = "gripper" }'
CROSS = '{ mass = "5 kg", shift = { y = "cross" } }'


@pytest.fixture
def plant(tmp_path, monkeypatch):
    monkeypatch.setenv("WIFI", "hunter22")

    def write(text):
        (tmp_path / "plant.toml").write_text(text)
        return tmp_path / "plant.toml"

    return write


def settings(folder):
    return json.loads((folder / "board/settings.json").read_bytes())


def weighed(name, keys=""):
    return axis(name, f'inputs.cell = {{ scale = "1 kg/V"{keys} }}', loads='{ input = "cell" }')


def crossed(name, keys=""):
    return axis(name, f'inputs.cross = {{ scale = "5 um"{keys} }}', loads=CROSS)


def test_a_minimal_plant_builds_for_serial_with_a_loud_notice_about_the_resolution(plant, tmp_path, capsys):
    path = plant(axis("x", sensor=""))
    assert main(["node", "build", str(path), "--board", "pico-w", "--out", str(tmp_path / "board")]) == 0
    out, err = capsys.readouterr()
    assert "USB serial" in out and "x A" in out
    assert "WARNING: axis.x.sensor.resolution is not set" in err
    names = {path.name for path in (tmp_path / "board").rglob("*.py")}
    assert names == {"main.py"} and (tmp_path / "board/models/x.json").exists()


def test_passwords_go_into_one_private_file_and_no_output(plant, tmp_path, capsys):
    assert build(plant(WIFI + axis("x"))) == 0
    out, err = capsys.readouterr()
    assert "hunter22" not in out and "s3cret" not in out and not err
    files = [path for path in (tmp_path / "board").rglob("*") if path.is_file()]
    (holder,) = (path for path in files if b"hunter22" in path.read_bytes() or b"s3cret" in path.read_bytes())
    assert stat.S_IMODE(holder.stat().st_mode) == 0o600
    assert settings(tmp_path)["mqtt"]["host"] == "gateway.example"


def test_a_broker_on_loopback_is_flagged(plant, capsys):
    assert build(plant('[node]\nwifi_ssid = "plant"\n' + axis("x"))) == 0
    assert "node_url" in capsys.readouterr().err


def test_default_pins_avoid_the_named_ones_and_inputs_may_share_a_pin(plant, tmp_path):
    named = 'inputs.gripper = { pin = "GP10" }'
    text = (
        axis("x", loads=GRIPPER)
        + axis("y", named, "pins = [11, 4]", GRIPPER)
        + axis("z", named, loads=GRIPPER)
    )
    assert build(plant(text), axes=["x,y", "z"]) == 0
    assert [counter["pins"] for counter in settings(tmp_path)["counters"]] == [[2, 3], [11, 4], [6, 7]]
    assert [entry["inputs"]["gripper"]["pin"] for entry in settings(tmp_path)["axes"]] == [12, 10, 10]


@pytest.mark.parametrize(
    ("board", "axes", "text", "message"),
    [
        ("pico-w", "x", axis("x", sensor="pins = [2, 2]"), "axis.x.sensor.pins: GPIO 2 is taken"),
        ("pico-w", "x", axis("x", sensor="pins = [2]"), "axis.x.sensor.pins: needs two GPIO numbers"),
        ("pico-w", "x", axis("x", sensor="pins = [2, true]"), "needs a GPIO number"),
        ("pico-w", "x", axis("x", sensor="pins = [24, 3]"), "GPIO 24 belongs to the Wi-Fi chip"),
        ("pico2-w", "x", axis("x", sensor="pins = [30, 3]"), "has no GPIO 30"),
        ("esp32", "x", axis("x", sensor="pins = [6, 7]"), "GPIO 6 belongs to the flash"),
        ("esp32", "x", axis("x", sensor='kind = "quadratur"'), 'did you mean "quadrature"'),
        ("esp32", "x", weighed("x", ", pin = 25"), "second ADC"),
        ("pico-w", "x", weighed("x", ", pin = 10"), "the choices are 26, 27, 28"),
        ("pico-w", "x", weighed("x", ', axis = "x"'), "only a position can be counted"),
        ("pico-w", "x", weighed("x").replace("/V", "/A"), "axis.x.inputs.cell.divider: is missing"),
        (
            "pico-w",
            "x",
            axis("x", "inputs.gripper = { pin = 3 }", loads=GRIPPER),
            "taken by axis.x.sensor.pins",
        ),
        ("pico-w", "x,y", axis("x", sensor="pins = [8, 9]") + '[axis.y]\nlike = "x"', "axis.y.sensor.pins"),
        ("pico-w", "x", crossed("x", ', axis = "y"') + axis("y"), "add --axis y"),
        ("pico-w", "x", crossed("x", ', axis = "x"'), "names its own axis"),
        ("pico-w", "x", crossed("x", ', axis = "y", pin = 26'), "one source"),
        ("esp32", "x,y,z", crossed("x") + crossed("y") + axis("z"), "has only 4"),
        ("pico-w", "x,y,z,w", axis("x") + axis("y") + axis("z") + axis("w"), "up to 3 axes"),
        ("pico-w", "y", axis("x") + axis("y", sensor='node = "x"'), "begin with --axis x"),
        ("pico-w", "x", axis("x", sensor='node = "w"'), "names no axis"),
        ("pico-w", "x", '[node]\nwifi_password = "s"\n' + axis("x"), "node.wifi_ssid: is missing"),
        ("pico-w", "x", WIFI.replace("${WIFI}", "${UNSET}") + axis("x"), "UNSET"),
        ("pico-w", "x", WIFI.replace("mqtt://", "mqtts://") + axis("x"), "mqtt.ca: is missing"),
    ],
    ids=lambda value: value if value and "\n" not in value else "",
)
def test_wiring_that_cannot_work_is_refused_with_its_key(plant, tmp_path, capsys, board, axes, text, message):
    assert build(plant(text), board, [axes]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "board").exists()


def test_an_input_for_which_no_pin_is_left_is_an_error(plant, capsys):
    keys = "".join(f'inputs.{name} = {{ scale = "1 kg/V" }}\n' for name in "abcd")
    assert build(plant(axis("x", keys, loads=", ".join(f'{{ input = "{name}" }}' for name in "abcd")))) == 2
    assert "axis.x.inputs.d: cannot be read" in capsys.readouterr().err


def test_a_board_must_be_entitled_to_all_its_axes(plant, capsys):
    path = plant('[node]\nwifi_ssid = "plant"\n' + axis("x") + axis("y"))
    assert main(["credentials", str(path)]) == 0
    assert build(path, axes=["x", "y"]) == 2
    assert 'sensor.node = "x"' in capsys.readouterr().err


def test_a_build_replaces_an_earlier_one_and_nothing_else(plant, tmp_path, capsys):
    path, out = plant(axis("x") + axis("y")), tmp_path / "board"
    out.mkdir()
    (out / "main.py").write_text("mine")
    assert build(path) == 2 and (out / "main.py").read_text() == "mine"
    assert "choose an empty folder" in capsys.readouterr().err
    (out / "main.py").rename(out / "notes.txt")
    assert build(path) == 0 and build(path, axes=["y"]) == 0
    assert [path.name for path in (out / "models").iterdir()] == ["y.json"]
    assert (out / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(("torque", "warned"), [(False, False), (True, True)])
def test_a_build_warns_only_of_a_duty_that_its_axes_cannot_keep_up(plant, capsys, torque, warned):
    keys = 'duty = { stroke = "50 mm", speed = "0.3 m/s", acceleration = "3.6 m/s^2", cycles = "86 /min" }\n'
    keys += 'screw = { C = "9.8 kN", lead = "10 mm" }\n'
    keys += 'inputs.drive = { scale = "4 N*m/V" }\nmotor = { input = "drive" }' * torque
    assert build(plant("".join(axis(name, keys) for name in "xyz")), axes="xyz") == 0
    assert ("% of the CPU, which would" in capsys.readouterr().err) == warned
