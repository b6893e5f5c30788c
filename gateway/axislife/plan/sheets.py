"""The plan's jobs, its spares and the round as CSV. Dates are local days, which a spreadsheet reads as dates."""

from collections.abc import Iterator

from axislife.maintenance import local
from axislife.spreadsheet import csv_chunks
from axislife.status.plan import GreasingRound, MaintenancePlan


def jobs_sheet(plan: MaintenancePlan) -> Iterator[bytes]:
    """A row for each part of each job, and then one for each note."""
    headings = "stop machine axis action part model grease_cc due overdue used every_days times note"
    return csv_chunks(headings.split(), _job_rows(plan))


def _job_rows(plan: MaintenancePlan) -> Iterator[list[object]]:
    for stop in plan["stops"]:
        date = local(stop["date"])
        for job in stop["jobs"]:
            every = round(job["every_days"] or 0, 1) if job["times"] > 1 else None
            timing = [local(job["due"]), job["overdue"], round(job["used"], 3), every, job["times"], None]
            for part in job["parts"]:
                grease = part["grease_cc"] if job["action"] == "grease" else None
                yield [
                    date,
                    stop["machine"],
                    job["axis"],
                    job["action"],
                    part["part"],
                    part["model"],
                    grease,
                    *timing,
                ]
    for note in plan["notes"]:
        yield [None, note["machine"] or note["axis"], note["axis"], "check", *[None] * 8, note["message"]]


def spares_sheet(plan: MaintenancePlan) -> Iterator[bytes]:
    rows = (
        [
            *(order["description"], order["quantity"], local(order["order_by"]), order["late"]),
            local(order["needed"]),
            ", ".join(f"{use['axis']} {' '.join(use['parts'])}" for use in order["uses"]),
        ]
        for order in plan["spares"]
    )
    return csv_chunks(["model", "quantity", "order_by", "late", "needed", "for"], rows)


def round_sheet(greasing: GreasingRound) -> Iterator[bytes]:
    rows = (
        [point["machine"], point["axis"], part["part"], part["model"], part["grease_cc"], local(point["due"])]
        for point in greasing["points"]
        for part in point["parts"]
    )
    return csv_chunks(["machine", "axis", "part", "model", "grease_cc", "due"], rows)
