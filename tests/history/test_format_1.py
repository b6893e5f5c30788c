"""History from the first release: its migration, and correcting it without a spectrum of its own."""

import itertools
import json
import os
import shutil
import sqlite3
from pathlib import Path

import pytest
from pytest import approx

from axislife.history.settling import settle_all
from axislife.ledger import Ledger, files, rebuild
from axislife.maintenance.corrections import decide
from axislife.plant import load_plant
from tests.history.bench import AXIS, DAY, Bench, command

FIXTURE = Path(__file__).parents[1] / "ledger/v1"
DUTY = 'duty = { stroke = "600 mm", speed = "0.8 m/s", acceleration = "5 m/s^2" }\n'


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FIXTURE, tmp_path / "v1")


def rows(path, columns=None):
    """Every table of a file, or only the given tables' columns."""
    with sqlite3.connect(path) as db:
        names = [name for (name,) in db.execute("SELECT name FROM sqlite_schema WHERE type = 'table'")]
        columns = columns or {
            name: [row[1] for row in db.execute(f"PRAGMA table_info({name})")] for name in names
        }
        found = {
            name: db.execute(f"SELECT {', '.join(own)} FROM {name}").fetchall()
            for name, own in columns.items()
        }
    db.close()
    return columns, found


def figures(folder):
    with Ledger.read(folder) as ledger:
        # Format 1 left a void epoch's speed among one checkpoint's peaks.
        points = [(*point[2:-1], point.peaks | {"speed": 0}) for point in ledger.history.between("x")]
        return ledger.axes.get("x").wear, points


def edit(folder, old, new):
    path = folder / "plant.toml"
    path.write_text(path.read_text().replace(old, new))
    return path


def test_it_migrates_whole_after_a_backup_and_reading_leaves_it_as_it_is(folder):
    columns, before = rows(folder / "ledger.sqlite")
    assert command("status", folder / "plant.toml", "--json")["axes"][0]["travel_km"] == 100
    assert (folder / "ledger.sqlite").read_bytes() == (FIXTURE / "ledger.sqlite").read_bytes()
    with Ledger.write(folder):
        pass
    (backup,) = folder.glob("before-format-2-*.sqlite")
    assert rows(backup) == (columns, before) == rows(folder / "ledger.sqlite", columns)


def test_its_checkpoints_can_be_worked_out_from_bookings_exactly(folder):
    before = figures(folder)
    with Ledger.write(folder) as ledger:
        rebuild(ledger, "x")
    assert figures(folder) == before


def test_it_is_corrected_with_the_duty_and_undo_gives_it_back(folder):
    before = figures(folder)
    plant = edit(folder, '"300 kg"', '"600 kg"')
    plant.write_text(plant.read_text() + DUTY)
    assert "history plant.toml x correct" in command("status", plant)
    outcome = command("history", plant, "x", "correct", "--json")
    loads = [[part["mean_load_N"] for part in outcome[when]["parts"]] for when in ("before", "after")]
    assert loads[1] == approx([2 * load for load in loads[0]])
    assert "borrowed that of the plant file's `duty`" in command("status", plant)
    command("history", plant, "x", "undo", outcome["entry"]["id"])
    assert figures(folder) == before


@pytest.mark.parametrize(
    ("measured", "duty", "said", "most"),
    [(True, DUTY, "measured since", 1.01), (False, DUTY, "`duty`", 1.6), (False, "", "approximate", 30)],
)
def test_travel_without_a_spectrum_borrows_one_and_says_so(tmp_path, measured, duty, said, most):
    bench = Bench(tmp_path, AXIS + duty)
    bench.run(100, spectrum=False)
    bench.edit('"200 mm"]', '"400 mm"]')
    bench.run(int(measured), spectrum=measured)
    bench.history("correct")
    right = bench.right(100 + measured)
    assert all(0.99 < used / right[name] < most for name, used in bench.used().items())
    assert said in bench.warnings()


def test_corrected_rules_are_taken_up_without_a_word_from_the_user_and_said_once(tmp_path):
    text = AXIS.replace('lead = "10 mm"', 'lead = "10 mm", preload = 0.08')
    bench = Bench(tmp_path, text, watched=False)
    released = bench.axis.model | {"id": "released"}
    released["thrust_parts"] = [
        {key: part[key] for key in ("name", "element", "preload")} for part in released["thrust_parts"]
    ]
    bench.ledger.db.put("models", id="released", spec=json.dumps(released))
    bench.run(100, model=released)
    for table in ("descriptions", "bookings"):
        bench.ledger.db.rows(f"DELETE FROM {table}")
    bench.ledger.db.rows("UPDATE axes SET unsplit = 1")
    bench.write(text + DUTY)
    assert bench.used() == approx(bench.right(100), 0.03) and bench.alerts() == set()
    (said,) = settle_all(bench.ledger, [bench.axis])
    assert "screw: Both halves" in said and "screw: Both halves" in bench.warnings()
    assert settle_all(bench.ledger, [bench.axis]) == []
    bench.time += 8 * DAY
    assert "Both halves" not in bench.warnings()


def _killed_at(statement, folder):
    """Corrects in a child process that dies at that SQL statement. Returns whether it did."""
    if child := os.fork():
        code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert code in (0, 9)
        return code == 9
    try:
        count, connect = itertools.count(), files.connect

        def dying(*args):
            database = connect(*args)
            database.set_trace_callback(lambda _: next(count) == statement and os._exit(9))
            return database

        files.connect = dying
        with Ledger.write(folder, lambda: 1_761_728_000) as ledger:
            decide(load_plant(folder / "plant.toml"), ledger, "x", "correct")
        os._exit(0)
    finally:
        os._exit(1)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_kill_in_the_migration_or_the_correction_leaves_the_figures_before_or_after(folder, tmp_path):
    edit(folder, '"300 kg"', '"600 kg"')
    before, outcomes = figures(folder), []
    for statement in itertools.chain(range(0, 60, 3), itertools.count(60, 23)):
        copy = shutil.copytree(folder, tmp_path / str(statement))
        killed = _killed_at(statement, copy)
        outcomes.append(figures(copy))
        assert not killed or not _killed_at(-1, copy)
        outcomes.append(figures(copy))
        if not killed:
            break
    after = outcomes[-1]
    assert before != after and outcomes.count(before) > 20
    assert all(outcome in (before, after) for outcome in outcomes) and outcomes[1::2] == [after] * (
        len(outcomes) // 2
    )
