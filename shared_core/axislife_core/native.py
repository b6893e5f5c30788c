"""Marks the loops that run for every sample, so that they are compiled to machine code.

A kernel is plain Python, and CPython runs it as it stands. For MicroPython, `axislife.host.viper` turns it into a
viper function, which is some thirty times quicker and allocates nothing. So a kernel keeps to these rules:

- An argument or variable that is annotated `Ints` is an `array("i")`, or a memoryview of one. Its index is never
  negative, and on a board nothing checks it.
- Arithmetic is on integers that fit 32 bits. A constant is an upper-case name of a module, or is imported from one.
- A number that comes from a call or an attribute is wrapped in `int()`. It is quickest if it fits 31 bits.
- `abs`, `min`, `max` and `len` are slow calls, and a variable holds either numbers or truth values.
"""

from array import array

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeAlias, TypeVar

    Function = TypeVar("Function", bound=Callable[..., object])
    Ints: TypeAlias = "array[int] | memoryview"


def kernel(function: "Function") -> "Function":
    return function


def zeros(count: int) -> "array[int]":
    return array("i", bytes(4 * count))
