import argparse
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from axislife.cli.output import print_axes
from axislife.cli.trace_options import add_trace_arguments, trace_choices
from axislife.errors import UserError
from axislife.plant import load_plant
from axislife.recordings import Block, Recording, TextRecording
from axislife.replay import measure, summarise

_QUIET_S = 1.0  # a recording that is done by then shows no progress bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("trace", metavar="TRACE", help="the recording, or - for standard input")
    parser.add_argument("--axis", help="the axis, where the plant has several")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("--report", type=Path, metavar="FILE.html", help="also write a page with charts")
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


def _check_report(path: Path) -> None:
    """Before the work, and so that a slip never writes over a recording or a plant file."""
    if path.is_dir() or not path.parent.is_dir():
        cause = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
        raise UserError(f"cannot write the report to {path}: {cause}")
    if path.is_file() and path.stat().st_size and path.suffix.lower() not in (".html", ".htm"):
        raise UserError(f"--report would write over {path}: give a name that ends in .html")


def run(args: argparse.Namespace) -> None:
    axis = load_plant(args.plant).axis(args.axis)
    report = None
    if args.report:
        from axislife.replay.report import ReplayReport

        _check_report(args.report)
        report = ReplayReport(axis)
    recording = TextRecording(args.trace, trace_choices(args), axis)
    wear = measure(axis, _with_progress(recording), report.add if report else None, recording.in_counts)
    summary = summarise(axis, wear, recording)
    if report:
        args.report.write_text(report.page(summary, wear, recording), "utf-8", "replace")
    if not args.json:
        print(f"Read {recording.name}: {recording.description}.")
    print_axes([summary], args.json)
    if report and not args.json:
        print(f"The report is in {args.report}.")
