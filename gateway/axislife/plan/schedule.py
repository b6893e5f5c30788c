"""Makes the plan: jobs that fall close together on one machine become one stop."""

import itertools
from collections.abc import Iterable, Sequence

from axislife.errors import UserError
from axislife.plan.horizon import GROUP_DAYS, Horizon, moment
from axislife.plan.jobs import greasings, notes, replacements
from axislife.plan.spares import Need, spares
from axislife.plant import Axis, Plant
from axislife.status.monitored import AxisStatus
from axislife.status.plan import MachineStop, MaintenancePlan, PlannedJob
from axislife.units import DAY


def on_machine(plant: Plant, machine: str | None) -> list[Axis]:
    """The axes of one machine, or all. Case and spacing do not matter."""
    if machine is None:
        return plant.select(None)
    wanted = machine.casefold().split()
    found = [
        axis for axis in plant.axes.values() if (axis.table.machine or axis.name).casefold().split() == wanted
    ]
    if not found:
        raise UserError(f"the plant has no machine {machine[:64]!r}: give an axis's `machine` in full")
    return found


def make_plan(
    plant: Plant, statuses: Sequence[AxisStatus], horizon: Horizon, group_days: float = GROUP_DAYS
) -> MaintenancePlan:
    lead = plant.alerts.life.lead
    jobs = {
        status["axis"]: [*replacements(status, horizon), *greasings(status, horizon)] for status in statuses
    }
    stops = _stops(itertools.chain(*jobs.values()), horizon, group_days)
    fitted = {job["id"]: stop["date"] for stop in stops for job in stop["jobs"]}
    # What is fitted just after the horizon must still be ordered within it.
    ordering = Horizon(horizon.now, horizon.days + lead / DAY)
    needs = [
        Need(plant.axes[job["axis"]], job, fitted.get(job["id"], job["due"]))
        for status in statuses
        for job in replacements(status, ordering)
    ]
    return {
        "as_of": horizon.stamp(horizon.now),
        "until": horizon.stamp(horizon.end),
        "lead_days": lead / DAY,
        "stops": stops,
        "spares": spares(needs, lead, horizon),
        "notes": [note for status in statuses for note in notes(status, jobs[status["axis"]])],
    }


def _stops(jobs: Iterable[PlannedJob], horizon: Horizon, group_days: float) -> list[MachineStop]:
    """A job is only ever brought forward to join a stop, never put off."""
    stops: list[MachineStop] = []
    latest: dict[str, tuple[MachineStop, str]] = {}  # each machine's last stop, and how far it reaches
    for job in sorted(jobs, key=lambda job: job["due"]):
        machine = job["machine"] or job["axis"]
        if machine not in latest or job["due"] > latest[machine][1]:
            date = horizon.stamp(moment(job["due"]))
            stops.append({"date": date, "machine": machine, "jobs": []})
            latest[machine] = stops[-1], horizon.stamp(moment(date) + group_days * DAY)
        latest[machine][0]["jobs"].append(job)
    return sorted(stops, key=lambda stop: (stop["date"], stop["machine"]))
