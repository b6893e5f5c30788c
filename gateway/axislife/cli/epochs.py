import argparse
from typing import Any

from axislife.cli.output import print_json, print_table
from axislife.errors import UserError
from axislife.formatting import distance, figure
from axislife.ledger import Epoch, Ledger, Report, accept_epoch, dismiss_epoch, void_epoch
from axislife.maintenance.times import iso
from axislife.plant import Plant, load_plant

_VERDICTS = {"accept": accept_epoch, "void": void_epoch, "dismiss": dismiss_epoch}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument(
        "verdict",
        nargs="?",
        choices=list(_VERDICTS),
        help="book what is set aside or void; take the epoch out of the totals; or only end its alert",
    )
    parser.add_argument("epoch", metavar="EPOCH", nargs="?", help="the epoch's id, or the start of it")
    parser.add_argument("--axis", help="only this axis")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    plant = load_plant(args.plant)
    with Ledger.read(plant.data) as ledger:
        axes = _axes(plant, ledger, args.axis)
        if not args.verdict:
            rows = [_row(epoch) for axis in axes for epoch in ledger.epochs.of_axis(axis)]
            return _print(rows, ledger.axes.refusals(args.axis), args.json)
        axis, id = _find(ledger, axes, args.epoch)
    with Ledger.write(plant.data) as ledger, ledger.transaction():
        (epoch,) = (epoch for epoch in ledger.epochs.of_axis(axis) if epoch.id == id)
        before = ledger.axes.get(axis).wear.travel
        _VERDICTS[args.verdict](ledger, epoch)
        travel = ledger.axes.get(axis).wear.travel
    if args.json:
        return print_json({"epochs": [_row(epoch)]})
    print(f"Epoch {id} is {_row(epoch)['state']}; {axis} now has {distance(travel / 1000)} of travel.")
    if args.verdict != "accept":
        dropped = before - travel if args.verdict == "void" and epoch.booked else epoch.dropped_um / 1e6
        print(f"This drops {distance(dropped / 1000)} of travel, and its wear. `accept` books it again.")
    if epoch.verdict == "void" and not epoch.closed:
        print("If its node still counts in this epoch, restart the node: until then its travel is void too.")


def _axes(plant: Plant, ledger: Ledger, name: str | None) -> list[str]:
    """An axis that has left the plant file still has its epochs."""
    known = ledger.axes.names()
    return known if name is None else [name if name in known else plant.axis(name).name]


def _find(ledger: Ledger, axes: list[str], start: str | None) -> tuple[str, str]:
    if not start:
        raise UserError("name the epoch: `axislife epochs PLANT` lists them")
    found = [(axis, id) for axis, id in ledger.epochs.starting_with(start) if axis in axes]
    found = [match for match in found if match[1] == start] or found
    if not found:
        raise UserError(f'no epoch\'s id starts with "{start}": `axislife epochs PLANT` lists them')
    if len(found) > 1:
        raise UserError(f'{len(found)} epochs match "{start}": give the whole id, and --axis')
    return found[0]


def _row(epoch: Epoch) -> dict[str, Any]:
    def km(report: Report | None) -> float | None:
        return report["totals"]["travel_um"] / 1e9 if report else None

    state = "set aside" if epoch.reason else epoch.verdict or ("booked" if epoch.booked else "dismissed")
    latest = epoch.booked or epoch.held
    return {
        "axis": epoch.axis,
        "epoch": epoch.id,
        "node": epoch.node,
        "model": latest and latest["model"],
        "state": "void" if epoch.verdict == "void" else state,
        "closed": epoch.closed,
        "first_seen": iso(epoch.first_seen),
        "last_seen": iso(max(epoch.booked_at or 0, epoch.held_at or 0)),
        "travel_km": km(epoch.booked),
        "set_aside_km": km(epoch.held),
        "dropped_km": epoch.dropped_um / 1e9,
        "signal": epoch.signal,
        "reason": epoch.reason,
    }


def _print(rows: list[dict[str, Any]], refused: dict[str, int], as_json: bool) -> None:
    if as_json:
        return print_json({"epochs": rows, "refused": refused})
    texts = ("axis", "epoch", "node", "signal", "state", "first_seen", "last_seen")
    if rows:
        print_table(
            [
                "Axis",
                "Epoch",
                "Node",
                "Signal",
                "State",
                "First seen",
                "Last seen",
                "Travel\nkm",
                "Set aside\nkm",
            ],
            (
                [*(row[key] for key in texts), figure(row["travel_km"]), figure(row["set_aside_km"])]
                for row in rows
            ),
            left=len(texts),
        )
    else:
        print("No node has reported yet.")
    for row in rows:
        if row["reason"]:
            print(f"{row['axis']} {row['epoch']}: {row['reason']}. Accept, void or dismiss it.")
    if refused:
        print("Refused messages: " + ", ".join(f"{count:,} {reason}" for reason, count in refused.items()))
