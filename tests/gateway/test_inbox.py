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
