"""Lasting vibration that is smaller than the sensor's steps, and what must not pass for it."""

import math
import random
import re

import pytest

from axislife.jit import compiled_kernels
from axislife.mechanics.condition import figures
from axislife_core.condition import blocks, sums, tones
from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter
from benchmarks.condition import random_chatter
from tests.condition.rig import cycles, make_axis, wear_of
from tests.condition.test_vibration import said, said_of
from tests.motion import float32
from tests.motion.profiles import MASK, Motion, half_sine, ramp, s_curve, sin_squared, steady

COUNT = 12.5e-6
AXIS = make_axis(COUNT)
STEPPER = {"resolution": "12.5 um", "kind": "step-dir"}
FEED = cycles((0.3, 0.2137, 4), seconds=3)


def sampled(motion, off, rate=1000, jitter=0.0):
    """`off` gives what is added to the position, from the time and the position. Both positions are in counts."""
    rng = random.Random(1)
    times = [(k + 1) / rate + rng.uniform(-jitter, jitter) for k in range(int(motion.seconds * rate))]
    places = [motion.state(time)[2] / COUNT + 0.3 for time in times]
    counts = [math.floor(place + off(time, place)) & MASK for time, place in zip(times, places, strict=True)]
    return [round(time * 1e6) for time in times], counts


def tone(amplitude, hertz):
    return lambda time, _: amplitude * math.sin(math.tau * hertz * time)


@pytest.mark.parametrize(("amplitude", "hertz"), [(0.1, 160), (0.15, 135), (0.2, 175), (0.4, 55)])
def test_chatter_of_a_fraction_of_a_count_is_warned_of(amplitude, hertz):
    assert "too long" in said(AXIS, wear_of(AXIS, *sampled(FEED, tone(amplitude, hertz))))


@pytest.mark.parametrize("signal", [{}, {"rate": 500}, {"rate": 4000}, {"jitter": 100e-6}], ids=str)
def test_chatter_of_a_third_of_a_count_is_measured(signal):
    wear = wear_of(AXIS, *sampled(FEED, tone(1 / 3, 160), **signal))
    true = COUNT / 3 * (math.tau * 160) ** 2 / math.sqrt(2) / 9.81
    assert figures(AXIS, wear)["vibration_g"] == pytest.approx(true, rel=0.25)
    assert int(re.search(r"(\d+) Hz", said(AXIS, wear))[1]) == pytest.approx(160, abs=10)


@pytest.mark.parametrize("seed", [420, 855, 1047, 1067, 1486, 2676, 3332, 3653, 8167])
def test_one_cycle_is_enough_whether_it_cruises_or_only_ramps(seed):
    assert "too long" in said_of(random_chatter, seed)


def test_a_tone_is_found_under_noise_of_its_own_size():
    rng, chatter = random.Random(2), tone(0.2, 160)
    assert "too long" in said(
        AXIS, wear_of(AXIS, *sampled(FEED, lambda t, x: chatter(t, x) + rng.gauss(0, 0.2)))
    )


def test_a_tone_that_begins_late_is_measured_in_full_from_few_excerpts(monkeypatch):
    chatter, fits, fit_motion = tone(0.2, 160), [], tones.fit_motion
    samples = sampled(
        Motion([ramp(0, 0.2137, 0.1), steady(0.2137, 40)]), lambda t, x: chatter(t, x) * (t > 20)
    )
    monkeypatch.setattr(tones, "fit_motion", lambda *arrays: fits.append(1) or fit_motion(*arrays))
    with compiled_kernels():
        assert wear_of(AXIS, *samples).condition[sums.SHAKEN] == pytest.approx(20e6, rel=0.35)
    assert len(fits) < 130  # of 416


HARMLESS = {
    "uneven quadrature edges": lambda _, place: 0.15 * math.sin(math.pi / 2 * place + 1),
    "a slow following error": lambda time, _: 0.6 * math.sin(20 * time) + 0.2 * math.sin(60 * time),
    "a sway at 24 Hz": tone(0.2, 24),
    "slight noise": lambda time, _: random.Random(time).gauss(0, 0.2),
}


@pytest.mark.parametrize("name", HARMLESS)
@pytest.mark.parametrize("speed", [0.2, 0.2137, 0.2143, 0.2159, 0.2243])
def test_what_a_sound_axis_and_sensor_add_is_no_tone(name, speed):
    samples = sampled(cycles((0.6, speed, 4), seconds=20), HARMLESS[name])
    with compiled_kernels():
        assert figures(AXIS, wear_of(AXIS, *samples))["vibration_g"] == 0


