"""Mass and friction from a torque, and torques that cannot be true."""

import json
import random
import re
import tomllib
from array import array

import pytest

from axislife.mechanics.condition import condition_caveats, figures
from axislife.mechanics.condition.readings import added_sums, figures_of
from axislife.mechanics.rating import rate
from axislife.mechanics.wear import Wear
from axislife_core.condition.monitor import ConditionMonitor
from axislife_core.condition.sums import FULL_WEIGHT, REPEATS
from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter
from axislife_core.reporting.protocol import reportable
from benchmarks.condition import FIGURES, rig_errors
from tests.condition.rig import LEAD, MIXED, MOTOR, Rig, cycles, make_axis, wear_of
from tests.motion.profiles import Motion, s_curve, sinusoid, steady
from tests.support.machine import axislife, shared

TRUE = {"masses": [{"mass": "95 kg"}], "friction": 0, "drag": "20 N", "viscous_drag": "200 N*s/m"}


def screw_life(axis, wear):
    return rate(axis, axis.parts[-1], wear).life


def assert_found(found, rig):
    assert found["mass_kg"] == pytest.approx(rig.mass, rel=0.03)
    assert found["friction_N"] == pytest.approx(rig.dry, rel=0.15)
    assert found["viscous_N_s_m"] == pytest.approx(rig.viscous, rel=0.15)


@pytest.mark.parametrize("delay", [0.0, 0.009, 0.02])
@pytest.mark.parametrize("hertz", [50, 200, 1000])
def test_mass_and_both_frictions_are_found_from_a_noisy_late_torque(hertz, delay):
    axis, rig = make_axis(5e-6, **MOTOR), Rig()
    wear = wear_of(axis, *rig.sample(cycles(*MIXED, seconds=20), hertz, delay, 5, 5e-6))
    found = figures(axis, wear)
    assert_found(found, rig)
    assert abs(found["mass_kg"] - rig.mass) < 1.5 * found["mass_uncertainty_kg"]
    assert not [each for each in condition_caveats(axis, wear) if each.kind == "signal"]


@pytest.mark.parametrize(
    ("seed", "hertz"),
    [(5543, 50), (6863, 50), (3721, 50), (3759, 125), (5872, 100), (2774, 200), (5199, 125)],
)
def test_brief_ramps_that_each_cycle_catches_alike_give_no_wrong_figure(seed, hertz):
    errors, _ = rig_errors(seed, hertz)
    assert all(error is None or error < limit for error, limit in zip(errors, FIGURES.values(), strict=True))


@pytest.mark.parametrize(("seed", "hertz"), [(870, 50), (6076, 50), (7703, 50), (9045, 50), (10827, 100)])
def test_windows_with_a_misplaced_corner_do_not_spoil_what_the_others_tell(seed, hertz):
    errors, _ = rig_errors(seed, hertz)
    assert all(error < limit / 2 for error, limit in zip(errors, FIGURES.values(), strict=True))


@pytest.mark.parametrize(("seed", "hertz"), [(8818, 125), (16315, 200)])
def test_a_figure_that_depends_on_whether_a_loss_is_fitted_is_not_given(seed, hertz):
    errors, _ = rig_errors(seed, hertz)
    assert all(error is None or error < limit for error, limit in zip(errors, FIGURES.values(), strict=True))


def test_a_delay_that_the_samples_cannot_place_does_not_turn_viscous_drag_into_mass():
    axis = make_axis(**MOTOR)
    motion = cycles((0.1, 0.2, 2.5), (0.1, 0.4, 5), (0.2, 0.8, 5), seconds=40, pause=0.1)
    found = figures(axis, wear_of(axis, *Rig(30, 27, 213).sample(motion, 50, 0, 10, seed=1536)))
    assert found["mass_kg"] is None  # the fit says 31.1


@pytest.mark.parametrize("mounting", ["horizontal", "vertical"])
@pytest.mark.parametrize("written", [50, 95])
def test_a_mass_too_unsure_for_a_figure_still_questions_a_plant_file_that_is_far_off(written, mounting):
    axis = make_axis(**MOTOR | TRUE | {"masses": [{"mass": f"{written} kg"}]}, mounting=mounting)
    rig = Rig(steady=95 * 9.80665 * (mounting == "vertical"))
    wear = wear_of(axis, *rig.sample(cycles((0.3, 0.15, 3), (0.3, 0.3, 4)), 50, 0.01, 10))
    assert figures(axis, wear)["mass_kg"] is None
    said = [
        re.sub(r"\d+(\.\d)?(?= kg \(|%)", "N", each).split(" Check")[0]
        for each in condition_caveats(axis, wear)
    ]
    assert said == (written < 95) * [
        "The motor's torque shows a moving mass of N kg (give or take N%), and the plant file has 50 kg: the lives "
        "may be too long."
    ]


