import itertools

import pytest


@pytest.fixture
def rig(hardware):
    hardware("world").SCENE.update(wifi=["plant", "secret"], ignored=5)
    clock = [2**30 - 30_000]
    settings = {"ssid": "plant", "password": "secret", "country": ""}
    return hardware("axislife_node.links.wifi").Wifi(settings, lambda: clock[0]), clock


def test_attempts_back_off_across_a_clock_wrap_and_a_lost_network_is_rejoined_at_once(rig):
    wifi, clock = rig
    began = {}
    for second in itertools.takewhile(lambda _: not wifi.poll(), range(1000)):
        began.setdefault(wifi._station.attempts, second)
        clock[0] = (clock[0] + 1000) % 2**30
    assert [later - earlier for earlier, later in itertools.pairwise(began.values())] == [
        20,
        40,
        80,
        120,
        120,
    ]
    assert wifi.rssi() == -61
    wifi._station.joined = False
    assert wifi.rssi() is None
    assert [wifi.poll(), wifi.poll()] == [False, True]


def test_a_radio_that_does_not_start_never_stops_the_node(rig, hardware, monkeypatch):
    def broken(_):
        raise RuntimeError("Wifi Unknown Error 0x0101")

    monkeypatch.setattr(hardware("network"), "WLAN", broken)
    wifi, _ = rig
    assert (wifi.poll(), wifi.rssi()) == (False, None)
