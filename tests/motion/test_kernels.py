"""Kernels are written once. Here their machine code is held equal to them, and their numbers to 32 bits."""

import ast
import json
import random
from fractions import Fraction

import pytest
from hypothesis import given, strategies as st

from axislife.boards.compact import compacted
from axislife.host.micropython import tuned_environment
from axislife.host.viper import constants, parsed
from axislife_core.motion.kernels import FAR, scaled
from tests.motion import float32
from tests.motion.profiles import (
    MASK,
    PROFILES,
    Motion,
    life_errors,
    load_model,
    measure,
    out_and_back,
    s_curve,
    sin_squared,
)
from tests.motion.test_boards import figures
from tests.support import micropython

SAMPLE = """
import json, sys
from axislife_core.loads.model import LoadModel
from axislife_core.motion.meter import Meter
from axislife_node.sensors.sampler import Sampler
with open({!r}) as file:
    spec, ticks, counts = json.load(file)
model, at = LoadModel(spec), [0]
sampler = Sampler([lambda: counts[at[0]]], [lambda: at[0] % 90], lambda: 0)
sampler.connect(0, model)
meter = Meter(model, model.new_totals())
for index in range(len(ticks)):
    at[0] = index
    sampler.sample(ticks[index])
    if index % 50 == 0 and not 900 < index < 2900:
        sampler.drain(0, sampler.columns[1:], meter)
meter.flush()
print(json.dumps([sorted(name for name in sys.modules if name.endswith("_viper")), meter.totals.to_dict()]))
"""


def test_machine_code_gives_the_totals_of_its_source(tmp_path):
    model = load_model(
        5e-6, inputs={"cell": {"scale": "9 N"}}, forces=[{"input": "cell", "direction": [0, 0, -1]}]
    )
    moves = out_and_back(*PROFILES["pick and place"], sin_squared) + out_and_back(*PROFILES["peck"], s_curve)
    ticks, counts = Motion(moves * 4).sample(5e-6, jitter=1e-4, noise=2e-6)
    case = tmp_path / "case.json"
    case.write_text(json.dumps([model.spec, ticks, [(count - 9000) & MASK for count in counts]]))
    _, plain = json.loads(micropython.run(SAMPLE.format(str(case))))
    with tuned_environment() as variables:
        compiled, tuned = json.loads(micropython.run(SAMPLE.format(str(case)), variables))
    assert {name.split(".")[-1] for name in compiled} >= {
        f"{name}_viper" for name in ("sampler", "hysteresis", "points", "kernels", "swings", "excerpts")
    }
    assert plain["unresolved_um"] > 100_000  # so the ring was full, too
    assert figures(tuned) == figures(plain)


@given(st.integers(-2 * FAR, 2 * FAR), st.integers(1, 2**20 - 1), st.integers(1, 2**20 - 1))
def test_scaled_is_the_rounded_product(length, us, per_us):
    exact = max(-FAR, min(FAR, Fraction(length * us, per_us)))
    assert abs(scaled(length, us, per_us) - exact) <= Fraction(1, 2)


@pytest.mark.parametrize("resolution", [1.2e-9, 1e-7, 1e-6, 1e-4])
def test_no_number_in_a_kernel_leaves_32_bits(resolution):
    """`float32.load` raises OverflowError for one that does."""
    rng, model = random.Random(1), load_model(resolution)
    meter = float32.load("motion.meter", {}).Meter(model, model.new_totals())
    tick, place, speed = 0, 0.0, 0.0
    for _ in range(40):
        interval, noise = (
            rng.choice([1, 100, 1000, 1000, 12_000, 44_000, 10**6]),
            rng.choice([0, 0, 1e-5, 1e-2]),
        )
        push, ticks, counts = rng.choice([0, 1, -1]) * 10 ** rng.uniform(-1, 3), [], []
        for _ in range(rng.choice([3, 60, 200])):
            us = round(interval * rng.uniform(0.5, 1.02))
            speed = max(-20, min(20, speed + push * us / 1e6))
            tick, place = tick + us, place + speed * us / 1e6
            ticks.append(tick & MASK)
            counts.append(round((place + rng.uniform(-noise, noise)) / resolution) & MASK)
        meter.feed(ticks, counts, (), 0, len(ticks))
    meter.flush()
    assert meter.totals.travel_um > 10**6


def test_a_motor_encoder_of_23_bits_gives_the_life():
    resolution, motion = 0.01 / 2**23, Motion(out_and_back(*PROFILES["pick and place"], sin_squared))
    model = load_model(resolution)
    totals = measure(model, *motion.sample(model.resolution))
    assert (totals.travel_um, totals.unresolved_um) == (pytest.approx(300_000, abs=2), 0)
    assert max(map(abs, life_errors(totals, motion.exact(model)))) < 0.01


MODULE = """
LIMIT, _STEP = 8, 3


class Counter:
    def __init__(self, start):
        self._count, self.start = start, start

    def add(self, times, low):
        self._count = max(low, sum([_STEP for _ in range(abs(times))])) + self._count
        return min(self._count, LIMIT), (lambda times: times + low)(self.start)
"""


def test_a_compacted_module_does_the_same_with_fewer_names(tmp_path):
    source = tmp_path / "a" / "counter.py"
    source.parent.mkdir()
    source.write_text(MODULE)
    text = ast.unparse(compacted(parsed(source), set(constants(source))))
    results = []
    for code in (MODULE, text):
        exec(code, scope := {})
        results.append([scope["Counter"](1).add(times, 2) for times in (0, -2, 5)])
    assert results == [[(3, 3), (7, 3), (8, 3)]] * 2
    names = {node.id for node in ast.walk(ast.parse(text)) if isinstance(node, ast.Name)}
    assert not names & {"LIMIT", "_STEP", "times", "abs"} and "_count" not in text
