from axislife.ledger import rebuild
from axislife.ledger.thinning import checkpoint_silent, thin
from axislife.units import DAY
from tests.ledger.plants import START, travels, work
from tests.support.reports import Counting, deliver


def test_checkpoints_come_each_five_minutes_in_motion_and_hourly_at_rest(ledger, wall, axis):
    counting = Counting(axis)
    work(ledger, wall, counting, 11)
    work(ledger, wall, counting, 125, metres=0)
    assert [(point.time - START) / 60 for point in ledger.history.between("x")] == [1, 6, 11, 71, 131]


def test_a_backlog_lies_between_the_two_sides_of_its_silence(ledger, wall, axis):
    counting = Counting(axis)
    work(ledger, wall, counting, 3)
    work(ledger, wall, counting, 1, seconds=21 * DAY, metres=50_000)
    *_, before, after = ledger.history.between("x")
    assert (before.time, before.wear.travel, after.gap) == (START + 180, 30, 21 * DAY)
    assert ledger.wear_at("x", wall.time - 1).travel == 30
    assert ledger.wear_at("x", wall.time).travel == 50_030
    assert ledger.wear_at("x", START).travel == 0


def test_the_history_of_a_silent_axis_ends_at_its_last_report(ledger, wall, axis):
    work(ledger, wall, Counting(axis), 3)
    checkpoint_silent(ledger)
    assert travels(ledger) == [10]
    wall.time += 600
    checkpoint_silent(ledger)
    assert travels(ledger) == [10, 30]


def test_wear_after_a_mark_counts_as_later_even_if_the_clock_stands_still(ledger, wall, axis):
    counting = Counting(axis)
    work(ledger, wall, counting, 3)
    ledger.mark("x", wall.time)
    deliver(ledger, axis, counting.run(60, 10, closed=True))
    assert (ledger.wear_at("x", wall.time).travel, ledger.wear_at("x", ledger.now()).travel) == (30, 40)


def test_peaks_since_a_time_forget_earlier_ones_and_miss_no_lost_report(ledger, wall, axis):
    counting = Counting(axis)
    work(ledger, wall, counting, 3, load=5000)
    replaced = wall.time
    ledger.mark("x", replaced)
    work(ledger, wall, counting, 8, load=2000)
    assert ledger.history.peaks_since(ledger.axes.get("x"), replaced)["A1"] == 2_000_000
    counting.run(1, 0.1, load=7000)
    work(ledger, wall, counting, 1, load=2000)
    assert ledger.history.peaks_since(ledger.axes.get("x"), replaced)["A1"] == 7_000_000


def test_thinning_keeps_totals_peaks_service_dates_and_long_silences(ledger, wall, axis):
    counting = Counting(axis)
    work(ledger, wall, counting, 100, seconds=300)
    work(ledger, wall, counting, 1, seconds=300, load=8000)
    work(ledger, wall, counting, 500, seconds=300)
    greased, silent = START + 40_123, wall.time
    ledger.mark("x", greased)
    work(ledger, wall, counting, 1, seconds=1.5 * DAY)
    back = wall.time
    work(ledger, wall, counting, 100, seconds=300)
    times = [START + 300, greased, silent, back, wall.time]
    ledger.mark("x", wall.time)
    before, counts = [ledger.wear_at("x", time) for time in times], []
    for days in (0, 10, 60):
        work(ledger, wall, counting, days, seconds=DAY, metres=0)
        record = ledger.axes.get("x")
        thin(ledger, "x")
        counts.append(len(ledger.history.between("x", end=times[-1])))
        assert ledger.axes.get("x") == record
    # The last stage keeps a point a day, the marks, and both sides of the silences and of 1, 2 and 4 km.
    assert counts[0] > 400 and 60 < counts[1] <= 70 and counts[2] <= 15
    assert len(ledger.bookings.times("x")) <= len(travels(ledger))
    rebuild(ledger, "x")
    assert [ledger.wear_at("x", time) for time in times] == before
    assert max(point.peaks["A1"] for point in ledger.history.between("x")) == 8_000_000
