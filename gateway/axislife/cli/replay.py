import argparse
import sys
import time
from collections.abc import Iterator

from axislife.cli.output import print_axes
from axislife.cli.trace_options import add_trace_arguments, trace_choices
from axislife.plant import load_plant
from axislife.recordings import Block, Recording, TextRecording
from axislife.replay import measure, summarise

_QUIET_S = 1.0  # a recording that is done by then shows no progress bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("trace", metavar="TRACE", help="the recording, or - for standard input")
    parser.add_argument("--axis", help="the axis, where the plant has several")
    parser.add_argument("--json", action="store_true", help="print JSON")
    add_trace_arguments(parser)


def _with_progress(recording: Recording) -> Iterator[Block]:
    blocks = iter(recording)
    began = time.monotonic()
    for block in blocks:
        yield block
        if sys.stderr.isatty() and recording.progress is not None and time.monotonic() - began > _QUIET_S:
            break
    else:
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task("Replaying", total=1.0)
        for block in blocks:
            progress.update(task, completed=recording.progress)
            yield block


def run(args: argparse.Namespace) -> None:
    axis = load_plant(args.plant).axis(args.axis)
    recording = TextRecording(args.trace, trace_choices(args), axis)
    summary = summarise(axis, measure(axis, _with_progress(recording)), recording)
    if not args.json:
        print(f"Read {recording.name}: {recording.description}.")
    print_axes([summary], args.json)
