"""The kernels as this computer's machine code give what their Python gives, and fail where it fails."""

import importlib
import pkgutil
import sys
from array import array
from types import BuiltinFunctionType

import pytest
from hypothesis import given, strategies as st

import axislife_core
from axislife import jit
from axislife.jit.module import KernelModule, kernels_in
from axislife.jit.translate import Untranslatable
from axislife.plant import load_plant
from axislife.recordings import Block
from axislife.replay import measure as replay
from axislife_core.motion import kernels
from axislife_core.motion.meter import Meter
from axislife_core.native import kernel
from tests.motion.profiles import PROFILES, Motion, load_model, out_and_back, s_curve, sin_squared
from tests.support.machine import ROOT

machine_code = pytest.importorskip(
    "axislife.jit.machine_code", reason="llvmlite has no wheel for this computer"
)

OFFSET = 3
WORDS = st.integers(-(2**31), 2**31 - 1) | st.integers(-3, 3)


@kernel
def arithmetic(a: int, b: int, found: "Ints") -> int:  # noqa: F821
    found[0], found[1] = a % b, (a >> 3) ^ (b & 255) << 2
    found[2] = found[3] = (a > b and b) or (not a) or -OFFSET
    a, b = b, a
    while b != 0:
        found[4] += 1
        if found[4] > 9 or not (a | b):
            break
        b >>= 5
        if b & 1:
            continue
        found[5] -= 1 if b > 0 else -2
    return a * found[0] + found[0] // a


@kernel
def copied(values: "Ints", source: int, gain: int) -> None:  # noqa: F821
    values[0] = int(arithmetic(values[source], 1, values)) + gain * gain


@kernel
def halved(number: int) -> int:
    return number * 0.5


@pytest.fixture(scope="module")
def compiled():
    module = KernelModule()
    module.add(copied)
    made = machine_code.loaded(machine_code.assembled(module))
    return {function: made[symbol] for function, symbol in module.symbols.items()}


@given(a=WORDS, b=WORDS.filter(bool))
def test_arithmetic_is_pythons(compiled, a, b):
    ours, theirs = array("i", [0] * 6), array("i", [0] * 6)
    assert compiled[arithmetic](a, b, memoryview(ours)) == arithmetic(a, b, theirs)
    assert ours == theirs


@pytest.mark.parametrize(
    ("size", "source", "gain"),
    [(6, 6, 1), (6, -1, 1), (4, 0, 1), (0, 0, 1), (6, 0, 50_000)],
    ids=["past the end", "before the start", "in a called kernel", "empty", "too large an element"],
)
def test_machine_code_never_leaves_its_array(compiled, size, source, gain):
    memory = array("i", [7] * 20)
    with pytest.raises(ArithmeticError, match="a kernel passed"):
        compiled[copied](memoryview(memory)[5 : 5 + size], source, gain)
    assert set(memory[:5] + memory[5 + size :]) == {7}


def test_bad_arguments_raise_and_hold_no_buffer(compiled):
    found = array("i", [0] * 6)
    with pytest.raises(ArithmeticError):
        compiled[arithmetic](1, 0, found)
    for arguments in ((found, 0, 0.5), ([0] * 6, 0, 0), (bytes(24), 0, 0), (found, 0)):
        with pytest.raises(TypeError):
            compiled[copied](*arguments)
    assert compiled[copied](found, 0, 2) is None
    found.append(0)  # refused while a buffer is held


def test_what_is_no_integer_arithmetic_is_not_translated():
    with pytest.raises(Untranslatable, match=r"0\.5"):
        KernelModule().add(halved)


def test_every_kernel_of_the_core_is_compiled_and_then_put_back():
    found = pkgutil.walk_packages(axislife_core.__path__, "axislife_core.")
    modules = [importlib.import_module(module.name) for module in found]
    names = [(module, name) for module in modules for name in kernels_in(module.__file__)]
    with jit.compiled_kernels():
        assert [
            name for module, name in names if type(getattr(module, name)) is not BuiltinFunctionType
        ] == []
    assert len(names) > 5
    assert BuiltinFunctionType not in {type(getattr(module, name)) for module, name in names}


@pytest.mark.parametrize(
    "signal",
    [{}, {"jitter": 2e-4, "noise": 4e-6}, {"rate": 100}, {"rate": 4000, "noise": 1e-6}],
    ids=["clean", "rough", "slow", "fast"],
)
@pytest.mark.parametrize("resolution", [1e-8, 5e-6])
def test_the_totals_are_the_same_to_the_bit(signal, resolution):
    model = load_model(resolution, motor={"input": "drive"}, inputs={"drive": {"scale": "0.01 Nm"}})
    moves = out_and_back(*PROFILES["pick and place"], sin_squared) + out_and_back(*PROFILES["peck"], s_curve)
    ticks, counts = Motion(moves * 2).sample(resolution, **signal)
    counts[-40:] = [count + 900_000 for count in counts[-40:]]
    levels = [[at * 37 % 400 - 200.0 for at in range(len(ticks))]]

    def totals():
        meter = Meter(model, model.new_totals())
        meter.feed(ticks, counts, levels, 0, len(ticks))
        meter.flush()
        return meter.totals.to_dict()

    plain = totals()
    with jit.compiled_kernels():
        assert totals() == plain
    assert plain["strokes"] >= 8


@pytest.mark.parametrize("llvmlite", [True, False])
def test_a_long_replay_changes_to_machine_code_if_it_can(monkeypatch, llvmlite):
    axis = load_plant(ROOT / "examples" / "table.toml").axis(None)
    ticks, counts = Motion(out_and_back(*PROFILES["conveyor"]) * 14).sample(axis.model["resolution"])
    whole, kinds = replay(axis, [Block(ticks[:20_000], counts[:20_000], [], 0, 0.0)]), []
    assert whole.travel > 10

    def blocks(stop):
        for at in range(0, stop, 5000):
            yield Block(ticks[at : at + 5000], counts[at : at + 5000], [], 0, 0.0)
            kinds.append(type(kernels.scaled) is BuiltinFunctionType)

    monkeypatch.setattr(jit, "_compiled", jit._compiled.__wrapped__)
    monkeypatch.setattr("axislife.replay._WORTH_COMPILING", 10_000)
    if not llvmlite:
        monkeypatch.setitem(sys.modules, "axislife.jit.machine_code", None)
    assert replay(axis, blocks(20_000)) == whole
    assert kinds == [False, False, llvmlite, llvmlite]


def test_entering_twice_compiles_nothing_more(monkeypatch):
    with jit.compiled_kernels():
        monkeypatch.setattr(jit, "_compiled", None)
        with jit.compiled_kernels():
            pass
        assert type(kernels.scaled) is BuiltinFunctionType


def test_a_later_process_loads_the_kernels_from_the_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr(jit, "_compiled", jit._compiled.__wrapped__)
    for _ in range(2):
        with jit.compiled_kernels():
            assert type(kernels.scaled) is BuiltinFunctionType and kernels.scaled(600, 1, 3) == 200
        monkeypatch.setattr(jit, "_object_code", None)
