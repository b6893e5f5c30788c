"""What all dashboards share: their variables, and the links between them."""

from grafana_foundation_sdk.builders import dashboard
from grafana_foundation_sdk.models import dashboard as model

from dashboards.queries import NAMED_AXIS, OF_MACHINES, OF_SITES, SOURCE

TAG = "axislife"


def frame(name: str, title: str, description: str, refresh: str) -> dashboard.Dashboard:
    source = (
        dashboard.DatasourceVariable("source")
        .label("Source")
        .type("influxdb")
        .current(model.VariableOption(text="axislife", value="axislife"))
    )
    siblings = dashboard.DashboardLink("Dashboards").type(model.DashboardLinkType.DASHBOARDS).tags([TAG])
    return (
        dashboard.Dashboard(title)
        .uid(f"axislife-{name}")
        .description(description)
        .tags([TAG])
        .time("now-30d", "now")
        .refresh(refresh)
        .tooltip(model.DashboardCursorSync.CROSSHAIR)
        .link(siblings.include_vars(True).keep_time(True))
        .with_variable(source)
        .with_variable(_several(_tag_variable("site", "")))
        .with_variable(_several(_tag_variable("machine", f" WHERE {OF_SITES}")))
    )


def axis_variable() -> dashboard.QueryVariable:
    return _tag_variable("axis", f" WHERE {OF_MACHINES}")


def axis_site_variable() -> dashboard.QueryVariable:
    """One of the chosen sites that have an axis of this name, so that no panel mixes two axes."""
    where = f" WHERE {OF_MACHINES} AND {NAMED_AXIS}"
    return _tag_variable("site", where, "axis_site").label("Site of the axis")


def _several(variable: dashboard.QueryVariable) -> dashboard.QueryVariable:
    return (
        variable.multi(True)
        .include_all(True)
        .all_value(".*")  # short with 500 machines, and it takes in the axes that lack the tag
        .current(model.VariableOption(text=["All"], value=["$__all"]))
    )


def _tag_variable(tag: str, where: str, name: str | None = None) -> dashboard.QueryVariable:
    return (
        dashboard.QueryVariable(name or tag)
        .label(tag.title())
        .datasource(SOURCE)
        .query(f'SHOW TAG VALUES FROM "axis_now" WITH KEY = "{tag}"{where}')
        .refresh(model.VariableRefresh.ON_DASHBOARD_LOAD)
        .sort(model.VariableSort.NATURAL_ASC)
    )
