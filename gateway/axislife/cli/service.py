import argparse

from axislife.cli.output import print_json, print_table
from axislife.errors import UserError
from axislife.formatting import figure
from axislife.ledger import Ledger, pinned
from axislife.maintenance import ACTIONS, local, parse_time, record_service, service_entries, undo_service
from axislife.plant import load_plant
from axislife.status.service import ServiceRecord


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("axis", metavar="AXIS", help="the axis")
    parser.add_argument("action", choices=[*ACTIONS, "list", "undo"], help="what was done, or what to do")
    parser.add_argument("entry", metavar="ENTRY", nargs="?", type=int, help="for undo: the entry's number")
    parser.add_argument("--part", help='a part, or "guide" for all blocks; the whole axis if left out')
    parser.add_argument("--at", metavar="TIME", help='when, such as "2026-03-31 14:30" or "3 days ago"')
    parser.add_argument("--who", help="who did it")
    parser.add_argument("--note", help="anything worth keeping")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    if (args.action == "undo") != (args.entry is not None):
        raise UserError("undo takes an entry's number, and only undo does: `list` shows the numbers")
    if args.action not in ACTIONS and (args.part or args.at or args.note):
        raise UserError(f"--part, --at and --note are for recording service, not for {args.action}")
    plant = load_plant(args.plant)
    name = plant.axis(args.axis).name
    with (Ledger.read if args.action == "list" else Ledger.write)(plant.data) as ledger:
        now = ledger.now()
        if args.action == "list":
            entries = service_entries(ledger, name)
        elif args.action == "undo":
            entries = [undo_service(ledger, name, args.entry, now, args.who)]
        else:
            at = None if args.at is None else parse_time(args.at, now)
            details = {"part": args.part, "at": at, "who": args.who, "note": args.note}
            entries = [record_service(ledger, pinned(plant, ledger).axis(name), args.action, now, **details)]
    if args.json:
        print_json({"service": entries})
    elif args.action == "list":
        _print_log(name, entries)
    else:
        (entry,) = entries
        verb = "Undid" if entry["undone"] else "Recorded"
        print(f"{verb} entry {entry['id']}: {name}, {_work(entry)}, {local(entry['at'], with_time=True)}.")


def _work(entry: ServiceRecord) -> str:
    work = f"{entry['part'] or 'all parts'} {entry['action']}"
    if entry["old_parts"]:
        work += f" at {figure(max(part['life_used'] for part in entry['old_parts']) * 100)} % of rated life"
    return work


def _print_log(axis: str, entries: list[ServiceRecord]) -> None:
    if not entries:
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
    print_table(["Entry", "When", "Work", "Who", "Note"], rows, left=5)
