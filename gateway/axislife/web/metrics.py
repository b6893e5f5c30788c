"""The status and the gateway's health for Prometheus, in its base units. What is unknown has no sample."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse, StreamingResponse

from axislife.plan.horizon import moment
from axislife.status.monitored import AxisStatus
from axislife.status.parts import PartStatus
from axislife.web.context import TheContext
from axislife_core import VERSION

router = APIRouter(tags=["read"])

_LINES_A_PIECE = 5000
_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n"})


class Family(NamedTuple):
    name: str
    about: str
    samples: Iterable[tuple[str, float | None]]  # the labels as written, and the value
    kind: str = "gauge"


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


def _families(
    statuses: Sequence[AxisStatus], health: Mapping[str, Any], site: str | None
) -> Iterator[Family]:
    yield Family(
        "gateway_info", "The gateway's version and site.", [(_labels(site=site, version=VERSION), 1)]
    )
    for name, about in _OF_GATEWAY.items():
        yield Family(f"gateway_{name}", about, [("", health[name])])
    about = "Faults such as a refused plant file or a failing destination."
    yield Family("gateway_warnings", about, [("", len(health.get("warnings", ())))])
    for name, about in _COUNTED.items():
        yield Family(f"gateway_{name}_total", about, [("", health[name])], "counter")
    # The names of axes and parts need no escapes.
    axes = [(f'{{axis="{axis["axis"]}"}}', axis) for axis in statuses]
    # An axis that has never reported is not at 0 %: nothing is known of it.
    heard = [(labels, axis) for labels, axis in axes if axis["node"]["state"] != "never"]
    for name, (about, of_axis) in _OF_AXES.items():
        chosen = axes if name in ("node_online", "warnings") else heard
        yield Family(name, about, ((labels, of_axis(axis)) for labels, axis in chosen))
    for name, (about, of_part) in _OF_PARTS.items():
        samples = (
            (f'{{axis="{axis["axis"]}",part="{part["part"]}"}}', of_part(part))
            for _, axis in heard
            for part in axis["parts"]
        )
        yield Family(name, about, samples)
    machines = ((_labels(axis=axis["axis"], machine=axis["machine"]), 1) for axis in statuses)
    yield Family("axis_info", "The machine of each axis.", machines)
    alerts = {
        _labels(axis=axis["axis"], kind=alert["kind"], level=alert["level"], part=alert["part"]): 1
        for axis in statuses
        for alert in axis["alerts"]
    }
    yield Family("alert", "1 for each standing alert.", alerts.items())


def _labels(**values: str | None) -> str:
    pairs = (f'{name}="{(value or "").translate(_ESCAPES)}"' for name, value in values.items())
    return "{" + ",".join(pairs) + "}"


def _exposition(families: Iterable[Family]) -> Iterator[str]:
    """The text format, in pieces: prometheus-client takes ten times as long, and holds every sample at once."""
    lines: list[str] = []
    for name, about, samples, kind in families:
        lines.append(f"# HELP axislife_{name} {about}\n# TYPE axislife_{name} {kind}\n")
        for labels, value in samples:
            if value is not None:
                lines.append(f"axislife_{name}{labels} {float(value)}\n")
                if len(lines) >= _LINES_A_PIECE:
                    yield "".join(lines)
                    lines.clear()
    yield "".join(lines)


@router.get("/metrics", response_class=PlainTextResponse)
def get_metrics(context: TheContext) -> Response:
    """For Prometheus. Where reading needs a login, the feed key serves as the bearer token."""
    families = _families(context.statuses(), context.health(), context.plant.gateway.site)
    return StreamingResponse(_exposition(families), media_type="text/plain; version=0.0.4; charset=utf-8")
