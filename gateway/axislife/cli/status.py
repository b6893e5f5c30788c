import argparse
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from axislife.cli.cores import shared_out
from axislife.cli.output import json_text, print_axes
from axislife.formatting import BEYOND_HORIZON, figure, is_far, outlasts
from axislife.ledger import Ledger, pinned
from axislife.maintenance import local, plant_status, urgency
from axislife.maintenance.departed import departed_axes
from axislife.plant import parse_plant
from axislife.plant.reader import read_toml
from axislife.status.monitored import AxisStatus
from axislife.status.parts import PartStatus

T = TypeVar("T")

# A larger plant gets a line for each axis.
_MOST_IN_FULL = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("--axis", help="only this axis")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    path = Path(args.plant)
    data = read_toml(path)
    whole = parse_plant(data, path, only=())
    names = list(whole.names)

    def each(form: Callable[[AxisStatus], T]) -> list[T]:
        def work(share: list[str]) -> list[T]:
            plant = parse_plant(data, path, only=share)
            with Ledger.read(plant.data) as ledger:
                plant = pinned(plant, ledger)
                return list(map(form, plant_status(plant, ledger, ledger.now(), plant.select(args.axis))))

        return shared_out(work, names) if args.axis is None else work(names)

    with Ledger.read(whole.data) as ledger:
        departed = departed_axes(whole, ledger) if args.axis is None else []
    if args.json:
        more = f',"departed":{json_text(departed)}' if departed else ""
        return print('{"axes":[' + ",".join(each(json_text)) + "]" + more + "}")
    if args.axis is None and len(names) > _MOST_IN_FULL:
        _print_overview([cells for _, cells in sorted(each(_overview_row), key=lambda row: row[0])])
    else:
        for index, status in enumerate(each(lambda status: status)):
            if index:
                print()
            _print_in_full(status)
    for gone in departed:
        print(f"Warning: {gone['message']}", *(f"  {alert}" for alert in gone["alerts"]), sep="\n")


def _print_in_full(status: AxisStatus) -> None:
    alerts = {alert["message"] for alert in status["alerts"]}
    print_axes([{**status, "warnings": [text for text in status["warnings"] if text not in alerts]}], False)
    if status["due"] and not is_far(status["due"]):
        part = next(part for part in status["parts"] if part["due"] == status["due"])
        latest = local(last) if (last := part["due_latest"]) and not is_far(last) else "any time later"
        print(
            f"First to replace: {part['part']}, on {local(part['due'])} ({local(part['due_earliest'])} to {latest})"
        )
    if status["node"]["last_seen"]:
        greasing, last = status["lubrication"], status["lubrication"]["last"]
        if greasing["due"]:
            print(
                f"Next greasing: {local(greasing['due'])}; the last was {local(last) if last else 'not recorded'}"
            )
        print(
            f"Node: {status['node']['state']}, last heard {local(status['node']['last_seen'], with_time=True)}"
        )


def first_due(parts: Sequence[PartStatus]) -> str:
    """A part that lasts for ages has hours left and no date, which must not read as a missing forecast."""
    due = min(filter(None, (part["due"] for part in parts)), default=None)
    lasting = is_far(due) if due else any(outlasts(None, part["remaining_h"]) for part in parts)
    return BEYOND_HORIZON if lasting else local(due)


def _overview_row(status: AxisStatus) -> tuple[tuple[int, str, float], list[str]]:
    used = max(part["life_used"] for part in status["parts"])
    grease = status["lubrication"]
    notes = list(dict.fromkeys(f"{alert['level']} {alert['kind']}" for alert in status["alerts"]))
    notes += [f"{len(status['warnings'])} note(s)"] if status["warnings"] else []
    return urgency(status), [
        status["axis"],
        f"{figure(used * 100, 2)} %",
        first_due(status["parts"]),
        f"{grease['used'] * 100:.0f} %",
        local(grease["due"]),
        status["node"]["state"],
        ", ".join(notes),
    ]


def _print_overview(rows: list[list[str]]) -> None:
    """Without the table library, which would take seconds over thousands of rows."""
    rows = [["Axis", "Life used", "Replace", "Grease", "Grease by", "Node", "Alerts"], *rows]
    line = f"{{:{max(len(row[0]) for row in rows)}}}  {{:>9}}  {{:13}}  {{:>8}}  {{:10}}  {{:6}}  {{}}".format
    for row in rows:
        print(line(*row).rstrip())
    print("Most urgent first. --axis NAME shows an axis's parts, alerts and notes.")
