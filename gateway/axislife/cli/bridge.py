import argparse
import logging
import signal
import threading
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait

from axislife.boards.bridge import Bridge
from axislife.boards.ports import pico_ports
from axislife.broker.connection import node_connection
from axislife.plant import load_plant


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file, which names the broker")
    parser.add_argument(
        "--port",
        action="append",
        help="a node's serial port; may be repeated (default: each Pico plugged in)",
    )


def run(args: argparse.Namespace) -> None:
    plant = load_plant(args.plant)
    node_connection(plant, next(iter(plant.axes))).ssl_context()  # a fault in [mqtt] shows now, not later
    ports = list(dict.fromkeys(args.port or pico_ports()))
    logging.basicConfig(level=logging.INFO, format="%(asctime)s %(message)s")
    stop = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: stop.set())
    with ThreadPoolExecutor(len(ports)) as pool:
        try:
            bridges = [pool.submit(Bridge(plant, port).run, stop) for port in ports]
            while not (ended := wait(bridges, 1, FIRST_EXCEPTION).done):
                pass  # Windows delivers Ctrl-C only between waits
        finally:
            stop.set()
    for bridge in ended:
        bridge.result()
