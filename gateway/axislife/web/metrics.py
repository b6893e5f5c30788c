"""The status and the gateway's health for Prometheus, in its base units. What is unknown has no sample."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.metrics_core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from axislife.plan.horizon import moment
from axislife.status.monitored import AxisStatus
from axislife.status.parts import PartStatus
from axislife.web.context import TheContext
from axislife_core import VERSION

router = APIRouter(tags=["read"])


def _time(stamp: str | None) -> float | None:
    return moment(stamp) if stamp else None


def _thousandfold(value: float | None) -> float | None:
    return None if value is None else value * 1000


# Travel is a gauge: a correction may lower it, which Prometheus would take for a counter's reset.
_OF_AXES: dict[str, tuple[str, Callable[[AxisStatus], float | None]]] = {
    "travel_meters": ("Travel since monitoring began.", lambda axis: _thousandfold(axis["travel_km"])),
    "cycles": ("Cycles since monitoring began.", lambda axis: axis["cycles"]),
    "lubrication_used": ("Share of the grease interval used.", lambda axis: axis["lubrication"]["used"]),
    "lubrication_due_timestamp_seconds": (
        "When greasing is due.",
        lambda axis: _time(axis["lubrication"]["due"]),
    ),
    "node_online": ("1 while the node reports.", lambda axis: axis["node"]["state"] == "online"),
    "node_last_seen_timestamp_seconds": (
        "The node's last message.",
        lambda axis: _time(axis["node"]["last_seen"]),
    ),
    "moving_mass_grams": (
        "As measured from the motor's torque.",
        lambda axis: _thousandfold(axis["condition"]["mass_kg"]),
    ),
    "running_force_newtons": ("The measured friction.", lambda axis: axis["condition"]["running_force_N"]),
    "friction_rise_ratio": ("Against the baseline.", lambda axis: axis["condition"]["friction_rise"]),
    "vibration_rise_ratio": ("Against the baseline.", lambda axis: axis["condition"]["vibration_rise"]),
    "warnings": ("Reasons why the figures may be wrong.", lambda axis: len(axis["warnings"])),
}
_OF_PARTS: dict[str, tuple[str, Callable[[PartStatus], float | None]]] = {
    "life_used": (
        "Share of the rated life used.",
        lambda part: part["life_used"] if part["ratings"]["has_life"] else None,
    ),
    "remaining_meters": (
        "Travel left at the recent loads.",
        lambda part: _thousandfold(part["remaining_km"]),
    ),
    "due_timestamp_seconds": ("When the rated life ends.", lambda part: _time(part["due"])),
    "static_safety": ("Static rating over the peak load.", lambda part: part["static_safety"]),
}
_OF_GATEWAY = {
    "connected": "1 while the gateway has its broker.",
    "writable": "1 while the ledger can be written.",
}
_COUNTED = {
    "booked": "Reports booked since the gateway started.",
    "refused": "Messages refused since the gateway started.",
}


class PlantMetrics(Collector):
    def __init__(self, statuses: Sequence[AxisStatus], health: Mapping[str, Any], site: str | None) -> None:
        self._statuses = statuses
        self._health = health
        self._site = site

    def collect(self) -> Iterator[Metric]:
        yield from self._gateway()
        # An axis that has never reported is not at 0 %: nothing is known of it.
        heard = [axis for axis in self._statuses if axis["node"]["state"] != "never"]
        for name, (about, of_axis) in _OF_AXES.items():
            axes = self._statuses if name in ("node_online", "warnings") else heard
            yield _gauge(name, about, ["axis"], (([axis["axis"]], of_axis(axis)) for axis in axes))
        for name, (about, of_part) in _OF_PARTS.items():
            samples = (
                ([axis["axis"], part["part"]], of_part(part)) for axis in heard for part in axis["parts"]
            )
            yield _gauge(name, about, ["axis", "part"], samples)
        machines = (([axis["axis"], axis["machine"] or ""], 1) for axis in self._statuses)
        yield _gauge("axis_info", "The machine of each axis.", ["axis", "machine"], machines)
        alerts = {
            (axis["axis"], alert["kind"], alert["part"] or "", alert["level"]): 1
            for axis in self._statuses
            for alert in axis["alerts"]
        }
        yield _gauge("alert", "1 for each standing alert.", ["axis", "kind", "part", "level"], alerts.items())

    def _gateway(self) -> Iterator[Metric]:
        about = "The gateway's version and site."
        yield _gauge("gateway_info", about, ["version", "site"], [([VERSION, self._site or ""], 1)])
        for name, about in _OF_GATEWAY.items():
            yield GaugeMetricFamily(f"axislife_gateway_{name}", about, self._health[name])
        about = "Faults such as a refused plant file or a failing destination."
        yield GaugeMetricFamily("axislife_gateway_warnings", about, len(self._health.get("warnings", ())))
        for name, about in _COUNTED.items():
            yield CounterMetricFamily(f"axislife_gateway_{name}", about, self._health[name])


def _gauge(
    name: str, about: str, labels: Sequence[str], samples: Iterable[tuple[Sequence[str], float | None]]
) -> Metric:
    family = GaugeMetricFamily(f"axislife_{name}", about, labels=labels)
    for names, value in samples:
        if value is not None:
            family.add_metric(names, value)
    return family


@router.get("/metrics", response_class=PlainTextResponse)
def get_metrics(context: TheContext) -> Response:
    """For Prometheus. Where reading needs a login, the feed key serves as the bearer token."""
    metrics = PlantMetrics(context.statuses(), context.health(), context.plant.gateway.site)
    return Response(generate_latest(metrics), media_type=CONTENT_TYPE_PLAIN_0_0_4)
