import argparse
from collections.abc import Iterable

from axislife.cli.output import json_text, print_table
from axislife.errors import UserError
from axislife.formatting import figure
from axislife.ledger import Ledger, ServiceFilter, pinned
from axislife.maintenance import ACTIONS, local, parse_time, record_service, undo_service
from axislife.maintenance.service import distinct_scopes
from axislife.maintenance.service_log import pump_cycles, service_page, stream_service
from axislife.plant import Axis, load_plant
from axislife.status.service import ServiceRecord


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("axis", metavar="AXIS", help="the axis")
    parser.add_argument("action", choices=[*ACTIONS, "list", "undo"], help="what was done, or what to do")
    parser.add_argument(
        "entries", metavar="ENTRY", nargs="*", type=int, help="for undo: the entries' numbers"
    )
    parser.add_argument(
        "--part",
        action="append",
        help='a part, or "guide" for all blocks; may be repeated; the whole axis if left out',
    )
    parser.add_argument("--at", metavar="TIME", help='when, such as "2026-03-31 14:30" or "3 days ago"')
    parser.add_argument("--who", help="who did it")
    parser.add_argument("--note", help="anything worth keeping")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    if (args.action == "undo") != bool(args.entries):
        raise UserError("undo takes an entry's number, and only undo does: `list` shows the numbers")
    if args.action not in ACTIONS and (args.part or args.at or args.note):
        raise UserError(f"--part, --at and --note are for recording service, not for {args.action}")
    plant = load_plant(args.plant)
    name = plant.axis(args.axis).name
    if args.action == "list":
        with Ledger.read(plant.data) as ledger:
            if args.json:
                return _print_json(stream_service(ledger, ServiceFilter(name)))
            return _print_log(ledger, name)
    with Ledger.write(plant.data) as ledger:
        entries = _change(ledger, pinned(plant, ledger).axis(name), args)
    if args.json:
        return _print_json(entries)
    for entry in entries:
        _print_change(entry)
    if args.action != "undo":
        numbers = " ".join(str(entry["id"]) for entry in entries)
        print(f"To take it back: axislife service {args.plant} {name} undo {numbers}")


def _change(ledger: Ledger, axis: Axis, args: argparse.Namespace) -> list[ServiceRecord]:
    """All of the entries, or none."""
    with ledger.transaction():
        now = ledger.now()
        if args.action == "undo":
            numbers = dict.fromkeys(args.entries)
            return [undo_service(ledger, axis.name, number, now, args.who) for number in numbers]
        at = None if args.at is None else parse_time(args.at, now)
        return [
            record_service(ledger, axis, args.action, now, part=part, at=at, who=args.who, note=args.note)
            for part in (distinct_scopes(axis, args.part) if args.part else [None])
        ]


def _print_json(entries: Iterable[ServiceRecord]) -> None:
    """Entry by entry, so that a pump's years of them take no memory."""
    print('{"service":[', end="")
    for index, entry in enumerate(entries):
        print("," * bool(index) + json_text(entry), end="")
    print("]}")


def _print_change(entry: ServiceRecord) -> None:
    verb = "Undid" if entry["undone"] else "Recorded"
    print(
        f"{verb} entry {entry['id']}: {entry['axis']}, {_work(entry)}, {local(entry['at'], with_time=True)}."
    )
    if not entry["undone"]:
        for part in entry["old_parts"]:
            print(f"  {part['part']} is reset to new; the old one had used {_percent(part['life_used'])}.")


def _percent(used: float) -> str:
    return f"{figure(used * 100)} % of rated life"


def _work(entry: ServiceRecord) -> str:
    work = f"{entry['part'] or 'all parts'} {entry['action']}"
    if entry["old_parts"]:
        work += f" at {_percent(max(part['life_used'] for part in entry['old_parts']))}"
    return work


def _print_log(ledger: Ledger, axis: str) -> None:
    entries, pumps = service_page(ledger, ServiceFilter(axis, pump=False), None), pump_cycles(ledger, axis)
    if not (entries or pumps):
        return print(f"No service is recorded for {axis}.")
    rows = (
        [
            str(entry["id"]),
            local(entry["at"], with_time=True),
            _work(entry) + (" (undone)" if entry["undone"] else ""),
            entry["who"] or "",
            entry["note"] or "",
        ]
        for entry in entries
    )
    if entries:
        print_table(["Entry", "When", "Work", "Who", "Note"], rows, left=5)
    for pump in pumps:
        print(
            f"A pump has lubricated {pump['part'] or 'all parts'} {pump['cycles']:,} time(s), from "
            f"{local(pump['first'])} to {local(pump['last'], with_time=True)}. --json lists each cycle."
        )
