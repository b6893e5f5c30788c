import argparse
import shlex
import sys
from collections.abc import Iterable, Sequence

from axislife.cli.output import print_json
from axislife.errors import UserError
from axislife.ledger import Ledger, pinned
from axislife.maintenance import local, parse_time, plant_status
from axislife.plan.greasing_round import make_round, record_round
from axislife.plan.horizon import GROUP_DAYS, MAX_DAYS, PLAN_DAYS, ROUND_DAYS, Horizon
from axislife.plan.schedule import make_plan, on_machine
from axislife.plan.sheets import jobs_sheet, round_sheet, spares_sheet
from axislife.plan.wording import doses, recurrence, work
from axislife.plant import Plant, load_plant
from axislife.status.plan import GreasingRound, MaintenancePlan


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("--days", type=_days, help=f"how far ahead: {PLAN_DAYS}, or {ROUND_DAYS} for a round")
    parser.add_argument(
        "--group-days",
        type=_days,
        default=GROUP_DAYS,
        metavar="DAYS",
        help=f"jobs on a machine within so many days share a stop ({GROUP_DAYS})",
    )
    parser.add_argument("--machine", help="only this machine")
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--spares", action="store_true", help="only the parts to order")
    what.add_argument("--round", action="store_true", help="the greasing round, to print")
    what.add_argument(
        "--greased",
        nargs="+",
        action="extend",
        metavar="AXIS",
        help="record a round: each AXIS or AXIS:PART,PART",
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print JSON")
    form.add_argument("--csv", action="store_true", help="print CSV")
    form.add_argument("--ics", action="store_true", help="print an iCalendar file")
    parser.add_argument("--at", metavar="TIME", help='with --greased: when, such as "2 h ago"')
    parser.add_argument("--who", help="with --greased: who did it")
    parser.add_argument("--note", help="with --greased: anything worth keeping")


def _days(text: str) -> int:
    if not (text.isdecimal() and int(text) <= MAX_DAYS):
        raise argparse.ArgumentTypeError(f"needs a whole number of days from 0 to {MAX_DAYS}")
    return int(text)


def run(args: argparse.Namespace) -> None:
    if args.greased and (args.csv or args.ics or args.machine or args.days is not None):
        raise UserError(
            "--greased records the axes that it names: leave out --csv, --ics, --machine and --days"
        )
    if not args.greased and (args.at or args.who or args.note):
        raise UserError("--at, --who and --note are for recording a round with --greased")
    if args.ics and (args.round or args.spares):
        raise UserError("the calendar holds the whole plan: leave out --round and --spares")
    plant = load_plant(args.plant)
    with (Ledger.write if args.greased else Ledger.read)(plant.data) as ledger:
        plant, now = pinned(plant, ledger), ledger.now()
        if args.greased:
            return _record(plant, ledger, args)
        statuses = plant_status(plant, ledger, now, on_machine(plant, args.machine))
    usual = ROUND_DAYS if args.round else PLAN_DAYS
    horizon = Horizon(now, usual if args.days is None else args.days)
    if args.round:
        _show_round(make_round(statuses, horizon), args)
    else:
        _show_plan(plant, make_plan(plant, statuses, horizon, args.group_days), args)


def _record(plant: Plant, ledger: Ledger, args: argparse.Namespace) -> None:
    at = None if args.at is None else parse_time(args.at, ledger.now())
    entries = record_round(plant, ledger, args.greased, at=at, who=args.who, note=args.note)
    if args.json:
        return print_json({"service": entries})
    for entry in entries:
        print(f"Recorded entry {entry['id']}: {entry['axis']}, {entry['part'] or 'all parts'} lubricated.")
    print("`axislife service PLANT AXIS undo ENTRY` takes one back.")


def _show_plan(plant: Plant, plan: MaintenancePlan, args: argparse.Namespace) -> None:
    if args.json:
        print_json({"spares": plan["spares"]} if args.spares else plan)
    elif args.csv:
        _write((spares_sheet if args.spares else jobs_sheet)(plan))
    elif args.ics:
        from axislife.plan.ical import calendar_feed  # its library is slow to load

        _write([calendar_feed(plan, plant.gateway.site)])
    else:
        print(f"The plan from {local(plan['as_of'])} to {local(plan['until'])}")
        if not args.spares:
            _print_stops(plan)
        _print_spares(plan)
        if plan["notes"]:
            print("\nAlso check, because these may need work sooner:")
            _print_columns([note["axis"], note["message"]] for note in plan["notes"])


def _print_stops(plan: MaintenancePlan) -> None:
    if not plan["stops"]:
        print("\nNo work is due.")
    for stop in plan["stops"]:
        print(f"\n{local(stop['date'])}  {_one_line(stop['machine'])}")
        _print_columns(
            [
                job["axis"],
                work(job),
                "overdue" if job["overdue"] else f"due {local(job['due'])}",
                recurrence(job),
            ]
            for job in stop["jobs"]
        )


def _print_spares(plan: MaintenancePlan) -> None:
    if not plan["spares"]:
        return print("\nNo part needs ordering.")
    print(f"\nParts to order, allowing {plan['lead_days']:g} days for delivery:")
    _print_columns(
        [
            f"{order['quantity']} × {order['description']}",
            "order now" if order["late"] else f"order by {local(order['order_by'])}",
            f"needed {local(order['needed'])}",
            "; ".join(f"{use['axis']} {', '.join(use['parts'])}" for use in order["uses"]),
        ]
        for order in plan["spares"]
    )


def _show_round(greasing: GreasingRound, args: argparse.Namespace) -> None:
    if args.json:
        return print_json(greasing)
    if args.csv:
        return _write(round_sheet(greasing))
    points = greasing["points"]
    if not points:
        return print(f"No greasing is due by {local(greasing['until'])}.")
    print(f"Greasing round of {local(greasing['as_of'])}: all that is due by {local(greasing['until'])}\n")
    _print_columns(
        [
            f"[ ] {point['machine'] or ''}",
            point["axis"],
            doses(point["parts"]),
            "overdue" if point["overdue"] else f"due {local(point['due'])}",
        ]
        for point in points
    )
    unknown = greasing["unknown_quantities"]
    rest = f", and {unknown} part(s) whose quantity is not known" if unknown else ""
    print(f"\nGrease: {greasing['grease_cc']:g} cc{rest}.")
    print("Afterwards, leave out what was not done and run:")
    print(
        f"  axislife plan {shlex.quote(args.plant)} --greased {' '.join(point['name'] for point in points)}"
    )


def _write(chunks: Iterable[bytes]) -> None:
    """As bytes: both formats fix their encoding and their line ends."""
    sys.stdout.buffer.writelines(chunks)


def _one_line(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _print_columns(rows: Iterable[Sequence[str]]) -> None:
    """Without the table library, which would take seconds over thousands of rows."""
    lines = [[_one_line(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  " + "  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)).rstrip())
