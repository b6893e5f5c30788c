from axislife_core.life import mean_load, rated_life, with_preload
from axislife_core.loads.damage import DamageSum
from axislife_core.reporting.totals import Totals
from tests.core.rig import G, model, near


def test_inertia_moves_load_from_the_leading_blocks_to_the_trailing_ones():
    loads = [corners[0] for corners, _ in model().evaluate(1, 2.0, 0.0, [])]
    weight, shift = 80 * G / 4, 80 * 2.0 * 0.3 / 0.2 / 2
    expected = [weight + shift, weight - shift, weight + shift, weight - shift, 80 * 2.0 + 15]
    assert all(near(load, value) for load, value in zip(loads, expected))


def test_life_goes_with_the_cube_of_the_mean_load():
    assert near(mean_load(100**3 * 7 + 200**3 * 1, 8, 3), 123.31)
    assert near(rated_life(1000, 200, 3, 50e3), 8 * rated_life(1000, 400, 3, 50e3))


def test_preload_counts_until_lift_off():
    assert with_preload(0, 100) == 100
    assert with_preload(300, 100) == 300


def test_totals_are_integers_and_survive_their_dictionary():
    axis = model()
    totals = axis.new_totals()
    DamageSum(axis, totals).add(-1, 0.0, 0.0, 1000, [])
    assert totals.parts["screw"].sums == [0, 15**3 * 1000]
    assert Totals.from_dict(totals.to_dict()).to_dict() == totals.to_dict()


def test_an_absurd_load_stays_within_what_32_bit_floats_hold():
    axis = model()
    totals = axis.new_totals()
    DamageSum(axis, totals).add(1, 1e30, 0.0, 10**6, [])
    assert all(1e25 < max(part.sums) < 3e38 for part in totals.parts.values())
