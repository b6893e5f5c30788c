"""`node build` and `node install`."""

import argparse
import sys
from pathlib import Path

from axislife.boards.models import BOARDS


def add_commands(commands: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    summary = "write the files for a board"
    build = commands.add_parser("build", help=summary, description=summary, allow_abbrev=False)
    build.add_argument("plant", metavar="PLANT", help="the plant file")
    build.add_argument("--axis", action="append", default=[], help="the axis; repeat it for up to three")
    build.add_argument("--board", required=True, choices=BOARDS)
    build.add_argument("--out", required=True, type=Path, metavar="DIR", help="the folder to write")
    build.set_defaults(run=_build)

    summary = "copy a build to a board, keeping its counters"
    install = commands.add_parser("install", help=summary, description=summary, allow_abbrev=False)
    install.add_argument("folder", type=Path, metavar="DIR", help="the folder that `node build` wrote")
    install.add_argument("--port", help="the board's serial port (default: the one Pico plugged in)")
    install.set_defaults(run=_install)


def _build(args: argparse.Namespace) -> None:
    from axislife.boards.build import build
    from axislife.cli.output import print_table
    from axislife.plant import load_plant

    names = [name.strip() for given in args.axis for name in given.split(",")]
    built = build(load_plant(args.plant), names, BOARDS[args.board], args.out)
    print(f"Built {', '.join(built.axes)} for the {args.board} in {args.out}. Link: {built.link}.")
    print_table(["GPIO", "Signal (3.3 V at most)", ""], ([str(pin), *rest] for pin, *rest in built.wires), 3)
    print(built.expectation)
    print(f"Next: axislife node install {args.out}")
    _warn(built.notices)


def _install(args: argparse.Namespace) -> None:
    from axislife.boards.install import install

    print("Copying; this may take a minute.", flush=True)
    port, notices = install(args.folder, args.port)
    print(f"Installed on {port}. The board restarts, and keeps its counters.")
    _warn(notices)


def _warn(notices: list[str]) -> None:
    sys.stdout.flush()
    for notice in notices:
        print(f"WARNING: {notice}", file=sys.stderr)
