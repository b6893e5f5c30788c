"""Gathers kernels into one LLVM module, each with an entry that CPython can call."""

import ast
import functools
from pathlib import Path
from types import FunctionType
from typing import Any

from axislife.jit.translate import FAILED, Translation, Untranslatable, is_array

_FAULT = "a kernel passed the end of an array or the range of its elements, or divided by zero"
# The declared names are those of CPython's stable interface.
_SHARED = f"""
%Py_buffer = type {{ ptr, ptr, i64, i64, i32, i32, ptr, ptr, ptr, ptr, ptr }}
declare i32 @PyArg_ParseTuple(ptr, ptr, ...)
declare void @PyBuffer_Release(ptr)
declare ptr @Py_BuildValue(ptr, ...)
declare void @PyErr_SetString(ptr, ptr)
@fault = private constant [{len(_FAULT) + 1} x i8] c"{_FAULT}\\00"
@int = private constant [2 x i8] c"L\\00"
@None = private constant [1 x i8] c"\\00"

define internal ptr @outcome(i64 %result, ptr %kind, ptr %error) {{
  %failed = icmp eq i64 %result, {FAILED}
  br i1 %failed, label %raise, label %give
raise:
  call void @PyErr_SetString(ptr %error, ptr @fault)
  ret ptr null
give:
  %object = call ptr (ptr, ...) @Py_BuildValue(ptr %kind, i64 %result)
  ret ptr %object
}}

define internal i64 @floor_divide(i64 %a, i64 %b) {{
  %quotient = sdiv i64 %a, %b
  %product = mul i64 %quotient, %b
  %inexact = icmp ne i64 %product, %a
  %signs = xor i64 %a, %b
  %negative = icmp slt i64 %signs, 0
  %down = and i1 %inexact, %negative
  %less = zext i1 %down to i64
  %floor = sub i64 %quotient, %less
  ret i64 %floor
}}
"""


@functools.cache
def kernels_in(source: str) -> dict[str, ast.FunctionDef]:
    text = Path(source).read_bytes()
    return {
        node.name: node
        for node in (ast.parse(text).body if b"@kernel" in text else ())
        if isinstance(node, ast.FunctionDef) and list(map(ast.unparse, node.decorator_list)) == ["kernel"]
    }


class KernelModule:
    def __init__(self) -> None:
        self.symbols: dict[FunctionType, str] = {}
        self._parts = [_SHARED]

    def add(self, function: Any) -> str:
        """Returns the kernel's symbol. Its entry has the same, with ".entry"."""
        if function not in self.symbols:
            plain = isinstance(function, FunctionType)
            kernel = kernels_in(function.__code__.co_filename).get(function.__name__) if plain else None
            if not kernel:
                raise Untranslatable(f"a call of {function}")
            symbol = f"{function.__module__}.{function.__name__}"
            body = Translation(kernel, symbol, function.__globals__, self.add).text
            self._parts += [body, _entry(kernel, symbol)]
            self.symbols[function] = symbol
        return self.symbols[function]

    @property
    def text(self) -> str:
        return "\n".join(self._parts)


def _entry(kernel: ast.FunctionDef, symbol: str) -> str:
    """A C function of the kind METH_VARARGS, which is bound to the exception that it raises."""
    arrays = list(map(is_array, kernel.args.args))
    form = "".join("w*" if array else "L" for array in arrays) + f":{kernel.name}"
    cells, loads, arguments, releases = [], [], [], []
    for at, array in enumerate(arrays):
        cells.append(f"%a{at} = alloca {'%Py_buffer' if array else 'i64'}")
        loads.append(f"%v{at} = load {'ptr' if array else 'i64'}, ptr %a{at}")
        arguments.append(f"ptr %v{at}, i64 %n{at}" if array else f"i64 %v{at}")
        if array:
            loads.append(f"%f{at} = getelementptr %Py_buffer, ptr %a{at}, i32 0, i32 2")
            loads.append(f"%bytes{at} = load i64, ptr %f{at}\n%n{at} = lshr i64 %bytes{at}, 2")
            releases.append(f"call void @PyBuffer_Release(ptr %a{at})")
    places = "".join(f", ptr %a{at}" for at in range(len(arrays)))
    kind = "int" if kernel.returns and ast.unparse(kernel.returns) == "int" else "None"
    return "\n".join(
        [
            f'@{symbol}.form = private constant [{len(form) + 1} x i8] c"{form}\\00"',
            f"define ptr @{symbol}.entry(ptr %error, ptr %tuple) {{",
            *cells,
            f"%parsed = call i32 (ptr, ptr, ...) @PyArg_ParseTuple(ptr %tuple, ptr @{symbol}.form{places})",
            "%fit = icmp ne i32 %parsed, 0\nbr i1 %fit, label %run, label %refuse\nrefuse: ret ptr null\nrun:",
            *loads,
            f"%result = call i64 @{symbol}({', '.join(arguments)})",
            *releases,
            f"%object = call ptr @outcome(i64 %result, ptr @{kind}, ptr %error)\nret ptr %object\n}}",
        ]
    )
