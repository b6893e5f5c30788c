"""A node that runs for days: its spectrum, its daily epochs, and a state folder that changes hands."""

from axislife.host.state_folder import notices
from axislife_node.storage.store import Store
from tests.node.plants import model
from tests.node.rig import SPEED_UM_S, Books, Rig

HOUR = 3600


def connected(folder, books):
    rig = Rig(Store(str(folder)), model(), books).online().run(1)
    rig.link.deliver("model", model())
    return rig


def test_a_connected_node_closes_its_epoch_daily_even_if_it_never_rests(tmp_path):
    books = Books()
    rig = connected(tmp_path, books).run(25 * HOUR, True, 60_000).run(120, False, 1000)
    rig.run(27 * HOUR, True, 60_000).run(120, False, 1000)
    closed = [report["totals"] for report in books.epochs.values() if report["closed"]]
    assert [round(totals["elapsed_ms"] / 1000 / HOUR) for totals in closed] == [25, 26]
    assert books.travel_um() == 52 * HOUR * SPEED_UM_S
    for totals in closed:
        assert sum(row[1] for row in totals["spectrum"]["classes"]) == totals["travel_um"]


def test_a_node_without_a_gateway_keeps_one_epoch(tmp_path):
    rig = Rig(Store(str(tmp_path)), model()).run(50 * HOUR, True, 60_000)
    assert not rig.channel.epochs.closed


def test_the_spectrum_rides_on_a_report_about_once_a_minute(tmp_path):
    rig = connected(tmp_path, Books()).run(600, True, 1000)
    rig.link.reports.clear()
    reports = rig.run(600, True, 1000).link.reports
    assert len(reports) > 500 and 9 <= sum("spectrum" in report["totals"] for report in reports) <= 11


def test_a_state_folder_tells_of_another_axis_s_unreported_travel(tmp_path):
    rig = Rig(Store(str(tmp_path)), model()).run(100, True, 1000).run(5)
    rig.node.save()
    (notice,) = notices(tmp_path, ["press"], "counts")
    assert '1.00 m of the axis "x"' in notice and not list(notices(tmp_path, ["x"], "counts"))
