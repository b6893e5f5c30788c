"""Life from samples against life from the true acceleration. benchmarks/accuracy.py prints the wider table."""

import itertools
import math
import random

import pytest
from hypothesis import given, strategies as st

from axislife_core.motion.meter import Meter
from tests.motion.profiles import (
    MASK,
    PROFILES,
    Commanded,
    Motion,
    constant,
    half_sine,
    life_errors,
    load_model,
    measure,
    move,
    out_and_back,
    peak_errors,
    ramp,
    s_curve,
    sin_squared,
    sinusoid,
    steady,
)
from tests.support.machine import shared

PICK = out_and_back(*PROFILES["pick and place"])


def check(phases, limit, resolution=1e-6, seeds=3, model=None, **signal):
    """Also that no peak is far off and that nobody is warned."""
    model, motion = model or load_model(resolution), Motion(phases)
    exact = motion.exact(model)
    for seed in range(seeds):
        totals = measure(model, *motion.sample(resolution, seed=seed, **signal))
        assert max(map(abs, life_errors(totals, exact))) < limit
        assert all(-0.1 < error < 0.3 for error in peak_errors(totals, exact))
        assert totals.unresolved_um < 0.05 * totals.travel_um and not totals.jumps


@pytest.mark.parametrize("resolution", [1e-6, 5e-6])
@pytest.mark.parametrize("shape", [constant, sin_squared])
@pytest.mark.parametrize("name", PROFILES)
def test_one_cycle_gives_the_life_at_any_phase(name, shape, resolution):
    check(out_and_back(*PROFILES[name], shape), 0.05 if name == "peck" else 0.03, resolution, seeds=20)


@pytest.mark.parametrize("name", PROFILES)
def test_jitter_and_gaps_cost_little(name):
    cycle = out_and_back(*PROFILES[name])
    check(cycle * math.ceil(20 / Motion(cycle).seconds), 0.05, 5e-6, jitter=200e-6, gaps=True)


@pytest.mark.parametrize(
    "phases",
    [
        out_and_back(0.2, 0.6, 8.0, s_curve),
        out_and_back(0.05, 0.3, 5.0, half_sine),
        out_and_back(0.01, 1.0, 5.0),
        out_and_back(0.02, 0.2, 20.0),
        out_and_back(0.15, 1.5, 30.0, pause=0) * 2,
        out_and_back(2.0, 5.0, 50.0),
        out_and_back(0.5, 0.2, 0.1),
        [sinusoid(0.05, 1, 2)],
        [sinusoid(0.002, 10, 7)],
        [ramp(0, 0.1, 0.1), sinusoid(0.0005, 20, 11, 0.1), ramp(0.1, 0, 0.1)],
    ],
    ids=[
        "s-curve",
        "half-sine",
        "triangle",
        "short-ramps",
        "no-pause",
        "fast",
        "gentle",
        "1-hz",
        "10-hz",
        "vibration",
    ],
)
def test_other_motions(phases):
    check(phases, 0.03)


@pytest.mark.parametrize("rate", [250, 500, 1300, 4000, 10000])
def test_other_rates(rate):
    check(PICK, 0.02, rate=rate)


def test_steps_that_share_a_divisor_by_chance_are_not_taken_for_coarse():
    check(PICK, 0.02, 5e-6, seeds=40, rate=500)


@pytest.mark.parametrize(
    "signal", [{"step": 5e-6}, {"step": 4.883e-6}, {"step": 20e-6}, {"noise": 2e-6}], ids=str
)
def test_the_true_step_and_the_noise_are_learnt(signal):
    check(out_and_back(0.1, 0.2, 2.0), 0.03, **signal)


def test_a_moving_rail_is_loaded_by_position():
    guide = {"C": "20 kN", "block_span": "200 mm", "rail_span": "200 mm", "moving": "rail"}
    check(out_and_back(0.6, 1.0, 5.0, sin_squared), 0.02, model=load_model(guide=guide))


