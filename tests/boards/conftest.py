import importlib
import sys

import pytest

from tests.boards.rig import STANDINS

_BOARD_MODULES = ("world", "machine", "rp2", "esp32", "network")
_FIRMWARE = ("sensors.pio", "sensors.pcnt", "sensors.signals", "sensors.timer", "links.wifi", "board")


@pytest.fixture
def hardware(monkeypatch):
    """Imports a module afresh, on CPython, with the stand-ins in reach."""
    monkeypatch.syspath_prepend(STANDINS)
    yield importlib.import_module
    for name in (*_BOARD_MODULES, *(f"axislife_node.{name}" for name in _FIRMWARE)):
        sys.modules.pop(name, None)
