"""A ledger of each format. Never write a fixture again: a change of the tables needs a migration."""

import shutil
from pathlib import Path

import pytest

from axislife.ledger import Ledger
from axislife.ledger.pins import pinned
from axislife.maintenance import axis_status, service_entries
from axislife.maintenance.corrections import decide, history_entries
from axislife.plant import load_plant
from tests.ledger.plants import Wall
from tests.support.reports import Counting, deliver


@pytest.fixture
def old(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("v1"), tmp_path / "v1")
    with Ledger.write(folder, Wall(1_761_728_000)) as ledger:
        yield pinned(load_plant(folder / "plant.toml"), ledger), ledger


def test_it_has_the_tables_of_a_new_ledger(old, ledger):
    tables = "SELECT name, sql FROM sqlite_schema ORDER BY name"
    assert old[1].db.rows(tables) == ledger.db.rows(tables)


def test_it_keeps_its_wear_service_and_verdicts_and_takes_new_reports(old):
    plant, ledger = old
    axis = plant.axis("x")
    status = axis_status(plant, ledger, axis, ledger.now())
    screw = status["parts"][-1]
    assert (status["travel_km"], screw["travel_km"]) == (100, 10)
    assert screw["mean_load_N"] == pytest.approx(2000)
    assert "data" in [alert["kind"] for alert in status["alerts"]]
    assert [entry["note"] for entry in service_entries(ledger)] == ["noisy"]
    assert ledger.epochs.get("x", "void").verdict == "void"
    deliver(ledger, axis, Counting(axis, start_um=10**11).run(10, 5))
    record = ledger.axes.get("x")
    assert (record.wear.travel, record.missing_um) == (100_005, 0)


def test_format_2_keeps_its_corrections_and_can_undo_them(tmp_path):
    folder = shutil.copytree(Path(__file__).with_name("v2"), tmp_path / "v2")
    plant = load_plant(folder / "plant.toml")
    with Ledger.write(folder, Wall(1_780_223_700)) as ledger:
        status = axis_status(plant, ledger, plant.axis("x"), ledger.now())
        assert (status["travel_km"], status["edit"], status["alerts"]) == (90.02, None, [])
        used = [part["life_used"] for part in status["parts"][-3:]]
        assert used == pytest.approx([5.7191e-4, 1.9894e-5, 2.3114e-3], rel=1e-4)  # as when it was written
        entries = history_entries(plant, ledger, "x")
        assert [entry["action"] for entry in entries] == ["changed", "replaced", "correct", "rename"]
        decide(plant, ledger, "x", "undo", number=entries[0]["id"])
        after = decide(plant, ledger, "x", "correct")["after"]
        assert after["parts"][0]["mean_load_N"] > status["parts"][0]["mean_load_N"] * 1.2
