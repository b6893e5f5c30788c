import tempfile
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

from axislife.ledger import Ledger
from axislife.ledger.booking import book
from axislife.ledger.reports import wear_of
from axislife.mechanics.rating import rate
from axislife.mechanics.wear import Wear
from axislife_core.reporting import protocol
from tests.ledger.plants import Wall, table, work
from tests.support.reports import Counting, deliver

STEP = st.tuples(st.integers(1, 4000), st.floats(0, 1), st.integers(0, 9000))


@given(st.lists(st.lists(STEP, min_size=1, max_size=5), min_size=1, max_size=4), st.data())
def test_loss_repeats_disorder_and_restarts_leave_the_ledger_as_it_would_have_been(epochs, data):
    axis, wall = table(), Wall()
    counting, finals, others = Counting(axis, epoch="e0"), [], []
    for number, steps in enumerate(epochs):
        others += [counting.run(seconds, seconds * speed, load, strokes=1) for seconds, speed, load in steps]
        finals.append(counting.run(1, closed=True))
        counting = counting.next_epoch()
        counting.epoch = f"e{number + 1}"
    # A node repeats a closed report until it is confirmed; any other may come any number of times.
    sent = data.draw(
        st.permutations(finals + data.draw(st.lists(st.sampled_from(others + finals), max_size=20)))
    )
    with tempfile.TemporaryDirectory() as folder:
        while sent:
            count = data.draw(st.integers(1, len(sent)))
            wall.time += data.draw(st.integers(0, 1000))
            with Ledger.write(Path(folder), wall) as ledger:
                deliver(ledger, axis, *sent[:count])
            sent = sent[count:]
        with Ledger.read(Path(folder)) as ledger:
            record, stored = ledger.axes.get("x"), ledger.epochs.of_axis("x")
    assert record.wear == sum(map(wear_of, finals), Wear())
    assert {epoch.id: epoch.booked for epoch in stored} == {report["epoch"]: report for report in finals}
    assert (record.set_aside, record.missing_um, record.rival) == ([], 0, None)


def test_a_repeated_report_changes_nothing_and_is_confirmed_again(ledger, wall, axis):
    report = Counting(axis, epoch="e").run(10, 5, closed=True)
    first = deliver(ledger, axis, report)
    before = ledger.axes.get("x")
    wall.time += 1000
    assert deliver(ledger, axis, report) == first == [{"v": 1, "epoch": "e", "seq": 1}]
    assert ledger.axes.get("x") == before


def test_an_epoch_closed_by_a_power_cut_keeps_its_later_report(ledger, axis):
    counting = Counting(axis, epoch="e")
    saved = counting.run(10, 5, closed=True)
    assert deliver(ledger, axis, counting.run(10, 5)) == []
    assert deliver(ledger, axis, saved) == [{"v": 1, "epoch": "e", "seq": 1}]
    deliver(ledger, axis, Counting(axis, start_um=5_000_000).run(10, 1))
    record = ledger.axes.get("x")
    assert (record.wear.travel, record.missing_um, record.set_aside) == (11, 0, [])


def test_a_new_rating_rates_the_history_anew_and_a_new_mass_keeps_it(ledger, axis):
    stronger, heavier = table('C = "20 kN"', 'C = "40 kN"'), table("300 kg", "600 kg")
    assert stronger.model["id"] == axis.model["id"] != heavier.model["id"]
    counting = Counting(axis)
    deliver(ledger, axis, counting.run(1000, 500, closed=True))
    wear = ledger.axes.get("x").wear
    used = rate(axis, axis.parts[0], wear).used
    assert rate(stronger, stronger.parts[0], wear).used == pytest.approx(used / 8)
    deliver(ledger, heavier, counting.next_epoch(heavier).run(1000, 500, load=2000))
    assert rate(heavier, heavier.parts[0], ledger.axes.get("x").wear).used == pytest.approx(9 * used)


