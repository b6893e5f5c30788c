import argparse
import signal
import sys
import threading
from pathlib import Path

from axislife.broker.connection import node_connection
from axislife.cli import node_board
from axislife.cli.trace_options import add_trace_arguments, open_trace
from axislife.host.run import run_node
from axislife.plant import load_plant


def add_arguments(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(metavar="ACTION", required=True)
    summary = "run a node on this computer, from a recording, a live feed or the planned duty"
    command = commands.add_parser("run", help=summary, description=summary, allow_abbrev=False)
    command.add_argument("plant", metavar="PLANT", help="the plant file")
    command.add_argument("--axis", help="the axis, where the plant has several")
    command.add_argument("--state", required=True, type=Path, metavar="DIR", help="the node's own folder")
    command.add_argument("--trace", help="a recording, or - for standard input (default: simulate `duty`)")
    command.add_argument("--fast", action="store_true", help="do not wait for real time")
    command.add_argument("--micropython", action="store_true", help="run under the MicroPython unix port")
    add_trace_arguments(command, live=True)
    node_board.add_commands(commands)


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def _stop_on_signals(stop: threading.Event) -> list[int]:
    """The list receives the signals that come."""
    received: list[int] = []

    def handle(number: int, _frame: object) -> None:
        received.append(number)
        stop.set()

    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        if number and not (name == "SIGHUP" and signal.getsignal(number) == signal.SIG_IGN):  # as under nohup
            signal.signal(number, handle)
    return received


def run(args: argparse.Namespace) -> int:
    """`node run`; `build` and `install` bring their own."""
    plant = load_plant(args.plant)
    axis = plant.axis(args.axis)
    broker = node_connection(plant, axis.name)
    recording = open_trace(args, axis)
    warned: set[str] = set()

    def warn() -> None:
        for warning in recording.warnings() if recording else ():
            if warning not in warned:
                warned.add(warning)
                _say(f"Warning: {warning}")

    if recording and not recording.live:
        # A bad line must show before anything is booked, or the corrected file would be counted twice.
        for _ in recording:
            pass
        warn()
        recording = open_trace(args, axis)
    warn()
    stop = threading.Event()
    signals = _stop_on_signals(stop)
    confirmed = run_node(
        axis,
        broker,
        args.state,
        stop=stop,
        speed=None if args.fast else 1.0,
        trace=recording,
        live=bool(recording and recording.live),
        micropython=args.micropython,
        say=_say,
    )
    warn()
    if confirmed:
        return 0
    _say(f"Stopped. The totals are saved in {args.state}; the next run there reports what the gateway lacks.")
    return 128 + signals[0] if args.trace and signals else 1 if args.trace else 0
