"""The CPU of `node run --micropython` on short moves, beside another checkout: python -m benchmarks.node_unix OTHER"""

import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.emulator import scene
from tests.support.brokers import gateway, write_plant
from tests.support.machine import ROOT

MINUTES, ROUNDS = 10, 3
# The command, which then prints the CPU time of the MicroPython that it ran.
RUN = (
    "import resource, sys; from axislife.cli import main; status = main(sys.argv[1:]); "
    "print(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])); sys.exit(status)"
)


def write_trace(path, shape):
    motion = scene.short_moves(shape, 2, 0)
    cycle = [f"{round(motion.state(0.1 + ms / 1000)[2] / scene.RESOLUTION) * 5e-3:.3f}" for ms in range(700)]
    rows = (f"{ms / 1000},{cycle[ms % 700]}\n" for ms in range(MINUTES * 60_000))
    path.write_text("time (s),position (mm)\n" + "".join(rows))


def importing(checkout):
    """The environment in which Python imports that checkout's packages."""
    packages = (str(checkout / name) for name in ("gateway", "shared_core", "firmware"))
    return os.environ | {"PYTHONPATH": os.pathsep.join(packages)}


def seconds(checkout, plant, trace, state):
    """Of the whole command, and of MicroPython alone."""
    command = [sys.executable, "-c", RUN, "node", "run", plant, "--trace", trace, "--fast", "--micropython"]
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(
        [*command, "--state", state],
        env=importing(checkout),
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, float(done.stdout.split()[-1])


def compare(shape):
    with tempfile.TemporaryDirectory() as scratch:
        folder, times = Path(scratch), {Path(sys.argv[1]): [], ROOT: []}
        plant = write_plant(folder, scene.axes_text("x", None))
        write_trace(folder / "moves.csv", shape)
        with gateway(plant):
            for turn in range(ROUNDS):
                for index, (checkout, own) in enumerate(times.items()):
                    own.append(
                        seconds(checkout, plant, folder / "moves.csv", folder / f"state-{turn}-{index}")
                    )
    other, this = (min(own) for own in times.values())
    for name, theirs, ours in zip(("The whole command", "MicroPython alone"), other, this, strict=True):
        print(
            f"{name}, for {MINUTES} min of {shape}s: {ours:.2f} s against {theirs:.2f} s, or {ours / theirs:.0%}"
        )


if __name__ == "__main__":
    for shape in ("s-curve", "cycloid"):
        compare(shape)
