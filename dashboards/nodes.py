"""Node health: all nodes now, and one node over time."""

from grafana_foundation_sdk.builders.dashboard import Dashboard, Row

from dashboards import columns as c
from dashboards.columns import Column
from dashboards.frame import axis_site_variable, axis_variable, frame
from dashboards.panels import chart, figures, present_table
from dashboards.queries import OF_MACHINES

_FAULTS = c.COUNT | c.TINTED | {"thresholds": c.steps("text", (1, "orange"))}
_SIGNAL: c.Style = {"unit": "dBm", "thresholds": c.steps("red", (-80, "orange"), (-70, "green"))}
_HEAP: c.Style = {"unit": "bytes", "min": 0}
_LOAD: c.Style = c.SHARE | {"decimals": 0, "max": 1}
_RATE: c.Style = {"unit": "hertz", "min": 0}
_UPTIME: c.Style = {"unit": "s", "min": 0}

_COUNTS = [
    Column("online", "Online"),
    Column("offline", "Silent or never seen", c.TINTED | {"thresholds": c.steps("green", (1, "red"))}),
]
_NODES = [
    c.SITE,
    c.NODE_OF_AXIS,
    c.MACHINE,
    c.NODE_STATE,
    c.LAST_SEEN,
    Column("firmware", "Firmware"),
    Column("uptime_s", "Uptime", _UPTIME),
    Column("dropped_samples", "Dropped samples", _FAULTS),
    Column("sensor_faults", "Sensor faults", _FAULTS),
    Column("cpu_load", "CPU load", _LOAD | c.TINTED),
    Column("sample_rate_hz", "Sampling", _RATE),
    Column("free_heap", "Free heap", _HEAP),
    Column("rssi", "Signal", _SIGNAL | c.TINTED),
    Column("problems", "Problems", c.PROSE),
]


def nodes() -> Dashboard:
    silent_first = {"State": True, "Sensor faults": True}
    return (
        frame("nodes", "Node health", "Whether every node counts and reports.", "1m")
        .with_variable(axis_variable())
        .with_variable(axis_site_variable())
        .with_panel(figures("Now", "node_now", OF_MACHINES, _COUNTS, "sum"))
        .with_panel(present_table("Nodes", "node_now", OF_MACHINES, _NODES, silent_first).height(14))
        .with_row(Row("The node of ${axis}"))
        .with_panel(chart("Dropped samples since its start", "node", "dropped_samples", "max", c.COUNT))
        .with_panel(chart("Sensor faults since its start", "node", "sensor_faults", "max", c.COUNT))
        .with_panel(chart("CPU load", "node", "cpu_load", "max", _LOAD))
        .with_panel(chart("Sampling rate", "node", "sample_rate_hz", "min", _RATE))
        .with_panel(chart("Uptime", "node", "uptime_s", "min", _UPTIME).span(8))
        .with_panel(chart("Free heap", "node", "free_heap", "min", _HEAP).span(8))
        .with_panel(chart("Signal", "node", "rssi", "min", _SIGNAL).span(8))
    )
