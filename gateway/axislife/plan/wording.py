"""Jobs in words, for the terminal and the calendar."""

from collections import defaultdict
from collections.abc import Iterable

from axislife.status.plan import JobPart, PlannedJob


def doses(parts: Iterable[JobPart]) -> str:
    """Such as "A1, A2 (2.4 cc each); screw"."""
    names: dict[float | None, list[str]] = defaultdict(list)
    for part in parts:
        names[part["grease_cc"]].append(part["part"])
    return "; ".join(
        ", ".join(group) + (f" ({cc:g} cc{' each' * (len(group) > 1)})" if cc else "")
        for cc, group in names.items()
    )


def work(job: PlannedJob) -> str:
    if job["action"] == "grease":
        return f"Grease {doses(job['parts'])}"
    (part,) = job["parts"]
    return f"Replace {part['part']}" + (f" ({part['model']})" if part["model"] else "")


def recurrence(job: PlannedJob) -> str:
    """Empty for a job that falls due once within the horizon."""
    if job["times"] < 2 or not job["every_days"]:
        return ""
    days = round(job["every_days"])
    return f"about every {days} days" if days > 1 else "daily or more often"
