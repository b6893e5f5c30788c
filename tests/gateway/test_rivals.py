"""Two gateways that serve one site's axis."""

from axislife.gateway import presence
from tests.gateway.rig import AXES, serving, warnings
from tests.support.brokers import mosquitto, write_plant
from tests.support.machine import wait_until


def in_conflict(service):
    statuses = list(service.watch.statuses.values())
    return {s["axis"] for s in statuses if any(alert["kind"] == "conflict" for alert in s["alerts"])}


def test_both_raise_an_alert_for_the_shared_axis_until_one_stops(tmp_path, monkeypatch):
    monkeypatch.setattr(presence, "ANSWER_SECONDS", 0.5)
    (other := tmp_path / "other").mkdir()
    other_axes = AXES.partition("[axis.y]")[0] + '[axis.own]\nlike = "x"\n'
    with mosquitto(tmp_path) as port, serving(write_plant(tmp_path, AXES, port)) as first:
        with serving(write_plant(other, other_axes, port)) as second:
            wait_until(lambda: in_conflict(first) == in_conflict(second) == {"x"}, "both alerts")
            assert "also serves x. Stop one of them" in warnings(first)
        wait_until(lambda: not in_conflict(first) and not warnings(first), "the alert to clear")
