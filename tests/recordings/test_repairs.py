"""Positions and times that no machine could have followed give the life of the true motion, and no false load."""

import math
import random

import pytest

from axislife.mechanics.rating import rate
from axislife.recordings.blocks import MASK
from tests.recordings import random_faults
from tests.recordings.faults import LEGS, PLANT, STROKES, TRAVEL_MM, logged, text
from tests.recordings.reading import axis_of, read
from tests.recordings.slow import exact_lives, followed

MACHINE = axis_of(PLANT)
LIFE_KM = exact_lives(MACHINE, LEGS)["screw"] / 1000
PEAK_N = 200 * 3 + 15 + 0.003 * 200 * 9.80665


def position(time):
    return round(1000 * next(leg for leg in reversed(LEGS) if leg.began <= max(0, time)).at(time), 3)


def assert_true_motion(result, word=None, life=0.06, peak=1.3):
    screw = result["parts"]["screw"]
    assert (result["travel_km"] * 1e6, result["strokes"]) == (pytest.approx(TRAVEL_MM, rel=0.005), STROKES)
    assert screw["life_km"] == pytest.approx(LIFE_KM, rel=life)
    assert screw["peak_load_N"] < peak * PEAK_N
    assert not word or any(word in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("interval", "tick"), [(0.002, 1 / 64), (0.01, 1 / 64), (0.008, 0.01), (0.0025, 0.001), (0.008, 0.1)]
)
def test_regular_rows_under_a_coarse_clock(replay, interval, tick):
    rows = [(math.floor((time + 0.0031) / tick) * tick, x) for time, x in logged(interval)]
    assert_true_motion(replay(PLANT, text(rows)), "evenly")


def test_stamps_that_jitter_are_evened_and_true_ones_are_kept(replay):
    chance = random.Random(1)
    late = [(time, time + 0.003 * chance.random()) for time, _ in logged()]
    assert_true_motion(replay(PLANT, text([(stamp, position(time)) for time, stamp in late])), "evenly")
    true = replay(PLANT, text([(stamp, position(stamp)) for _, stamp in late], form="{:.6f},{}"))
    assert_true_motion(true)
    assert not true["warnings"]


