"""How long commands take to start, and what a catalogue look-up adds: python benchmarks/startup.py"""

import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

TABLE = Path(__file__).parents[1] / "examples" / "table.toml"
RUNS = 15


def cpu_seconds(words: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, *words], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        named = Path(folder, "named.toml")
        code = 'model = "SHS25LC2QZKKHHC0+1200L"'
        named.write_text(TABLE.read_text().replace('C = "19.9 kN", C0 = "34.4 kN"', code))
        commands = {
            "python alone": ["-c", "pass"],
            "axislife --help": ["-m", "axislife", "--help"],
            "predict, with ratings": ["-m", "axislife", "predict", str(TABLE)],
            "predict, with an order code": ["-m", "axislife", "predict", str(named)],
        }
        rounds = [[cpu_seconds(words) for words in commands.values()] for _ in range(RUNS)]
    medians = [statistics.median(times) for times in zip(*rounds, strict=True)]
    for name, seconds in zip(commands, medians, strict=True):
        print(f"{name:30}{seconds:7.3f} s of CPU {seconds / medians[0]:6.1f} × python alone")
    print(f"The look-up adds {medians[3] - medians[2]:.3f} s, or {medians[3] / medians[2] - 1:.0%}.")


if __name__ == "__main__":
    main()
