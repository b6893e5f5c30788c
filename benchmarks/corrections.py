"""How near a corrected history comes to one that was booked rightly: `python -m benchmarks.corrections [AXES]`."""

import sys
import tempfile
from pathlib import Path

from tests.history.random_axes import MISTAKES, SIGNALS, corrected


def main(axes: int) -> None:
    print(f"{axes} random axes for each mistake. Error of the life used; below zero, the life is too long.")
    for signal in SIGNALS:
        errors, travels = [], []
        for mistake in MISTAKES:
            for seed in range(axes):
                with tempfile.TemporaryDirectory() as folder:
                    bench, parts, travel = corrected(Path(folder), seed, mistake, signal)
                    bench.ledger.db.close()
                errors += [(error, f"{mistake}, axis {seed}, {part}") for part, error in parts.items()]
                travels.append(abs(travel))
        (least, low), (most, high) = min(errors), max(errors)
        within = [sum(abs(error) <= limit for error, _ in errors) / len(errors) for limit in (0.03, 0.1)]
        print(
            f"{signal}: {least:+.1%} ({low}) to {most:+.1%} ({high}); {within[0]:.1%} of {len(errors)} parts "
            f"within 3 %, {within[1]:.1%} within 10 %; travel within {max(travels):.4%}",
            flush=True,
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 25)
