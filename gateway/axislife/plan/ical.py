"""The plan as an iCalendar feed (RFC 5545): an all-day event for each job and for each order.

Stops form and dissolve as dates move, so it is the job that has an event, on the day of its stop.
"""

import re
import uuid
from collections.abc import Iterator
from datetime import date, datetime, timedelta

from icalendar import Calendar, Event

from axislife.maintenance import local
from axislife.plan.wording import recurrence, work
from axislife.status.plan import MachineStop, MaintenancePlan, PlannedJob, SpareOrder
from axislife_core import VERSION

# Subscribed calendars know each event by a name within this space, so it must never change.
_UIDS = uuid.UUID("6f1d1c1e-5b0e-4c55-9d7a-3a1f0c8e2b47")
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")  # which the format cannot carry


def calendar_feed(plan: MaintenancePlan, site: str | None) -> bytes:
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", f"-//axislife//{VERSION}//EN")
    calendar.add("x-wr-calname", f"axislife {site}" if site else "axislife")
    calendar.add("x-published-ttl", "PT6H")
    made = datetime.fromisoformat(plan["as_of"])
    for name, day, texts in _entries(plan):
        event = Event()
        event.add("uid", str(uuid.uuid5(_UIDS, f"{site or ''}/{name}")))
        event.add("dtstamp", made)
        event.add("dtstart", day)
        event.add("dtend", day + timedelta(days=1))
        event.add("transp", "TRANSPARENT")
        for key, text in texts.items():
            event.add(key, _CONTROLS.sub("", text))
        calendar.add_component(event)
    feed: bytes = calendar.to_ical()
    return feed


def _entries(plan: MaintenancePlan) -> Iterator[tuple[str, date, dict[str, str]]]:
    for stop in plan["stops"]:
        for job in stop["jobs"]:
            yield job["id"], date.fromisoformat(local(stop["date"])), _job_texts(stop, job)
    for order in plan["spares"]:
        yield (
            f"/order/{order['description']}",
            date.fromisoformat(local(order["order_by"])),
            _order_texts(order),
        )


def _job_texts(stop: MachineStop, job: PlannedJob) -> dict[str, str]:
    where = f"{job['machine']}, {job['axis']}" if job["machine"] else job["axis"]
    timing = "Overdue" if job["overdue"] else f"Due {local(job['due'])}"
    again = f" It recurs {often}." if (often := recurrence(job)) else ""
    return {
        "summary": f"{where}: {work(job)}",
        "location": stop["machine"],
        "description": f"{timing}; {job['used']:.0%} used.{again}",
    }


def _order_texts(order: SpareOrder) -> dict[str, str]:
    uses = (
        f"{use['axis']} {', '.join(use['parts'])}: needed {local(use['needed'])}" for use in order["uses"]
    )
    return {"summary": f"Order {order['quantity']} × {order['description']}", "description": "\n".join(uses)}
