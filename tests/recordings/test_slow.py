"""A slow signal's moves get the duty's ramps, with their own speed and length."""

import random

import pytest

from axislife.mechanics.rating import RAMPS_ASSUMED
from axislife.recordings.ramps.assumed import HARDER
from tests.recordings.faults import text
from tests.recordings.reading import AXIS
from tests.recordings.slow import axis_with_duty, followed, life_errors, polled, program, random_moves

MOVES = [(0.3, 0.5, 0.4), (-0.1, 0.2, 0.3), (0.9, 1.2, 0.5), (-1.1, 0.8, 0.3)]


@pytest.mark.parametrize("pauses", [(0.3, 0.5, 1.0), (0.05, 0.1, 0.15)], ids=["rests", "brief stops"])
@pytest.mark.parametrize("seed", range(12))
def test_at_10_hz_every_life_is_near_the_exact_one(seed, pauses):
    chance = random.Random(seed)
    up = (0.3, 1, 2, 4, 10, 20)[seed % 6]
    down = up * chance.choice([1, 0.5, 2])
    axis, legs = axis_with_duty(up, down), program(random_moves(chance, up, down, pauses), up, down, 0.537)
    times, positions = polled(legs)
    wear, warnings = followed(axis, times, positions, batch=(1, 1000)[seed % 2])
    assert max(map(abs, life_errors(axis, legs, wear))) < 0.08
    assert wear.counters["elapsed_ms"] / 1000 == pytest.approx(times[-1], rel=0.01)
    assert warnings == [RAMPS_ASSUMED]


@pytest.mark.parametrize("start", [0.5, 0.55], ids=["a rest of one interval", "a turn between two samples"])
def test_two_equal_samples_between_brief_ramps(start):
    pause = 0.1 if start == 0.5 else 0
    axis, legs = axis_with_duty(10), program([(0.049, 0.1, pause), (-0.049, 0.1, pause)] * 4, 10, 10, start)
    wear, _ = followed(axis, *polled(legs))
    assert wear.travel == pytest.approx(8 * 0.049, rel=0.002)


def test_a_move_that_reverses_without_a_pause_keeps_its_whole_length():
    axis, legs = axis_with_duty(4), program([(0.25, 1, 0), (-0.25, 1, 0)] * 4, 4, 4, 0.55)
    wear, _ = followed(axis, *polled(legs))
    assert (wear.travel, wear.counters["strokes"]) == (pytest.approx(2.0, rel=0.002), 8)
    assert max(map(abs, life_errors(axis, legs, wear))) < 0.03


@pytest.mark.parametrize(("speed", "rate"), [(0.05, 20), (0.05, 4), (0.2, 20)])
def test_like_moves_in_one_direction_keep_their_stops_without_a_pause(speed, rate):
    axis, legs = axis_with_duty(rate), program([(0.73 * speed, speed, 0)] * 10, rate, rate, 0.537)
    wear, _ = followed(axis, *polled(legs))
    assert max(map(abs, life_errors(axis, legs, wear))) < 0.08


def test_round_figures_do_not_pass_a_stop_off_as_rounding():
    moves = [(0.05, 0.05, 0), (0.05, 0.05, 0), (-0.1, 0.05, 0)] * 3  # every position is a multiple of 125 µm
    axis, legs = axis_with_duty(10), program(moves, 10, 10)
    wear, _ = followed(axis, *polled(legs))
    assert max(map(abs, life_errors(axis, legs, wear))) < 0.08


@pytest.mark.parametrize("grid", [12.5e-6, 1e-4, 2.5e-4])
@pytest.mark.parametrize("speed", [0.0109, 0.0237, 0.0499])
def test_rounding_in_a_steady_feed_is_no_stop_and_no_ramp(grid, speed):
    axis, legs = axis_with_duty(1), program([(20 * speed, speed, 0)], 1, 1, 0.537)
    times, positions = polled(legs)
    wear, _ = followed(axis, times, [round(round(position / grid) * grid, 6) for position in positions])
    assert max(map(abs, life_errors(axis, legs, wear))) < 0.05


