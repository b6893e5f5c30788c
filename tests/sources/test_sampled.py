"""What every sampled source shares: odd clocks, bad values and restarts, with no server between."""

import itertools
import math
from types import SimpleNamespace

import pytest

from axislife.mechanics.duty import planned_wear
from axislife.mechanics.summary import steady_summary
from axislife.recordings.notes import Notes
from axislife.replay import measure
from axislife.sources.client import Reading, interleaved
from axislife.sources.sampled import SampledFollower
from axislife.sources.troubles import Troubles
from tests.sources.motion import AXES, STROKE, STROKE_S, place, plant_in

SOURCE = (
    '[source.cnc]\nkind = "mtconnect"\nurl = "http://127.0.0.1"\naxis.x = { position = "X", unit = "mm" }'
)
LOST = "the connection is lost"


def counted(tmp_path, events, axes=AXES, source=SOURCE, notes=None):
    plant = plant_in(tmp_path, source, axes)
    axis = plant.axis("x")
    follower = SampledFollower(
        axis, plant.sources["cnc"].axis["x"], notes or Notes(), Troubles(), resends=True
    )
    blocks = []
    for event in itertools.chain(events, [LOST]):
        blocks += follower.interrupt() if event == LOST else follower.take(event)
    return axis, measure(axis, blocks)


def spoilt(fault, rows, at):
    """The rows, as (stamp, value), in batches with a fault at row `at`."""
    before, after, (stamp, _) = rows[:at], rows[at:], rows[at]
    later = [(stamp + 0.2, place(stamp + 0.2))] + [row for row in after if row[0] > stamp + 0.201]
    batches = {
        "none": [rows],
        "clock set forward": [before, [(t + 3600, x) for t, x in after]],
        "clock set back": [before, [(t - 3600, x) for t, x in after]],
        "outage": [before, LOST, later],
        "sent again": [before, LOST, rows],
        "zeros after a restart": [before, LOST, [(stamp + 0.01, 0.0), (stamp + 0.02, 0.0)], later],
        "bad values": [before, [(stamp, None), (stamp + 0.001, math.nan), (stamp + 0.002, 9.9e37)], later],
        "queue overflow": [before, later],
    }[fault]
    return [batch if batch == LOST else [Reading("X", *row) for row in batch] for batch in batches]


@pytest.mark.parametrize("rate", [10, 200])
@pytest.mark.parametrize(
    "fault",
    [
        *("none", "clock set forward", "clock set back", "outage", "sent again"),
        *("zeros after a restart", "bad values", "queue overflow"),
    ],
)
def test_a_fault_anywhere_in_a_move_costs_no_travel_and_makes_no_load(tmp_path, fault, rate):
    every = [(step / rate, round(place(step / rate), 3)) for step in range(round(3.2 * STROKE_S * rate))]
    rows = [row for row, last in zip(every, [(0, None), *every], strict=False) if row[1] != last[1]]
    for share in (0.35, 0.4, 0.5, 0.6, 0.66):
        axis, wear = counted(tmp_path, spoilt(fault, rows, round(share * len(rows))))
        assert wear.travel * 1000 == pytest.approx(3 * STROKE, rel=1e-3), share
        assert wear.peaks["screw"] < 1.15 * planned_wear(axis, axis.table.duty).peaks["screw"], share


def test_an_axis_that_really_stands_at_zero_after_an_outage_loses_no_travel(tmp_path):
    rows = [Reading("X", 10 + step / 200, place(step / 200) - place(0)) for step in range(300)]
    _, wear = counted(tmp_path, [[Reading("X", 0, STROKE)], LOST, rows])
    assert wear.travel * 1000 == pytest.approx(2 * STROKE, rel=1e-4)


def test_an_input_that_is_stamped_after_the_first_position_is_not_taken_as_zero(tmp_path):
    axes = AXES.partition("[axis.y]")[0] + 'forces = [{ input = "cell", direction = [1, 0, 0] }]\n'
    axes += 'inputs.cell = { scale = "1000 N", offset = "-5000 N" }\n'
    events = [[Reading("X", 0, 50), Reading("F", 100, 5)], [Reading("X", 101, 51)], [Reading("F", 102, 5)]]
    _, wear = counted(tmp_path, events, axes, SOURCE.replace(" }", ', inputs.cell = "F" }'))
    assert 0 < wear.peaks["screw"] < 500_000


@pytest.mark.parametrize("lag", [0, 0.001, -0.001])
def test_a_torque_with_stamps_of_its_own_gives_the_true_mass_and_a_peak_at_rest(tmp_path, monkeypatch, lag):
    monkeypatch.setattr("axislife.sources.sampled.time", SimpleNamespace(monotonic=lambda: now))
    axes = AXES.partition("[axis.y]")[0] + 'inputs.torque = { scale = "1 N*m" }\n'
    axes += 'motor = { input = "torque", efficiency = 1 }\n'
    source, notes, sent, now = SOURCE.replace(" }", ', inputs.torque = "T" }'), Notes(), {}, 0.0

    def changes(t):
        before, here, after = (place(min(t + h, 20 * STROKE_S)) / 1000 for h in (-1e-4, 0, 1e-4))
        force = 120 * (after - 2 * here + before) / 1e-8 + 30 * ((after > before) - (after < before))
        force += 2000 * (20 * STROKE_S + 1 < t < 20 * STROKE_S + 1.5)  # it presses against a stop
        for address, stamp, value in (("X", t, here * 1000), ("T", t + lag, force * 0.01 / math.tau)):
            if sent.get(address) != round(value, 3):
                sent[address] = round(value, 3)
                yield Reading(address, stamp, sent[address])

    def batches():
        nonlocal now
        for first in range(0, round((20 * STROKE_S + 2) * 200), 20):
            now = first / 200
            yield interleaved(
                [each for k in range(first, first + 20) for each in changes(k / 200)], {"X"}, 0.0025
            )

    axis, wear = counted(tmp_path, batches(), axes, source, notes)
    assert wear.counters["unresolved_um"] < 0.01 * wear.counters["travel_um"] and not notes.sentences()
    assert steady_summary(axis, wear, None)["condition"]["mass_kg"] == pytest.approx(120, rel=0.02)
    assert wear.peaks["screw"] == pytest.approx(2e6, rel=0.02)
