"""One axis: its blocks now, then loads, life and lubrication over time."""

from grafana_foundation_sdk.builders.dashboard import AnnotationQuery, Dashboard, Row

from dashboards import columns as c
from dashboards.columns import Column
from dashboards.frame import axis_site_variable, axis_variable, frame
from dashboards.panels import chart, event_table, figures, part_bars, present_table, service_table
from dashboards.queries import OF_AXIS, SOURCE, Query, events

_NOW = [
    c.LEVEL,
    Column("speed_m_s", "Speed", c.SPEED),
    Column("travel_km", "Travel", c.KM),
    Column("speed_rpm", "Rotation", c.RPM),
    Column("turns", "Turns", c.TURNS),
    Column("cycles", "Cycles", c.COUNT),
    Column("due", "Replace by", c.DATE),
    c.LUBRICATION_USED,
    c.LUBRICATION_DUE,
    c.LAST_SEEN,
]
_NOTES = [
    Column("axis", "Axis", {"custom.width": 160}),
    Column("alerts", "What to do", c.PROSE),
    Column("warnings", "Why the figures may be wrong", c.PROSE),
]
_PARTS = [
    c.PART,
    Column("model", "Model"),
    c.LIFE_USED,
    Column("remaining_km", "Left", c.KM),
    Column("due", "Replace by", c.DATE),
    Column("due_earliest", "Earliest", c.DATE),
    Column("due_latest", "Latest", c.DATE),
    Column("life_km", "Life", c.KM),
    Column("life_turns", "Life in turns", c.TURNS),
    Column("remaining_turns", "Turns left", c.TURNS),
    Column("mean_load_N", "Mean load", c.FORCE),
    Column("peak_load_N", "Peak load", c.FORCE),
    Column("static_safety", "Static safety", {"decimals": 1}),
    c.LUBRICATION_USED,
]
_MASS: c.Style = {"unit": "suffix: kg", "min": 0}
_VIBRATION: c.Style = {"unit": "suffix: g", "min": 0, "decimals": 3}
_RISE: c.Style = {"unit": "percentunit", "decimals": 0}
_CONDITION = [
    Column("mass_kg", "Moving mass", _MASS),
    Column("running_force_N", "Running force", c.FORCE),
    Column("friction_rise", "Friction rise", _RISE),
    Column("vibration_g", "Vibration", _VIBRATION),
    Column("vibration_rise", "Vibration rise", _RISE),
]
_ALERTS = [
    Column("event", "Event"),
    Column("level", "Level"),
    Column("kind", "Kind"),
    c.PART,
    Column("message", "Message", c.PROSE),
]


def _marks(action: str, colour: str) -> AnnotationQuery:
    """Grafana reads an annotation as HTML, so users' notes stay in the table."""
    query = events(
        "service",
        {"action": "title", "part": "text"},
        f"""{OF_AXIS} AND "action" = '{action}' AND "undone" = false""",
    )
    target = Query(query, "time_series", fromAnnotations=True, textColumn="text")
    return AnnotationQuery().name(action.title()).datasource(SOURCE).icon_color(colour).target(target)


def axis() -> Dashboard:
    return (
        frame("axis", "Axis", "Blocks, loads, life and lubrication of one axis.", "10s")
        .with_variable(axis_variable())
        .with_variable(axis_site_variable())
        .annotation(_marks("lubricated", "blue"))
        .annotation(_marks("replaced", "purple"))
        .annotation(_marks("failed", "red"))
        .with_panel(figures("${axis}", "axis_now", OF_AXIS, _NOW, "last"))
        .with_panel(present_table("Alerts and warnings", "axis_now", OF_AXIS, _NOTES, {}).height(5))
        .with_panel(part_bars("Life used", c.LIFE_USED))
        .with_panel(part_bars("Load now", Column("load_N", "Load", c.FORCE)))
        .with_panel(present_table("Parts", "part_now", OF_AXIS, _PARTS, {"Life used": True}))
        .with_row(Row("Life and lubrication"))
        .with_panel(chart("Life used over time", "part", "life_used", "last", c.SHARE))
        .with_panel(chart("Forecast: time left", "part", "remaining_h", "last", c.HOURS, logarithmic=True))
        .with_panel(chart("Grease used over time", "lubrication", "used", "max", c.SHARE))
        .with_panel(chart("Travel", "axis", "travel_km", "last", c.KM))
        .with_row(Row("Loads and speed"))
        .with_panel(chart("Highest load", "part", "load_N", "max", c.FORCE).span(8))
        .with_panel(chart("Mean load since new", "part", "mean_load_N", "last", c.FORCE).span(8))
        .with_panel(chart("Highest speed", "axis", "speed_m_s", "max", c.SPEED).span(8))
        .with_row(Row("Measured condition"))
        .with_panel(figures("Recent travel", "axis_now", OF_AXIS, _CONDITION, "last"))
        .with_panel(chart("Running force", "condition", "running_force_N", "mean", c.FORCE).span(8))
        .with_panel(chart("Moving mass", "condition", "mass_kg", "mean", _MASS).span(8))
        .with_panel(chart("Vibration", "condition", "vibration_g", "max", _VIBRATION).span(8))
        .with_row(Row("Rotary axes"))
        .with_panel(chart("Turns", "axis", "turns", "last", c.TURNS))
        .with_panel(chart("Highest rotation", "axis", "speed_rpm", "max", c.RPM))
        .with_row(Row("Log"))
        .with_panel(service_table(OF_AXIS).span(12))
        .with_panel(event_table("Alerts", "alert", OF_AXIS, _ALERTS).span(12))
    )