def jittered(legs):
    chance = random.Random(2)
    return polled(legs, late=lambda: 0.005 * chance.random())


def on_change(legs):
    times, places = polled(legs)
    rows = [(time, places[n]) for n, time in enumerate(times) if not n or places[n] != places[n - 1]]
    return map(list, zip(*rows, strict=True))


def with_gaps(interval):
    def rows(legs):
        chance = random.Random(3)
        kept = [row for row in zip(*polled(legs, interval), strict=True) if chance.random() > 0.2]
        return map(list, zip(*kept, strict=True))

    return rows


def stale(interval):
    def rows(legs):
        times, places = polled(legs)
        repeats = round(0.1 / interval)
        return [n * interval for n in range(repeats * len(times))], [
            x for x in places for _ in range(repeats)
        ]

    return rows


@pytest.mark.parametrize(
    "source",
    [
        jittered,
        on_change,
        with_gaps(0.02),
        with_gaps(0.04),
        stale(0.01),
        stale(0.05),
        lambda legs: polled(legs, 0.03),
        lambda legs: polled(legs, 0.2),
    ],
    ids=[
        "jitter",
        "on change",
        "50 Hz with gaps",
        "25 Hz with gaps",
        "polled at 100 Hz",
        "polled at 20 Hz",
        "33 Hz",
        "5 Hz",
    ],
)
def test_slow_sources_as_they_really_come(source):
    axis, legs = axis_with_duty(8), program(MOVES * 2, 8, 8, 0.537)
    wear, warnings = followed(axis, *source(legs), batch=3)
    assert max(map(abs, life_errors(axis, legs, wear))) < 0.15
    assert RAMPS_ASSUMED in warnings


def test_a_fast_signal_is_measured_whatever_the_duty_says():
    axis, legs = axis_with_duty(0.5), program(MOVES, 8, 8)
    for batch in (2, 10**6):
        wear, warnings = followed(axis, *polled(legs, 0.004), batch=batch)
        assert max(map(abs, life_errors(axis, legs, wear))) < 0.05 and not warnings


def test_a_duty_that_is_too_gentle_for_the_samples_is_questioned():
    axis, legs = axis_with_duty(0.5), program(MOVES, 3, 3, 0.51)
    wear, warnings = followed(axis, *polled(legs))
    assert HARDER in warnings and max(life_errors(axis, legs, wear)) < 1.0


def test_a_jump_in_a_slow_signal_is_no_move():
    axis, legs = axis_with_duty(4, more='max_speed = "1.2 m/s"'), program(MOVES, 4, 4, 1.03)
    times, positions = polled(legs)
    wear, _ = followed(axis, times, [x + 0.7 * (n > 4) for n, x in enumerate(positions)])
    assert (wear.travel, wear.counters["jumps"]) == (pytest.approx(2.4, rel=1e-3), 1)


def test_replay_says_that_the_ramps_are_assumed_and_inputs_keep_their_place(replay):
    laden = AXIS.replace('"300 mm"] }]', '"300 mm"] }, { mass = "90 kg", when = "grip" }]')
    duty = 'duty = { stroke = "0.4 m", speed = "0.5 m/s", acceleration = "8 m/s^2" }'
    legs = program([(0.4, 0.5, 0.5), (-0.4, 0.5, 0.5)], 8, 8, 0.537)

    def result(interval, toml):
        rows = [(time, 1000 * x, int(time < 1.6)) for time, x in zip(*polled(legs, interval), strict=True)]
        return replay(toml, text(rows, "Time (s),X (mm),grip", "{:.3f},{:.3f},{}"))

    slow, fast = result(0.1, laden + duty), result(0.002, laden + duty)
    assert slow["parts"]["screw"]["life_km"] == pytest.approx(fast["parts"]["screw"]["life_km"], rel=0.03)
    assert slow["warnings"] == [RAMPS_ASSUMED]
    assert "inertia is missed" in result(0.1, laden)["warnings"][0]
