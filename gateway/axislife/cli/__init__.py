"""The command line. Each command is a module here with `add_arguments(parser)` and `run(args)`.

Only the chosen command is imported, which keeps the start quick.
"""

import argparse
import gc
import importlib
import io
import os
import sys
from collections.abc import Sequence
from types import ModuleType

from axislife.errors import UserError
from axislife_core import VERSION

COMMANDS = {
    "demo": "watch a simulated plant use up its life",
    "init": "write a commented plant file",
    "catalog": "find parts and their ratings",
    "predict": "life from each axis's planned duty",
    "replay": "life from a recording; books nothing",
    "gateway": "run the service: ledger, alerts, page and outputs",
    "node": "run a node on this computer, or put one on a board",
    "check": "commission an axis: its live position, scale, direction and inputs",
    "bridge": "carry serial nodes to MQTT",
    "status": "what the ledger holds",
    "plan": "the work that is due, and the parts to order",
    "service": "record, list or undo lubrication and replacement",
    "alerts": "list, acknowledge or snooze alerts; send a test notification",
    "upgrade": "list the parts of the same size that would reach a wanted life",
    "history": "say whether an edit corrects the past or the machine changed",
    "epochs": "list, accept or void what nodes have reported",
    "backup": "copy the ledger, also while the gateway runs",
    "restore": "put a backup in the ledger's place",
    "credentials": "generate passwords for nodes, the page and the compose stack",
    "influx": "rebuild InfluxDB from the ledger",
}


def _imported(command: str, own_process: bool) -> ModuleType:
    """What the imports make lives as long as the process, so the collector is spared the search through it."""
    if own_process:
        gc.disable()
        os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "true")  # or it searches every installed package
    module = importlib.import_module(f"{__name__}.{command}")
    if own_process:
        gc.freeze()
        gc.enable()
    return module


def main(argv: Sequence[str] | None = None) -> int:
    gc.set_threshold(50_000)  # by default, a third of the time to load a large plant goes to the collector
    words = list(sys.argv[1:] if argv is None else argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a console without µ or ² still gets its table
    parser = argparse.ArgumentParser(
        prog="axislife", description="Fatigue life and lubrication of linear guides and ball screws."
    )
    parser.add_argument("--version", action="version", version=f"axislife {VERSION}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if words[:1] == [name]:
            module = _imported(name, own_process=argv is None)
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    args = parser.parse_args(words or ["--help"])
    try:
        status: int = args.run(args) or 0
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except UserError as error:
        message = str(error)
    except OSError as error:
        message = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    print(f"axislife: {message}", file=sys.stderr)
    return 2
