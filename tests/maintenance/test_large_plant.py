"""`status` on a plant so large that it is shared out among the cores."""

import json

import pytest

from axislife.ledger import Ledger
from axislife.plant import load_plant
from tests.support.machine import ROOT, axislife
from tests.support.reports import Counting, deliver

NAMES = ["table", *(f"a{number}" for number in range(600))]


@pytest.fixture
def plant(tmp_path):
    """a500 has run 90 km, and no other axis has moved."""
    path = tmp_path / "plant.toml"
    copies = "".join(f'[axis.{name}]\nlike = "table"\n' for name in NAMES[1:])
    path.write_text((ROOT / "examples/table.toml").read_text() + copies)
    plant = load_plant(path)
    with Ledger.write(plant.data) as ledger:
        deliver(ledger, plant.axis("a500"), Counting(plant.axis("a500")).run(400_000, 90_000))
    return plant


def test_the_json_has_every_axis_in_the_files_order(plant):
    axes = json.loads(axislife("status", plant.path, "--json").stdout)["axes"]
    assert [(axis["axis"], axis["travel_km"]) for axis in axes] == [(n, 90 * (n == "a500")) for n in NAMES]


def test_the_overview_puts_the_most_urgent_first(plant):
    _, first, *others = axislife("status", plant.path).stdout.splitlines()
    assert first.startswith("a500 ")
    assert "warning lubrication" in first
    assert len(others) == len(NAMES)


def test_damage_met_in_one_share_is_a_clear_error(plant):
    with Ledger.write(plant.data) as ledger:
        ledger.db.rows("UPDATE history SET wear = 'x'")
    result = axislife("status", plant.path)
    assert (result.returncode, result.stdout) == (2, "")
    assert "is damaged" in result.stderr
    assert "Traceback" not in result.stderr
