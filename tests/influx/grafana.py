"""Sends the committed queries as Grafana's InfluxDB plugin would. No Grafana server runs in these tests."""

import json
import re

import yaml

from tests.support.machine import ROOT

ALL = None  # the machine variable's "All"
INTERVAL_SECONDS = 2 * 86400


def _texts(value):
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list):
        return [text for item in value for text in _texts(item)]
    return [value] if isinstance(value, str) else []


DASHBOARDS = [json.loads(path.read_text()) for path in sorted(ROOT.glob("dashboards/json/*.json"))]
_RULES = yaml.safe_load((ROOT / "dashboards/provisioning/alerting/axislife.yaml").read_text())
# Of panels, variables, annotations and alert rules, wherever in the files they stand.
QUERIES = sorted({text for text in _texts([DASHBOARDS, _RULES]) if text.startswith(("SELECT ", "SHOW "))})
(_ALL_VALUE,) = {v["allValue"] for d in DASHBOARDS for v in d["templating"]["list"] if v.get("includeAll")}


def _regex(values):
    escaped = [re.sub(r"[\\^$*+?.()|[\]{}/]", r"\\\g<0>", value) for value in values]
    return escaped[0] if len(escaped) == 1 else f"({'|'.join(escaped)})"


def interpolate(query, axis, machines, now, days=200, interval=INTERVAL_SECONDS, site=None):
    """With `site`, the axis is that site's. The fleet is that of all sites."""
    values = {
        "${site:regex}": _ALL_VALUE,
        "${axis_site:regex}": _regex([site or ""]),
        "${axis:regex}": _regex([axis]),
        "${machine:regex}": _ALL_VALUE if machines is ALL else _regex(machines),
        "$timeFilter": f"time >= {int((now - days * 86400) * 1000)}ms and time <= {int(now * 1000) + 1}ms",
        "$__interval": f"{interval}s",
    }
    return re.sub(r"\$\{.*?\}|\$\w+", lambda match: values[match[0]], query)
