import math
import random
import re

import pytest

from axislife.jit import compiled_kernels
from axislife.mechanics.condition import condition_caveats, figures
from axislife_core.condition import sums
from axislife_core.motion.meter import ASSUMED
from axislife_core.motion.rotation import ROTATION
from axislife_core.reporting.protocol import MAX_CONDITION_SUMS
from benchmarks.accuracy import SIGNALS
from benchmarks.condition import random_chatter, random_ringing
from tests.condition.rig import MOTOR, Rig, Shaken, chatter, cycles, make_axis, ringing, wear_of
from tests.motion.profiles import MASK, PROFILES, Commanded, Motion, out_and_back, steady
from tests.support.machine import shared

MOVE = Motion(out_and_back(0.3, 0.5, 10))


def said(axis, wear):
    return " ".join(each for each in condition_caveats(axis, wear) if "vibration" in each)


@pytest.mark.parametrize("resolution", [1e-6, 5e-6, 12.5e-6])
@pytest.mark.parametrize("hertz", [30, 70, 140, 200])
def test_chatter_is_measured_and_warned_of(resolution, hertz):
    axis, amplitude = make_axis(resolution), 20e-6 if hertz > 30 else 120e-6
    wear = wear_of(axis, *chatter(MOVE, amplitude, hertz).sample(resolution))
    true = amplitude * (2 * math.pi * hertz) ** 2 / math.sqrt(2) / 9.81
    assert figures(axis, wear)["vibration_g"] == pytest.approx(true, rel=0.25)
    assert "too long" in said(axis, wear)


@pytest.mark.parametrize(("resolution", "hertz"), [(1e-6, 200), (1e-6, 120), (5e-6, 120), (12.5e-6, 90)])
def test_ringing_after_each_ramp_is_warned_of(resolution, hertz):
    axis = make_axis(resolution)
    assert "too long" in said(axis, wear_of(axis, *ringing(MOVE, 1, hertz).sample(resolution)))


def test_ringing_of_which_only_the_first_swings_show_is_warned_of():
    axis, motion = make_axis(12.5e-6), ringing(Motion(out_and_back(0.15, 0.535, 12.655)), 0.967, 199.6, 0.043)
    assert "as small as the sensor's steps" in said(axis, wear_of(axis, *motion.sample(12.5e-6, 1248)))


def said_of(kind, seed):
    motion, resolution, _ = kind(seed)
    axis = make_axis(resolution)
    return said(axis, wear_of(axis, *motion.sample(resolution, seed)))


@pytest.mark.parametrize("seed", [237, 2602, 5053, 8099, 16463, 35150])
def test_ringing_that_is_lost_in_the_steps_of_a_move_is_found_after_its_stop(seed):
    assert "as small as the sensor's steps" in said_of(random_ringing, seed)


def test_ringing_after_a_stop_is_found_in_steps_that_are_coarser_than_the_counts_and_gives_no_figure():
    axis, (ticks, counts) = make_axis(), random_ringing(8099)[0].sample(12.5e-6, 8099)
    wear = wear_of(axis, ticks, [round(12.5 * (count + 9 & MASK)) for count in counts])
    assert "as small as the sensor's steps" in said(axis, wear)
    assert figures(axis, wear)["vibration_g"] == 0


@pytest.mark.parametrize("seed", [1313, 2202, 2428])
def test_chatter_is_not_taken_for_coarse_steps_where_hard_ramps_skip_the_single_count(seed):
    assert "too long" in said_of(random_chatter, seed)


@pytest.mark.parametrize("rate", [400, 1000])
def test_the_tone_that_rounding_makes_at_a_steady_speed_is_no_vibration(rate):
    axis = make_axis(12.5e-6)
    for fraction in range(1, 31):
        move = Motion(out_and_back(0.08, (8 + fraction / 60) * 12.5e-6 * rate, 1)[:3])
        assert sums.SHAKEN not in wear_of(axis, *move.sample(12.5e-6, rate)).condition, fraction


