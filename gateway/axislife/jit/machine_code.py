"""Compiles a module of kernels with llvmlite, and makes built-in functions of their entries."""

import ctypes
from collections.abc import Callable
from types import FunctionType

import llvmlite.binding as llvm  # type: ignore[import-untyped]

from axislife.jit.module import KernelModule

_METH_VARARGS = 1
_KEPT: list[object] = []  # the functions point into these


class _PyMethodDef(ctypes.Structure):
    _fields_ = (
        ("name", ctypes.c_char_p),
        ("function", ctypes.c_void_p),
        ("flags", ctypes.c_int),
        ("doc", ctypes.c_char_p),
    )


def compiled(kernels: KernelModule) -> dict[FunctionType, Callable[..., object]]:
    """Raises OSError where the system lets no program run code that it has made itself."""
    llvm.check_jit_execution()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    module = llvm.parse_assembly(kernels.text)
    module.verify()
    for function in module.functions:
        if function.is_declaration:
            address = ctypes.cast(getattr(ctypes.pythonapi, function.name), ctypes.c_void_p)
            llvm.add_symbol(function.name, address.value)
    # Optimising would take longer than it saves, even on ten million samples.
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(opt=0, jit=True)
    engine = llvm.create_mcjit_compiler(module, machine)
    engine.finalize_object()
    signature = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
    new_function = signature(("PyCFunction_NewEx", ctypes.pythonapi))
    made = {}
    for kernel, symbol in kernels.symbols.items():
        entry = engine.get_function_address(f"{symbol}.entry")
        method = _PyMethodDef(kernel.__name__.encode(), entry, _METH_VARARGS, None)
        _KEPT.append((engine, method))
        made[kernel] = new_function(ctypes.addressof(method), ArithmeticError, None)
    return made