@pytest.mark.parametrize(
    "signal", [{"rate": 1}, {"rate": 10}, {"rate": 50}, {"step": 1e-4}, {"step": 1e-3}], ids=str
)
def test_a_slow_or_coarse_signal_keeps_its_travel_and_is_unresolved(signal):
    totals = measure(
        load_model(), *Motion([steady(0, 2), *out_and_back(0.5, 0.2, 2.0, pause=2)]).sample(**signal)
    )
    assert (totals.travel_um, totals.strokes) == (pytest.approx(1e6, rel=0.003), 2)
    assert totals.unresolved_um > 0.9 * totals.travel_um


@pytest.mark.parametrize("shape", [constant, sin_squared])
@pytest.mark.parametrize("resolution", [1e-6, 5e-6])
@pytest.mark.parametrize("speed", [0.02, 0.1, 0.5])
@pytest.mark.parametrize("ms", [3, 5, 7, 10, 20])
def test_brief_ramps_give_the_life_or_are_unresolved(ms, speed, resolution, shape):
    model = load_model(resolution)
    motion = Motion(out_and_back(speed / 10, speed, 1000 * speed / ms, shape, pause=0.0513) * 3)
    exact = motion.exact(model)
    for seed in range(4):
        totals = measure(model, *motion.sample(resolution, seed=seed))
        assert max(life_errors(totals, exact)) < 0.1 or totals.unresolved_um > 0.05 * totals.travel_um


def test_one_brief_ramp_among_clear_ones_is_no_doubt():
    phases = [*PICK, *move(0.01, 0.05, 15.0), steady(0, 0.1), *PICK]
    assert measure(load_model(), *Motion(phases).sample()).unresolved_um == 0


@pytest.mark.parametrize("step", [1e-6, 10e-6])
def test_creep_of_a_count_a_second_is_travel_at_the_steady_load(step):
    totals = measure(load_model(), *Motion([steady(step, 30)]).sample(step=step))
    assert totals.travel_um == pytest.approx(30 * step * 1e6)
    assert totals.parts["screw"].peak_mN < 17_500


@pytest.mark.parametrize(("seconds", "step", "hold"), [(3600, 1, 1), (100, 5, 1), (100, 1, 70), (100, 5, 70)])
def test_dither_of_two_counts_is_no_travel(seconds, step, hold):
    model, rng = load_model(), random.Random(1)
    meter = Meter(model, model.new_totals())
    counts = [
        count & MASK for count in rng.choices(range(-2 * step, 3 * step, step), k=10_000) for _ in range(hold)
    ]
    for start in range(0, seconds * 1000, 10_000):
        ticks = [ms * 1000 & MASK for ms in range(start, start + 10_000)]
        meter.feed(ticks, counts[start % len(counts) :][:10_000], (), 0, 10_000)
    meter.flush()
    assert (meter.totals.travel_um, meter.totals.strokes, meter.totals.moving_ms) == (0, 0, 0)
    assert meter.totals.elapsed_ms == seconds * 1000 - 1


@pytest.mark.parametrize("resolution", [1e-6, 5e-6])
def test_a_hundred_half_millimetre_moves_are_travel_and_no_stroke(resolution):
    motion = Motion(out_and_back(0.0005, 0.02, 1.0, pause=0.0513) * 50)
    totals = measure(load_model(resolution), *motion.sample(resolution))
    assert (totals.travel_um, totals.strokes) == (pytest.approx(50_000, rel=0.005), 0)


@given(st.lists(st.tuples(st.integers(-60, 60).filter(bool), st.integers(0, 80)), min_size=1, max_size=5))
def test_any_sequence_of_moves_gives_its_travel_and_strokes(moves):
    phases = [phase for size, ms in moves for phase in [*move(size * 0.0015, 0.4, 6.0), steady(0, ms / 1000)]]
    totals = measure(load_model(), *Motion(phases).sample())
    sizes = [size for size, _ in moves]
    assert totals.travel_um == pytest.approx(1500 * sum(map(abs, sizes)), rel=0.002)
    assert totals.strokes == 1 + sum(a * b < 0 for a, b in itertools.pairwise(sizes))


