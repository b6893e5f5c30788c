"""Jumps and gaps."""

from tests.core.rig import G, mean_load, measured, model, near, path

MOVES = path(100, -100)
CLEAN = measured(MOVES).totals


def as_clean(totals):
    return (
        near(totals.travel_um, 200000)
        and totals.strokes == 2
        and near(mean_load(totals, "screw"), mean_load(CLEAN, "screw"), 0.02)
        and totals.parts["screw"].peak_mN < 1.2 * 335000
    )


def test_a_jump_is_counted_and_adds_no_travel_and_no_peak():
    for axis in (model(max_speed=0.25), model()):
        for at, size in ((50, 7000), (125, -2000), (400, 7000), (400, -(10**8)), (len(MOVES) - 1, 7000)):
            meter = measured(MOVES[:at] + [place + size for place in MOVES[at:]], axis)
            assert meter.totals.jumps == 1 and as_clean(meter.totals), (at, size)
            assert near(meter.position, size * 1e-6, 0.05)


def test_a_glitch_is_two_jumps():
    places = list(MOVES)
    places[300] += 50000
    totals = measured(places).totals
    assert totals.jumps == 2 and as_clean(totals)


def test_at_10_hz_max_speed_tells_a_reset_from_a_move():
    places, ticks = [0, 0, 0, 0, 90000, 90000, 90000, 90000], range(0, 800000, 100000)
    assert measured(places, model(max_speed=0.25), ticks=ticks).totals.travel_um == 0
    assert measured(places, model(max_speed=1.0), ticks=ticks).totals.travel_um == 90000


def test_a_max_speed_set_too_low_loses_no_travel():
    totals = measured(path(500, -500, speed=2.0, acceleration=20.0), model(max_speed=0.02)).totals
    assert (totals.travel_um, totals.jumps) == (10**6, 0)
    assert near(totals.peak_speed_um_s, 2e6, 0.01)


def test_a_position_that_is_refreshed_slowly_keeps_its_travel_and_is_unresolved():
    places = path(300, speed=0.5)
    totals = measured([places[k - k % 10] for k in range(len(places))], model(max_speed=0.5)).totals
    assert near(totals.travel_um, 300000) and totals.unresolved_um > 0.5 * totals.travel_um


def test_a_moving_rail_is_loaded_where_homing_says_that_it_is():
    places = [0] * 100 + [400000 + place for place in path(0.2, -0.2, speed=0.002, acceleration=0.05)]
    totals = measured(places, model(moving_rail=True)).totals
    assert near(mean_load(totals, "A2"), 80 * G * (1 / 4 + 0.4 / 0.2 / 2), 0.005)


def test_a_gap_costs_neither_travel_nor_a_ramp():
    places = path(100, -100, 100, -100)
    for start in range(len(MOVES) - 140, len(MOVES) + 540, 45):
        kept = [k for k in range(len(places)) if not start <= k < start + 100]
        totals = measured([places[k] for k in kept], ticks=[1000 * k for k in kept]).totals
        assert near(totals.travel_um, 400000) and totals.strokes == 4 and not totals.jumps, start
        assert near(mean_load(totals, "screw"), mean_load(CLEAN, "screw"), 0.01), start
        assert totals.parts["screw"].peak_mN < 1.2 * 335000, start


def test_a_pause_in_the_time_stamps_alone_invents_no_travel():
    ticks = [1000 * k + (300000 if k > 1000 else 0) for k in range(len(MOVES))]
    assert near(measured(MOVES, ticks=ticks).totals.travel_um, 200000)


def test_repeated_time_stamps_make_no_jump_and_no_peak():
    totals = measured(MOVES, model(max_speed=0.25), ticks=[2000 * (k // 2) for k in range(len(MOVES))]).totals
    assert not totals.jumps and as_clean(totals)
