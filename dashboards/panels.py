"""The kinds of panel that the dashboards are made of."""

from collections.abc import Sequence

from grafana_foundation_sdk.builders import bargauge, common, dashboard, stat, table, timeseries
from grafana_foundation_sdk.models import common as options, dashboard as model

from dashboards import queries
from dashboards.columns import AXIS, PART, PROSE, SITE, Column, Style
from dashboards.queries import SOURCE, Query

_TAGS = (SITE.name, AXIS.name, PART.name)  # those that tell rows apart

Panel = table.Panel | stat.Panel | bargauge.Panel | timeseries.Panel


def _fields(columns: Sequence[Column]) -> dict[str, str]:
    return {column.name: column.title for column in columns}


def _properties(style: Style, in_table: bool) -> list[model.DynamicConfigValue]:
    """The `custom.` ones are a table's."""
    return [
        model.DynamicConfigValue(key, value)
        for key, value in style.items()
        if in_table or not key.startswith("custom.")
    ]


def _fill(panel: Panel, title: str, query: Query, columns: Sequence[Column] = ()) -> None:
    panel.title(title).datasource(SOURCE).with_target(query).no_value("-")
    for column in columns:
        if column.style:
            panel.override_by_name(column.title, _properties(column.style, isinstance(panel, table.Panel)))


def _tidy(*per: Column) -> model.DataTransformerConfig:
    """For `queries.latest`: names the tags' columns, puts them first, and drops the times."""
    changes = {
        "excludeByName": {"Time": True, "as_of": True},
        "indexByName": {tag.name: place for place, tag in enumerate(per)},
        "renameByName": _fields(per),
    }
    return model.DataTransformerConfig("organize", options=changes)


def _plain(colour: str) -> dashboard.FieldColor:
    return dashboard.FieldColor().mode(model.FieldColorModeId.FIXED).fixed_color(colour)


def _table(title: str, query: Query, columns: Sequence[Column]) -> table.Panel:
    panel = (
        table.Panel().cell_options(options.TableAutoCellOptions()).filterable(True).min_width(100).span(24)
    )
    _fill(panel, title, query, columns)
    return panel


def present_table(
    title: str, measurement: str, where: str, columns: Sequence[Column], order: dict[str, bool]
) -> table.Panel:
    """A row for each value of the first columns, which are tags. `order` maps titles to whether they descend."""
    per = [column for column in columns if column.name in _TAGS]
    query = queries.latest(measurement, _fields(columns[len(per) :]), where, *_fields(per))
    sort = [common.TableSortByFieldState().display_name(name).desc(down) for name, down in order.items()]
    return _table(title, query, columns).with_transformation(_tidy(*per)).sort_by([*sort])


def event_table(title: str, measurement: str, where: str, columns: Sequence[Column]) -> table.Panel:
    return _table(title, Query(queries.events(measurement, _fields(columns), where)), columns)


def service_table(where: str, *first: Column) -> table.Panel:
    columns = [*first, Column("action", "Work"), PART, Column("who", "By"), Column("note", "Note", PROSE)]
    return event_table("Service", "service", f'{where} AND "undone" = false', columns)


def figures(title: str, measurement: str, where: str, columns: Sequence[Column], over: str) -> stat.Panel:
    """A large figure for each column: the reducer `over`, such as "sum", of the axes' present values."""
    panel = stat.Panel().graph_mode(options.BigValueGraphMode.NONE)
    _fill(panel, title, queries.latest(measurement, _fields(columns), where, "site", "axis"), columns)
    shown = "|".join(column.title for column in columns)
    return (
        panel.reduce_options(common.ReduceDataOptions().calcs([over]).fields(f"/^({shown})$/"))
        .text_mode(options.BigValueTextMode.VALUE_AND_NAME)
        .color_scheme(_plain("text"))
        .span(24)
        .height(4)
    )


def part_bars(title: str, column: Column) -> bargauge.Panel:
    panel = bargauge.Panel().orientation(options.VizOrientation.HORIZONTAL)
    query = queries.latest("part_now", _fields([column]), queries.OF_AXIS, PART.name)
    _fill(panel, title, query, [column])
    return (
        panel.with_transformation(_tidy(PART))
        .reduce_options(common.ReduceDataOptions().values(True).calcs([]).limit(64))
        .display_mode(options.BarGaugeDisplayMode.BASIC)
        .color_scheme(_plain("blue"))
        .span(12)
    )


def chart(
    title: str, measurement: str, name: str, function: str, style: Style, logarithmic: bool = False
) -> timeseries.Panel:
    """One axis's history, with a line for each part where the measurement has parts."""
    per = PART if measurement == "part" else AXIS
    panel = timeseries.Panel().interval("1m").max_data_points(600).span(12).height(8)
    _fill(panel, title, queries.trend(measurement, name, function, per.name))
    panel.override_by_field_type("number", _properties(style, in_table=False))
    if "thresholds" in style:
        lines = common.GraphThresholdsStyleConfig().mode(options.GraphThresholdsStyleMode.DASHED)
        panel.thresholds_style(lines)
    if logarithmic:
        panel.scale_distribution(common.ScaleDistributionConfig().type(options.ScaleDistribution.LOG).log(10))
    legend = common.VizLegendOptions().show_legend(per is PART).display_mode(options.LegendDisplayMode.LIST)
    tooltip = common.VizTooltipOptions().mode(options.TooltipDisplayMode.MULTI)
    return panel.legend(legend).tooltip(tooltip.sort(options.SortOrder.DESCENDING))
