"""A better part for an axis with history."""

import itertools
import json
import time

import pytest

from axislife.catalog import Catalog
from axislife.host.simulator import simulate
from axislife.ledger import Ledger
from axislife.mechanics.duty import planned_wear
from axislife.mechanics.predict import predict
from axislife.mechanics.upgrade import candidates
from axislife.plant import load_plant
from axislife.units import DAY
from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter
from tests.support.machine import axislife
from tests.support.predicting import SPANS, axis_of, plant_of, predicted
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


def test_a_part_that_suffices_is_said_to_and_none_is_listed_that_would_raise_an_alert(tmp_path):
    words = (with_history(tmp_path, (1, 4000)), "--life", "10 km", "--part", "guide")
    guide = upgrade(*words)["guide"]
    assert guide["suffices"] and "so it suffices" in axislife("upgrade", *words).stdout
    assert min(part["life_km"] for part in guide["candidates"]) > guide["life_km"]
    smaller = upgrade(*words, "--size", "15")["guide"]["candidates"]
    assert smaller and all(part["static_safety"] > 2 and part["C_N"] > 8000 for part in smaller)


MEASURED = """
[axis.x]
masses = [{ mass = "%s kg", at = ["80 mm", "50 mm", "100 mm"] }]
guide = { model = "%s", rails = 1, blocks_per_rail = 1 }
duty = { stroke = "500 mm", speed = "0.5 m/s", acceleration = "%s m/s^2" }
"""


def measured_at_5_m_s2(folder):
    path = folder / "plant.toml"
    path.write_text(MEASURED % (20, "HSR25A", 5))
    plant = load_plant(path)
    axis, counting = plant.axis("x"), Counting(plant.axis("x"))
    meter = Meter(LoadModel(axis.model), counting.totals)
    for block in itertools.takewhile(lambda block: block.ticks[0] < 5.2e6, simulate(axis, axis.table.duty)):
        meter.feed(block.ticks, block.counts, block.levels, 0, len(block.ticks))
    meter.flush()
    with Ledger.write(plant.data) as ledger:
        deliver(ledger, axis, counting.run(1, load=0, closed=True))
    return path


def planned_life(mass, model):
    return predict(plant_of(MEASURED % (mass, model, 5)).axis("x"))["parts"][0]["life_km"]


def test_the_measured_duty_rates_another_mass_and_part_and_books_nothing(tmp_path):
    path = measured_at_5_m_s2(tmp_path)
    path.write_text(MEASURED % (45, "SSR25XW", 0.5))
    before = (tmp_path / "data/ledger.sqlite").read_bytes()
    [axis] = json.loads(axislife("predict", path, "--measured", "--json").stdout)["axes"]
    assert axis["parts"][0]["life_km"] == pytest.approx(planned_life(45, "SSR25XW"), rel=0.02)
    assert (tmp_path / "data/ledger.sqlite").read_bytes() == before


def test_with_a_spectrum_a_candidate_gets_its_own_life_and_no_bound(tmp_path):
    listed = upgrade(measured_at_5_m_s2(tmp_path), "--life", f"{planned_life(20, 'HSR25A') * 1.1:.0f} km")
    assert len(listed["guide"]["candidates"]) > 5
    for part in listed["guide"]["candidates"]:
        assert part["life_km"] == pytest.approx(
            planned_life(20, f"{part['maker']} {part['model']}"), rel=0.02
        )
        assert not part["lower_bound"]


def test_without_history_there_is_no_measured_duty(tmp_path):
    result = axislife("predict", with_history(tmp_path), "--measured")
    assert (result.returncode, "holds no travel" in result.stderr) == (2, True)
