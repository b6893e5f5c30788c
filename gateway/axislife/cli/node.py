import argparse
import contextlib
import signal
import sys
import threading
from collections.abc import Iterable, Iterator
from pathlib import Path

from axislife.broker.connection import node_connection
from axislife.cli import node_board
from axislife.cli.trace_options import add_trace_arguments, open_trace, trace_choices
from axislife.errors import UserError
from axislife.host.machine import run_source
from axislife.host.run import run_node
from axislife.plant import Axis, Plant, load_plant
from axislife.recordings import Block, Choices, Recording
from axislife.recordings.spool import spooled
from axislife.sources.opening import grbl_source, open_source, source_name
from axislife.sources.source import Source


def add_arguments(parser: argparse.ArgumentParser) -> None:
    commands = parser.add_subparsers(metavar="ACTION", required=True)
    summary = "run a node on this computer, from a controller, a recording, a live feed or the planned duty"
    command = commands.add_parser("run", help=summary, description=summary, allow_abbrev=False)
    command.add_argument("plant", metavar="PLANT", help="the plant file")
    command.add_argument("--source", metavar="NAME", help="read this [source.NAME], for all of its axes")
    command.add_argument("--axis", help="the axis, where the plant has several")
    command.add_argument("--state", required=True, type=Path, metavar="DIR", help="the node's own folder")
    command.add_argument(
        "--trace", help="a recording, or - for standard input (default: the source, or `duty`)"
    )
    command.add_argument("--fast", action="store_true", help="do not wait for real time")
    command.add_argument("--micropython", action="store_true", help="run under the MicroPython unix port")
    add_trace_arguments(command, live=True)
    node_board.add_commands(commands)


def _say(line: str) -> None:
    print(line + "\n", end="", file=sys.stderr, flush=True)  # one write, since each axis has a thread


@contextlib.contextmanager
def _stopped_by_signals(stop: threading.Event) -> Iterator[list[int]]:
    """The list receives the signals that come."""
    received: list[int] = []

    def handle(number: int, _frame: object) -> None:
        received.append(number)
        stop.set()

    numbers = [signal.SIGINT, signal.SIGTERM]
    if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        numbers.append(signal.SIGHUP)
    earlier = {number: signal.signal(number, handle) for number in numbers}
    try:
        yield received
    finally:
        for number, handler in earlier.items():
            signal.signal(number, handler)


def _warn(warnings: list[str]) -> None:
    for warning in warnings:
        _say(f"Warning: {warning}")


def _followed(recording: Recording) -> Iterator[Block]:
    """A live source may never end, so each kind of warning is told as it first occurs."""
    for block in recording:
        _warn(recording.news())
        yield block
    _warn(recording.news())


def _samples(args: argparse.Namespace, axis: Axis) -> tuple[Iterable[Block] | None, bool, bool]:
    """The samples that the flags name, if any, whether they are live, and whether they are in counts."""
    recording = open_trace(args, axis)
    if recording is None:
        return None, False, False
    _say(f"Reading {recording.name}: {recording.description}.")
    if recording.live:
        return _followed(recording), True, recording.in_counts
    # A bad line must show before anything is booked, or the corrected file would be counted twice.
    blocks = spooled(recording)
    _warn(recording.warnings())
    return blocks, False, recording.in_counts


def _source(args: argparse.Namespace, plant: Plant) -> Source | None:
    """The controller that the flags or the plant file name, if any."""
    if sum(flag is not None for flag in (args.source, args.trace, args.grbl)) > 1:
        raise UserError("give either --trace, --source or --grbl")
    if args.grbl:
        return grbl_source(args.grbl, args.baud, trace_choices(args), plant.axis(args.axis))
    name = None if args.trace is not None else source_name(plant, args.source, args.axis)
    if name is None:
        return None
    if trace_choices(args) != Choices():
        raise UserError(f"flags such as --position describe a recording: add --trace, or edit source.{name}")
    return open_source(plant, name, [plant.axis(args.axis)] if args.axis else [])


def _run_source(args: argparse.Namespace, plant: Plant, source: Source) -> int:
    names = [samples.axis.name for samples in source.axes]
    stop = threading.Event()
    with contextlib.closing(source), _stopped_by_signals(stop):
        _say(f"Reading {source.name} for {', '.join(names)}: {source.pace.words}.")
        _warn(source.warnings)
        brokers = {name: node_connection(plant, name) for name in names}
        run_source(source, brokers, args.state, stop, _say, args.micropython)
    _say_stopped(args.state)
    return 0


def _say_stopped(state: Path) -> None:
    _say(f"Stopped. The totals are saved in {state}; the next run there reports what the gateway lacks.")


def run(args: argparse.Namespace) -> int:
    """`node run`; `build` and `install` bring their own."""
    plant = load_plant(args.plant)
    if source := _source(args, plant):
        return _run_source(args, plant, source)
    axis = plant.axis(args.axis)
    broker = node_connection(plant, axis.name)
    trace, live, in_counts = _samples(args, axis)
    stop = threading.Event()
    with _stopped_by_signals(stop) as signals:
        confirmed = run_node(
            axis,
            broker,
            args.state,
            stop=stop,
            speed=None if args.fast else 1.0,
            trace=trace,
            live=live,
            in_counts=in_counts,
            micropython=args.micropython,
            say=_say,
        )
    if confirmed:
        return 0
    _say_stopped(args.state)
    if not args.trace:
        return 0  # nothing else has an end to confirm
    return 128 + signals[0] if signals else 1
