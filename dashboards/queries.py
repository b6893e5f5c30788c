"""InfluxQL in the few forms that the dashboards use. The SDK has no builder for InfluxDB's queries."""

from collections.abc import Mapping

from grafana_foundation_sdk.cog.builder import Builder
from grafana_foundation_sdk.cog.runtime import UnknownDataquery
from grafana_foundation_sdk.cog.variants import Dataquery
from grafana_foundation_sdk.models.common import DataSourceRef

SOURCE = DataSourceRef("influxdb", "${source}")

# The gateway keeps every axis's present state within this span, also a silent one's. So these queries ignore
# the time picker, and cost the same after five years as after a day.
PRESENT = "time > now() - 2h AND time < now() + 1h"

# Without the explicit format, Grafana leaves a name that starts with a digit unescaped.
OF_SITES = '"site" =~ /^${site:regex}$/'
OF_MACHINES = OF_SITES + ' AND "machine" =~ /^${machine:regex}$/'
NAMED_AXIS = '"axis" =~ /^${axis:regex}$/'
# Several sites may have an axis of one name. Without sites the variable is empty, which matches no tag at all.
OF_AXIS = NAMED_AXIS + ' AND "site" =~ /^${axis_site:regex}$/'


class Query(Builder[Dataquery]):
    def __init__(self, text: str, result: str = "table", **more: object) -> None:
        self._model = {"refId": "A", "query": text, "rawQuery": True, "resultFormat": result} | more

    def build(self) -> Dataquery:
        return UnknownDataquery(self._model)


def _select(fields: Mapping[str, str], function: str = "") -> str:
    form = f'{function}("{{}}") AS "{{}}"' if function else '"{}" AS "{}"'
    return "SELECT " + ", ".join(form.format(field, title) for field, title in fields.items())


def latest(measurement: str, fields: Mapping[str, str], where: str, *per: str) -> Query:
    """The newest row for each value of the tags `per`. `fields` maps each field to its title.

    Every row has `as_of`. Without it, a figure that has become unknown would show its last known value.
    """
    tags = ", ".join(f'"{tag}"' for tag in per)
    return Query(
        f'{_select(fields)}, "as_of" FROM "{measurement}" WHERE {where} AND {PRESENT} '
        f"GROUP BY {tags} ORDER BY time DESC LIMIT 1"
    )


def trend(measurement: str, field: str, function: str, per: str = "axis") -> Query:
    """One axis's history at the panel's resolution, as a line for each value of the tag `per`."""
    return Query(
        f'{_select({field: field}, function)} FROM "{measurement}" WHERE {OF_AXIS} AND $timeFilter '
        f'GROUP BY time($__interval), "{per}" fill(none)',
        "time_series",
        alias=f"$tag_{per}",
    )


def events(measurement: str, fields: Mapping[str, str], where: str) -> str:
    return (
        f'{_select(fields)} FROM "{measurement}" WHERE {where} AND $timeFilter ORDER BY time DESC LIMIT 500'
    )
