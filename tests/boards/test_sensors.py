"""The sampling timer's callback, on a clock of the test's own."""

import itertools
import types

import pytest


@pytest.fixture
def stalled(hardware, monkeypatch):
    """A function that fires the timer at the given microseconds, and then gives the sensor and what it drains."""
    sensors, clock = hardware("axislife_node.sensors.signals"), types.SimpleNamespace(us=0)
    clock.ticks_us, clock.ticks_add = lambda: clock.us, lambda ticks, us: ticks + us
    monkeypatch.setattr(sensors, "time", clock)
    timer = {}
    monkeypatch.setattr(sensors.machine.Timer, "init", lambda _, **options: timer.update(options))
    counter = {"kind": "quadrature", "pins": [2, 3], "reverse": False}
    board = sensors.Sensors({"port": "rp2", "counters": [counter], "axes": [{"counter": 0, "inputs": {}}]})
    (sensor,) = board.axes
    sensor.connect(types.SimpleNamespace(inputs=[]))
    board.start()

    def fire(times):
        for us in times:
            clock.us = us
            timer["callback"](None)
        taken = []
        sensor.drain(types.SimpleNamespace(feed=lambda ticks, _, __, a, b: taken.extend(ticks[a:b])))
        return sensor, taken

    return fire


def test_a_stall_of_three_seconds_thins_the_samples_and_leaves_no_gap(stalled):
    sensor, taken = stalled(range(0, 3_000_000, 1000))
    assert max(b - a for a, b in itertools.pairwise([*taken, 3_000_000])) == 40_000
    assert taken[:128] == list(range(0, 128_000, 1000))
    assert sensor.dropped == 3000 - len(taken)
    assert len(stalled(range(3_000_000, 3_100_000, 1000))[1]) == 100


def test_a_burst_of_late_ticks_makes_one_sample(stalled):
    sensor, taken = stalled([0, 50_000, 50_020, 50_040, 51_000])
    assert (taken, sensor.dropped) == ([0, 50_000, 51_000], 0)
