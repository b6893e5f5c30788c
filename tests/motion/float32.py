"""The core with a board's floats: every constant and every result is rounded to 32 bits.

In a kernel of the motion, an integer that does not fit 32 bits raises OverflowError. Vibration's sums wrap on purpose.
"""

import ast
import operator
import struct
import types
from pathlib import Path

import axislife_core

_ROOT = Path(axislife_core.__file__).parent
_OPERATORS = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Div: "truediv",
    ast.Pow: "pow",
}


def single(number):
    """Raises OverflowError where a board would get infinity."""
    return struct.unpack("<f", struct.pack("<f", number))[0]


def _operate(name, left, right):
    if name == "truediv" or float in (type(left), type(right)):
        return single(getattr(operator, name)(single(left), single(right)))
    return getattr(operator, name)(left, right)


def _word(number):
    if not -(2**31) <= number < 2**31:
        raise OverflowError(f"{number} does not fit a kernel's 32 bits")
    return number


class _Words(ast.NodeTransformer):
    def visit_BinOp(self, node):
        return ast.Call(ast.Name("_word", ast.Load()), [self.generic_visit(node)], [])

    def visit_AugAssign(self, node):
        value = ast.parse(ast.unparse(node.target), mode="eval").body
        return ast.Assign([node.target], self.visit(ast.BinOp(value, node.op, node.value)))


class _Rounding(ast.NodeTransformer):
    def __init__(self, checks_words):
        self._checks_words = checks_words

    def visit_FunctionDef(self, node):
        is_kernel = "kernel" in map(ast.unparse, node.decorator_list)
        return _Words().visit(node) if is_kernel and self._checks_words else self.generic_visit(node)

    def visit_Constant(self, node):
        return ast.Constant(single(node.value)) if isinstance(node.value, float) else node

    def visit_BinOp(self, node):
        self.generic_visit(node)
        if type(node.op) not in _OPERATORS:
            return node
        arguments = [ast.Constant(_OPERATORS[type(node.op)]), node.left, node.right]
        return ast.Call(ast.Name("_operate", ast.Load()), arguments, [])

    def visit_AugAssign(self, node):
        value = ast.parse(ast.unparse(node.target), mode="eval").body
        return self.visit(ast.Assign([node.target], ast.BinOp(value, node.op, node.value)))


def load(name, loaded):
    """One module of the core. `loaded` holds those that are there already."""
    if name not in loaded:

        def importer(module, _globals, _locals, names, level):
            if not level:
                return __import__(module)
            package = name.split(".")[:-level]
            package += module.split(".") if module else []
            if not _ROOT.joinpath(*package).is_dir():
                return load(".".join(package), loaded)
            return types.SimpleNamespace(**{n: load(".".join([*package, n]), loaded) for n in names})

        path = _ROOT.joinpath(*name.split(".")).with_suffix(".py")
        tree = ast.fix_missing_locations(
            _Rounding(name.startswith("motion.")).visit(ast.parse(path.read_text("utf-8")))
        )
        loaded[name] = types.ModuleType(name)
        vars(loaded[name]).update(
            _operate=_operate, _word=_word, __builtins__=__builtins__ | {"__import__": importer}
        )
        exec(compile(tree, path, "exec"), vars(loaded[name]))
    return loaded[name]
