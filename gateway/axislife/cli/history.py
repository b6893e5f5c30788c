import argparse
from collections.abc import Callable

from axislife.cli.output import print_json, print_table
from axislife.errors import UserError
from axislife.formatting import distance, figure, life_figure
from axislife.ledger import Ledger, pinned
from axislife.maintenance import local, parse_time
from axislife.maintenance.corrections import decide, history_entries
from axislife.plant import load_plant
from axislife.status.history import AxisFigures, HistoryEntry, HistoryOutcome, PartFigures

_ARGUMENTS = {"rename": "the axis's old name", "undo": "an entry's number, which `list` shows"}
_NOTHING = {
    "correct": "There is nothing to correct: all of the history is rated by the present description.",
    "changed": "There is nothing to record: no edit is undecided. To take a decision back, use `list` and `undo`.",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("axis", metavar="AXIS", help="the axis")
    parser.add_argument(
        "action",
        choices=["correct", "changed", "rename", "list", "undo"],
        help="correct: the present description was true all along; changed: the machine changed",
    )
    parser.add_argument(
        "argument", metavar="OLD|N", nargs="?", help="the old name to take over, or the entry to undo"
    )
    parser.add_argument(
        "--since", metavar="TIME", help='for correct: true only since then, such as "3 days ago"'
    )
    parser.add_argument("--at", metavar="TIME", help="for changed: when; else when the edit was first seen")
    parser.add_argument("--who", help="who says so")
    parser.add_argument("--note", help="anything worth keeping")
    parser.add_argument("--dry-run", action="store_true", help="show the figures, and record nothing")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    _check(args)
    plant = load_plant(args.plant)
    with Ledger.read(plant.data) as ledger:
        entries = history_entries(plant, ledger, args.axis)  # a mistyped axis begins no ledger
    if args.action == "list":
        return print_json({"history": entries}) if args.json else _print_entries(entries)
    with Ledger.read(plant.data) if args.dry_run else Ledger.write(plant.data) as ledger:
        time = args.at if args.since is None else args.since
        outcome = decide(
            pinned(plant, ledger),
            ledger,
            args.axis,
            args.action,
            at=None if time is None else parse_time(time, ledger.now()),
            old_name=args.argument or "",
            number=int(args.argument) if args.action == "undo" else 0,
            who=args.who,
            note=args.note,
            dry_run=args.dry_run,
        )
    if args.json:
        return print_json(outcome)
    _print_outcome(outcome, args, args.axis in plant.axes and plant.axes[args.axis].rotary)


def _check(args: argparse.Namespace) -> None:
    action, argument = args.action, args.argument
    if action in _ARGUMENTS and not (
        argument and (action == "rename" or (argument.isdecimal() and len(argument) < 19))
    ):
        raise UserError(f"{action} takes {_ARGUMENTS[action]}")
    if argument is not None and action not in _ARGUMENTS:
        raise UserError(f"{action} takes nothing more; a time goes after --since or --at")
    for flag, own in (("since", "correct"), ("at", "changed")):
        if getattr(args, flag) is not None and action != own:
            raise UserError(f"--{flag} is for {own}, not for {action}")


def _print_outcome(outcome: HistoryOutcome, args: argparse.Namespace, rotary: bool) -> None:
    entry, before, after = outcome["entry"], outcome["before"], outcome["after"]
    if before and after:
        _print_figures(before, after, rotary)
    for warning in outcome["warnings"]:
        print(f"Warning: {warning}")
    if not entry:
        print(_NOTHING[args.action])
    elif args.dry_run:
        print("This was a dry run: nothing is recorded.")
    elif args.action == "undo":
        print(f"Entry {entry['id']} is undone.")
    else:
        since = f" It holds from {local(entry['at'], with_time=True)}." if entry["at"] else ""
        print(f"Entry {entry['id']}: {entry['summary']}{since}")
        print(f"To take it back: axislife history {args.plant} {args.axis} undo {entry['id']}")


def _print_figures(before: AxisFigures, after: AxisFigures, rotary: bool) -> None:
    columns: dict[str, Callable[[PartFigures], str]] = {
        "Mean load N": lambda part: figure(part["mean_load_N"]),
        "Life turns" if rotary else "Life km": lambda part: life_figure(part["life_km"], rotary),
        "Used %": lambda part: figure(100 * part["life_used"]),
    }
    print_table(
        ["Part", *(f"{name}\n{when}" for name in columns for when in ("before", "after"))],
        (
            [pair[0]["part"], *(show(part) for show in columns.values() for part in pair)]
            for pair in zip(before["parts"], after["parts"], strict=True)
        ),
    )
    old, new = (distance(figures["travel_km"], rotary) for figures in (before, after))
    print(f"Travel: {old} before, {new} after.")
    print(
        f"Lubrication interval used: {before['lubrication_used']:.0%} before, {after['lubrication_used']:.0%} after."
    )


def _print_entries(entries: list[HistoryEntry]) -> None:
    if not entries:
        return print("The history has no corrections.")
    print_table(
        ["Entry", "Action", "Recorded", "Holds from", "What", "Who", "Undone"],
        (
            [
                str(entry["id"]),
                entry["action"],
                local(entry["recorded"], with_time=True),
                local(entry["at"], with_time=True),
                " ".join(filter(None, [entry["summary"], entry["note"]])),
                entry["who"] or "",
                local(entry["undone"]),
            ]
            for entry in entries
        ),
        left=7,
    )
