"""Rewrites the node's modules for MicroPython: constants become literals, and kernels become viper functions.

`axislife_core.native` has the rules for a kernel. A module with kernels is written twice, as machine code and as
plain Python, because machine code loads only on the processor and the MicroPython that it was made for.
"""

import ast
import functools
import operator
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import axislife_core

Constants = Mapping[str, int | float]

_CHOOSER = """\
try:
    from .{0}_viper import {1}
except (SyntaxError, ValueError):
    from .{0}_plain import {2}
"""
_INLINE = {
    ("abs", 1): "0 - {0} if {0} < 0 else {0}",
    ("min", 2): "{1} if {1} < {0} else {0}",
    ("max", 2): "{1} if {1} > {0} else {0}",
}
_HOT_BUILTINS = {
    "abs",
    "bool",
    "int",
    "isinstance",
    "len",
    "max",
    "memoryview",
    "min",
    "range",
    "round",
    "sum",
}
_ARITHMETIC: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.LShift: operator.lshift,
    ast.RShift: operator.rshift,
    ast.USub: operator.neg,
}


def has_kernels(source: Path) -> bool:
    return b"@kernel\n" in source.read_bytes().replace(b"\r", b"")


def rewritten(source: Path, word_bits: int) -> dict[str, str]:
    """The modules that take the place of `source` on a computer, by name.

    Unlike a board, a computer has the memory to make machine code of every function.
    """
    machine_code = parsed(source, word_bits)
    functions = [node for node in ast.walk(machine_code) if isinstance(node, ast.FunctionDef)]
    for function in functions:
        if not function.decorator_list and function.name != "__init__":
            function.decorator_list = [ast.parse("micropython.native", mode="eval").body]
    machine_code.body[:0] = builtins_as_globals(machine_code)
    return with_fallback(source.stem, parsed(source), machine_code if functions else None, "*", "*")


def builtins_as_globals(tree: ast.Module) -> list[ast.stmt]:
    """Lines for the top of a module. MicroPython finds a global by its hash, and a built-in by a search."""
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    return ast.parse("\n".join(f"{name} = {name}" for name in sorted(used & _HOT_BUILTINS))).body


def parsed(source: Path, word_bits: int | None = None) -> ast.Module:
    """With its constants folded, and given the processor's word, with viper functions for its kernels."""
    tree: ast.Module = _Folding(constants(source)).visit(ast.parse(source.read_bytes()))
    return _Kernels(word_bits).visit(tree) if word_bits else tree


def with_fallback(name: str, plain: ast.Module, viper: ast.Module | None, *exports: str) -> dict[str, str]:
    """`exports` lists what to import from the viper module, and what from the plain one."""
    if viper is None:
        return {name: _text(plain)}
    return {
        name: _CHOOSER.format(name, *exports),
        f"{name}_plain": _text(plain),
        f"{name}_viper": _text(viper),
    }


def _text(tree: ast.AST) -> str:
    """`ast.unparse` would write `a, b = (x, y)`, for whose brackets MicroPython allocates a tuple."""
    for node in ast.walk(ast.fix_missing_locations(tree)):
        match node:
            case ast.Assign([ast.Tuple()], ast.Tuple([_, _, *_] as values)):
                node.value = ast.Name(", ".join(map(ast.unparse, values)), ast.Load())
    return ast.unparse(tree)


def _value(node: ast.expr, known: Constants) -> int | float | None:
    """None for anything but arithmetic on numbers and constants."""
    match node:
        case ast.Constant(int() | float() as number):
            return number
        case ast.Name(name):
            return known.get(name)
        case ast.BinOp(left, operation, right):
            kind, operands = type(operation), [_value(left, known), _value(right, known)]
        case ast.UnaryOp(sign, operand):
            kind, operands = type(sign), [_value(operand, known)]  # type: ignore[assignment]
        case _:
            return None
    return _ARITHMETIC[kind](*operands) if kind in _ARITHMETIC and None not in operands else None


def _assignments(statement: ast.stmt) -> list[tuple[str, ast.expr]]:
    match statement:
        case ast.Assign([ast.Name(name)], value):
            return [(name, value)]
        case ast.Assign([ast.Tuple(names)], ast.Tuple(values)):
            return [(ast.unparse(name), value) for name, value in zip(names, values, strict=True)]
    return []


