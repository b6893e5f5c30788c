"""Grafana's alert rules, in the format of its provisioning files. The SDK builds only the HTTP API's."""

from grafana_foundation_sdk.builders import alerting, expr
from grafana_foundation_sdk.models.alerting import RelativeTimeRange

from dashboards.columns import CRITICAL, WARNING
from dashboards.queries import PRESENT, Query

# Provisioning takes a $ in an annotation for an environment variable. It leaves a query's model as it is.
_AXIS = "{{ with .Labels.site }}{{ . }}: {{ end }}{{ .Labels.machine }} {{ .Labels.axis }}"
_USED = "{{ humanizePercentage .Values.B.Value }}"
_PER_AXIS = f'WHERE {PRESENT} GROUP BY "site", "machine", "axis"'
_SUBJECTS = {
    "life": (
        f'SELECT last("life_used") FROM "part_now" {_PER_AXIS}, "part"',
        f"{_AXIS}: {{{{ .Labels.part }}}} has used {_USED} of its life. Plan its replacement.",
    ),
    "lubrication": (
        f'SELECT last("lubrication_used") FROM "axis_now" {_PER_AXIS}',
        f"{_AXIS} has used {_USED} of its lubrication interval. Grease it, and record that.",
    ),
}
# The warning ends where the critical alert begins, so that one part raises one alert.
_LEVELS = {"warning": f"$B >= {WARNING} && $B < {CRITICAL}", "critical": f"$B >= {CRITICAL}"}


def rules() -> dict[str, object]:
    found = [_rule(kind, level) for kind in _SUBJECTS for level in _LEVELS]
    group = {"orgId": 1, "name": "axislife", "folder": "axislife", "interval": "5m", "rules": found}
    return {"apiVersion": 1, "groups": [group]}


def _rule(kind: str, level: str) -> dict[str, object]:
    query, summary = _SUBJECTS[kind]
    steps = [
        alerting.Query("A")
        .datasource_uid("axislife")
        .relative_time_range(RelativeTimeRange(7200, 0))
        .model(Query(query, "time_series")),
        alerting.Query("B")
        .datasource_uid("__expr__")
        .model(expr.TypeReduce().ref_id("B").expression("A").reducer("last")),
        alerting.Query("C")
        .datasource_uid("__expr__")
        .model(expr.TypeMath().ref_id("C").expression(_LEVELS[level])),
    ]
    return {
        "uid": f"axislife-{kind}-{level}",
        "title": f"{kind.title()} {level}",
        "condition": "C",
        "data": [step.build() for step in steps],
        "for": "0s",
        "noDataState": "NoData",  # so a gateway that has stopped writing raises an alert too
        "execErrState": "Error",
        "labels": {"kind": kind, "severity": level},
        "annotations": {"summary": summary},
    }
