"""The generated files, as text."""

import json
from pathlib import Path
from typing import Any

import yaml
from grafana_foundation_sdk.cog.encoder import JSONEncoder

from dashboards.axis import axis
from dashboards.fleet import fleet
from dashboards.nodes import nodes
from dashboards.rules import rules

FOLDER = Path(__file__).parent
# The SDK sets these unasked: keys that Grafana 13 does not know, and a place that hides links in a menu.
_UNKNOWN = {"auto", "auto_count", "auto_min", "footer"}
_HIDDEN = "inControlsMenu"


def files() -> dict[Path, str]:
    texts = {}
    for make in (fleet, axis, nodes):
        dashboard = _plain(make().build())
        for number, panel in enumerate(dashboard["panels"], 1):
            panel["id"] = number
        texts[FOLDER / "json" / f"{make.__name__}.json"] = json.dumps(dashboard, indent=1) + "\n"
    header = "# Written by `python -m dashboards` from dashboards/rules.py.\n"
    texts[FOLDER / "provisioning/alerting/axislife.yaml"] = header + yaml.safe_dump(
        _plain(rules()), width=110
    )
    return texts


def _plain(model: object) -> Any:
    return json.loads(json.dumps(model, cls=JSONEncoder, sort_keys=True), object_hook=_wanted)


def _wanted(keys: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in keys.items() if key not in _UNKNOWN and value != _HIDDEN}