@functools.cache
def constants(source: Path) -> Constants:
    """The numbers with upper-case names that a module defines or imports."""
    known: dict[str, int | float] = {}
    for statement in ast.parse(source.read_bytes()).body:
        for name, expression in _assignments(statement):
            if name.isupper() and (value := _value(expression, known)) is not None:
                known[name] = value
        if isinstance(statement, ast.ImportFrom) and any(alias.name.isupper() for alias in statement.names):
            theirs = _imported(statement, source)
            known |= {a.asname or a.name: theirs[a.name] for a in statement.names if a.name in theirs}
    return known


def _imported(statement: ast.ImportFrom, source: Path) -> Constants:
    base = source.parents[statement.level - 1] if statement.level else Path(axislife_core.__file__).parents[1]
    path = base.joinpath(*(statement.module or "__init__").split(".")).with_suffix(".py")
    return constants(path) if path.exists() else {}


class _Folding(ast.NodeTransformer):
    """A literal is quicker than a name and takes no heap. Public constants stay defined as well."""

    def __init__(self, constants: Constants) -> None:
        self._constants = constants

    def visit_Name(self, node: ast.Name) -> ast.expr:
        if isinstance(node.ctx, ast.Load) and node.id in self._constants:
            return ast.parse(repr(self._constants[node.id]), mode="eval").body
        return node

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        value = _value(node, self._constants)
        if isinstance(value, float):  # MicroPython folds integers itself
            return ast.parse(repr(value), mode="eval").body
        return self.generic_visit(node)

    def visit_Call(self, node: ast.Call) -> ast.AST:
        """A comparison is several times quicker than finding `abs`, `min` or `max` and calling it."""
        self.generic_visit(node)
        if isinstance(node.func, ast.Name) and all(
            isinstance(arg, ast.Name | ast.Constant) for arg in node.args
        ):
            form = _INLINE.get((node.func.id, len(node.args)))
            if form and not node.keywords:
                return ast.parse(form.format(*map(ast.unparse, node.args)), mode="eval").body
        return node

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        names = [name for name, _ in _assignments(node)]
        private = all(name.startswith("_") or name == "TYPE_CHECKING" for name in names)
        if names and private and all(name in self._constants for name in names):
            return ast.Pass()
        return self.generic_visit(node)

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.stmt:
        node.names = [alias for alias in node.names if (alias.asname or alias.name) not in self._constants]
        return node if node.names else ast.Pass()


def _viper_type(annotation: ast.expr | None) -> ast.expr | None:
    name = {"Ints": "ptr32", "int": "int"}.get(ast.unparse(annotation).strip("'")) if annotation else None
    return ast.Name(name, ast.Load()) if name else None


class _Kernels(ast.NodeTransformer):
    def __init__(self, word_bits: int) -> None:
        self._word_bits = word_bits

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        if [ast.unparse(decorator) for decorator in node.decorator_list] != ["kernel"]:
            return node
        node.decorator_list = [ast.parse("micropython.viper", mode="eval").body]
        node.returns = _viper_type(node.returns)
        arrays = set()
        for argument in node.args.args:
            argument.annotation = _viper_type(argument.annotation)
            if argument.annotation and ast.unparse(argument.annotation) == "ptr32":
                arrays.add(argument.arg)
        body: ast.AST = _KernelBody(arrays, self._word_bits).visit(node)
        return body


class _KernelBody(ast.NodeTransformer):
    def __init__(self, arrays: set[str], word_bits: int) -> None:
        self._arrays = arrays
        self._spare_bits = word_bits - 32

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST:
        """An annotation becomes a cast."""
        self.generic_visit(node)
        cast = _viper_type(node.annotation)
        if not (cast and node.value):
            return node
        if ast.unparse(cast) == "ptr32":
            self._arrays.add(ast.unparse(node.target))
        return ast.Assign([node.target], ast.Call(cast, [node.value], []))

    def visit_Subscript(self, node: ast.Subscript) -> ast.AST:
        """On a 64-bit processor viper loads an element without its sign, which two shifts put back."""
        self.generic_visit(node)
        if self._spare_bits and isinstance(node.ctx, ast.Load) and ast.unparse(node.value) in self._arrays:
            bits = ast.Constant(self._spare_bits)
            return ast.BinOp(ast.BinOp(node, ast.LShift(), bits), ast.RShift(), bits)
        return node
