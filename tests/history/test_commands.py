"""`axislife history` and a rehearsal, as a user runs them: with the real node and the real gateway."""

import shutil

import pytest
from pytest import approx

from axislife.cli import main
from tests.history.bench import AXIS, SAMPLES, Bench, command
from tests.support.brokers import gateway, write_plant
from tests.support.machine import AXISLIFE, running, wait_until

DUTY = 'duty = { stroke = "600 mm", speed = "0.8 m/s", acceleration = "5 m/s^2", cycles = "20 /min" }\n'


@pytest.fixture
def trace(tmp_path):
    rows = (f"{tick / 1e6},{count}" for tick, count in zip(*SAMPLES, strict=True))
    (tmp_path / "trace.csv").write_text("\n".join(["time (s),position (counts)", *rows]))
    return tmp_path / "trace.csv"


def status(plant):
    return command("status", plant, "--json")["axes"][0]


def used(axis):
    return [part["life_used"] for part in axis["parts"]]


def test_a_wrong_mass_and_resolution_are_corrected_beside_a_running_gateway(tmp_path, trace):
    plant = write_plant(tmp_path, AXIS.replace('"1 um"', '"0.25 um"'))
    with gateway(plant):
        command("node", "run", plant, "--state", tmp_path / "state", "--trace", trace, "--fast")
        booked = status(plant)
        plant.write_text(plant.read_text().replace("0.25 um", "1 um").replace("100 kg", "400 kg"))
        assert "description" in [alert["kind"] for alert in status(plant)["alerts"]]
        assert "dry run" in command("history", plant, "x", "correct", "--dry-run")
        said = command("history", plant, "x", "correct", "--who", "shift lead", "--note", "weighed it")
        assert "Travel: 500 mm before, 2.00 m after." in said and f"history {plant} x undo 1" in said
        assert used(status(plant)) == approx(used(command("replay", plant, trace, "--json")["axes"][0]), 0.01)
        listed = command("history", plant, "x", "list")
        assert all(
            words in listed for words in ("sensor.resolution", "masses[1].mass", "weighed it", "shift lead")
        )
        command("history", plant, "x", "undo", "1")
        assert used(status(plant)) == used(booked)


def test_a_rehearsal_never_reaches_the_real_ledger(tmp_path, trace, capsys):
    plant, state = write_plant(tmp_path, AXIS + DUTY), tmp_path / "state"
    with gateway(plant), running([*AXISLIFE, "node", "run", plant, "--state", state, "--fast"]):
        wait_until(lambda: status(plant)["travel_km"] > 0.01, "simulated travel")
        assert "comes from a simulator" in " ".join(status(plant)["warnings"])
    shutil.rmtree(tmp_path / "data")
    with gateway(plant):
        command("node", "run", plant, "--state", state, "--trace", trace, "--fast")
        real = status(plant)
    assert (real["travel_km"], real["alerts"]) == (approx(0.002, 1e-4), [])
    assert "holds a rehearsal of x" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("y correct", 'no axis "y"'),
        ("x undo", "an entry's number"),
        ("x undo two", "an entry's number"),
        ("x undo 7", "no history entry 7"),
        ("x rename", "old name"),
        ("x rename y", "no axis with a history has left"),
        ("x correct yesterday", "--since or --at"),
        ("x correct --at 2026-01-01", "--at is for changed"),
        ("x changed --at soon", "cannot read the time"),
        ("x changed --at 2999-01-01", "future"),
    ],
)
def test_a_slip_is_named_and_records_nothing(tmp_path, capsys, words, cause):
    bench = Bench(tmp_path)
    bench.run()
    bench.edit("100 kg", "200 kg")
    assert main(["history", str(bench.path), *words.split()]) == 2
    assert cause in capsys.readouterr().err
    assert command("history", bench.path, "x", "list", "--json") == {"history": []}


def test_void_and_dismiss_say_what_they_drop_and_the_status_keeps_saying_it(tmp_path):
    bench = Bench(tmp_path, AXIS + 'max_speed = "1 m/s"')
    sound = bench.run(501)
    held = bench.run(100, start_um=2**59)
    assert "This drops 1.00 km of travel" in command("epochs", bench.path, "void", sound)
    assert "This drops 200 m of travel" in command("epochs", bench.path, "dismiss", held)
    assert "1.20 km of reported travel was voided or dismissed" in bench.warnings()