def test_the_sums_of_a_node_that_counts_each_window_once_give_the_same_figures():
    axis = make_axis(**MOTOR)
    sums = wear_of(axis, *Rig().sample(cycles(*MIXED, seconds=5), noise=10)).condition
    older = {name: total / FULL_WEIGHT for name, total in sums.items() if name.startswith("fit_")}
    del older[REPEATS]
    assert_found(found := figures_of(axis, older), Rig())
    assert found | {"vibration_g": 0} == pytest.approx(figures_of(axis, sums))
    both = figures_of(axis, added_sums([older, sums]))
    assert_found(both, Rig())
    assert found["mass_uncertainty_kg"] / 2 < both["mass_uncertainty_kg"] < found["mass_uncertainty_kg"]


def test_losses_a_described_rotor_and_gravity_are_taken_out():
    rig = Rig(steady=95 * 9.80665, efficiency=0.85, rotor=2e-4 * (6.2832 / LEAD) ** 2)
    motor = {"input": "drive", "efficiency": 0.85, "inertia": "2 kg*cm^2"}
    axis = make_axis(**MOTOR | {"motor": motor}, mounting="vertical")
    assert_found(figures(axis, wear_of(axis, *rig.sample(cycles(*MIXED), 250, 0.004, 3))), rig)


def test_a_wrong_efficiency_does_not_pass_for_friction():
    axis = make_axis(**MOTOR)
    found = figures(axis, wear_of(axis, *Rig(efficiency=0.9).sample(cycles(*MIXED), 250)))
    assert found["friction_N"] == pytest.approx(20 / 0.9, rel=0.1)


def test_a_current_without_a_sign_gives_them_too():
    axis = make_axis(**MOTOR | {"motor": MOTOR["motor"] | {"signed": False}})
    ticks, counts, [torques] = Rig().sample(cycles(*MIXED), 250, 0.004, 1)
    assert_found(figures(axis, wear_of(axis, ticks, counts, [list(map(abs, torques))])), Rig())


def test_a_current_without_a_sign_that_is_taken_as_signed_is_questioned():
    axis = make_axis(**MOTOR)
    ticks, counts, [torques] = Rig().sample(cycles((0.3, 0.1, 1)), 100)
    wear = wear_of(axis, ticks, counts, [list(map(abs, torques))])
    assert any("`signed = false`" in each for each in condition_caveats(axis, wear))


def test_a_switched_payload_is_no_part_of_the_mass():
    axis = make_axis(**MOTOR, masses=[{"mass": "80 kg"}, {"mass": "40 kg", "when": "gripper"}])
    ticks, counts, [light] = Rig().sample(motion := cycles(*MIXED, seconds=16), 250)
    _, _, [heavy] = Rig(mass=135).sample(motion, 250)
    half = len(ticks) // 2
    levels = [light[:half] + heavy[half:], [k >= half for k in range(len(ticks))]]
    assert_found(figures(axis, wear_of(axis, ticks, counts, levels)), Rig())


def test_what_the_motion_cannot_tell_is_null():
    axis = make_axis(**MOTOR)
    one_speed = Motion([steady(0.2, 4), steady(0, 0.3), steady(-0.2, 4)])
    found = figures(axis, wear_of(axis, *Rig().sample(one_speed, 200, noise=5)))
    assert [found[key] for key in ("mass_kg", "friction_N", "viscous_N_s_m")] == [None] * 3
    assert found["running_force_N"] == pytest.approx(60, rel=0.03)
    # On a sine, a delay turns inertia into what looks like viscous drag.
    sine = figures(axis, wear_of(axis, *Rig(viscous=20).sample(Motion([sinusoid(0.1, 1, 8)]), 200, 0.02, 8)))
    assert sine["viscous_N_s_m"] is None
    slow = figures(axis, wear_of(axis, *Rig().sample(cycles(*MIXED), 20)))
    assert (slow["mass_kg"], slow["vibration_g"]) == (None, None)


def test_the_sums_do_not_depend_on_how_the_samples_arrive():
    axis, (ticks, counts, levels) = make_axis(**MOTOR), Rig().sample(cycles(*MIXED, seconds=5), 500, noise=5)
    model, rng, at = LoadModel(axis.model), random.Random(1), 0
    meter = Meter(model, model.new_totals())
    while at < len(ticks):
        meter.feed(ticks, counts, levels, at, at := min(len(ticks), at + rng.randint(1, 90)))
    meter.flush()
    whole = figures(axis, wear_of(axis, ticks, counts, levels))
    assert figures(axis, Wear.of(meter.totals)) == pytest.approx(whole, rel=1e-3)


