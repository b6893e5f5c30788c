import pytest

from axislife.gateway import alarms, presence, reloading
from tests.gateway.rig import AXES
from tests.support.brokers import mosquitto, write_plant


@pytest.fixture(autouse=True)
def quick_gateway(monkeypatch):
    monkeypatch.setattr(reloading, "POLL_SECONDS", 0.1)
    monkeypatch.setattr(presence, "TICK_SECONDS", 0.1)
    monkeypatch.setattr(alarms, "TICK_SECONDS", 0.1)


@pytest.fixture
def embedded_plant(tmp_path):
    return write_plant(tmp_path, AXES)


@pytest.fixture
def mosquitto_plant(tmp_path):
    with mosquitto(tmp_path) as port:
        yield write_plant(tmp_path, AXES, port)


@pytest.fixture(params=["embedded_plant", "mosquitto_plant"])
def plant_path(request):
    return request.getfixturevalue(request.param)