def test_a_count_that_hunts_or_jitters_through_every_standstill_is_no_ringing_after_the_stop():
    axis, rng = make_axis(12.5e-6), random.Random(1)
    motion = cycles((0.1, 0.5, 10), seconds=8, pause=0.6)
    for extra in (lambda t: 6e-6 * math.sin(900 * t), lambda t: rng.gauss(0, 3e-6)):
        at_rest = Shaken(motion, lambda t, extra=extra: extra(t) * (motion.state(t)[1] == 0))
        # The bands may catch a few swings where a move begins or ends, of the six seconds at rest.
        assert wear_of(axis, *at_rest.sample(12.5e-6)).condition.get(sums.SHAKEN, 0) < 300_000


def test_all_sums_together_fit_in_a_report():
    axis, motion = make_axis(5e-6, **MOTOR), chatter(cycles((0.2, 0.4, 4), seconds=2), 5e-6, 140)
    found = wear_of(axis, *Rig().sample(motion, resolution=5e-6)).condition
    assert {sums.FAINT, sums.REPEATS, sums.IN_RAMPS} <= found.keys()
    products = [f"fit_{a}{b}" for index, a in enumerate(sums.TERMS) for b in sums.TERMS[index:]]
    others = [sums.CARRIED, ASSUMED, ROTATION, *(fault + "_um" for fault in sums.FAULTS)]
    assert len({*found, *products, *others}) <= MAX_CONDITION_SUMS


def test_chatter_that_begins_after_a_long_calm_is_found():
    late = Shaken(Motion([steady(0.05, 16)]), lambda t: 8e-6 * math.sin(700 * t) * (t > 13))
    axis = make_axis()
    assert figures(axis, wear_of(axis, *late.sample(1e-6)))["vibration_g"] == pytest.approx(0.12, rel=0.2)


def test_a_strong_vibration_calls_for_a_higher_load_factor_unless_it_is_set():
    samples = chatter(MOVE, 20e-6, 140).sample(1e-6)
    usual, raised = make_axis(max_speed="0.5 m/s"), make_axis(load_factor=2.5)
    # The chatter is 1.1 g rms, for which TBI's table gives 2.2.
    assert re.search(r"`load_factor = 2(\.[12])?`", said(usual, wear_of(usual, *samples)))
    assert "load_factor" not in said(raised, wear_of(raised, *samples))


@pytest.mark.parametrize(("name", "shape", "resolution", "signal"), SIGNALS, ids=[row[0] for row in SIGNALS])
def test_clean_motion_gets_no_warning(name, shape, resolution, signal):
    axis = make_axis(resolution)
    for seed, profile in enumerate(PROFILES.values()):
        wear = wear_of(axis, *cycles(profile, seconds=2, shape=shape).sample(resolution, seed=seed, **signal))
        assert not said(axis, wear), profile
        assert figures(axis, wear)["vibration_g"] in ((None,) if signal.get("rate", 1000) < 200 else (0.0,))


@pytest.mark.parametrize("profile", PROFILES)
def test_noise_of_three_counts_gets_no_warning_in_any_phase_of_the_accuracy_table(profile):
    axis, motion = make_axis(), cycles(PROFILES[profile], seconds=0.1)
    with compiled_kernels():
        assert not [k for k in range(20) if said(axis, wear_of(axis, *motion.sample(seed=k, noise=3e-6)))]


def test_a_controllers_own_blends_and_a_signal_coarser_than_its_counts_are_no_vibration():
    axis = make_axis()
    for step in (2.5e-6, 10e-6, 12.5e-6):
        assert not said(axis, wear_of(axis, *cycles(PROFILES["conveyor"], seconds=4).sample(step=step)))
    # Half of these steps end midway between two counts, and are rounded up or down by chance.
    assert not said(axis, wear_of(axis, *Motion(out_and_back(0.3, 0.148, 13.5)).sample(step=12.5 * 1e-6)))
    milling = Commanded(shared("traces/linuxcnc_milling_1khz.txt"), 1)
    assert not said(axis, wear_of(axis, *milling.sample(1e-6, milling.homed)))