@pytest.mark.parametrize(
    ("polled", "updated"), [(0.001, 0.01), (0.002, 0.005), (0.004, 0.01), (0.001, 0.002)]
)
def test_a_position_that_is_polled_faster_than_it_is_updated(replay, polled, updated):
    rows = [(time, position((time + 7e-4) // updated * updated)) for time, _ in logged(polled)]
    assert_true_motion(replay(PLANT, text(rows)), "stale")


@pytest.mark.parametrize(("start", "length"), [(0.5, 0.02), (0.33, 0.15), (0.7, 0.3), (0.2, 0.3)])
@pytest.mark.parametrize("interval", [0.002, 0.01])
def test_a_position_that_freezes(replay, interval, start, length):
    rows = [(time, position(start) if 0 < time - start < length else x) for time, x in logged(interval)]
    result = replay(PLANT, text(rows))
    assert_true_motion(result, life=0.15)
    assert result["warnings"]


@pytest.mark.parametrize("lost", [1, 9, 60])
@pytest.mark.parametrize("at", [335, 425, 600, 830])
@pytest.mark.parametrize("pin", [False, True], ids=["no pin", "overruns pin"])
def test_samples_that_linuxcnc_lost_without_a_word(replay, pin, at, lost):
    kept = [x for n, (_, x) in enumerate(logged(0.001)) if not at <= n < at + lost]
    rows = [(n, x, lost * (n >= at) * pin) for n, x in enumerate(kept)]
    result = replay(PLANT, text(rows, "", "{} {:f} {} "), "--position", 2, "--unit", "mm", "--rate", 1000)
    assert_true_motion(result, "lost" if lost > 1 else None)


def test_the_overruns_pin_gives_the_time_that_was_lost_even_at_rest(tmp_path):
    rows = [(n, 5.0, 700 * (n >= 50), n // 30) for n in range(100)]
    flags = {"position": "2", "unit": "mm", "rate": 1000}
    found = read(tmp_path, text(rows, "", "{} {:f} {} {}"), overruns="3", **flags)
    assert found.micros[-1] == 799_000 and "lost samples" in found.warnings[0]
    # A column that merely counts up, such as the program's line, is not taken for it.
    assert read(tmp_path, text(rows, "", "{} {:f} {} {}"), **flags)[::3] == (
        list(range(0, 100_000, 1000)),
        [],
    )


@pytest.mark.parametrize(("size", "samples"), [(0.3, 1), (-0.8, 3), (0.6, 10**6), (-0.4, 10**6), (3, 1)])
@pytest.mark.parametrize("at", [0.2, 0.38, 0.6])
def test_a_spike_or_a_shift_is_no_load(replay, at, size, samples):
    rows = [(time, x + size * (0 <= n - at / 0.002 < samples)) for n, (time, x) in enumerate(logged(0.002))]
    result = replay(PLANT, text(rows))
    assert_true_motion(result)
    assert result["warnings"]


def test_crowds_of_zeros_for_no_reading_are_no_motion(replay):
    chance = random.Random(2)
    rows = [
        (time, 0 if n > 2 and chance.random() < 0.2 else 100 + x) for n, (time, x) in enumerate(logged(0.002))
    ]
    assert_true_motion(replay(PLANT, text([*rows, (rows[-1][0] + 0.002, 100)])), "fell to 0")


# Seeds at which the rate of rows changes as a move begins, or a freeze begins between two samples.
@pytest.mark.parametrize(
    ("kind", "seeds"),
    [
        (random_faults.rounded_stamps, (25, 49, 189)),
        (random_faults.ticking_clock, (39, 100, 114)),
        (random_faults.stale_values, (3, 25, 86)),
        (random_faults.freeze, (0, 3, 28, 156, 196)),
        (random_faults.bad_rows, (5, 13, 33)),
        (random_faults.wrap, (14, 27, 1014, 1872)),
    ],
)
def test_random_moves_under_a_fault_give_what_their_clean_log_gives(tmp_path, kind, seeds):
    for seed in seeds:
        assert random_faults.ratios(tmp_path / "log.csv", kind, seed).right


def test_a_count_that_is_set_anew_after_homing_is_no_move(replay):
    creep = [(n / 500, 300 - 0.01 * min(n, 500)) for n in range(600)]
    result = replay(PLANT, text([*creep, *((1.2 + n / 500, 0) for n in range(600))]))
    assert 5 <= result["travel_km"] * 1e6 < 6 and "jump" in " ".join(result["warnings"])
    assert result["parts"]["screw"]["peak_load_N"] < PEAK_N


@pytest.mark.parametrize("interval", [0.002, 0.01])
def test_true_stamps_with_rows_missing_here_and_there_are_kept(tmp_path, interval):
    for seed in range(10):
        chance = random.Random(seed)
        rows = [row for n, row in enumerate(logged(interval)) if not n or chance.random() > 0.0005 * 2**seed]
        found = read(tmp_path, text(rows), PLANT)
        assert found.micros == [round(time * 1e6) for time, _ in rows]


def test_a_crash_is_still_a_load(replay):
    """From 0.35 m/s to rest in 5 ms."""
    braking = [0.35 * min(n, 5) - 0.035 * min(n, 5) ** 2 for n in range(1, 900)]
    rows = logged(0.001)[:601]
    rows += [(0.6 + n / 1000, rows[-1][1] + x) for n, x in enumerate(braking, 1)]
    assert replay(PLANT, text(rows))["parts"]["screw"]["peak_load_N"] > 10 * PEAK_N


@pytest.mark.parametrize("frozen", [0.6, 0.6003, 0.6013])
def test_a_signal_that_freezes_for_good_is_no_crash(replay, frozen):
    result = replay(PLANT, text([(time, position(min(time, frozen))) for time, _ in logged(0.002)]))
    assert result["parts"]["screw"]["peak_load_N"] < 1.3 * PEAK_N
    assert any("frozen" in warning for warning in result["warnings"])


def test_the_single_steps_of_a_coarse_sensor_are_left_alone(tmp_path):
    rows = [(n / 1000, n // 37 * 0.05) for n in range(2000)]
    assert read(tmp_path, text(rows))[1::2] == ([round(1000 * x) for _, x in rows], [])


@pytest.mark.parametrize("batch", [1, 7, 300])
def test_a_live_source_gets_the_same_repairs_however_its_rows_come(batch):
    rows = logged(0.004)
    rows = [(time, position(0.5) if 0.5 < time < 0.6 else x + (n == 350)) for n, (time, x) in enumerate(rows)]
    times, positions = [time for time, _ in rows], [x / 1000 for _, x in rows]
    wear, warnings = followed(MACHINE, times, positions, batch)
    assert warnings == followed(MACHINE, times, positions)[1] and len(warnings) == 2
    assert rate(MACHINE, MACHINE.parts[-1], wear).peak_load < 1.3 * PEAK_N
    assert wear.travel * 1000 == pytest.approx(TRAVEL_MM, rel=1e-4)


@pytest.mark.parametrize(
    ("bits", "signed", "count", "interval"),
    [
        (16, False, "1um", 0.05),
        (16, True, "1um", 0.005),
        (12, False, "5um", 0.01),
        (8, False, "200um", 0.02),
        (32, True, "1um", 0.1),
    ],
)
def test_a_counter_is_followed_across_its_wraps(tmp_path, bits, signed, count, interval):
    span, size = 2**bits, int(count[:-2])
    true = [(time, round(1000 * x / size)) for time, x in logged(interval)]
    start = span // 2 - 100 if signed else span - 100
    rows = [(time, (start + n + signed * span // 2) % span - signed * span // 2) for time, n in true]
    found = read(tmp_path, text(rows, "Time (s),Encoder", "{:.3f},{}"), unit=count)
    assert [(micron - found.microns[0]) & MASK for micron in found.microns][-1] == 0
    assert max((micron - found.microns[0]) & MASK for micron in found.microns) == 150_000
    assert f"wraps at {span:,}, and" in " ".join(found.warnings)


@pytest.mark.parametrize(("span", "interval"), [(40, 0.02), (100, 0.05), (36, 0.005)])
def test_a_single_turn_encoder_of_a_round_span_is_followed(replay, span, interval):
    result = replay(PLANT, text([(time, x % span) for time, x in logged(interval)]))
    assert result["travel_km"] * 1e6 == pytest.approx(TRAVEL_MM)
    assert any(f"wraps at {span}," in warning for warning in result["warnings"])


@pytest.mark.parametrize("samples", [1, 3])
def test_zeros_in_place_of_a_reading_are_neither_a_wrap_nor_travel(replay, samples):
    result = replay(
        PLANT,
        text(
            [(time, (x + 50) * (n % 97 not in range(5, 5 + samples))) for n, (time, x) in enumerate(logged())]
        ),
    )
    assert_true_motion(result, life=0.1)


def test_any_other_span_is_asked_for(replay):
    content = text([(time, x % 31.416) for time, x in logged(0.02)])
    assert any("--wrap" in warning for warning in replay(PLANT, content)["warnings"])
    assert replay(PLANT, content, "--wrap", 31.416)["travel_km"] * 1e6 == pytest.approx(TRAVEL_MM)
