"""The simulated duty, and the pacing of blocks."""

import itertools

import pytest
from hypothesis import given, strategies as st

from axislife.host.feed import pieces
from axislife.host.simulator import simulate
from axislife.mechanics.duty import planned_wear
from axislife.mechanics.wear import Wear
from axislife.recordings.blocks import IDLE, MASK, Block
from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter
from tests.node.plants import AXIS, WITH_INPUT, axis

WITH_MOTOR = (
    AXIS + 'inputs.torque = { scale = "2 N*m/V" }\nmotor = { input = "torque", inertia = "1e-4 kg*m^2" }'
)


@pytest.mark.parametrize("text", [AXIS, WITH_INPUT, WITH_MOTOR], ids=["plain", "switch", "motor"])
def test_the_simulated_duty_wears_as_predicted(text):
    watched = axis(text)
    model, duty = LoadModel(watched.model), watched.table.duty
    meter = Meter(model, model.new_totals())
    timed = pieces(simulate(watched, duty), 0.02)
    for _, (ticks, counts, levels, _) in itertools.takewhile(lambda piece: piece[0] < 6.05, timed):
        meter.feed(ticks, counts, levels, 0, len(ticks))
    meter.flush()
    assert (meter.totals.strokes, meter.totals.jumps) == (8, 0)
    assert meter.totals.travel_um == pytest.approx(8 * 200_000, rel=1e-3)
    counted = Wear.of(meter.totals).damage
    for part, (_, *sums) in planned_wear(watched, duty).damage.items():
        assert max(counted[part][1:]) == pytest.approx(4 * max(sums), rel=0.05)


@given(
    st.lists(st.tuples(st.sampled_from([0, 0, 5000]), st.lists(st.sampled_from([1, 1000, 400_000_000])))),
    st.sampled_from([0.002, float("inf")]),
)
def test_pieces_keep_every_sample_and_skip_in_order_and_on_time(runs, longest_s):
    blocks, now_us, skipped_us, expected = [], MASK - 500, 0, []
    for skip_ms, steps in runs:
        ticks = list(itertools.accumulate(steps, initial=now_us))[1:]
        now_us, skipped_us = max([now_us, *ticks]), skipped_us + 1000 * skip_ms
        expected += [(tick, tick + skipped_us) for tick in ticks]
        blocks += [Block([tick & MASK for tick in ticks], ticks, [ticks], skip_ms, 0.0), IDLE]
    result = list(pieces(blocks, longest_s))
    assert [count for _, piece in result for count in piece[1]] == [tick for tick, _ in expected]
    assert sum(piece[3] for _, piece in result) * 1000 == skipped_us
    for at_s, (_, counts, levels, _) in result:
        if counts:
            assert levels == [counts] and counts[-1] - counts[0] <= longest_s * 1e6
            assert at_s == pytest.approx((dict(expected)[counts[-1]] - expected[0][0]) * 1e-6)