@given(st.randoms(use_true_random=True))
def test_no_samples_make_a_total_fall_or_get_lost(rng):
    model, tick, count, speed = load_model(max_speed="1 m/s"), 0, 0.0, 0.0
    meter = Meter(model, model.new_totals())
    for _ in range(12):
        interval, noise = rng.choice([0, 100, 1000, 1000, 20_000, 10**6]), rng.choice([0, 0, 3, 500])
        count += rng.choice([0, 0, 10**5])
        push, ticks, counts = rng.choice([0, 1, -1]) * 10 ** rng.uniform(-8, -4), [], []
        for _ in range(rng.choice([1, 3, 10, 200])):
            us = round(interval * rng.uniform(0.8, 1.2))
            speed = max(-2, min(2, speed + push * us))
            tick, count = tick + us, count + speed * us
            ticks.append(tick & MASK)
            counts.append(round(count + rng.uniform(-noise, noise)) & MASK)
        before = meter.totals.to_dict()
        meter.feed(ticks, counts, (), 0, len(ticks))
        after = meter.totals.to_dict()
        assert all(after[name] >= before[name] for name in after if name not in ("parts", "condition"))
        assert after["parts"]["screw"]["sums"] >= before["parts"]["screw"]["sums"]
    meter.flush()
    assert meter.totals.unresolved_um <= meter.totals.travel_um
    assert meter.totals.moving_ms <= meter.totals.elapsed_ms <= tick / 1000 + 3


@pytest.mark.parametrize(("resolution", "limit"), [(1e-6, 0.1), (5e-6, 0.2)])
@pytest.mark.parametrize(("column", "travel_mm"), [(1, 1303.91), (2, 533.91), (3, 190.31)], ids=list("XYZ"))
def test_linuxcnc_gives_the_life_of_its_commanded_acceleration(column, travel_mm, resolution, limit):
    model = load_model(resolution, max_speed="0.15 m/s")
    recording = Commanded(shared("traces/linuxcnc_milling_1khz.txt"), column)
    homed = measure(model, *recording.sample(resolution, recording.homed))
    assert max(map(abs, life_errors(homed, recording.exact(model)))) < limit
    whole = measure(model, *recording.sample(resolution, 0))
    assert (whole.travel_um, whole.jumps) == (pytest.approx(travel_mm * 1000, rel=0.001), 1)
    assert whole.parts["screw"].peak_mN < 1000 * (1.5 * 80 * 1.5 + 17.4)


@pytest.mark.parametrize("shape", [s_curve, sin_squared, half_sine])
def test_each_report_has_the_peaks_of_its_own_moves_and_a_slightly_harder_one_sets_a_record(
    monkeypatch, shape
):
    model = load_model(5e-6)
    meter, tick = Meter(model, model.new_totals()), 0
    for acceleration in (3.5, 3.5, 1.8, 3.5, 3.6):
        motion = Motion(out_and_back(0.05, 0.3, acceleration, shape))
        ticks, counts = motion.sample(model.resolution)
        meter.feed([own + tick for own in ticks], counts, (), 0, len(ticks))
        meter.flush()
        tick += ticks[-1] + 1000
        with monkeypatch.context() as patch:
            patch.setattr("axislife_core.motion.integrator._NEAR", 1.0)  # every peak is evaluated
            alone = {name: part.peak_mN for name, part in measure(model, ticks, counts).parts.items()}
        assert meter.take_recent()[1] == pytest.approx(alone, rel=0.05)
    assert {name: part.peak_mN for name, part in meter.totals.parts.items()} == pytest.approx(
        alone, rel=0.002
    )
