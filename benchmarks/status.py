"""The time of `status` on a large plant with years of history: python -m benchmarks.status [--axes N]"""

import argparse
import subprocess
import sys
import tempfile
import time
import timeit
from pathlib import Path

from axislife.history.settling import settle_all
from axislife.ledger import AxisRecord, Ledger
from axislife.maintenance import record_service
from axislife.mechanics.duty import planned_wear
from axislife.plant import load_plant
from axislife.units import DAY

EXAMPLE = Path(__file__).parents[1] / "examples/table.toml"
# In days before now: monthly for five years, then each day's two hourly checkpoints that a forecast reads.
AGES = [*range(5 * 365, 35, -30), *(day + hours / 24 for day in range(35, -1, -1) for hours in (0.7, -0.3))][
    :-1
]


def build(folder: Path, count: int) -> Path:
    path = folder / "plant.toml"
    copies = "".join(f'[axis.a{n}]\nlike = "table"\nmachine = "Press {n}"\n' for n in range(count - 1))
    path.write_text(EXAMPLE.read_text() + copies)
    plant, now = load_plant(path), time.time()
    table = plant.axes["table"]
    cycle = planned_wear(table, table.table.duty)
    cycle.counters["elapsed_ms"] = 60_000
    wears = [cycle.scaled((AGES[0] - age) * DAY / 60) for age in AGES]
    with Ledger.write(plant.data) as ledger, ledger.transaction():
        for axis in plant.axes.values():
            record = AxisRecord(axis.name, first_seen=now - AGES[0] * DAY, seen=now)
            for age, wear in zip(AGES, wears, strict=True):
                record.reported, record.wear = now - age * DAY, wear
                ledger.history.add(record)
            ledger.axes.save(record, ledger.revision)
            for age in (300, 200, 100, 20.2):
                record_service(ledger, axis, "lubricated", now, at=now - age * DAY)
        settle_all(ledger, plant.axes.values())  # as a gateway does when it starts
    return path


def seconds(*words: object) -> float:
    """By the wall clock, the best of five."""
    command = [sys.executable, "-m", "axislife", *map(str, words)]
    return min(
        timeit.repeat(lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True), number=1)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--axes", type=int, default=2000)
    count = parser.parse_args().axes
    with tempfile.TemporaryDirectory() as folder:
        path = build(Path(folder), count)
        baseline = seconds("predict", EXAMPLE, "--json")
        print(f"predict, one axis: {baseline:.2f} s")
        for flags in ([], ["--json"], ["--axis", "table"]):
            taken = seconds("status", path, *flags)
            print(f"status {' '.join(flags)}, {count} axes: {taken:.2f} s, {taken / baseline:.1f} times that")


if __name__ == "__main__":
    main()
