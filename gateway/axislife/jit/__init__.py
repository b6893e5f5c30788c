"""Runs the shared core's kernels as machine code on this computer, as a board does, for long recordings.

The results are the same to the bit. Where llvmlite is not to be had, the kernels run as the Python that they are.
"""

import contextlib
import functools
import sys
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from types import FunctionType, ModuleType

import axislife_core
from axislife.cache import cached
from axislife_core.motion import points

_CORE = Path(axislife_core.__file__).parent


def _object_code(modules: tuple[ModuleType, ...]) -> bytes:
    from axislife.jit.machine_code import assembled
    from axislife.jit.module import KernelModule, kernels_in
    from axislife.jit.translate import Untranslatable

    kernels = KernelModule()
    for module in modules:
        for name in kernels_in(module.__file__):
            with contextlib.suppress(Untranslatable):
                kernels.add(getattr(module, name))
    return assembled(kernels)


@functools.cache
def _compiled(modules: tuple[ModuleType, ...]) -> dict[str, Callable[..., object]]:
    try:
        from axislife.jit.machine_code import loaded, target

        sources = sorted([*_CORE.rglob("*.py"), *Path(__file__).parent.glob("*.py")])
        names = [module.__name__ for module in modules]
        file = f"kernels-{zlib.crc32(repr(names).encode()):08x}"
        return loaded(cached(file, sources, (target(), names), lambda: _object_code(modules)))
    except (ImportError, OSError):
        return {}


@contextlib.contextmanager
def compiled_kernels() -> Iterator[None]:
    """For the core's modules that have been imported, unless theirs are machine code already."""
    modules = [sys.modules[name] for name in sorted(sys.modules) if name.startswith("axislife_core.")]
    nested = not isinstance(points.decimate, FunctionType)
    made = {} if nested else _compiled(tuple(module for module in modules if "kernel" in vars(module)))
    kernels = [
        (scope, name, value, made[symbol])
        for scope in map(vars, modules)
        for name, value in scope.items()
        if isinstance(value, FunctionType) and (symbol := f"{value.__module__}.{value.__qualname__}") in made
    ]
    for scope, name, _, machine_code in kernels:
        scope[name] = machine_code
    try:
        yield
    finally:
        for scope, name, kernel, _ in kernels:
            scope[name] = kernel
