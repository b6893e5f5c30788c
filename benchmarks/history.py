"""The size of an axis's long history, and the time to correct it: `python -m benchmarks.history [YEARS] [--torque]`.

The axis works around the clock on mixed moves, with a daily epoch. It reports hourly, and in the last three days
every five minutes, which is all that thinning leaves of any faster rate.
"""

import argparse
import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from axislife.maintenance import thin_history
from axislife_core.reporting import protocol
from tests.condition.rig import Rig
from tests.history.bench import AXIS, DAY, HOUR, Bench, counted, repeated
from tests.history.random_axes import mixed_samples
from tests.motion.profiles import MASK
from tests.support.reports import deliver

MOTOR = 'motor = { input = "drive", efficiency = 1 }\ninputs.drive = { scale = "1 Nm" }\n'


def duty(rng: random.Random, torque: bool) -> tuple[list[float], ...]:
    """A minute's samples at 1 kHz, with the torque of 100 kg."""
    ticks, counts = mixed_samples(rng, 1, "none", 60)
    if not torque:
        return ticks, counts
    signed = [(count + MASK // 2 & MASK) - MASK // 2 for count in counts]
    places = [signed[0]] * 4 + signed + [signed[-1]] * 4
    torques = [
        Rig(mass=100).torque((before - 2 * now + after) / 16, (after - before) / 8000) + rng.gauss(0, 0.01)
        for before, now, after in zip(places, places[4:], places[8:], strict=False)
    ]
    return ticks, counts, torques


def fill(bench: Bench, days: int) -> int:
    """Returns the mean number of classes in a day's spectrum."""
    rng, model = random.Random(1), bench.axis.model
    duties = [counted(model, duty(rng, bool(model["motor"]))) for _ in range(5)]
    for day in range(days):
        totals, left = rng.choice(duties), days - day
        step = 300 if left <= 3 else HOUR if left <= 60 else DAY // 2
        each = int(step * 1000 // totals.elapsed_ms)
        with bench.ledger.transaction():
            for seq in range(1, DAY // step + 1):
                bench.time += step
                closed = seq == DAY // step
                report = protocol.report(
                    "n", f"{day:016x}", seq, model["id"], bench.start_um, totals, closed, 0, None
                )
                times = seq * each - rng.randrange(max(1, each // 10))
                sums = {name: total * times for name, total in totals.condition.items()}
                report["totals"] = repeated(totals, times) | {"condition": sums}
                deliver(bench.ledger, bench.axis, report)
        bench.start_um += report["totals"]["travel_um"]
        if day % 30 == 0 or left == 1:
            thin_history(bench.plant, bench.ledger, "x")
    return sum(len(totals.spectrum.to_dict()["classes"]) for totals in duties) // len(duties)


def timed(name: str, work: Callable[[], object], unit: float | None = None) -> float:
    start = time.process_time()
    work()
    seconds = time.process_time() - start
    print(f"{name}: {seconds:.2f} s of CPU" + (f", {seconds / unit:.1f} times the reading" if unit else ""))
    return seconds


def main(years: float, torque: bool) -> None:
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), AXIS + MOTOR * torque, start=1_600_041_600.0 + 7 * HOUR)
        classes, db = fill(bench, round(365.25 * years)), bench.ledger.db

        def megabytes() -> float:
            return db.row("PRAGMA page_count")[0] * db.row("PRAGMA page_size")[0] / 1e6

        print(f"{years:g} years with {classes} classes in the spectrum: {megabytes():.1f} MB")
        unit = timed("Reading the bookings", lambda: bench.ledger.bookings.of_axis("x"))
        bench.edit("100 kg", "400 kg")
        timed("The first status after an edit", bench.status, unit)
        timed("The next", bench.status, unit)
        timed("correct", lambda: bench.history("correct"), unit)
        print(f"Afterwards: {megabytes():.1f} MB")
        timed("undo", lambda: bench.history("undo", number=1), unit)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("years", type=float, nargs="?", default=5)
    parser.add_argument("--torque", action="store_true", help="with a torque input")
    main(**vars(parser.parse_args()))
