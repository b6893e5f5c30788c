"""Compiles a module of kernels with llvmlite, and makes built-in functions of their entries."""

import ctypes
import json
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import llvmlite  # type: ignore[import-untyped]
import llvmlite.binding as llvm  # type: ignore[import-untyped]

if TYPE_CHECKING:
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


def target() -> tuple[str, str]:
    """What the code depends on, beside its source. It is for the processor's family, and not for this very model."""
    return llvmlite.__version__, llvm.get_process_triple()


def _machine() -> Any:
    """Raises OSError where the system lets no program run code that it has made itself."""
    llvm.check_jit_execution()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    # Optimising would take longer than it saves, even on ten million samples.
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(opt=0, jit=True)


def assembled(kernels: "KernelModule") -> bytes:
    """A line of JSON with the kernels' symbols and those that they need of CPython, and then an object file."""
    machine, module = _machine(), llvm.parse_assembly(kernels.text)
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    needed = [function.name for function in module.functions if function.is_declaration]
    code: bytes = machine.emit_object(module)
    return json.dumps([list(kernels.symbols.values()), needed]).encode() + b"\n" + code


def loaded(object_code: bytes) -> dict[str, Callable[..., object]]:
    """The kernels that were `assembled`, by their symbols."""
    head, _, code = object_code.partition(b"\n")
    symbols, needed = json.loads(head)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    for name in needed:
        llvm.add_symbol(name, ctypes.cast(getattr(ctypes.pythonapi, name), ctypes.c_void_p).value)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    signature = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.py_object, ctypes.c_void_p)
    new_function = signature(("PyCFunction_NewEx", ctypes.pythonapi))
    made = {}
    for symbol in symbols:
        if entry := engine.get_function_address(f"{symbol}.entry"):
            method = _PyMethodDef(symbol.encode(), entry, _METH_VARARGS, None)
            _KEPT.append((engine, method))
            made[symbol] = new_function(ctypes.addressof(method), ArithmeticError, None)
    return made
