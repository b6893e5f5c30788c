"""An acknowledgement covers the fault as it was, and no later one of its kind."""

from axislife.alerts import acknowledge
from tests.support.reports import Counting, deliver
from tests.support.servicing import DAY, NO_GREASING, Watched


def settled_notices(shop, kind):
    """Those about one kind, once others of that kind are no longer waited for."""
    notices = shop.notices()
    shop.run(100)
    return [notice for notice in notices + shop.notices() if kind in notice.title]


def acknowledged(shop, kind):
    (_,) = settled_notices(shop, kind)
    assert acknowledge(shop.plant, shop.ledger, shop.axis, shop.time)


def test_static_safety_that_falls_further_is_notified_again(tmp_path):
    shop = Watched(tmp_path)
    shop.run(100, 20)
    shop.run(1, 0.0001, 30_000 / 1.94)
    acknowledged(shop, "overload")
    shop.run(1, 0.0001, 30_000 / 1.9)
    assert settled_notices(shop, "overload") == []
    shop.run(1, 0.0001, 30_000 / 1.01)
    (notice,) = settled_notices(shop, "overload")
    assert notice.title.startswith("Warning (worse)") and "static safety of 1.01" in notice.body
    assert not shop.alert("overload")["acknowledged"]


def test_missing_travel_that_grows_is_notified_again(tmp_path):
    def lose(metres):
        shop.run(1, closed=True)
        shop.node = Counting(shop.axis, start_um=shop.node.next_epoch().start_um + metres * 10**6)
        deliver(shop.ledger, shop.axis, shop.node.run(1))

    shop = Watched(tmp_path)
    shop.run(100, 20)
    lose(5)
    acknowledged(shop, "missing")
    lose(1)
    assert settled_notices(shop, "missing") == []
    lose(900_000)
    (notice,) = settled_notices(shop, "missing")
    assert "900 km that the ledger lacks" in notice.body


def test_a_new_node_problem_is_notified_and_an_old_one_with_new_figures_is_not(tmp_path):
    shop = Watched(tmp_path)
    shop.run(100, 20)
    shop.health("3 samples were dropped.")
    acknowledged(shop, "node fault")
    shop.health("1,204 samples were dropped.")
    assert settled_notices(shop, "node fault") == []
    shop.health("1,204 samples were dropped.", "The flash is full.")
    (notice,) = settled_notices(shop, "node fault")
    assert "The flash is full." in notice.body


def test_a_second_part_that_is_due_for_grease_is_notified(tmp_path):
    shop = Watched(tmp_path, 'lubrication.parts.screw.distance = "10 km"')
    shop.days(2)
    acknowledged(shop, "lubrication")
    shop.days(10)
    (notice,) = settled_notices(shop, "lubrication")
    assert notice.title.startswith("Critical (worse)") and "A1, A2, B1, B2" in notice.body
    acknowledge(shop.plant, shop.ledger, shop.axis, shop.time)
    shop.days(3, weekdays=7)  # and now they are overdue
    assert len(settled_notices(shop, "lubrication")) == 1


def test_another_batch_that_is_set_aside_is_notified(tmp_path):
    shop = Watched(tmp_path)
    for _ in range(3):
        deliver(shop.ledger, shop.axis, Counting(shop.axis).run(1, 1e6))
        acknowledged(shop, "set aside")


def test_a_worn_part_is_notified_again_when_its_date_comes_near(tmp_path):
    shop = Watched(tmp_path, NO_GREASING + 'earlier.travel = "40000 km"')
    shop.days(7)
    acknowledged(shop, "its life")
    shop.run(7 * DAY, 2_500_000)
    (notice,) = settled_notices(shop, "its life")
    assert notice.title.startswith("Warning (worse)") and "fit it by 2025-02-" in notice.body
