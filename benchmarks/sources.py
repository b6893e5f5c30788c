"""Travel and lives of a known motion through each sampled source, against the exact ones.

    python -m benchmarks.sources

It uses the tests' servers, and takes about a minute.
"""

import contextlib
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from axislife.mechanics.predict import predict
from axislife.mechanics.summary import steady_summary
from axislife.plant import Plant
from tests.recordings.controller import controller
from tests.sources import test_modbus, test_mtconnect, test_opcua
from tests.sources.agent import Agent
from tests.sources.motion import HOME, STROKE, Reading, Shuttle, plant_in

STROKES = 4
Served = Iterator[tuple[Plant, Callable[[], None]]]  # the plant, and a function that runs the motion


def _run(shuttle: Shuttle) -> None:
    shuttle.start(STROKES)
    shuttle.wait()


@contextlib.contextmanager
def opcua(folder: Path, rate: int) -> Served:
    plc = test_opcua.Plc(folder)
    plc.start()

    def run() -> None:
        plc.play(0, STROKES)
        plc.until("played")

    try:
        yield plant_in(folder, plc.table(f'rate = "{rate} Hz"\n{test_opcua.X}')), run
    finally:
        plc.stop()


@contextlib.contextmanager
def modbus(folder: Path, rate: int, clock: bool = False) -> Served:
    keys = f'rate = "{rate} Hz"\n{test_modbus.X}' + (test_modbus.Y + test_modbus.CLOCK) * clock
    with test_modbus.plc(shuttle := Shuttle()).tcp() as server:
        yield plant_in(folder, test_modbus.table(server, keys)), partial(_run, shuttle)


@contextlib.contextmanager
def mtconnect(folder: Path, rate: int) -> Served:
    with Agent().serving() as agent:
        test_mtconnect.move(agent, 0, 0)
        yield test_mtconnect.plant(folder, agent), partial(test_mtconnect.move, agent, 0, STROKES, rate)


@contextlib.contextmanager
def grbl(folder: Path, rate: int) -> Served:
    shuttle, port = Shuttle(), folder / "port"
    table = f'[source.cnc]\nkind = "grbl"\nserial = "{port}"\nrate = "{rate} Hz"\naxis.x.position = "X"'
    with controller(port, lambda: f"<Run|MPos:{shuttle.place():.3f},0.000>"):
        yield plant_in(folder, table), partial(_run, shuttle)


CASES = {
    "OPC UA, 200 Hz": partial(opcua, rate=200),
    "OPC UA, 10 Hz": partial(opcua, rate=10),
    "Modbus, 100 Hz, PLC's clock": partial(modbus, rate=100, clock=True),
    "Modbus, 100 Hz": partial(modbus, rate=100),
    "Modbus, 10 Hz": partial(modbus, rate=10),
    "MTConnect, 10 Hz": partial(mtconnect, rate=10),
    "grbl, 10 Hz": partial(grbl, rate=10),
}


def main() -> None:
    for name, served in CASES.items():
        with (
            tempfile.TemporaryDirectory() as folder,
            served(Path(folder)) as (plant, run),
            Reading(plant) as reading,
        ):
            run()
            time.sleep(0.5)
            reading.reaches(HOME)
        axis, wear, rate = plant.axis("x"), reading.wear["x"], reading.source.axes[0].follower.rate
        pairs = list(zip(steady_summary(axis, wear, None)["parts"], predict(axis)["parts"], strict=True))
        life = max((ours["life_km"] / exact["life_km"] - 1 for ours, exact in pairs), key=abs)
        peak = max(ours["peak_load_N"] / exact["peak_load_N"] - 1 for ours, exact in pairs)
        travel = wear.travel * 1000 / (STROKES * STROKE) - 1
        print(
            f"{name:28} {rate:4.0f} a second; travel {travel:+.3%}, worst life {life:+.1%}, peak {peak:+.1%}"
        )


if __name__ == "__main__":
    main()
