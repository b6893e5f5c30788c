from axislife_core.motion.meter import Meter
from tests.core.rig import MASK, feed, mean_load, measured, model, near, path


def test_a_stroke_is_more_than_a_millimetre_in_a_new_direction():
    for moves, strokes in (
        ((10, -10, 10), 3),
        ((10, 10), 1),
        ((10, -0.9, 5), 1),
        ((10, -1.1, 5), 3),
        ((0.6, 0.6, -0.6, -0.6), 2),
        ((-0.9,), 0),
    ):
        totals = measured(path(*moves)).totals
        assert totals.strokes == strokes, moves
        assert near(totals.travel_um, 1000 * sum(abs(mm) for mm in moves), 0.002), moves


def test_the_least_stroke_is_the_models():
    assert measured(path(10, -4, 4, -6), model(stroke=0.005)).totals.strokes == 2


def test_a_finished_stroke_below_the_limit_is_short():
    assert measured(path(30, -5, 5, -30, 5), model(short_stroke=0.02)).totals.short_strokes == 2


def test_time_is_counted_moving_and_not():
    places = path(100, -100)
    meter = measured(places)
    meter.skip(60000)
    assert meter.totals.elapsed_ms == len(places) - 1 + 60000
    assert near(meter.totals.moving_ms, 1100, 0.01)


def test_the_screw_has_the_mean_load_of_the_true_ramps():
    totals = measured(path(100, -100)).totals
    # Pushing forward: 5 mm speeding up, 90 mm of drag, and 5 mm braking on the way back.
    assert near(mean_load(totals, "screw"), ((335**3 * 5 + 15**3 * 90 + 305**3 * 5) / 200) ** (1 / 3), 0.003)
    assert near(totals.parts["screw"].peak_mN, 335000, 0.02)
    assert near(totals.peak_speed_um_s, 200000, 0.01)
    assert not totals.unresolved_um


def test_ticks_and_counts_may_wrap():
    places = path(50, -80, 30)
    ticks = range(MASK - 300000, MASK - 300000 + 1000 * len(places), 1000)
    wrapped = measured([place + MASK - 20000 for place in places], ticks=ticks).totals
    plain = measured(places).totals
    assert (wrapped.travel_um, wrapped.strokes, wrapped.jumps) == (160000, 3, 0)
    assert wrapped.elapsed_ms == plain.elapsed_ms
    assert near(mean_load(wrapped, "screw"), mean_load(plain, "screw"), 1e-4)


def test_the_size_of_the_batches_makes_no_difference():
    places = path(20, -3, 0.5, -17)
    first, *others = [measured(places, chunk=chunk).totals for chunk in (1, 10, 5000)]
    for totals in others:
        assert totals.travel_um == first.travel_um
        assert near(mean_load(totals, "screw"), mean_load(first, "screw"), 1e-6)


def test_totals_trail_a_long_cruise_by_less_than_a_second():
    axis = model()
    meter = Meter(axis, axis.new_totals())
    for second in range(5):
        ms = range(1000 * second, 1000 * second + 1000)
        feed(meter, [100 * k for k in ms], ticks=[1000 * k for k in ms])
        assert meter.moving
        assert meter.totals.travel_um > 100000 * second


def test_a_new_model_in_mid_move_splits_the_travel_and_adds_no_stroke():
    places, old, new = path(100), model(), model(drag=30.0)
    before, after = old.new_totals(), new.new_totals()
    meter = Meter(old, before, 0.25)
    feed(meter, places[:400])
    meter.switch(new, after)
    feed(meter, places[400:], ticks=range(400000, 1000 * len(places), 1000))
    meter.flush()
    assert (before.travel_um, after.travel_um) == (places[399], 100000 - places[399])
    assert (before.strokes, after.strokes) == (1, 0)
    assert near(after.parts["screw"].peak_mN, 290000, 0.02)
    assert near(meter.position, 0.35, 1e-6) and not meter.moving


def test_recent_figures_start_afresh():
    meter = measured(path(50))
    speed, loads = meter.take_recent()
    assert near(speed, 200000, 0.01) and near(loads["screw"], 335000, 0.02)
    feed(meter, [50000] * 500, ticks=range(10**6, 1500000, 1000))
    meter.flush()
    speed, loads = meter.take_recent()
    assert (speed, loads["screw"], loads["A1"]) == (0, 0, 196133)


def test_the_listener_hears_every_stretch_in_order():
    axis, heard = model(), []
    meter = Meter(axis, axis.new_totals())
    meter.on_stretch = lambda *stretch: heard.append(stretch)
    feed(meter, path(20, -20))
    meter.flush()
    assert [round(stretch[4]) for stretch in heard if abs(stretch[3]) > 1e-4] == [4, 0, -4, -4, 0, 4]
    assert all(near(heard[k - 1][0] + heard[k - 1][1], heard[k][0]) for k in range(1, len(heard)))
    assert near(sum(abs(stretch[3]) for stretch in heard), 0.04)
