"""Logs of random moves with each kind of fault, against clean ones: python -m benchmarks.hard_logs [LOGS]"""

import sys
import tempfile
from pathlib import Path

from tests.recordings.random_faults import KINDS, ratios

FIRST_SEED = 1000  # the repairs were worked out on lower ones


def main(logs: int, path: Path) -> None:
    print("| Fault | Worst travel | Error in life, % | Highest peak load | Right |\n|---|---|---|---|---|")
    for name, kind in KINDS.items():
        found = [ratios(path, kind, seed) for seed in range(FIRST_SEED, FIRST_SEED + logs)]
        travels, lives, peaks = ([100 * (ratio - 1) for ratio in each] for each in zip(*found, strict=True))
        print(
            f"| {name} | {max(travels, key=abs):+.2f} % | {min(lives):+.1f} to {max(lives):+.1f} "
            f"| {max(peaks):+.0f} % | {sum(each.right for each in found)} of {logs} |",
            flush=True,
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(int(sys.argv[1]) if sys.argv[1:] else 100, Path(folder) / "log.csv")
