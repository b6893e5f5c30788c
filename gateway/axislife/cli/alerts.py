import argparse
import time
from typing import Final

from axislife.alerts import acknowledge, alert_changes, snooze
from axislife.alerts.delivery import destination_name, destinations
from axislife.alerts.destination_log import delivery_problems
from axislife.cli.options import quantity
from axislife.cli.output import print_json, print_table
from axislife.errors import UserError
from axislife.ledger import Ledger, Notice, pinned
from axislife.maintenance import KINDS, local, plant_status, urgency
from axislife.plant import Plant, load_plant
from axislife.status.alerts import Alert, AlertLogEntry

_LOG_LENGTH = 200


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument(
        "action",
        nargs="?",
        default="list",
        choices=["list", "log", "acknowledge", "snooze", "test"],
        help="list if left out; log shows the latest changes, and test sends a notification",
    )
    parser.add_argument("--axis", help="only this axis")
    parser.add_argument("--kind", choices=list(KINDS), help="acknowledge or snooze only this kind")
    parser.add_argument("--part", help="acknowledge or snooze only this part's")
    parser.add_argument(
        "--for",
        dest="span",
        metavar="TIME",
        type=quantity("time"),
        default="1 day",
        help="how long to snooze; a day if left out",
    )
    parser.add_argument("--who", help="who acknowledges or snoozes")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    plant = load_plant(args.plant)
    if args.action in ("acknowledge", "snooze"):
        return _print_alerts(_mark(plant, args), args.json)
    if args.kind or args.part:
        raise UserError(f"--kind and --part are for acknowledge and snooze, not for {args.action}")
    if args.action == "test":
        return _test(plant)
    with Ledger.read(plant.data) as ledger:
        plant = pinned(plant, ledger)
        axes = plant.select(args.axis)
        if args.action == "log":
            return _print_log(alert_changes(ledger, args.axis, limit=_LOG_LENGTH), args.json)
        statuses = sorted(plant_status(plant, ledger, ledger.now(), axes), key=urgency)
        notes = [*_waiting(ledger), *delivery_problems(ledger, ledger.now())]
    _print_alerts([(status["axis"], alert) for status in statuses for alert in status["alerts"]], args.json)
    if not args.json:
        for note in notes:
            print(note)


def _waiting(ledger: Ledger) -> list[str]:
    counts = ledger.alerts.waiting()
    return [
        f"{counts[state.id]} notification(s) wait for {destination_name(state.place)}."
        for state in ledger.alerts.destinations()
        if state.id in counts
    ]


def _mark(plant: Plant, args: argparse.Namespace) -> list[tuple[str, Alert]]:
    """A shutdown is snoozed for the whole plant, unless an axis is named."""
    shutdown = (args.action, args.kind, args.axis) == ("snooze", "standstill", None)
    names = list(plant.axes) if shutdown else [plant.axis(args.axis).name]
    which = {"kind": args.kind, "part": args.part, "who": args.who}
    marked = []
    with Ledger.write(plant.data) as ledger:
        plant = pinned(plant, ledger)
        for name in names:
            if args.action == "snooze":
                alerts = snooze(plant, ledger, plant.axis(name), ledger.now(), args.span, **which)
            else:
                alerts = acknowledge(plant, ledger, plant.axis(name), ledger.now(), **which)
            marked += [(name, alert) for alert in alerts]
    return marked


def _test(plant: Plant) -> None:
    if not plant.alerts.notify:
        raise UserError(
            f'{plant.path} names nobody to notify: add [alerts] with notify = ["json://host/hook"]'
        )
    notice = Notice(time.time(), None, "axislife test", "Alerts from axislife will arrive here.")
    failed = []
    for destination in destinations(plant.alerts):
        if destination.send(notice):
            print(f"Sent to {destination.name}.")
        else:
            failed.append(destination.name)
    if failed:
        raise UserError(
            f"{', '.join(failed)} did not take the test: check the URL, and that the service runs"
        )


def _print_alerts(alerts: list[tuple[str, Alert]], as_json: bool) -> None:
    if as_json:
        return print_json({"alerts": [{"axis": axis, **alert} for axis, alert in alerts]})
    for axis, alert in alerts:
        notes = ["acknowledged"] if alert["acknowledged"] else []
        if alert["snoozed_until"]:
            notes.append(f"snoozed until {local(alert['snoozed_until'], with_time=True)}")
        marks = f" [{', '.join(notes)}]" if notes else ""
        print(f"{axis}: {alert['level'].upper()} {alert['kind']}{marks}: {alert['message']}")
    if not alerts:
        print("No alerts.")


def _print_log(changes: list[AlertLogEntry], as_json: bool) -> None:
    if as_json:
        return print_json({"changes": changes})
    keys: Final = ("axis", "kind", "part", "event", "level", "who")
    rows = (
        [local(change["time"], with_time=True), *(change[key] or "" for key in keys)] for change in changes
    )
    print_table(["When", *map(str.capitalize, keys)], rows, left=7)
