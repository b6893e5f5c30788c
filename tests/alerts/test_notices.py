"""What reaches the outbox, with the watch stepped by hand on a clock that the test moves."""

import pytest

from axislife.alerts import acknowledge, alert_changes, snooze
from axislife.errors import UserError
from axislife.plant import load_plant
from tests.support.reports import Counting, deliver
from tests.support.servicing import AXIS, DAY, HOUR, NO_GREASING, NOTIFY, Watched


@pytest.fixture
def due(tmp_path):
    """Its lubrication warning has been sent."""
    shop = Watched(tmp_path, alerts=NOTIFY + "standstill = false")
    shop.work(14)
    (notice,) = shop.notices()
    assert notice.title == "Warning: Press 7 (x), lubrication due"
    assert notice.body.startswith("Press 7 (x): 80% of the lubrication interval is used. Grease A1")
    return shop


def test_a_value_that_hovers_at_its_threshold_sends_one_notification(tmp_path):
    shop, titles = Watched(tmp_path), []
    shop.run(10, 1, strokes=1000)
    for _ in range(10):
        for short, strokes in ((20, 20), (0, 40), (20, 20)):
            shop.node.totals.short_strokes = max(500, shop.node.totals.short_strokes) + short
            shop.run(10, 1, strokes=strokes)
            titles += shop.titles()
    assert titles == ["Warning: Press 7 (x), running outside its specification"]
    shop.run(10, 1, strokes=500)
    assert shop.titles() == ["Cleared: Press 7 (x), running outside its specification"]


def test_a_due_date_that_hovers_at_the_lead_time_sends_one_notification(tmp_path):
    shop, titles, hours = (
        Watched(tmp_path, NO_GREASING, NOTIFY + 'life.lead = "23 year"\nremind = "1 year"'),
        [],
        [],
    )
    for km in (1, 1.3, 0.8, 0.8, 1.3, 1.3, 0.8):
        shop.work(7, km)
        titles += shop.titles()
        hours.append(shop.part()["remaining_h"] < 23 * 8766)
    assert hours == [False, True, False, False, True, True, True]
    assert titles == ["Warning: Press 7 (x), near the end of its life"]


def test_a_node_that_comes_and_goes_sends_one_notification(tmp_path):
    shop, titles = Watched(tmp_path), []
    for minute in range(180):
        shop.time += 60
        if minute % 20 == 0 or minute > 100:
            shop.run(0)
        titles += shop.titles()
    assert titles == ["Warning: Press 7 (x), node silent", "Cleared: Press 7 (x), node silent"]


def test_a_restart_sends_none_again_and_forgets_none(due):
    due.restart()
    assert due.titles() == []
    due.work(4)
    due.watch.step()
    due.restart()
    assert due.titles() == ["Critical: Press 7 (x), lubrication due"]
    due.service("lubricated")
    due.restart()
    assert due.titles() == ["Cleared: Press 7 (x), lubrication due"]
    assert [change["event"] for change in alert_changes(due.ledger, "x")] == ["cleared", "changed", "raised"]
    assert due.ledger.alerts.states() == []


def test_a_gateway_that_was_off_does_not_call_its_nodes_silent(due):
    due.time += DAY
    due.restart()
    assert due.titles() == []
    due.run(60)
    assert due.titles() == []


def test_500_nodes_that_go_silent_together_make_one_message(tmp_path):
    shop = Watched(tmp_path, "".join(f'[axis.a{n}]\nlike = "x"\n' for n in range(499)))
    with shop.ledger.transaction():
        for axis in shop.plant.axes.values():
            shop.time += 60 / 500  # at rest, each reports once a minute
            deliver(shop.ledger, axis, Counting(axis).run(60))
    shop.time += 800
    notices = []
    for _ in range(7):
        shop.time += 40
        notices += shop.notices()
    assert [notice.title for notice in notices] == ["Warning: 500 nodes silent"]
    assert notices[0].body.endswith("And 475 more: see the page, or run `axislife alerts`.")


def test_a_reminder_has_the_latest_figures_and_stops_on_acknowledgement(due):
    due.work(1)
    due.work(5, hours=0)
    assert due.titles() == []
    due.work(1, hours=0)
    (notice,) = due.notices()
    assert notice.title.startswith("Warning (reminder)") and "88%" in notice.body
    (alert,) = acknowledge(due.plant, due.ledger, due.axis, due.time, who="Ana")
    assert alert["acknowledged"] and alert_changes(due.ledger)[0]["who"] == "Ana"
    due.work(14, hours=0)
    assert due.titles() == []
    due.work(2)
    assert due.titles() == ["Critical: Press 7 (x), lubrication due"]
    assert not due.status()["alerts"][0]["acknowledged"]


def test_a_snooze_ends_with_a_reminder(due):
    (alert,) = snooze(due.plant, due.ledger, due.axis, due.time, 10 * DAY, kind="lubrication")
    assert alert["snoozed_until"] == "2025-01-30T00:00:00Z"
    due.work(9, hours=0)
    assert due.titles() == []
    due.work(1, hours=0)
    assert due.titles() == ["Warning (reminder): Press 7 (x), lubrication due"]
    with pytest.raises(UserError, match="x has no life alert on A1"):
        snooze(due.plant, due.ledger, due.axis, due.time, HOUR, kind="life", part="A1")


def test_hysteresis_does_not_outlast_service(due):
    due.time += 1
    due.service("lubricated", at=due.time - 14 * DAY + 2 * HOUR)
    assert due.status()["lubrication"]["used"] == pytest.approx(0.78, abs=0.001)
    assert due.alerts() == []


def test_standing_alerts_are_sent_once_somebody_is_named(tmp_path):
    shop = Watched(tmp_path, alerts="")
    shop.work(14)
    assert shop.titles() == []
    shop.describe(AXIS + NOTIFY)
    shop.restart()
    assert shop.titles() == ["Warning: Press 7 (x), lubrication due"]


def test_an_axis_that_leaves_the_plant_with_an_open_alert_is_notified(due):
    due.path.write_text(AXIS.replace("axis.x", "axis.y") + NOTIFY)
    due.plant = load_plant(due.path)
    due.restart()
    notice, question = due.notices()
    assert question.title == "Warning: Press 7 (y), description in doubt"
    assert notice.title == "Warning: x left the plant file with open alerts" and "rename x`" in notice.body
    assert due.ledger.alerts.states("x") == [] and alert_changes(due.ledger, "x")[0]["event"] == "removed"


def test_a_pump_that_floods_is_cut_off_for_a_minute(due, caplog):
    with due.ledger.transaction():
        for number in range(100):
            due.watch.pump("x", b'{"v": 1, "id": %d}' % number, False)
    assert len(due.ledger.service.entries()) == 60 and caplog.text.count("limit is 60 a minute") == 1
    due.time += 61
    due.watch.pump("x", b'{"v": 1, "id": 100}', False)
    assert len(due.ledger.service.entries()) == 61


def test_a_destination_that_leaves_the_plant_file_takes_only_its_own_queue(tmp_path):
    shop = Watched(tmp_path, alerts=NOTIFY.replace('"]', '", "json://127.0.0.1:9/second"]'))
    shop.work(14)
    shop.watch.step()
    assert shop.ledger.alerts.waiting() == {0: 1, 1: 1}
    shop.describe(AXIS + NOTIFY)
    shop.restart()
    assert shop.titles() == ["Warning: Press 7 (x), lubrication due"]
    assert shop.ledger.alerts.waiting() == {}
