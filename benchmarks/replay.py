"""Replay's speed and memory on long recordings: python -m benchmarks.replay [ROWS]"""

import json
import os
import subprocess
import sys
import tempfile
from itertools import cycle, islice
from pathlib import Path

from tests.recordings.moves import EXAMPLE, sampled
from tests.support.machine import AXISLIFE, ROOT

MOST_MB = 200


def write(path: Path, rows: int) -> None:
    """The example's motion at 1 kHz, over and over, with a column that is not needed."""
    cells = [f"{sample.position * 1000:.3f},{sample.speed:.4f}\n" for sample in sampled(EXAMPLE)]
    with path.open("w") as file:
        file.write("Time (s),Position (mm),Speed (m/s)\n")
        file.writelines(f"{row / 1000:.3f},{rest}" for row, rest in enumerate(islice(cycle(cells), rows)))


def replay(path: Path, *flags: str) -> tuple[float, float, int]:
    """Seconds of CPU, peak memory in MB, and strokes."""
    command = [*AXISLIFE, "replay", str(ROOT / "examples" / "table.toml"), str(path), "--json", *flags]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as child:
        assert child.stdout
        strokes = json.load(child.stdout)["axes"][0]["strokes"]
        usage = os.wait4(child.pid, 0)[2]
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return usage.ru_utime + usage.ru_stime, megabytes, strokes


def main(most_rows: int) -> None:
    paces, peaks = [], []
    with tempfile.TemporaryDirectory() as folder:
        path, report = Path(folder, "trace.csv"), ("--report", str(Path(folder, "report.html")))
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


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 10_000_000)
