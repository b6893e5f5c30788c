"""The kernels as machine code, with a board's arrays, give what CPython gives."""

import itertools
import json
import subprocess

import pytest

from axislife.host.micropython import tuned_environment
from axislife.mechanics.condition.fit import fit
from benchmarks.condition import random_chatter, random_ringing
from tests.condition.rig import MOTOR, Rig, chatter, make_axis
from tests.motion.profiles import MASK, Motion, out_and_back
from tests.support.machine import program

SCRIPT = """
import json, sys
from array import array
from axislife_core.condition.monitor import ConditionMonitor
from axislife_core.loads.model import LoadModel

job = json.load(open(sys.argv[1]))
model = LoadModel(job["model"])
totals = model.new_totals()
monitor = ConditionMonitor(model, totals, [job["unit"]])
for at in range(0, len(job["spans"]), 50):
    spans, steps, levels = (array("i", job[key][at : at + 50]) for key in ("spans", "steps", "levels"))
    monitor.feed(spans, steps, [levels] * len(model.inputs), len(spans))
monitor.flush()
print(json.dumps(totals.condition))
"""


def agreed_sums(folder, job):
    (folder / "job.json").write_text(json.dumps(job))
    (folder / "job.py").write_text(SCRIPT)

    def sums(interpreter, **options):
        command = [*interpreter, folder / "job.py", folder / "job.json"]
        done = subprocess.run(command, capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stdout + done.stderr
        return json.loads(done.stdout)

    with tuned_environment() as variables:
        board = sums([program("micropython"), "-X", "heapsize=16M"], env=variables)
    assert board == pytest.approx(sums([program("python")]), rel=1e-6, abs=2)
    return board


def steps_of(counts):
    return [(b - a + 1000 & MASK) - 1000 for a, b in itertools.pairwise(counts)]


@pytest.mark.parametrize("hertz", [1000, 250])
def test_machine_code_gives_the_same_sums(tmp_path, hertz):
    motion = chatter(Motion(out_and_back(0.2, 0.2, 2) + out_and_back(0.3, 0.6, 4)), 15e-6, 0.14 * hertz)
    _, counts, [torques] = Rig().sample(motion, hertz, delay=0.01, resolution=5e-6)
    inputs = {"drive": {"scale": "8 Nm/V", "offset": "-13.2 Nm"}}
    unit = 3.3 / 65535
    job = {
        "model": make_axis(5e-6, **MOTOR | {"inputs": inputs}).model,
        "unit": unit,
        "spans": [1000000 // hertz + k % 3 - 1 for k in range(len(counts) - 1)],
        "steps": steps_of(counts),
        "levels": [round((torque + 13.2) / 8 / unit) for torque in torques[1:]],
    }
    board = agreed_sums(tmp_path, job)
    assert board["swings"] > hertz / 2
    assert fit(board, 0).mass.value == pytest.approx(95, rel=0.03)


@pytest.mark.parametrize(
    ("kind", "seed"), [(random_ringing, 8099), (random_chatter, 1486), (random_chatter, 855)]
)
def test_machine_code_finds_the_same_vibration_of_less_than_a_count(tmp_path, kind, seed):
    motion, resolution, _ = kind(seed)
    steps = steps_of(motion.sample(resolution, seed)[1])
    job = {"model": make_axis(resolution).model, "unit": 1, "spans": [1000] * len(steps)}
    assert agreed_sums(tmp_path, job | {"steps": steps, "levels": [0] * len(steps)})["faint_us"] > 0
