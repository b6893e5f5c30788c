"""The fleet: what is due next. Tables and not charts, so that it reads the same with 500 axes."""

from grafana_foundation_sdk.builders.dashboard import Dashboard

from dashboards import columns as c
from dashboards.columns import Column
from dashboards.frame import frame
from dashboards.panels import figures, present_table, service_table
from dashboards.queries import OF_MACHINES


def fleet() -> Dashboard:
    counts = [
        Column("critical_alerts", "Critical alerts", c.TINTED | {"thresholds": c.steps("green", (1, "red"))}),
        Column("warning_alerts", "Warnings", c.TINTED | {"thresholds": c.steps("green", (1, "orange"))}),
        Column("travel_km", "Travel", c.KM | {"decimals": 0}),
    ]
    due = [
        c.SITE,
        c.AXIS,
        c.MACHINE,
        c.LEVEL,
        Column("next_due", "Next work", c.DATE),
        Column("worn_part", "Most worn"),
        Column("max_life_used", "Life used", c.USED),
        Column("due", "Replace by", c.DATE),
        c.LUBRICATION_USED,
        c.LUBRICATION_DUE,
        c.LAST_SEEN,
        Column("alerts", "What to do", {"custom.minWidth": 320, "custom.inspect": True}),
    ]
    return (
        frame("fleet", "Fleet", "What is due next, on every axis.", "1m")
        .with_panel(figures("Now", "axis_now", OF_MACHINES, counts, "sum"))
        .with_panel(
            present_table("Due next", "axis_now", OF_MACHINES, due, {"Alert": True, "Next work": False})
            .description(
                "The present state, whatever the time range. It is empty if the gateway has written nothing for "
                "two hours. A life is the distance that most such parts survive, and not a failure date."
            )
            .height(18)
        )
        .with_panel(service_table(OF_MACHINES, c.SITE, c.AXIS, c.MACHINE))
    )
