import argparse
import gc
import logging
import signal
import sys
from pathlib import Path

from axislife.gateway.daemon import GatewayDaemon
from axislife.gateway.plant_files import PlantFiles


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")


def run(args: argparse.Namespace) -> None:
    files = PlantFiles(Path(args.plant))
    daemon = GatewayDaemon(files.load(), files=files)
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    logging.getLogger("axislife").setLevel(logging.INFO)
    logging.raiseExceptions = False  # the log may be on the disk that is full
    sys.setswitchinterval(0.001)  # or the page waits for the booking thread after each of its queries
    gc.set_threshold(50_000)  # or a large plant's figures are searched for cycles again and again
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, lambda *_: daemon.stop())
    daemon.run()
