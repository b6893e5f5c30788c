"""The jobs that an axis's status calls for, and what it leaves without a date."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal

from axislife.plan.horizon import Horizon, moment
from axislife.status.monitored import AxisStatus
from axislife.status.parts import PartStatus
from axislife.status.plan import JobPart, PlannedJob, PlanNote

# Nobody need grease what a pump greases, until this share of the interval has passed without a cycle.
_PUMP_STOPPED = 0.5


def replacements(status: AxisStatus, horizon: Horizon) -> Iterator[PlannedJob]:
    """By the earliest date of each part's range, as the alerts go."""
    end = horizon.stamp(horizon.end)
    for part in status["parts"]:
        if (due := _first_date(part)) and due <= end:
            every = _life_days(part, status["forecast"]["km_per_day"])
            yield _job(status, "replace", [part], due, part["life_used"], every, horizon)


def greasings(status: AxisStatus, horizon: Horizon) -> Iterator[PlannedJob]:
    end, pace = horizon.stamp(horizon.end), status["forecast"]["km_per_day"]
    if dry := _running_dry(status):
        yield _job(
            status, "grease", dry, horizon.stamp(horizon.now), status["lubrication"]["used"], None, horizon
        )
    together: dict[tuple[str, float, float], list[PartStatus]] = defaultdict(list)
    for part in (part for part in status["parts"] if part not in dry):
        grease = part["lubrication"]
        started = grease["last"] or status["node"]["state"] != "never"
        pumped = grease["by_pump"] and grease["used"] < _PUMP_STOPPED
        if started and not pumped and grease["due"] and grease["due"] <= end:
            together[grease["due"], grease["interval_days"], grease["interval_km"]].append(part)
    for (due, days, km), parts in together.items():
        every = min(days, km / pace) if pace else days
        yield _job(status, "grease", parts, due, parts[0]["lubrication"]["used"], every, horizon)


def _running_dry(status: AxisStatus) -> list[PartStatus]:
    """Under a `friction` alert, the parts that nobody has greased since it was raised. Their interval is no guide."""
    alert = next((alert for alert in status["alerts"] if alert["kind"] == "friction"), None)
    if not alert:
        return []
    since = alert["since"] or status["as_of"] or ""
    return [
        part
        for part in status["parts"]
        if (grease := part["lubrication"])["needs_grease"]
        and (grease["by_pump"] or (grease["last"] or "") < since)
    ]


def notes(status: AxisStatus, jobs: Iterable[PlannedJob]) -> Iterator[PlanNote]:
    """An empty plan must not pass for a healthy plant, so every alert that is none of the axis's `jobs` is said.

    While an edit is undecided, the alerts go by its worse reading and the jobs do not.
    """
    planned = {
        ("life", job["parts"][0]["part"]) if job["action"] == "replace" else ("lubrication", None)
        for job in (() if status["edit"] else jobs)
    }
    messages = [
        alert["message"] for alert in status["alerts"] if (alert["kind"], alert["part"]) not in planned
    ]
    if status["node"]["state"] == "never":
        messages.append("This axis has never reported, so its wear is not planned for.")
    elif note := status["forecast"]["note"]:
        messages.append(note)
    for message in messages:
        yield {"axis": status["axis"], "machine": status["machine"], "message": message}


def job_part(part: PartStatus) -> JobPart:
    return {
        "part": part["part"],
        "model": part["ratings"]["model"],
        "grease_cc": part["lubrication"]["grease_cc"],
    }


def _first_date(part: PartStatus) -> str | None:
    return part["due_earliest"] or part["due"]


def _life_days(part: PartStatus, km_per_day: float | None) -> float | None:
    """How long a new part would last."""
    if part["remaining_h"] and part["life_used"] < 1:
        return part["remaining_h"] / 24 / (1 - part["life_used"])
    return part["life_km"] / km_per_day if part["life_km"] and km_per_day else None


def _job(
    status: AxisStatus,
    action: Literal["replace", "grease"],
    parts: list[PartStatus],
    due: str,
    used: float,
    every_days: float | None,
    horizon: Horizon,
) -> PlannedJob:
    return {
        "id": f"{status['axis']}/{action}/{parts[0]['part']}",
        "axis": status["axis"],
        "machine": status["machine"],
        "action": action,
        "parts": [job_part(part) for part in parts],
        "due": due,
        "overdue": used >= 1,
        "used": used,
        "every_days": every_days,
        "times": horizon.occurrences(moment(due), every_days),
    }
