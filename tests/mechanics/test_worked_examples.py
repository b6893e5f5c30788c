"""The results that the makers print for their own examples."""

import json
import tomllib
from pathlib import Path

import pytest

from axislife.mechanics.predict import predict
from axislife.plant import parse_plant
from tests.support.machine import axislife, shared
from tests.support.predicting import parts_of

EXAMPLES = Path(__file__).with_name("worked_examples.toml")
MEAN, PEAK, SAFETY, KM, HOURS = "mean_load_N", "peak_load_N", "static_safety", "life_km", "remaining_h"
PRINTED = {
    "thk-horizontal": {
        "A1": {MEAN: 2940.1, KM: 73700},
        "A2": {MEAN: 4492.2, PEAK: 7958.9, SAFETY: 10.2, KM: 20600},
        "B1": {MEAN: 1985.5, KM: 239000},
        "B2": {MEAN: 3520.4, KM: 43000},
    },
    "thk-vertical": {name: {MEAN: 1495.1, SAFETY: 19.9, KM: 68200} for name in ("A1", "A2", "B1", "B2")},
    "thk-single-block": {"A1": {MEAN: 6752}},
    "tbi-pair": {"A2": {MEAN: 414.8}},
    "tbi-hours": {"A1": {KM: 86112, HOURS: 59800}},
    # The book has a wrong sign for A2 and B2 in one phase, so those two are worked out afresh.
    "tbi-horizontal": {
        "A1": {KM: 122569},
        "A2": {KM: 43109, SAFETY: 14.37},
        "B1": {KM: 368903},
        "B2": {KM: 91218},
    },
    "thk-screw-horizontal": {"screw": {MEAN: 225, PEAK: 550, KM: 164000, HOURS: 171000}},
    "thk-screw-vertical": {"screw": {MEAN: 492, PEAK: 585, KM: 23400, HOURS: 65000}},
    # A1 adds all its loads, where the book omits those on another groove and gets 790 N.
    "thk-actuator": {
        "A1": {MEAN: 860.5, PEAK: 2075},
        "screw": {MEAN: 25.5, SAFETY: 122.2},
        "bearing": {MEAN: 25.5, SAFETY: 52.5},
    },
    "thk-spline": {"A1": {MEAN: 6689.5, KM: 7630}},
    # Integrated exactly, where the book approximates.
    "tbi-spline": {"A1": {MEAN: 647.1}, "A2": {MEAN: 933.6, PEAK: 1137.3}},
}
MODELS = {
    "thk-horizontal": {"guide": "HSR35LA"},
    "thk-vertical": {"guide": "HSR25A"},
    "tbi-pair": {"guide": "TRH30FE"},
    "tbi-hours": {"guide": "TRH30FE"},
    "tbi-horizontal": {"guide": "TRH30FE"},
    "thk-screw-horizontal": {"screw": "WTF2040-2"},
    "thk-screw-vertical": {"screw": "BLK1510-5.6"},
    "thk-actuator": {"actuator": "KR5520A"},
}


def example(name):
    return tomllib.loads(EXAMPLES.read_text())["axis"][name]


def assert_gives(summary, expected, within=0.006):
    parts = parts_of(summary)
    for name, figures in expected.items():
        assert {key: parts[name][key] for key in figures} == pytest.approx(figures, rel=within), name


def predicted(table):
    return predict(parse_plant({"axis": {"x": table}}, EXAMPLES).axis("x"))


@pytest.mark.parametrize("name", PRINTED)
def test_an_example_gives_the_printed_results(name):
    assert_gives(predicted(example(name)), PRINTED[name])


@pytest.mark.parametrize("name", MODELS)
def test_an_example_gives_them_with_a_model_in_place_of_its_ratings(name):
    table = example(name)
    [(role, model)] = MODELS[name].items()
    if role == "actuator":
        table = {key: value for key, value in table.items() if key not in ("guide", "screw", "bearing")}
    arrangement = ("rails", "close_contact", "block_span", "rail_span")
    kept = {key: value for key, value in table.get(role, {}).items() if key in arrangement}
    summary = predicted(table | {role: kept | {"model": model}})
    # The pair's example rounds its moment factor of 0.0133 to 0.013.
    assert_gives(summary, PRINTED[name], 0.01 if name == "tbi-pair" else 0.006)
    assert all("catalogue" in part["ratings"]["source"] for part in summary["parts"])


def test_the_command_gives_the_reference_results():
    expected = json.loads(shared("worked-examples/expected.json").read_text())["axes"]
    axes = json.loads(axislife("predict", shared("worked-examples/plant.toml"), "--json").stdout)["axes"]
    assert [axis["axis"] for axis in axes] == list(expected)
    for axis in axes:
        assert_gives(axis, expected[axis["axis"]]["parts"])