def test_the_lines_that_it_gives_calibrate_an_axis_that_then_runs_on_its_encoder_alone():
    typed = make_axis(**MOTOR, masses=[{"mass": "60 kg"}], drag="0 N")
    ticks, counts, levels = Rig().sample(cycles(*MIXED, shape=s_curve), 500, noise=3)
    wear = wear_of(typed, ticks, counts, levels)
    said = " ".join(condition_caveats(typed, wear))
    assert "`axislife history PLANT x correct`" in said
    keys = tomllib.loads("\n".join(re.findall(r"`((?:mass|drag|viscous_drag|friction) = [^`]+)`", said)))
    calibrated = make_axis(masses=[{"mass": keys.pop("mass")}], **keys)
    alone = screw_life(calibrated, wear_of(calibrated, ticks, counts))
    exact = make_axis(**TRUE)
    assert alone == pytest.approx(screw_life(exact, wear_of(exact, ticks, counts)), rel=0.02)
    # From the encoder alone, even the exact description errs short by 5 % on this signal.
    assert 0.92 < alone / screw_life(typed, wear) < 1.02
    true = make_axis(**MOTOR, **TRUE)
    assert condition_caveats(true, wear_of(true, ticks, counts, levels)) == []


FAULTS = {
    "zero": (lambda k, torque: 0.0, "dead"),
    "frozen": (lambda k, torque: 0.31, "frozen"),
    "freezes": (lambda k, torque: torque if k < 400 else 0.02, "frozen"),
    "blank": (lambda k, torque: float("nan"), "blank"),
    "noise": (lambda k, torque: random.Random(k).gauss(0, 0.004), "dead"),
    "offset and noise": (lambda k, torque: random.Random(k).gauss(0.4, 0.004), "far below"),
    "a tenth": (lambda k, torque: torque / 10, "far below"),
    "tenfold": (lambda k, torque: torque * 10, "far above"),
    "reversed": (lambda k, torque: -torque, "other sign"),
    "unsigned integers": (lambda k, torque: torque if torque >= 0 else 3276 + torque, "no drive"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_torque_that_cannot_be_true_is_named_and_the_modelled_thrust_counts(fault):
    spoil, words = FAULTS[fault]
    axis, plain = make_axis(**MOTOR, **TRUE), make_axis(**TRUE)
    ticks, counts, [torques] = Rig().sample(cycles((0.2, 0.4, 4), seconds=6), 200)
    wear = wear_of(axis, ticks, counts, [[spoil(k, torque) for k, torque in enumerate(torques)]])
    (said,) = [each for each in condition_caveats(axis, wear) if each.kind == "signal"]
    assert '"drive"' in said and words in said
    assert screw_life(axis, wear) == pytest.approx(screw_life(plain, wear_of(plain, ticks, counts)), rel=0.1)
    assert figures(axis, wear)["mass_kg"] in (None, pytest.approx(95, rel=0.03))


def test_a_dead_torque_is_found_without_ramps_and_in_slow_samples():
    axis = make_axis(**MOTOR, mounting="vertical")
    for hertz in (1, 10):
        ticks, counts, _ = Rig().sample(cycles((0.3, 0.05, 1), seconds=30), hertz)
        wear = wear_of(axis, ticks, counts, [[random.Random(k).gauss(0, 0.01) for k in ticks]])
        assert any('"drive"' in each for each in condition_caveats(axis, wear))


def test_a_working_force_that_the_plant_file_lacks_is_believed():
    axis = make_axis(**MOTOR, **TRUE)
    ticks, counts, [torques] = Rig().sample(cycles((0.2, 0.2, 2)), 250)
    pressed = [torque + max(0, count - 150_000) * 2e-4 for torque, count in zip(torques, counts, strict=True)]
    wear = wear_of(axis, ticks, counts, [pressed])
    assert not [each for each in condition_caveats(axis, wear) if each.kind == "signal"]
    assert wear.peaks["screw"] / 1000 > 5000


@pytest.mark.parametrize("name", ["torque-dead-a.csv", "torque-dead-c.csv", "torque-garbage-a.csv"])
def test_replay_names_the_input_of_a_hard_recording(name):
    folder = shared("hard-recordings")
    (axis,) = json.loads(axislife("replay", folder / "motor.toml", folder / name, "--json").stdout)["axes"]
    assert any('"drive"' in warning for warning in axis["warnings"])
    assert axis["parts"][-1]["life_km"] == pytest.approx(5877, rel=0.15)


def test_absurd_samples_overflow_no_sum():
    rng, axis = random.Random(3), make_axis(**MOTOR)
    monitor = ConditionMonitor(model := LoadModel(axis.model), totals := model.new_totals())
    for _ in range(400):
        size, us = 1 << rng.randrange(30), rng.choice([1, 400, 1000, 5000, 200_000, 1 << 29])
        spans = array("i", [rng.randint(us, us + us // 4) for _ in range(40)])
        steps = array("i", [rng.randint(-size * rng.randrange(2), size) for _ in spans])
        monitor.feed(spans, steps, [[rng.choice([1, -1]) * 10 ** rng.uniform(-3, 1.5) for _ in spans]], 40)
    monitor.flush()
    assert reportable(totals)
    json.dumps([figures(axis, Wear.of(totals)), monitor.reading(0.0)], allow_nan=False)
