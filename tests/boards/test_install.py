"""The real mpremote, against MicroPython's own prompt on a pseudo-terminal."""

import contextlib
import types

import pytest
import serial

from axislife.boards import ports
from axislife.cli import main
from tests.boards.rig import axis, build, powered, usb_port
from tests.support.brokers import write_plant
from tests.support.machine import wait_until


@pytest.fixture
def built(tmp_path):
    assert build(write_plant(tmp_path, axis("x"))) == 0
    (tmp_path / "flash").mkdir()
    return tmp_path / "board"


@contextlib.contextmanager
def plugged_in(folder, scene, *arguments):
    """A board that runs `arguments` and then stays at its prompt."""
    with (
        usb_port(folder / "tty") as console,
        powered(folder / "flash", scene, console, ("-i", *arguments)) as board,
    ):
        yield board


def install(built):
    return main(["node", "install", str(built), "--port", str(built.parent / "tty")])


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_install_keeps_a_strangers_program_and_then_a_running_nodes_counters(built, tmp_path, capsys):
    flash = tmp_path / "flash"
    (flash / "main.py").write_text("print('blink')")
    with plugged_in(tmp_path, {}) as board:
        assert install(built) == 0
        wait_until(lambda: "reset" in board.events(), "the restart")
    expected = contents(built) | {"main.py.old": b"print('blink')"}
    del expected["build.json"]
    assert contents(flash) == expected

    (flash / "axislife_node/stale.py").write_text("")
    (built / "state").mkdir()
    (built / "state/x.state").write_text("from a trial on the computer")
    assert build(write_plant(tmp_path, axis("y")), axes=["y"]) == 0
    with plugged_in(tmp_path, {"shafts": [("quadrature", (2, 3), [4000])]}, "main.py") as board:
        wait_until(lambda: "at rest" in board.events(), "the motion")
        assert install(built) == 0
    assert not (flash / "axislife_node/stale.py").exists() and (flash / "models/y.json").exists()
    assert b"20000" in (flash / "state/x.state").read_bytes()
    assert "keeps counters of x" in capsys.readouterr().err


def test_a_micropython_that_is_too_old_is_refused_and_left_alone(built, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("axislife.boards.install.OLDEST_MICROPYTHON", (9, 0))
    with plugged_in(tmp_path, {}):
        assert install(built) == 2
    assert "flash 9.0 or later" in capsys.readouterr().err
    assert not list((tmp_path / "flash").iterdir())


def test_a_port_that_the_bridge_holds_is_named(built, tmp_path, capsys):
    with usb_port(tmp_path / "tty"), serial.Serial(str(tmp_path / "tty"), exclusive=True):
        assert install(built) == 2
    assert "stop `axislife bridge`" in capsys.readouterr().err


def test_a_folder_without_a_whole_build_is_refused(built, capsys):
    (built / "axislife_node/board_plain.mpy").unlink()
    assert install(built) == 2 and "board_plain.mpy is missing" in capsys.readouterr().err
    assert install(built.parent) == 2 and "holds no build" in capsys.readouterr().err


def test_a_port_that_may_be_a_machine_controller_is_never_guessed(built, capsys, monkeypatch):
    adapter = types.SimpleNamespace(device="adapter0", vid=0x1A86, pid=0x7523)
    monkeypatch.setattr(ports, "comports", lambda: [adapter])
    assert main(["node", "install", str(built)]) == 2
    assert "--port (USB serial ports here: adapter0)" in capsys.readouterr().err
