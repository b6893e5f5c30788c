"""What fuzzing has found, and its near relations. A hang fails by the test run's time limit."""

import json

import pytest

from axislife.errors import UserError
from axislife_node.storage.store import Store
from tests.node.plants import HEAVIER, model
from tests.node.rig import Books, Rig
from tests.recordings.reading import read
from tests.support.predicting import SPANS, axis_of

LONG = 500_000
STAMPS = {
    "endless hours": "1" * 5000 + ":00:02",
    "hours beyond a float": "1" * 400 + ":00:02",
    "endless fraction": "10:00:02." + "0" * 5000,
    "endless spaces": "10:00:02" + " " * LONG + "?",
}


@pytest.mark.parametrize("name", STAMPS)
def test_an_endless_clock_time_is_a_bad_row(tmp_path, name):
    rows = [f"10:00:{second:02},{second}" for second in range(20)]
    rows[2] = f"{STAMPS[name]},2"
    found = read(tmp_path, "\n".join(["Time,Position (mm)", *rows, ""]))
    assert found.microns == [1000 * second for second in range(20) if second != 2]
    assert "line 4" in " ".join(found.warnings)


@pytest.mark.parametrize("late", [1e19, 1e300])
def test_stamps_too_large_to_tell_apart_still_give_their_travel(tmp_path, late):
    rows = "".join(f"{late if 20 < n < 24 else n // 2 / 64},{n}\n" for n in range(60))
    assert read(tmp_path, "Time (s),X (mm)\n" + rows).microns[-1] == 59_000


def test_an_endless_number_in_the_first_column_is_no_sample_number(tmp_path):
    rows = "".join(f"{'1' * 5000 if row == 2 else row} {row}\n" for row in range(20))
    assert read(tmp_path, rows, position="2", unit="mm", rate=500).microns == list(range(0, 20_000, 1000))


def test_a_title_with_endless_spaces_is_read_at_once(tmp_path):
    rows = "".join(f"0.{row:02} {row}\n" for row in range(20))
    assert read(tmp_path, "t_s" + " " * LONG + "x_mm\n" + rows).microns == list(range(0, 20_000, 1000))


def test_a_sample_rate_with_endless_spaces_and_no_figure_is_refused_at_once(tmp_path):
    with pytest.raises(UserError, match="--rate"):
        read(tmp_path, "Sample rate" + " " * LONG + "?\nPosition (mm)\n1\n2\n3\n")


def test_a_saved_epoch_that_no_gateway_would_confirm_does_not_hold_up_later_travel(tmp_path):
    store, books = Store(str(tmp_path)), Books()
    Rig(store, model()).run(3, moving=True).node.save()
    store.write("x.state", store.read("x.state").replace(b'"ball"', b'"bal"'))
    rig = Rig(store, model(), books).online().run(9, moving=True)
    assert "damaged" in rig.channel.problems["state"]
    assert list(books.epochs) == [rig.channel.epochs.open.id]


def test_a_model_whose_reports_no_gateway_would_confirm_is_refused(tmp_path):
    rig = Rig(Store(str(tmp_path)), model())
    rig.channel.take_model(json.dumps(model(HEAVIER) | {"id": "a/b"}).encode())
    assert rig.channel.meter.model.id == model()["id"]
    assert "malformed" in rig.channel.problems["model"]


@pytest.mark.parametrize(
    ("table", "keys", "count"),
    [
        ("sensor", {"steps_per_turn": 200, "lead": "5 mm"}, "microsteps"),
        ("drive", {"kind": "belt", "pitch": "2 mm"}, "teeth"),
    ],
)
def test_a_count_beyond_a_float_is_refused_by_its_key(table, keys, count):
    with pytest.raises(UserError, match=rf"{table}\.{count}: is too large"):
        axis_of(guide={"C": "9 kN", "C0": "9 kN", **SPANS}, **{table: keys | {count: 10**400}})
