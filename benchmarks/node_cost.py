"""A node's cost per sample under MicroPython, against a plain baseline: python -m benchmarks.node_cost"""

import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path

from axislife.host.micropython import find_interpreter, tuned_environment
from tests.motion.profiles import PROFILES, Motion, constant, load_model, out_and_back, sin_squared

SECONDS = 4  # at least, of each profile
LIMIT = 1 / 8


def case(profile, shape, resolution):
    cycle = out_and_back(*profile, shape)
    ticks, counts = Motion(cycle * math.ceil(SECONDS / Motion(cycle).seconds)).sample(resolution)
    return json.dumps([load_model(resolution).spec, ticks, counts])


def costs(cases):
    with tempfile.TemporaryDirectory() as folder, tuned_environment() as variables:
        path = Path(folder, "cases.jsonl")
        path.write_text("\n".join(cases))
        script = Path(__file__).with_name("node_cost_run.py")
        command = [find_interpreter(), "-X", "heapsize=4M", script, path]
        output = subprocess.run(command, env=variables, stdout=subprocess.PIPE, text=True, check=True)
    return [json.loads(line) for line in output.stdout.splitlines()]


def main():
    print("Four blocks and a screw at 1 kHz. Each cell: µs a sample, and the share of the baseline's.\n")
    print(f"{'':22}" + "".join(f"{name:>16}" for name in [*PROFILES, "all five"]) + f"{'baseline':>12}")
    shares = []
    for ramps, shape in (("constant", constant), ("sin²", sin_squared)):
        for resolution in (1e-6, 5e-6):
            rows = costs(case(profile, shape, resolution) for profile in PROFILES.values())
            rows.append([sum(column) / len(rows) for column in zip(*rows, strict=True)])
            cells = "".join(f"{f'{own:.2f} 1/{plain / own:.1f}':>16}" for own, plain in rows)
            print(f"{f'{ramps} ramps, {resolution * 1e6:g} µm':22}{cells}{rows[-1][1]:12.1f}")
            shares.append(rows[-1][0] / rows[-1][1])
    share = sum(shares) / len(shares)
    print(f"\nOver all twenty cases: 1/{1 / share:.1f} of the baseline. The limit is 1/{1 / LIMIT:g}.")
    sys.exit(share > LIMIT)


if __name__ == "__main__":
    main()
