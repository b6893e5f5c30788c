"""A better part for an axis with history."""

import json
import time

import pytest

from axislife.catalog import Catalog
from axislife.ledger import Ledger
from axislife.mechanics.duty import planned_wear
from axislife.mechanics.upgrade import candidates
from axislife.plant import load_plant
from axislife.units import DAY
from tests.support.machine import axislife
from tests.support.predicting import SPANS, axis_of, predicted
from tests.support.reports import Counting, deliver

PLANT = """
[axis.x]
load_factor = 1
masses = [{ mass = "100 kg" }]
guide = { model = "HSR25A", block_span = "200 mm", rail_span = "200 mm" }
screw = { C = "5 kN", lead = "40 mm" }
"""
OFF_CENTRE = [{"mass": "60 kg", "at": ["80 mm", "50 mm", "100 mm"]}]


def with_history(folder, *spells):
    """Each spell is (days ago, load in N): 10 km in ten hours."""
    (folder / "plant.toml").write_text(PLANT)
    plant = load_plant(folder / "plant.toml")
    counting = Counting(plant.axis("x"))
    for days_ago, load in spells:
        with Ledger.write(plant.data, lambda ago=days_ago: time.time() - ago * DAY) as ledger:
            deliver(ledger, plant.axis("x"), counting.run(36000, 10000, load))
    return plant.path


def upgrade(*words):
    result = axislife("upgrade", *words, "--json")
    assert result.returncode == 0, result.stderr
    return {part["part"]: part for part in json.loads(result.stdout)["parts"]}


def test_it_lists_the_parts_of_the_same_size_that_reach_the_life(tmp_path):
    guide = upgrade(with_history(tmp_path, (1, 4000)), "--life", "15000 km")["guide"]
    assert guide["life_km"] == pytest.approx((19900 / 4000) ** 3 * 50)
    lives = {part["model"]: part["life_km"] for part in guide["candidates"]}
    assert lives["HSR25LA"] == pytest.approx((27200 / 4000) ** 3 * 50)
    assert lives["SRG25C"] == pytest.approx((27900 / 4000) ** (10 / 3) * 100)
    assert "HSR25A" not in lives
    assert min(lives.values()) >= 15000
    assert {(part["kind"], part["size"]) for part in guide["candidates"]} == {("guide", "25")}


def test_a_heavier_recent_job_counts_and_a_time_goes_by_the_measured_pace(tmp_path):
    plant = with_history(tmp_path, (200, 1000), (100, 1000), (1, 4000))
    by_time, by_distance = (upgrade(plant, "--life", life)["guide"] for life in ("15000 h", "15000 km"))
    assert by_time == by_distance
    assert by_time["life_km"] == pytest.approx((19900 / 4000) ** 3 * 50)


def test_a_part_without_a_model_needs_its_size_and_keeps_its_lead(tmp_path):
    words = (with_history(tmp_path, (1, 500)), "--life", "80000 km", "--part", "screw")
    assert "give --part screw --size N" in axislife("upgrade", *words).stdout
    assert "WTF2040-3" in axislife("upgrade", *words, "--size", "20").stdout
    assert {part["lead_mm"] for part in upgrade(*words, "--size", "20")["screw"]["candidates"]} == {40}


@pytest.mark.parametrize(
    ("spells", "words", "said"),
    [
        ((), ["--life", "1 km"], "holds no travel"),
        ([(1, 500)], ["--life", "5000"], "a distance or a time"),
        ([(1, 500)], ["--life", "1 km", "--part", "scerw"], 'did you mean "screw"'),
    ],
)
def test_what_it_cannot_answer(tmp_path, spells, words, said):
    result = axislife("upgrade", with_history(tmp_path, *spells), *words)
    assert (result.returncode, said in result.stderr) == (2, True)


@pytest.mark.parametrize("mounting", ["horizontal", "inverted", "wall"])
@pytest.mark.parametrize(
    ("role", "model", "size", "arrangement"),
    [
        ("guide", "HSR25A", 25, SPANS),
        ("guide", "SSR25XW", 25, {"rails": 1, "blocks_per_rail": 1}),
        ("guide", "TRH25FN", 25, SPANS | {"preload": 0.05}),
        ("actuator", "KR4610A", 46, {}),
    ],
)
def test_no_listed_life_is_longer_than_the_part_would_really_reach(mounting, role, model, size, arrangement):
    keys = {"masses": OFF_CENTRE, "mounting": mounting}
    axis = axis_of(**keys, **{role: {"model": model, **arrangement}})
    found = list(candidates(axis, role, size, [planned_wear(axis, axis.table.duty)], Catalog()))
    assert len(found) >= 2
    for each in found:
        table = {"model": each.entry.label, **arrangement}
        table |= {"grade": each.entry.values["grade"]} if role == "actuator" else {}
        real = min(part["life_km"] for part in predicted(**keys, **{role: table}).values())
        assert each.life / 1000 <= real * 1.001, each.entry.label


def listed_for(axis, role, size):
    found = candidates(axis, role, size, [planned_wear(axis, axis.table.duty)], Catalog())
    return {each.entry.variant: each for each in found}


def test_the_fitted_actuators_own_ratings_do_not_pass_to_the_candidates():
    plain = axis_of(actuator={"model": "KR3310A"}, mounting="vertical")
    rerated = axis_of(actuator={"model": "KR3310A"}, mounting="vertical", screw={"C": "50 kN"})
    lives = [
        {name: each.life for name, each in listed_for(a, "actuator", 33).items()} for a in (plain, rerated)
    ]
    assert lives[0] == lives[1]
    assert len(lives[0]) > 2


def test_a_candidate_that_would_pass_a_limit_is_warned_of():
    duty = {"stroke": "1 m", "speed": "0.2 m/s", "acceleration": "1 m/s^2"}
    axis = axis_of(screw={"model": "BNF3210A-2.5", "span": "1500 mm"}, duty=duty)
    assert listed_for(axis, "screw", 32)["BNF3210A-2.5"].warnings == []
    [warning] = listed_for(axis, "screw", 15)["BLK1510-5.6-precision"].warnings
    assert warning.startswith("BLK1510-5.6-precision: screw is past its critical speed limit")
