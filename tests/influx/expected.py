"""What each dashboard query should return, worked out from the ledger without the code that writes InfluxDB."""

import re
import statistics
from datetime import datetime

from axislife.maintenance import plant_status, rated_history
from axislife.mechanics.condition import figures
from axislife.mechanics.wear import Wear
from tests.influx.grafana import ALL, INTERVAL_SECONDS

_REDUCE = {"last": lambda values: values[-1], "max": max, "min": min, "mean": statistics.fmean}
_DATES = {"as_of", "due", "due_earliest", "due_latest", "lubrication_due", "next_due", "last_seen"}


def _greasing(owner):
    return {"lubrication_used": owner["lubrication"]["used"], "lubrication_due": owner["lubrication"]["due"]}


def _present(status):
    names, node = {key: status[key] for key in ("axis", "machine", "as_of")}, status["node"]
    levels = [alert["level"] for alert in status["alerts"]]
    used = {part["part"]: part["life_used"] for part in status["parts"] if part["ratings"]["has_life"]}
    summary = {
        "speed_m_s": status["live"]["speed_m_s"],
        "last_seen": node["last_seen"],
        "max_life_used": max(used.values(), default=None),
        "worn_part": max(used, key=used.get, default=None),
        "next_due": min(
            (date for date in (status["due"], status["lubrication"]["due"]) if date), default=None
        ),
        "alert_level": max(map([None, "warning", "critical"].index, levels), default=0),
        "critical_alerts": levels.count("critical"),
        "warning_alerts": levels.count("warning"),
        "alerts": " ".join(alert["message"] for alert in status["alerts"]),
        "warnings": " ".join(status["warnings"]),
    }
    yield "axis_now", status | status["condition"] | _greasing(status) | summary
    counts = {"online": int(node["state"] == "online"), "offline": int(node["state"] != "online")}
    yield "node_now", names | node | counts | {"problems": " ".join(node["problems"])}
    for part in status["parts"]:
        live = {"load_N": status["live"]["loads_N"].get(part["part"]), "model": part["ratings"]["model"]}
        yield "part_now", names | part | _greasing(part) | live


def _past(ledger, axis):
    names, checkpoints = {"axis": axis.name, "machine": axis.table.machine}, ledger.history.between(axis.name)
    before = Wear()
    for checkpoint, point in zip(checkpoints, rated_history(ledger, axis, checkpoints), strict=True):
        at = names | {"time": checkpoint.time}
        yield "condition", at | figures(axis, checkpoint.wear - before)
        before = checkpoint.wear
        yield "axis", at | point | {"speed_m_s": checkpoint.peaks["speed"] / 1e6}
        yield "lubrication", at | point["lubrication"]
        for part in point["parts"]:
            yield "part", at | part | {"load_N": checkpoint.peaks[part["part"]] / 1000}
    for entry in sorted(ledger.service.entries(axis.name), key=lambda entry: (entry.at, entry.id)):
        if entry.undone is None:
            yield "service", names | entry._asdict() | {"part": entry.part or "all"}
    for change in reversed(ledger.alerts.changes(axis.name)):
        yield "alert", change._asdict()


def ledger_rows(plant, ledger):
    """(measurement, row) for all that InfluxDB should hold."""
    rows = [row for status in plant_status(plant, ledger, ledger.now()) for row in _present(status)]
    rows += [row for axis in plant.axes.values() for row in _past(ledger, axis)]
    health = ledger.health.since_cursor(0, 10**6)
    rows += [("node", entry.health | {"axis": entry.axis, "time": entry.time}) for entry in health]
    return [(measurement, _as_stored(plant, row)) for measurement, row in rows]


def _as_stored(plant, row):
    row = row | {"site": plant.gateway.site}
    if "ratings" in row and not row["ratings"]["has_life"]:
        row["life_used"] = None
    if plant.axes[row["axis"]].rotary:
        row["speed_rpm"] = row.get("speed_m_s") and row["speed_m_s"] * 60
        row |= dict.fromkeys(("travel_km", "life_km", "remaining_km", "speed_m_s"))
    return row


def expected(query, rows, axis, machines, site=None):
    """Rows by column title, in any order. Only a chart's have a time."""
    measurement = re.search(r'FROM "(\w+)"', query)[1]
    action = re.search(r"\"action\" = '(\w+)'", query)
    rows = [
        row
        for name, row in rows
        if name == measurement
        and ("${axis:" not in query or row["axis"] == axis)
        and ("${axis_site:" not in query or row["site"] == site)
        and ("${machine" not in query or machines is ALL or row["machine"] in machines)
        and (not action or row["action"] == action[1])
    ]
    if tag := re.search(r'WITH KEY = "(\w+)"', query):
        return [{"key": tag[1], "value": value} for value in {row[tag[1]] for row in rows} if value]
    columns = re.findall(r'(?:(\w+)\()?"(\w+)"\)?(?: AS "([^"]+)")?', query.partition(" FROM ")[0])
    tags = re.findall(r'"(\w+)"', query.partition("GROUP BY")[2])
    if "$__interval" in query:
        return _chart(rows, tags, *columns[0])
    return [
        {tag: row[tag] or "" for tag in tags}
        | {title or function or field: _shown(field, row.get(field)) for function, field, title in columns}
        for row in rows
        if not columns[0][0] or row.get(columns[0][1]) is not None
    ]


def _shown(field, value):
    return datetime.fromisoformat(value).timestamp() * 1000 if value and field in _DATES else value


def _chart(rows, tags, function, field, title):
    (tag,) = tags
    groups = {}
    for row in rows:
        if row.get(field) is not None:
            start = int(row["time"] // INTERVAL_SECONDS) * INTERVAL_SECONDS * 10**9
            groups.setdefault((row[tag], start), []).append(row[field])
    return [{tag: key, "time": start, title: _REDUCE[function](all)} for (key, start), all in groups.items()]
