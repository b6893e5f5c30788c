"""An axis under a new name."""

import pytest
from pytest import approx

from axislife.errors import UserError
from axislife.maintenance import service_entries
from axislife.maintenance.corrections import decide
from axislife.maintenance.departed import departed_axes
from tests.history.bench import AXIS, Bench


@pytest.mark.parametrize("since", [0, 2], ids=["at once", "after it has reported"])
def test_the_history_follows_and_can_be_given_back(bench, since):
    bench.edit("100 kg", "400 kg")
    bench.run(1000)
    bench.service("lubricated")
    bench.run(1_500_000)
    before, used, alerts = bench.stored(), bench.used(), bench.alerts()
    assert ("life", "critical") in alerts
    bench.edit("axis.x", "axis.press")
    bench.start_um = 0
    for _ in range(since):
        bench.run(500, node="other")
    assert ("description", "critical") in bench.alerts()
    assert f"{max(used.values()):.0%} of a part's life used" in bench.warnings()
    assert "`axislife history plant.toml press rename x`" in bench.warnings()

    number = bench.history("rename", old_name="x")["entry"]["id"]
    assert bench.used() == approx(bench.right(1_501_000 + 500 * since)) and bench.alerts() == alerts
    assert [entry["axis"] for entry in service_entries(bench.ledger)] == ["press"]
    assert bench.status()["lubrication"]["last"] and departed_axes(bench.plant, bench.ledger) == []

    bench.history("undo", number=number)
    assert bench.status()["travel_km"] == approx(since)
    bench.edit("axis.press", "axis.x")
    assert bench.stored() == before and bench.status()["lubrication"]["last"]


def test_an_epoch_that_arrived_under_both_names_counts_once(bench):
    epoch = bench.run(5, closed=False)
    bench.edit("axis.x", "axis.press")
    bench.start_um = 0
    bench.run(7, epoch=epoch, seq=2)
    bench.history("rename", old_name="x")
    assert bench.status()["travel_km"] == approx(0.014) and bench.alerts() == set()


def test_an_axis_that_is_out_of_service_is_said_so_until_the_user_confirms_it(bench):
    bench.run()
    bench.edit("axis.x", "axis.saw")
    (gone,) = departed_axes(bench.plant, bench.ledger)
    assert (gone["axis"], gone["travel_km"]) == ("x", approx(0.002))
    with pytest.raises(UserError, match="rename x"):
        decide(bench.plant, bench.ledger, "x", "correct")
    decide(bench.plant, bench.ledger, "x", "changed")
    assert departed_axes(bench.plant, bench.ledger) == [] and bench.alerts() == set()
    assert bench.ledger.axes.get("x").wear.travel == approx(2)


def test_a_name_that_is_in_use_or_unknown_is_refused(tmp_path):
    bench = Bench(tmp_path, AXIS.replace("axis.x", "axis.press"))
    bench.run()
    bench.write(AXIS + '[axis.y]\nlike = "x"')
    for old, cause in (("y", "still an axis"), ("pres", 'did you mean "press"')):
        with pytest.raises(UserError, match=cause):
            bench.history("rename", old_name=old)
