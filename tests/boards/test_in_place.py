"""A Pico W runs its bytecode from flash. Here that flash is littlefs in RAM, under the unix port."""

import struct
import sys
import types
from pathlib import Path

import pytest

from axislife.boards.bytecode import compiled_modules
from axislife_node import boot
from tests.boards.rig import axis, bridge, build, powered, usb_port
from tests.node.servers import booked
from tests.support.brokers import gateway, write_plant

SCRIPT = Path(__file__).with_name("from_flash.py")


@pytest.mark.parametrize(
    ("words", "least", "most"), [((), 25_000, 60_000), (("changed",), -2000, 2000)], ids=["intact", "changed"]
)
def test_code_leaves_the_heap_only_for_its_exact_copy_and_outlasts_writes_to_the_flash(
    tmp_path, words, least, most
):
    plant = write_plant(tmp_path, axis("x"))
    assert build(plant) == 0
    scene = {"shafts": [("quadrature", (2, 3), [4000, 0])]}
    with (
        gateway(plant),
        bridge(plant, tmp_path / "tty"),
        usb_port(tmp_path / "tty") as console,
        powered(tmp_path / "board", scene, console, (SCRIPT, *words)) as node,
    ):
        assert booked(plant, {"x": 40})["x"]["strokes"] == 2
        assert least < int(node.events()[0].removeprefix("freed ")) < most


def test_only_the_kernels_that_seldom_run_are_listed_for_flash_and_each_at_a_whole_word():
    def copies(module):
        (count,) = struct.unpack("<I", module[-4:])
        places = struct.iter_unpack("<II", module[-4 - 8 * count : -4])
        return [
            start
            for start, size in places
            if size > 200 and module.find(module[start : start + size]) < start
        ]

    found = {
        name: starts for name, module in compiled_modules("armv6m").items() if (starts := copies(module))
    }
    assert list(found) == ["axislife_node/tones_viper.mpy"]
    assert [start % 4 for start in found["axislife_node/tones_viper.mpy"]] == [0] * 7
    assert not any(map(copies, compiled_modules("xtensawin").values()))


@pytest.mark.parametrize(
    ("version", "machine", "tried"),
    [
        ((1, 26, 1), "Raspberry Pi Pico W with RP2040", True),
        ((1, 27, 0), "Raspberry Pi Pico W with RP2040", False),
        ((1, 26, 1), "Raspberry Pi Pico 2 W with RP2350", False),
        ((1, 26, 1), "Generic ESP32 module with ESP32", False),
    ],
)
def test_it_is_tried_only_where_it_is_known_to_work_and_a_failure_stops_nothing(
    monkeypatch, version, machine, tried
):
    calls = []

    def run_in_place(flash, modules):
        calls.append((flash, modules))
        raise OSError("no littlefs")

    python = types.SimpleNamespace(version=version, _machine=machine)
    monkeypatch.setattr(boot, "sys", types.SimpleNamespace(implementation=python))
    monkeypatch.setattr(boot, "gc", types.SimpleNamespace(threshold=lambda _: None, collect=lambda: None))
    monkeypatch.setitem(sys.modules, "rp2", types.SimpleNamespace(Flash=lambda: "flash"))
    monkeypatch.setitem(
        sys.modules, "axislife_node.in_place", types.SimpleNamespace(run_in_place=run_in_place)
    )
    boot._run_from_flash(["module"])
    assert calls == [("flash", ["module"])] * tried
