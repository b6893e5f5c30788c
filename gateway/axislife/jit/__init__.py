"""Runs the shared core's kernels as machine code on this computer, as a board does, for long recordings.

The results are the same to the bit. Where llvmlite is not to be had, the kernels run as the Python that they are.
"""

import contextlib
import functools
import sys
from collections.abc import Callable, Iterator
from types import FunctionType

from axislife.jit.module import KernelModule, kernels_in
from axislife.jit.translate import Untranslatable

_Name = tuple[dict[str, object], str, FunctionType]


def _kernel_names() -> list[_Name]:
    """Every global name of a kernel in the core's modules that have been imported."""
    scopes = [vars(module) for name, module in list(sys.modules.items()) if name.startswith("axislife_core.")]
    return [
        (scope, name, value)
        for scope in scopes
        for name, value in scope.items()
        if isinstance(value, FunctionType)
        and value.__module__.startswith("axislife_core.")
        and value.__name__ in kernels_in(value.__code__.co_filename)
    ]


@functools.cache
def _compiled(kernels: frozenset[FunctionType]) -> dict[FunctionType, Callable[..., object]]:
    module = KernelModule()
    try:
        from axislife.jit.machine_code import compiled

        for kernel in kernels:
            with contextlib.suppress(Untranslatable):
                module.add(kernel)
        return compiled(module)
    except (ImportError, OSError):
        return {}


@contextlib.contextmanager
def compiled_kernels() -> Iterator[None]:
    """It may be entered in mid-recording, since a kernel keeps all its state in its arguments."""
    names = _kernel_names()
    made = _compiled(frozenset(kernel for _, _, kernel in names))
    for scope, name, kernel in names:
        scope[name] = made.get(kernel, kernel)
    try:
        yield
    finally:
        for scope, name, kernel in names:
            scope[name] = kernel
