import pytest

from axislife.ledger import Ledger
from axislife.ledger.schema import TIMES
from axislife.ledger.thinning import thin
from axislife.units import DAY
from tests.ledger.plants import START, travels, work
from tests.support.reports import Counting

YEAR = 365 * DAY


def times(ledger):
    return [point.time for point in ledger.history.between("x")]


@pytest.mark.parametrize("back", [3600, 3 * DAY, 2 * YEAR])
def test_a_step_back_keeps_the_order_and_the_dates(ledger, wall, axis, back):
    counting = Counting(axis)
    work(ledger, wall, counting, 30)
    before = times(ledger)
    wall.time -= back
    assert ledger.correct_clock() == 0
    work(ledger, wall, counting, 30)
    assert times(ledger)[: len(before)] == before
    assert travels(ledger) == sorted(set(travels(ledger)))
    assert START + 1800 < ledger.now() <= START + 3600


def test_a_clock_that_stepped_back_is_met_again(ledger, wall, axis):
    counting = Counting(axis)
    work(ledger, wall, counting, 1)
    wall.time -= 600
    work(ledger, wall, counting, 25)
    assert ledger.now() == wall.time


def test_after_a_restart_in_1970_time_runs_on_from_where_it_was(tmp_path, ledger, wall, axis):
    counting = Counting(axis)
    work(ledger, wall, counting, 10)
    wall.time = 20
    with Ledger.write(tmp_path, wall) as restarted:
        work(restarted, wall, counting, 11)
        assert restarted.now() == START + 1200
        wall.time = START + 1500
        assert (restarted.correct_clock(), restarted.now()) == (0, wall.time)


def test_a_ledger_begun_in_1970_moves_to_the_true_date(ledger, wall, axis):
    wall.time = 20
    counting = Counting(axis)
    work(ledger, wall, counting, 11)
    cursor = ledger.history.since_cursor(0)[-1].id
    wall.time = START
    assert ledger.now() == 680  # so nothing is 57 years old before the gateway has noticed
    ledger.correct_clock()
    assert times(ledger) == [START - 600, START - 300, START]
    assert (ledger.axes.get("x").first_seen, ledger.now()) == (START - 600, START)
    assert len(ledger.history.since_cursor(cursor)) == 3


def test_a_wild_leap_that_is_corrected_leaves_no_trace(ledger, wall, axis):
    counting = Counting(axis)
    work(ledger, wall, counting, 30)
    wall.time += 70 * YEAR
    work(ledger, wall, counting, 30)
    before = travels(ledger)
    thin(ledger, "x")
    wall.time -= 70 * YEAR
    assert ledger.correct_clock() == pytest.approx(-70 * YEAR)
    assert travels(ledger) == before
    assert times(ledger)[-1] <= ledger.axes.get("x").seen == ledger.now() == wall.time
    assert ledger.wear_at("x", START + 1800).travel == 300


def test_time_off_is_believed(ledger, wall, axis):
    counting = Counting(axis)
    work(ledger, wall, counting, 1)
    work(ledger, wall, counting, 1, seconds=90 * DAY)
    assert (ledger.correct_clock(), times(ledger)) == (0, [START + 60, wall.time])


@pytest.mark.parametrize(("running", "back"), [(1, 10), (40, 90)])
def test_a_step_back_after_time_off_moves_nothing(ledger, wall, axis, running, back):
    counting = Counting(axis)
    work(ledger, wall, counting, 1)
    work(ledger, wall, counting, 1, seconds=90 * DAY)
    work(ledger, wall, counting, running, seconds=DAY)
    wall.time -= back * DAY
    assert ledger.correct_clock() == 0


def test_every_stored_time_can_be_corrected(ledger):
    tables = [name for (name,) in ledger.db.rows("SELECT name FROM sqlite_schema WHERE type = 'table'")]
    real = {
        (table, column)
        for table in tables
        for (column,) in ledger.db.rows("SELECT name FROM pragma_table_info(?) WHERE type = 'REAL'", table)
        if table != "clock" and column not in ("gap", "travel")
    }
    assert real == {(table, column) for table, columns in TIMES.items() for column in columns}
