from axislife.gateway.inbox import MAX_WAITING, Inbox
from axislife_core.reporting.protocol import encode
from tests.ledger.plants import table
from tests.support.reports import Counting


def test_a_flood_keeps_its_newest_reports_and_holds_up_no_other_axis():
    inbox, counting = Inbox(), Counting(table())
    inbox.add_report("quiet", encode(counting.run(1)))
    for _ in range(MAX_WAITING + 50):
        inbox.add_report("loud", encode(counting.run(1)))
    assert (len(inbox.reports("loud")), len(inbox.reports("quiet"))) == (MAX_WAITING, 1)
    assert inbox.refusals == {("loud", "rate"): 50}
    inbox.shed()
    assert [report["seq"] for report in inbox.reports("loud")] == [counting.seq - 1, counting.seq]


def joining(*reports):
    inbox = Inbox()
    inbox.join_seconds = 10
    for report in reports:
        inbox.add_report("x", report if isinstance(report, bytes) else encode(report))
    return inbox


def test_in_a_large_plant_a_report_stands_for_those_before_it_with_their_peaks_and_spectrum():
    counting = Counting(table())
    reports = [counting.run(1, metres, load) for metres, load in [(0.1, 900), (0.5, 300), (0.2, 100)]]
    spectrum = reports[1]["totals"]["spectrum"] = {"classes": [[96, 600_000, 0, 0]], "extremes": []}
    inbox = joining(*reports)
    reports[2]["totals"]["spectrum"] = spectrum
    (joined,) = inbox.reports("x")
    assert joined == reports[2] | {"speed_um_s": 500_000, "loads_mN": reports[0]["loads_mN"]}
    assert (inbox.pending["x"].count, inbox.refused) == (3, 0)


def test_no_report_gives_way_that_the_next_one_does_not_stand_for():
    counting = Counting(table())
    late, newer = counting.run(1, 0.1), counting.run(1, 0.1)
    far, closed = counting.run(60, 5), counting.run(1, 0.1, closed=True)
    following = counting.next_epoch()
    reports = [newer, late, far, closed, following.run(1), Counting(table()).run(2)]
    assert joining(*reports, b"{").reports("x") == reports
