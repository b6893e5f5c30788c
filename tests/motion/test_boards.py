"""The core on what a board has: MicroPython, 31-bit small ints and 32-bit floats."""

import json
import shutil

import pytest

from tests.motion import float32
from tests.motion.profiles import (
    MASK,
    PROFILES,
    Motion,
    constant,
    load_model,
    measure,
    out_and_back,
    sin_squared,
)
from tests.support import micropython, wasm
from tests.support.machine import ROOT

CORE_TESTS = sorted(path.stem for path in (ROOT / "tests" / "core").glob("test_*.py"))

RUN_ALL = """
import tests.core.{0} as module
for name in sorted(dir(module)):
    if name.startswith("test_"):
        getattr(module, name)()
        print(name)
"""

# The collector of the WebAssembly build is unsafe within a call, so it runs only between them.
SAMPLE_LOCKED = """
import gc, json, micropython, sys
from array import array
gc.disable()
from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter
from axislife_node.sensors.sampler import Sampler
with open("/input/case.json") as file:
    spec, ticks, counts = json.load(file)
model, at = LoadModel(spec), array("i", [0])
sampler = Sampler([lambda: counts[at[0]]], [lambda: 4095], lambda: ticks[at[0]])
sampler.connect(0, model)
meter = Meter(model, model.new_totals())
for index in range(len(ticks)):
    at[0] = index
    micropython.heap_lock()
    sampler.sample(ticks[index])
    micropython.heap_unlock()
    if index % 50 == 0:
        sampler.drain(0, sampler.columns[1:], meter)
        gc.collect()
sampler.drain(0, sampler.columns[1:], meter)
meter.flush()
print(json.dumps([sys.maxsize, meter.totals.to_dict()]))
"""


def figures(totals):
    """All numbers of `Totals.to_dict`, by name."""
    flat = {name: value for name, value in totals.items() if name not in ("parts", "condition")}
    flat |= {("condition", name): value for name, value in totals.get("condition", {}).items()}
    for name, part in totals["parts"].items():
        flat |= {(name, corner): value for corner, value in enumerate([part["peak_mN"], *part["sums"]])}
    return flat


@pytest.mark.parametrize("name", CORE_TESTS)
def test_the_cores_tests_pass_under_micropython(name):
    source = (ROOT / "tests" / "core" / f"{name}.py").read_text("utf-8")
    assert len(micropython.run(RUN_ALL.format(name)).split()) == source.count("\ndef test_")


def test_32_bit_micropython_samples_with_a_locked_heap_and_agrees_across_both_wraps(tmp_path):
    model = load_model(
        inputs={"cell": {"scale": "0.1 N"}}, forces=[{"input": "cell", "direction": [0, 0, -1]}]
    )
    moves = out_and_back(*PROFILES["pick and place"]) + out_and_back(*PROFILES["peck"], sin_squared)
    ticks, counts = Motion(moves).sample(jitter=1e-4)
    expected = measure(model, ticks, counts, [[4095] * len(ticks)]).to_dict()
    ticks, counts = [(tick - 450_000) & MASK for tick in ticks], [(count - 2000) & MASK for count in counts]
    (tmp_path / "case.json").write_text(json.dumps([model.spec, ticks, counts]))
    for package in ("shared_core/axislife_core", "firmware/axislife_node"):
        shutil.copytree(ROOT / package, tmp_path / package.partition("/")[2])
    largest, totals = json.loads(wasm.run(SAMPLE_LOCKED, tmp_path))
    assert largest == 2**31 - 1
    assert figures(totals) == pytest.approx(figures(expected), rel=1e-4)


def with_float32(model, motion, totals=None):
    loaded = {}
    spec = json.loads(json.dumps(model.spec), parse_float=lambda text: float32.single(float(text)))
    narrow = float32.load("loads.model", loaded).LoadModel(spec)
    meter = float32.load("motion.meter", loaded).Meter(narrow, totals or narrow.new_totals())
    ticks, counts = motion.sample(model.resolution)
    meter.feed(ticks, counts, (), 0, len(ticks))
    meter.flush()
    return meter.totals


@pytest.mark.parametrize("resolution", [1e-7, 5e-6])
@pytest.mark.parametrize("shape", [constant, sin_squared])
def test_32_bit_floats_give_the_same_wear(shape, resolution):
    model = load_model(resolution)
    motion = Motion(out_and_back(*PROFILES["conveyor"], shape) + out_and_back(*PROFILES["peck"], shape))
    expected = measure(model, *motion.sample(resolution))
    assert figures(with_float32(model, motion).to_dict()) == pytest.approx(
        figures(expected.to_dict()), rel=2e-3
    )


def test_with_32_bit_floats_a_3_mm_move_still_adds_to_100_000_km():
    model, motion, start_um = load_model(), Motion(out_and_back(0.003, 0.1, 3.0)[:3]), 10**14
    totals = model.new_totals()
    totals.travel_um = start_um
    for part in totals.parts.values():
        part.sums = [500**3 * start_um for _ in part.sums]
    with_float32(model, motion, totals)
    assert totals.travel_um - start_um == pytest.approx(3000, abs=1)
    for name, (damage, _) in motion.exact(model).items():
        assert max(totals.parts[name].sums) - 500**3 * start_um == pytest.approx(damage * 1e6, rel=0.03)
