import argparse
from pathlib import Path

from axislife.ledger import restore
from axislife.plant import load_plant


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("backup", metavar="BACKUP", type=Path, help="a file that `axislife backup` wrote")


def run(args: argparse.Namespace) -> None:
    replaced = restore(load_plant(args.plant).data, args.backup)
    print(f"Restored {args.backup}." + (f" The ledger that was there is now {replaced}." if replaced else ""))
    print("Start the gateway: nodes then send what they have counted since. Record later service again.")
