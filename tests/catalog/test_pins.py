"""A later catalogue never re-rates history unannounced."""

import json

import pytest

from axislife.ledger import Ledger
from axislife.ledger.pins import pinned
from axislife.plant import load_plant
from tests.support.machine import axislife
from tests.support.reports import Counting, deliver

PLANT = """
catalog.files = ["parts.csv"]
[axis.x]
masses = [{ mass = "100 kg" }]
guide = { model = "G25", block_span = "200 mm", rail_span = "200 mm" }
"""


@pytest.fixture
def revised(tmp_path):
    """A plant with history, whose catalogue has since doubled the rating."""
    path, parts = tmp_path / "plant.toml", tmp_path / "parts.csv"
    path.write_text(PLANT)
    parts.write_text("model,C (kN)\nG25,15\n")
    with Ledger.write(tmp_path / "data") as ledger:
        axis = pinned(load_plant(path), ledger).axis("x")
        deliver(ledger, axis, Counting(axis).run(100, 50, 1000))
    parts.write_text("model,C (kN)\nG25,30\n")
    return path


def status(path):
    [axis] = json.loads(axislife("status", path, "--json").stdout)["axes"]
    return axis["parts"][0]["life_km"], [text for text in axis["warnings"] if "catalogue" in text]


def test_the_pinned_rating_holds_and_the_change_is_announced(revised):
    with Ledger.write(revised.with_name("data")) as ledger:
        pinned(load_plant(revised), ledger)  # as a restarted gateway does
    life, [warning] = status(revised)
    assert life == pytest.approx(50000)
    assert "C from 15 kN to 30 kN" in warning


def test_adopting_re_rates_the_history(revised):
    assert "C from 15 kN to 30 kN" in axislife("catalog", "--plant", revised, "--adopt").stdout
    assert status(revised) == (pytest.approx(400000), [])


def test_a_rating_in_the_plant_file_wins_over_the_pin(revised):
    revised.write_text(PLANT.replace('"G25",', '"G25", C = "7.5 kN",'))
    assert status(revised)[0] == pytest.approx(6250)
