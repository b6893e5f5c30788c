"""Recordings of real machines, against the travel and strokes in their SOURCES.md."""

import pytest

from tests.recordings.reading import AXIS
from tests.support.machine import shared

LASER = "--position 5 --unit mm --time 1 --time-unit ms"
MILL, LATHE = "umich_mill_experiment_01.csv", "nist_mazak_lathe_mtconnect.txt"


def misses_inertia(result):
    return any("inertia is missed and the life is too long" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("name", "flags", "mm", "strokes"),
    [
        ("linmot_500hz_long_strokes.csv", "", 648.365, 8),
        ("cranfield_ballscrew_normal.csv", "--unit mm --time-unit s", 1190.4, 10),
        ("cranfield_ballscrew_normal.csv", "--position set_point --unit mm --rate 25", 1190.4, 10),
        ("tensile_crosshead_german.csv", "--position Traverse", 247.385, 1),
        (MILL, "--position X1_ActualPosition --unit mm --rate 10", 439.0, 23),
        (MILL, "--position Y1_ActualPosition --unit mm --rate 10", 344.2, 24),
        (MILL, "--position Z1_ActualPosition --unit mm --rate 10", 219.5, 6),
        (LATHE, "--position Zabs --unit mm", 23532.758, 150),
    ],
)
def test_travel_and_strokes(replay, name, flags, mm, strokes):
    result = replay(AXIS, shared(f"traces/{name}"), *flags.split())
    assert result["travel_km"] * 1e6 == pytest.approx(mm, rel=0.01)
    assert result["strokes"] == strokes
    if name in (MILL, LATHE):
        assert misses_inertia(result)
    if name.startswith("linmot"):
        assert not misses_inertia(result)


@pytest.mark.parametrize(("column", "mm"), [(2, 1303.91), (3, 533.91), (4, 190.31)])
def test_linuxcnc_travel_without_its_homing_jump(replay, column, mm):
    flags = ["--position", column, "--unit", "mm", "--rate", 1000]
    result = replay(AXIS + 'max_speed = "0.2 m/s"', shared("traces/linuxcnc_milling_1khz.txt"), *flags)
    assert result["travel_km"] * 1e6 == pytest.approx(mm, rel=0.01)


def test_a_lasers_noise_is_no_load(replay):
    result = replay(AXIS, shared("traces/tudelft_piston_rig_laser.csv"), *LASER.split())
    assert 770 <= result["travel_km"] * 1e6 <= 808
    assert result["strokes"] == 20
    weight = 80 * 9.80665 / 4  # the rig moves at 10 mm/s, so a block carries little else
    assert result["parts"]["A1"]["mean_load_N"] == pytest.approx(weight, rel=0.02)
    assert result["parts"]["A1"]["peak_load_N"] < 1.3 * weight