@pytest.mark.parametrize("speed", [0.2, 0.25, 0.4])
def test_noise_that_is_louder_at_low_pitches_is_no_tone(speed, monkeypatch):
    rng, noise = random.Random(3), [0.0]

    def filtered(*_):
        noise.append(rng.gauss(0, 0.25))
        return noise[-1] + noise[-2] / 2

    monkeypatch.setattr(blocks, "search_bands", lambda *_: None)  # which do take some of it for vibration
    assert (
        figures(AXIS, wear_of(AXIS, *sampled(cycles((1, speed, 4), seconds=30), filtered)))["vibration_g"]
        == 0
    )


@pytest.mark.parametrize(
    ("move", "shape"),
    [((0.15, 0.8018, 8.946), half_sine), ((0.05, 0.4, 10), s_curve), ((0.094, 0.4524, 3.326), sin_squared)],
)
def test_the_start_of_a_smooth_ramp_in_each_excerpt_is_no_tone(move, shape):
    samples = cycles(move, seconds=20, shape=shape).sample(COUNT)
    with compiled_kernels():
        assert figures(AXIS, wear_of(AXIS, *samples))["vibration_g"] == 0


@pytest.mark.parametrize("other", [0, 0.37, 0.8, 1.3])
def test_the_two_roundings_in_a_corexys_count_are_no_vibration_but_chatter_is(other):
    """The other axis moves `other` times as fast."""
    axis = make_axis(sensor={"resolution": "12.5 um", "motors": "A+B"})

    def found(chatter):
        ticks, first = sampled(FEED, lambda t, x: chatter(t, x) + other * x)
        _, second = sampled(FEED, lambda t, x: chatter(t, x) - other * x + 0.45)
        return said(axis, wear_of(axis, ticks, [a + b & MASK for a, b in zip(first, second, strict=True)]))

    assert not found(tone(0, 0))
    assert "too long" in found(tone(2, 140))


def test_a_steppers_pulses_on_the_beat_of_another_axis_are_no_vibration():
    ticks, leading = sampled(FEED, lambda _, place: 0.37 * place + 9)
    counts, stepper = [math.floor(count / 1.37) for count in leading], make_axis(sensor=STEPPER)
    assert said(AXIS, wear_of(AXIS, ticks, counts))  # an encoder's would be
    assert figures(stepper, wear_of(stepper, ticks, counts))["vibration_g"] == 0
    assert "too long" in said(stepper, wear_of(stepper, *sampled(FEED, tone(3, 140))))


def test_the_sums_do_not_depend_on_how_the_samples_arrive():
    ticks, counts = sampled(FEED, tone(0.2, 160))
    model, rng, at = LoadModel(AXIS.model), random.Random(1), 0
    meter = Meter(model, model.new_totals())
    while at < len(ticks):
        meter.feed(ticks, counts, (), at, at := min(len(ticks), at + rng.randint(1, 90)))
    meter.flush()
    whole = wear_of(AXIS, ticks, counts).condition
    assert all(meter.totals.condition[name] == whole[name] for name in (sums.SHAKEN, sums.POWER, sums.CUBES))


@pytest.mark.parametrize("rate", [450, 1000, 1800])
def test_no_number_leaves_32_bits_up_to_the_highest_speed(rate):
    """`float32.load` raises OverflowError for a number that leaves 32 bits."""
    top, model = 990.37 * COUNT * rate, LoadModel(make_axis(COUNT, max_speed="90 m/s").model)
    moves = [
        ramp(0, 0.01, 0.1),
        ramp(0.01, top, 0.2),
        steady(top, 0.6),
        ramp(top, -top, 0.3),
        ramp(-top, 3 * top, 0.5),
        steady(3 * top, 0.3),
    ]
    ticks, counts = sampled(Motion(moves), tone(0.55, 160), rate)
    meter = float32.load("motion.meter", {}).Meter(model, model.new_totals())
    meter.feed(ticks, counts, (), 0, len(ticks))
    meter.flush()
    # At the highest rate's speed, rounded time stamps could make this tone, so only its swings count.
    assert meter.totals.condition[sums.SHAKEN] > (200_000 if rate <= 1000 else 0)
