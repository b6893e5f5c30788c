"""Replay's speed and memory on long recordings: python -m benchmarks.replay [--rows N] [--beside CHECKOUT]"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from itertools import cycle, islice
from pathlib import Path

from benchmarks import node_unix
from tests.recordings.moves import EXAMPLE, sampled
from tests.support.machine import ROOT

MOST_MB = 200
ROUNDS = 5


def write(path: Path, rows: int) -> None:
    """The example's motion at 1 kHz, over and over, with a column that is not needed."""
    cells = [f"{sample.position * 1000:.3f},{sample.speed:.4f}\n" for sample in sampled(EXAMPLE)]
    with path.open("w") as file:
        file.write("Time (s),Position (mm),Speed (m/s)\n")
        file.writelines(f"{row / 1000:.3f},{rest}" for row, rest in enumerate(islice(cycle(cells), rows)))


def replay(path: Path, *flags: str, checkout: Path = ROOT) -> tuple[float, float, int]:
    """Seconds of CPU, peak memory in MB, and strokes."""
    plant = checkout / "examples" / "table.toml"
    command = [sys.executable, "-m", "axislife", "replay", str(plant), str(path), "--json", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=node_unix.importing(checkout)) as child:
        assert child.stdout
        strokes = json.load(child.stdout)["axes"][0]["strokes"]
        usage = os.wait4(child.pid, 0)[2]
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return usage.ru_utime + usage.ru_stime, megabytes, strokes


def scale(path: Path, most_rows: int) -> None:
    paces, peaks, report = [], [], ("--report", str(path.with_name("report.html")))
    for rows, flags in ((most_rows // 10, ()), (most_rows, ()), (most_rows, report)):
        if not flags:
            write(path, rows)
        seconds, megabytes, strokes = replay(path, *flags)
        paces.append(seconds / rows)
        peaks.append(megabytes)
        print(
            f"{rows:>11,} rows{' with --report' if flags else '':14}{rows / seconds:9,.0f} rows/s of CPU "
            f"{megabytes:5.0f} MB {strokes:8,} strokes"
        )
    print(f"A row of the long file costs {paces[1] / paces[0]:.2f} × one of the short file.")
    if max(peaks) > MOST_MB:
        sys.exit(f"That is more than {MOST_MB} MB.")


def compare(path: Path, other: Path) -> None:
    """The whole command, by turns, and the best of several rounds."""
    for rows in (20_000, 200_000, 1_000_000, None):
        write(path, rows) if rows else node_unix.write_trace(path, "s-curve")
        rounds = [[replay(path, checkout=each)[0] for each in (other, ROOT)] for _ in range(ROUNDS)]
        theirs, ours = map(min, zip(*rounds, strict=True))
        name = f"{rows:,} rows" if rows else f"{node_unix.MINUTES} min of short moves"
        print(f"{name}: {ours:.2f} s against {theirs:.2f} s, or {ours / theirs:.0%}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.replay", description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument(
        "--beside", type=Path, metavar="CHECKOUT", help="compare with another version instead"
    )
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trace.csv")
        compare(path, args.beside) if args.beside else scale(path, args.rows)


if __name__ == "__main__":
    main()
