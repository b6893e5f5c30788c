import argparse

from axislife.cli.output import print_axes
from axislife.errors import UserError
from axislife.mechanics.predict import NO_DUTY, predict
from axislife.plant import load_plant


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("--axis", help="only this axis")
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    axes = load_plant(args.plant).select(args.axis)
    if not any(axis.table.duty for axis in axes):
        raise UserError(f"{args.plant}: axis.{axes[0].name} {NO_DUTY}")
    print_axes([predict(axis) for axis in axes], args.json)
