"""Home Assistant's MQTT discovery: an axis is a device, whose entities all read its retained `state`."""

from typing import Any

from axislife.broker.topics import Topics
from axislife.plant import Axis
from axislife_core import VERSION


def _sensor(name: str, template: str, **options: object) -> dict[str, object]:
    """A template that gives None makes the sensor unknown."""
    return {"platform": "sensor", "name": name, "value_template": f"{{{{ {template} }}}}", **options}


def _percent(name: str, share: str) -> dict[str, object]:
    """An axis that has never reported is unknown, and not as good as new."""
    known = f"value_json.node.state != 'never' and ({share}) is number"
    template = f"(100 * ({share})) | round(2) if {known} else none"
    return _sensor(name, template, unit_of_measurement="%", state_class="measurement")


def _flag(name: str, condition: str, device_class: str) -> dict[str, object]:
    flag = _sensor(name, f"'ON' if {condition} else 'OFF'", device_class=device_class)
    return flag | {"platform": "binary_sensor"}


def _total(name: str, field: str, **options: object) -> dict[str, object]:
    """Not "total_increasing": a correction may lower it, which would be taken for a new meter."""
    return _sensor(name, f"value_json.{field}", state_class="total", **options)


_LIVES = "value_json.parts | selectattr('ratings.has_life') | map(attribute='life_used') | list"
_TRAVEL = _total("Travel", "travel_km", device_class="distance", unit_of_measurement="km")
_TURNS = _total("Turns", "turns", unit_of_measurement="turns")
_ENTITIES = {
    "life_used": _percent("Life used", f"({_LIVES} | sort | last) if {_LIVES} else none"),
    "due": _sensor("Replace by", "value_json.due", device_class="timestamp"),
    "lubrication_used": _percent("Grease used", "value_json.lubrication.used"),
    "lubrication_due": _sensor("Grease by", "value_json.lubrication.due", device_class="timestamp"),
    # A state holds 255 characters.
    "advice": _sensor("What to do", "value_json.alerts[0].message[:255] if value_json.alerts else 'Nothing'"),
    "alert": _flag("Alert", "value_json.alerts", "problem"),
    "node": _flag("Node", "value_json.node.state == 'online'", "connectivity"),
}


def discovery(topics: Topics, axis: Axis) -> dict[str, Any]:
    identifier = ".".join(filter(None, ("axislife", topics.site, axis.name)))
    name = f"{axis.table.machine} ({axis.name})" if axis.table.machine else axis.name
    entities = _ENTITIES | {"travel": _TURNS if axis.rotary else _TRAVEL}
    return {
        "device": {
            "identifiers": [identifier],
            "name": f"{topics.site}: {name}" if topics.site else name,
            "manufacturer": "axislife",
        },
        "origin": {"name": "axislife", "sw_version": VERSION},
        "state_topic": topics.axis(axis.name, "state"),
        "availability": [
            {
                "topic": topics.status,
                "value_template": "{{ 'online' if value_json.state == 'online' else 'offline' }}",
            }
        ],
        "components": {
            key: entity | {"unique_id": f"{identifier}:{key}"} for key, entity in entities.items()
        },
    }