def test_missing_travel_is_asked_for_until_it_has_come(ledger, axis):
    first = Counting(axis)
    lost = first.run(100, 40, closed=True)
    second = first.next_epoch()
    assert deliver(ledger, axis, second.run(10, 2))[0]["resend"] is True
    assert ledger.axes.get("x").missing_um == 40_000_000
    assert "resend" not in deliver(ledger, axis, lost)[0]
    assert deliver(ledger, axis, second.run(10, 2)) == []
    record = ledger.axes.get("x")
    assert (record.wear.travel, record.missing_um) == (44, 0)


def test_an_epoch_that_lacks_only_its_end_is_asked_for_while_the_next_is_young(ledger, wall, axis):
    first = Counting(axis)
    deliver(ledger, axis, first.run(100, 40))
    end, second = first.run(30, load=5000, closed=True), first.next_epoch()
    for _ in range(2):  # a request may be lost
        assert deliver(ledger, axis, second.run(10, 2))[0]["resend"] is True
    deliver(ledger, axis, end)
    assert deliver(ledger, axis, second.run(10, 2)) == []
    wear = ledger.axes.get("x").wear
    assert (wear.counters["elapsed_ms"], wear.peaks["screw"]) == (160_000, 5_000_000)
    third = second.next_epoch()
    assert deliver(ledger, axis, third.run(10, 2))[0]["resend"] is True
    wall.time += 601
    assert deliver(ledger, axis, third.run(10, 2)) == []


def test_nodes_that_follow_each_other_are_no_conflict(ledger, wall, axis):
    first, second = Counting(axis, "a"), Counting(axis, "b")
    work(ledger, wall, first, 2)
    work(ledger, wall, second, 2)
    deliver(ledger, axis, first.run(1, closed=True))
    work(ledger, wall, first.next_epoch(), 2)
    record = ledger.axes.get("x")
    assert record.wear.travel == 60
    assert not record.in_conflict(ledger.now())


def test_two_nodes_in_turn_are_a_conflict_until_one_stops(ledger, wall, axis):
    nodes = Counting(axis, "a"), Counting(axis, "b")
    for counting in nodes * 2:
        work(ledger, wall, counting, 1)
    record = ledger.axes.get("x")
    assert record.in_conflict(ledger.now())
    assert {record.node, record.rival} == {"a", "b"}
    work(ledger, wall, nodes[1], 20)
    assert not ledger.axes.get("x").in_conflict(ledger.now())


def test_changes_tell_routine_reports_from_events(ledger, wall, axis):
    counting = Counting(axis)
    work(ledger, wall, counting, 1)
    cursor, names = ledger.changed(0, routine=False)
    assert names == {"x"}
    work(ledger, wall, counting, 1)
    assert (ledger.changed(cursor)[1], ledger.changed(cursor, routine=False)[1]) == ({"x"}, set())
    work(ledger, wall, counting, 1, load=5000)
    cursor, names = ledger.changed(cursor, routine=False)
    assert names == {"x"}
    assert ledger.changed(cursor)[1] == set()


def test_health_is_a_sign_of_life_and_is_logged_sparingly(ledger, wall, axis):
    for minute in range(20):
        wall.time += 60
        book(ledger, axis, [], protocol.health("a", "1", minute, 0, 0, None, None, ["Oh."] * (minute >= 18)))
    record = ledger.axes.get("x")
    assert (record.seen, record.reported, record.health["problems"]) == (wall.time, None, ["Oh."])
    assert [entry.health["uptime_s"] for entry in ledger.health.since_cursor(0)] == [0, 15, 18]


def test_a_failed_transaction_stores_nothing(ledger, axis):
    with pytest.raises(KeyError), ledger.transaction():
        deliver(ledger, axis, Counting(axis).run(10, 5))
        raise KeyError
    assert ledger.axes.names() == ledger.epochs.of_axis("x") == ledger.history.between("x") == []
