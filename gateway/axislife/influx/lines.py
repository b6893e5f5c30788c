"""The measurements, in line protocol. Fields carry the JSON's names, and each has the one type given here."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import Any

from influxdb_client.client.write.point import Point

from axislife.ledger import AlertChange, Checkpoint, HealthEntry, ServiceEntry
from axislife.plant import Axis
from axislife.status.condition import Condition
from axislife.status.monitored import AxisStatus, AxisWear, RatedCheckpoint
from axislife.status.parts import PartStatus

FORMAT = 1
RATED = ("axis", "part", "lubrication", "condition")  # the measurements of checkpoints
LOGS = ("node", "service", "alert")
PRESENT = ("axis_now", "part_now", "node_now")

Types = Mapping[str, Callable[[Any], object]]
Tags = Mapping[str, str | None]

_CONTROL = re.compile(r"[\x00-\x1f\x7f]+")
_END_OF_TAGS = re.compile(r"(?<!\\) ")
_ESCAPE_LIKE = re.compile(r"\\(?=[\\ ,=]|$)")  # servers disagree on what these backslashes mean in a tag


def _text(value: object) -> str:
    return _CONTROL.sub(" ", " ".join(value) if isinstance(value, list) else str(value))


def _moment(iso: str) -> int:
    """Milliseconds since 1970, which Grafana can show as a date."""
    return round(datetime.fromisoformat(iso).timestamp() * 1000)


def _all(kind: Callable[[Any], object], names: str) -> dict[str, Callable[[Any], object]]:
    return dict.fromkeys(names.split(), kind)


_AXIS = _all(float, "travel_km km_per_day speed_m_s turns turns_per_day speed_rpm") | _all(
    int, "strokes cycles"
)
_PART = _all(float, "mean_load_N peak_load_N static_safety life_km life_used remaining_km remaining_h load_N")
_PART |= _all(float, "life_turns remaining_turns life_swings")
_LUBRICATION = _all(float, "used remaining_km remaining_turns remaining_days")
_NODE = (
    _all(int, "uptime_s dropped_samples sensor_faults free_heap rssi sample_rate_hz")
    | _all(float, "cpu_load")
    | _all(_text, "firmware problems")
)
_CONDITION = _all(float, " ".join(Condition.__annotations__))
_SERVICE = _all(_text, "machine action part who note") | _all(bool, "undone")
_ALERT = _all(_text, "kind part event level message who")
_PRESENT = _all(float, "lubrication_used") | _all(_moment, "as_of due lubrication_due")
_AXIS_NOW = (
    _AXIS
    | _PRESENT
    | _CONDITION
    | _all(float, "max_life_used baseline_force_N friction_rise vibration_rise")
    | _all(int, "alert_level critical_alerts warning_alerts")
    | _all(_moment, "next_due last_seen")
    | _all(_text, "worn_part alerts warnings")
)
_PART_NOW = _PART | _PRESENT | _all(_moment, "due_earliest due_latest replaced") | _all(_text, "model")
_NODE_NOW = _NODE | _all(int, "online offline") | _all(_moment, "as_of last_seen") | _all(_text, "state")
# On a rotary axis a turn counts as a metre. Dashboards would show it as one, so these take another name and unit.
_IN_TURNS = {
    "travel_km": ("turns", 1000),
    "km_per_day": ("turns_per_day", 1000),
    "speed_m_s": ("speed_rpm", 60),
    "life_km": ("life_turns", 1000),
    "remaining_km": ("remaining_turns", 1000),
}


def nanoseconds(time: float) -> int:
    """In whole microseconds, which leaves room to tell events of one moment apart."""
    return round(time * 1e6) * 1000


def _line(
    measurement: str, tags: Tags, types: Types, values: Mapping[str, Any], time: float, number: int = 0
) -> str:
    """An unknown value is left out."""
    point = Point.from_dict(
        {
            "measurement": measurement,
            "tags": {name: _ESCAPE_LIKE.sub("/", _text(value)) for name, value in tags.items() if value},
            "fields": {
                name: kind(values[name]) for name, kind in types.items() if values.get(name) is not None
            },
            "time": nanoseconds(time) + number % 1000,
        }
    )
    return str(point)


def _in_own_units(axis: AxisWear, values: Mapping[str, Any]) -> Mapping[str, Any]:
    if axis["motion"] != "rotary":
        return values
    turned = {
        new: values[old] * factor for old, (new, factor) in _IN_TURNS.items() if values.get(old) is not None
    }
    return turned | {
        name: value for name, value in values.items() if name not in _IN_TURNS and value is not None
    }


def _part_values(axis: AxisWear, part: PartStatus, load: float | None) -> dict[str, Any]:
    """A part without a fatigue life has used none of it, and should not look new for that."""
    used = part["life_used"] if part["ratings"]["has_life"] else None
    return {**_in_own_units(axis, part), "life_used": used, "load_N": load}


def series_of(line: str) -> str:
    """The measurement and the tags."""
    return _END_OF_TAGS.split(line, 1)[0]


def format_line() -> str:
    """A point that every working server takes."""
    return _line("axislife", {}, {"format": int}, {"format": FORMAT}, datetime.now().timestamp())


def rated_lines(axis: Axis, checkpoint: Checkpoint, rated: RatedCheckpoint) -> list[str]:
    """The speed and loads are the highest since the checkpoint before."""
    tags, time, peaks = {"axis": axis.name, "machine": axis.table.machine}, checkpoint.time, checkpoint.peaks
    speed = {"speed_m_s": peaks.get("speed", 0) / 1e6}
    lines = [
        _line("axis", tags, _AXIS, _in_own_units(rated, {**rated, **rated["forecast"], **speed}), time),
        _line("lubrication", tags, _LUBRICATION, _in_own_units(rated, rated["lubrication"]), time),
    ]
    for part in rated["parts"]:
        load = peaks[part["part"]] / 1000 if part["part"] in peaks else None
        lines.append(
            _line("part", tags | {"part": part["part"]}, _PART, _part_values(rated, part, load), time)
        )
    return lines


def condition_lines(axis: Axis, condition: Condition, time: float) -> list[str]:
    line = _line("condition", {"axis": axis.name, "machine": axis.table.machine}, _CONDITION, condition, time)
    return [line] if line else []


def health_line(entry: HealthEntry) -> str:
    return _line("node", {"axis": entry.axis}, _NODE, dict(entry.health), entry.time)


def service_line(entry: ServiceEntry, machine: str | None) -> str:
    """Undoing overwrites the point. The machine is no tag, so that this holds after a change of name."""
    values = {"machine": machine, "part": entry.part or "all", "undone": entry.undone is not None}
    return _line("service", {"axis": entry.axis}, _SERVICE, entry._asdict() | values, entry.at, entry.id)


def alert_line(change: AlertChange) -> str:
    return _line("alert", {"axis": change.axis}, _ALERT, change._asdict(), change.time, change.id)


def present_lines(status: AxisStatus, time: float) -> list[str]:
    tags, node = {"axis": status["axis"], "machine": status["machine"]}, status["node"]
    online = node["state"] == "online"
    health = {**node, "as_of": status["as_of"], "online": online, "offline": not online}
    lines = [
        _line("axis_now", tags, _AXIS_NOW, _in_own_units(status, _axis_now(status)), time),
        _line("node_now", tags, _NODE_NOW, health, time),
    ]
    for part in status["parts"]:
        values = _part_values(status, part, status["live"]["loads_N"].get(part["part"]))
        values |= {**_lubrication(part), "as_of": status["as_of"], "model": part["ratings"]["model"]}
        lines.append(_line("part_now", tags | {"part": part["part"]}, _PART_NOW, values, time))
    return lines


def _lubrication(owner: AxisStatus | PartStatus) -> dict[str, object]:
    return {"lubrication_used": owner["lubrication"]["used"], "lubrication_due": owner["lubrication"]["due"]}


def _axis_now(status: AxisStatus) -> dict[str, object]:
    """One row of the fleet's table."""
    ageing = [part for part in status["parts"] if part["ratings"]["has_life"]]
    worn = max(ageing, key=lambda part: part["life_used"], default=None)
    levels = [alert["level"] for alert in status["alerts"]]
    return {
        **status,
        **status["forecast"],
        **status["condition"],
        **_lubrication(status),
        "speed_m_s": status["live"]["speed_m_s"],
        "last_seen": status["node"]["last_seen"],
        "worn_part": worn and worn["part"],
        "max_life_used": worn and worn["life_used"],
        "next_due": min(filter(None, (status["due"], status["lubrication"]["due"])), default=None),
        "alert_level": 2 if "critical" in levels else 1 if levels else 0,
        "critical_alerts": levels.count("critical"),
        "warning_alerts": levels.count("warning"),
        "alerts": [alert["message"] for alert in status["alerts"]],
    }
