import argparse
from pathlib import Path

from axislife.ledger import backup
from axislife.plant import load_plant


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument(
        "target",
        metavar="TARGET",
        nargs="?",
        help="a new file, or a folder for a dated one (default: backups/ beside the plant file)",
    )


def run(args: argparse.Namespace) -> None:
    plant = load_plant(args.plant)
    target = Path(args.target) if args.target else plant.file("backups")
    into_folder = not args.target or args.target.endswith(("/", "\\")) or target.is_dir()
    print(f"Wrote {backup(plant.data, target, into_folder)}")
