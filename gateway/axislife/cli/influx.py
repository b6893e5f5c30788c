import argparse
import contextlib
import logging

from axislife.errors import UserError
from axislife.influx.database import Database
from axislife.influx.rebuild import rebuild
from axislife.ledger import Ledger, pinned
from axislife.plant import load_plant


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")


def run(args: argparse.Namespace) -> int:
    plant = load_plant(args.plant)
    if not plant.influxdb:
        raise UserError(
            f'{args.plant} has no [influxdb] table: add one with url = "http://HOST:8086" and a token'
        )
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    with contextlib.closing(Database(plant, plant.influxdb)) as database, Ledger.read(plant.data) as ledger:
        if not ledger.axes.names():
            raise UserError(f"the ledger in {plant.data} holds no reports, so there is nothing to write")
        rebuild(pinned(plant, ledger), ledger, database)
    if database.rejections:
        print(f"{database} rejected some points and has the others.")
        return 1
    print(f"Wrote {database.written:,} points to {database}.")
    return 0
