import argparse

from axislife.cli.output import figure, print_axes
from axislife.ledger import Ledger
from axislife.ledger.pins import pinned
from axislife.maintenance import local, plant_status, urgency
from axislife.mechanics.summary import Json
from axislife.plant import load_plant

# A larger plant gets a line for each axis.
_MOST_IN_FULL = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("--axis", help="only this axis")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    plant = load_plant(args.plant)
    with Ledger.read(plant.data) as ledger:
        plant = pinned(plant, ledger)
        statuses = plant_status(plant, ledger, ledger.now(), plant.select(args.axis))
    if args.json:
        print_axes(statuses, as_json=True)
    elif len(statuses) > _MOST_IN_FULL:
        _print_overview(sorted(statuses, key=urgency))
    else:
        for index, status in enumerate(statuses):
            if index:
                print()
            _print_in_full(status)


def _print_in_full(status: Json) -> None:
    alerts = {alert["message"] for alert in status["alerts"]}
    print_axes([status | {"warnings": [text for text in status["warnings"] if text not in alerts]}], False)
    if status["due"]:
        part = next(part for part in status["parts"] if part["due"] == status["due"])
        latest = local(part["due_latest"]) if part["due_latest"] else "any time later"
        print(
            f"First to replace: {part['part']}, on {local(part['due'])} ({local(part['due_earliest'])} to {latest})"
        )
    if status["node"]["last_seen"]:
        greasing, last = status["lubrication"], status["lubrication"]["last"]
        print(
            f"Next greasing: {local(greasing['due'])}; the last was {local(last) if last else 'not recorded'}"
        )
        print(
            f"Node: {status['node']['state']}, last heard {local(status['node']['last_seen'], with_time=True)}"
        )


def _print_overview(statuses: list[Json]) -> None:
    """Without the table library, which would take seconds over thousands of rows."""
    width = max(len(status["axis"]) for status in statuses)
    row = f"{{:{max(width, 4)}}}  {{:>9}}  {{:10}}  {{:>8}}  {{:10}}  {{:6}}  {{}}".format
    print(row("Axis", "Life used", "Replace", "Grease", "Grease by", "Node", "Alerts"))
    for status in statuses:
        used = max(part["life_used"] for part in status["parts"])
        grease = status["lubrication"]
        notes = list(dict.fromkeys(f"{alert['level']} {alert['kind']}" for alert in status["alerts"]))
        notes += [f"{len(status['warnings'])} note(s)"] if status["warnings"] else []
        cells = (
            f"{figure(used * 100, 2)} %",
            local(status["due"]),
            f"{grease['used'] * 100:.0f} %",
            local(grease["due"]),
        )
        print(row(status["axis"], *cells, status["node"]["state"], ", ".join(notes)).rstrip())
    print("Most urgent first. --axis NAME shows an axis's parts, alerts and notes.")
