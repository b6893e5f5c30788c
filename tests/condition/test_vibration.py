import math
import re

import pytest

from axislife.mechanics.condition import condition_caveats, figures
from benchmarks.accuracy import SIGNALS
from tests.condition.rig import Shaken, chatter, cycles, make_axis, ringing, wear_of
from tests.motion.profiles import PROFILES, Commanded, Motion, out_and_back, steady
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


def test_a_controllers_own_blends_and_a_signal_coarser_than_its_counts_are_no_vibration():
    axis = make_axis()
    for step in (2.5e-6, 10e-6, 12.5e-6):
        assert not said(axis, wear_of(axis, *cycles(PROFILES["conveyor"], seconds=4).sample(step=step)))
    milling = Commanded(shared("traces/linuxcnc_milling_1khz.txt"), 1)
    assert not said(axis, wear_of(axis, *milling.sample(1e-6, milling.homed)))
