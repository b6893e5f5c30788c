import contextlib
import json
import sqlite3

import pytest

from axislife.cli import main
from axislife.errors import UserError
from axislife.ledger import Ledger, LedgerError
from axislife.ledger.lock import sole_gateway
from tests.ledger.plants import TABLE, Wall, table, work
from tests.support.reports import Counting, deliver


@pytest.fixture
def plant(tmp_path):
    """A plant file whose ledger holds 300 m."""
    path, wall = tmp_path / "plant.toml", Wall(1_700_000_000)
    path.write_text(TABLE)
    with Ledger.write(tmp_path / "data", wall) as ledger:
        work(ledger, wall, Counting(table(), epoch="abc1"), 30)
    return path


def command(*words):
    return main([str(word) for word in words])


def travel(plant):
    with Ledger.read(plant.parent / "data") as ledger:
        return ledger.axes.get("x").wear.travel


def pragma(path, setting):
    with contextlib.closing(sqlite3.connect(path)) as db:
        db.execute(f"PRAGMA {setting}")


def test_a_folder_without_a_ledger_reads_as_empty_and_stays_so(tmp_path):
    with Ledger.read(tmp_path / "data") as ledger:
        assert (ledger.wear_at("x", 1).travel, ledger.get("key", 5), ledger.changed(0)) == (0, 5, (0, set()))
        with pytest.raises(LedgerError):
            ledger.put("key", 1)
    assert list(tmp_path.iterdir()) == []


def test_a_folder_may_have_any_name(tmp_path):
    folder = tmp_path / "Presse 7 #2 (ä) 100%"
    with Ledger.write(folder) as writer, Ledger.read(folder) as reader:
        writer.put("key", {"a": [1]})
        assert reader.get("key") == {"a": [1]}


DAMAGE = {
    "empty": lambda path: path.write_bytes(b""),
    "text": lambda path: path.write_text("not a database " * 100),
    "cut": lambda path: path.write_bytes(path.read_bytes()[:30_000]),
    "zeroed": lambda path: path.write_bytes((data := path.read_bytes())[:-8192] + bytes(4096) + data[-4096:]),
    "foreign": lambda path: pragma(path, "application_id = 7"),
    "newer": lambda path: pragma(path, "user_version = 99"),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_an_unsound_ledger_is_refused_and_left_as_it_is(plant, kind, capsys):
    path = plant.parent / "data" / "ledger.sqlite"
    DAMAGE[kind](path)
    before = path.read_bytes()
    for words in (
        ["gateway"],
        ["status"],
        ["backup"],
        ["epochs", "void", "abc1"],
        ["service", "x", "lubricated"],
    ):
        assert command(words[0], plant, *words[1:]) == 2
        assert ("newer axislife" if kind == "newer" else "is damaged") in capsys.readouterr().err
    assert path.read_bytes() == before


def test_a_journal_without_its_ledger_is_not_taken_for_a_fresh_start(tmp_path):
    (tmp_path / "ledger.sqlite-wal").write_bytes(b"years of history")
    with pytest.raises(UserError, match="journal"):
        Ledger.write(tmp_path)


def test_a_second_gateway_and_a_restore_are_kept_from_a_folder_in_use(plant, capsys, monkeypatch):
    copy = plant.parent / "copy"
    monkeypatch.setattr("axislife.ledger.lock._WAIT_SECONDS", 0)
    with sole_gateway(plant.parent / "data"):
        assert command("backup", plant, copy) == 0
        assert command("gateway", plant) == command("restore", plant, copy) == 2
    assert capsys.readouterr().err.count("another gateway is already running") == 2


def test_a_backup_holds_what_a_running_writer_has_committed_and_a_restore_keeps_the_old_ledger(plant, axis):
    data, counting = plant.parent / "data", Counting(axis, "b")
    with Ledger.write(data) as ledger:
        deliver(ledger, axis, counting.run(10, 5))
        with ledger.transaction():
            deliver(ledger, axis, counting.run(10, 5))
            assert command("backup", plant) == 0
    (copy,) = (plant.parent / "backups").iterdir()
    assert command("restore", plant, copy) == 0
    assert (travel(plant), list(copy.parent.iterdir())) == (305, [copy])
    assert command("restore", plant, *data.glob("replaced-*.sqlite")) == 0
    assert travel(plant) == 310


def test_a_restore_takes_the_place_of_a_damaged_ledger(plant):
    copy = plant.parent / "copy"
    assert command("backup", plant, copy) == 0
    DAMAGE["cut"](plant.parent / "data" / "ledger.sqlite")
    assert command("restore", plant, copy) == 0
    assert travel(plant) == 300


@pytest.mark.parametrize("kind", DAMAGE)
def test_an_unsound_backup_is_not_restored(plant, kind):
    copy = plant.parent / "copy"
    assert command("backup", plant, copy) == 0
    DAMAGE[kind](copy)
    assert command("restore", plant, copy) == 2
    assert travel(plant) == 300


def test_a_backup_overwrites_nothing(plant):
    assert (
        command("backup", plant, plant) == command("backup", plant, plant.parent / "data/ledger.sqlite") == 2
    )
    assert command("backup", plant, plant.parent) == command("backup", plant, plant.parent) == 0
    assert (plant.read_text(), len(list(plant.parent.glob("ledger-*.sqlite")))) == (TABLE, 2)


def test_epochs_are_listed_voided_and_accepted_also_for_an_axis_that_has_left_the_plant(plant, axis, capsys):
    with Ledger.write(plant.parent / "data") as ledger:
        deliver(ledger, axis, Counting(axis, "b", epoch="abc2").run(10, 5000))
    plant.write_text(TABLE.replace("axis.x", "axis.y"))
    assert command("epochs", plant) == 0
    assert "x abc2: 5,000.0 m in 10.0 s is more than 1 m/s allows" in capsys.readouterr().out
    assert [command("epochs", plant, "void", *start) for start in (["abc"], ["z"], [])] == [2, 2, 2]
    assert command("epochs", plant, "accept", "abc2") == command("epochs", plant, "void", "abc1") == 0
    capsys.readouterr()
    assert command("epochs", plant, "--axis", "x", "--json") == 0
    listed = json.loads(capsys.readouterr().out)["epochs"]
    assert [(row["state"], row["travel_km"]) for row in listed] == [("void", 0.3), ("accepted", 5)]
    assert travel(plant) == 5000
