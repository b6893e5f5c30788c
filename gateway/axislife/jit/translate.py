"""Translates a kernel into LLVM's assembly language. `axislife_core.native` has the rules for a kernel.

Every number is a 64-bit integer, and a truth value is 0 or 1. Where Python would raise, at an index past an array's
end, a value too large for its element or a division by zero, the function returns FAILED.
"""

import ast
from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

FAILED = -(1 << 63)

_ARITHMETIC = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.BitAnd: "and",
    ast.BitOr: "or",
    ast.BitXor: "xor",
}
_SHIFTS = {ast.LShift: "shl", ast.RShift: "ashr"}
_COMPARISONS = {ast.Eq: "eq", ast.NotEq: "ne", ast.Lt: "slt", ast.LtE: "sle", ast.Gt: "sgt", ast.GtE: "sge"}


class Untranslatable(Exception):
    """The kernel uses more than integers, arrays of them and other such kernels."""


def is_array(argument: ast.arg) -> bool:
    kind = argument.annotation and ast.unparse(argument.annotation).strip("'")
    if kind not in ("Ints", "int"):
        raise Untranslatable(f"the argument {argument.arg}")
    return kind == "Ints"


class Translation:
    """`scope` has the kernel's global names. `symbol_of` translates a kernel that it calls, and names it."""

    def __init__(
        self, kernel: ast.FunctionDef, symbol: str, scope: Mapping[str, Any], symbol_of: Callable[[Any], str]
    ) -> None:
        self._scope, self._symbol_of = scope, symbol_of
        self._numbers = count()
        self._lines: list[str] = []
        self._loops: list[tuple[str, str]] = []  # where `continue` and `break` go
        self._arrays = {each.arg for each in kernel.args.args if is_array(each)}
        stored = (n.id for n in ast.walk(kernel) if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store))
        self._variables = {*stored, *(each.arg for each in kernel.args.args)} - self._arrays
        self._cells = [f"%{name}.cell = alloca i64" for name in sorted(self._variables)]
        parameters = []
        for name in (each.arg for each in kernel.args.args):
            if name in self._arrays:
                parameters.append(f"ptr %{name}.items, i64 %{name}.length")
            else:
                parameters.append(f"i64 %{name}.given")
                self._lines.append(f"store i64 %{name}.given, ptr %{name}.cell")
        self._statements(kernel.body)
        head = f"define internal i64 @{symbol}({', '.join(parameters)}) {{"
        self.text = "\n".join([head, *self._cells, *self._lines, f"ret i64 0\nfailed: ret i64 {FAILED}\n}}"])

    def _emit(self, instruction: str) -> str:
        result = f"%v{next(self._numbers)}"
        self._lines.append(f"{result} = {instruction}")
        return result

    def _label(self) -> str:
        return f"b{next(self._numbers)}"

    def _jump(self, target: str, then_at: str) -> None:
        self._lines.append(f"br label %{target}\n{then_at}:")

    def _require(self, comparison: str) -> None:
        holds, onward = self._emit(f"icmp {comparison}"), self._label()
        self._lines.append(f"br i1 {holds}, label %{onward}, label %failed\n{onward}:")

    def _statements(self, body: list[ast.stmt]) -> None:
        for statement in body:
            self._statement(statement)

    def _statement(self, node: ast.stmt) -> None:
        match node:
            case ast.Pass() | ast.Expr(ast.Constant()):
                pass
            case ast.Expr(call):
                self._value(call)
            case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)):
                for target, result in zip(targets, list(map(self._value, values)), strict=True):
                    self._store(target, result)
            case ast.Assign(targets, value):
                result = self._value(value)
                for target in targets:
                    self._store(target, result)
            case ast.AugAssign(target, operation, value):
                self._store(target, self._value(ast.BinOp(target, operation, value)))
            case ast.If(test, body, otherwise):
                self._choose(test, lambda: self._statements(body), lambda: self._statements(otherwise))
            case ast.While(test, body, []):
                again, inside, end = self._label(), self._label(), self._label()
                self._jump(again, again)
                self._branch(test, inside, end, inside)
                self._loops.append((again, end))
                self._statements(body)
                self._jump(self._loops.pop()[0], end)
            case ast.Continue() | ast.Break():
                self._jump(self._loops[-1][isinstance(node, ast.Break)], self._label())
            case ast.Return(returned):
                self._lines.append(f"ret i64 {self._value(returned) if returned else 0}\n{self._label()}:")
            case _:
                raise Untranslatable(ast.unparse(node))

    def _choose(self, test: ast.expr, if_true: Callable[[], None], if_false: Callable[[], None]) -> None:
        yes, no, end = self._label(), self._label(), self._label()
        self._branch(test, yes, no, yes)
        if_true()
        self._jump(end, no)
        if_false()
        self._jump(end, end)

    def _branch(self, test: ast.expr, yes: str, no: str, then_at: str) -> None:
        match test:
            case ast.UnaryOp(ast.Not(), operand):
                self._branch(operand, no, yes, then_at)
            case ast.BoolOp(operation, [*firsts, last]):
                for operand in firsts:
                    onward = self._label()
                    ways = (onward, no) if isinstance(operation, ast.And) else (yes, onward)
                    self._branch(operand, *ways, onward)
                self._branch(last, yes, no, then_at)
            case _:
                self._lines.append(f"br i1 {self._truth(test)}, label %{yes}, label %{no}\n{then_at}:")

    def _truth(self, node: ast.expr) -> str:
        match node:
            case ast.Compare(left, [operation], [right]) if type(operation) in _COMPARISONS:
                operands = f"{self._value(left)}, {self._value(right)}"
                return self._emit(f"icmp {_COMPARISONS[type(operation)]} i64 {operands}")
            case ast.Compare():
                raise Untranslatable(ast.unparse(node))
        return self._emit(f"icmp ne i64 {self._value(node)}, 0")

    def _store(self, target: ast.expr, value: str) -> None:
        match target:
            case ast.Name(name) if name in self._variables:
                self._lines.append(f"store i64 {value}, ptr %{name}.cell")
            case _:
                element, word = self._element(target), self._emit(f"trunc i64 {value} to i32")
                self._require(f"eq i64 {value}, {self._emit(f'sext i32 {word} to i64')}")
                self._lines.append(f"store i32 {word}, ptr {element}")

    def _element(self, node: ast.expr) -> str:
        match node:
            case ast.Subscript(ast.Name(name), index) if name in self._arrays:
                at = self._value(index)
                self._require(f"ult i64 {at}, %{name}.length")
                return self._emit(f"getelementptr i32, ptr %{name}.items, i64 {at}")
        raise Untranslatable(ast.unparse(node))

    def _value(self, node: ast.expr) -> str:
        match node:
            case ast.Constant(int(number)):
                return str(int(number))
            case ast.Name(name) if name in self._variables:
                return self._emit(f"load i64, ptr %{name}.cell")
            case ast.Name(name) if name.isupper() and type(self._scope.get(name)) is int:
                return str(self._scope[name])
            case ast.Subscript():
                return self._emit(f"sext i32 {self._emit(f'load i32, ptr {self._element(node)}')} to i64")
            case ast.BinOp(left, operation, right):
                return self._arithmetic(type(operation), self._value(left), self._value(right))
            case ast.UnaryOp(ast.USub(), operand):
                return self._emit(f"sub i64 0, {self._value(operand)}")
            case ast.UnaryOp(ast.Not(), operand):
                return self._value(ast.IfExp(operand, ast.Constant(0), ast.Constant(1)))
            case ast.Compare():
                return self._emit(f"zext i1 {self._truth(node)} to i64")
            case ast.BoolOp(operation, [first, *others]):
                rest = ast.BoolOp(operation, others) if len(others) > 1 else others[0]
                ways = (rest, ast.Constant(0)) if isinstance(operation, ast.And) else (first, rest)
                return self._value(ast.IfExp(first, *ways))
            case ast.IfExp(test, body, otherwise):
                cell = f"%{self._label()}"
                self._cells.append(f"{cell} = alloca i64")
                self._choose(
                    test,
                    lambda: self._lines.append(f"store i64 {self._value(body)}, ptr {cell}"),
                    lambda: self._lines.append(f"store i64 {self._value(otherwise)}, ptr {cell}"),
                )
                return self._emit(f"load i64, ptr {cell}")
            case ast.Call(ast.Name("int"), [number], []):
                return self._value(number)
            case ast.Call(ast.Name(name), arguments, []):
                callee = self._symbol_of(self._scope.get(name))
                result = self._emit(f"call i64 @{callee}({', '.join(map(self._argument, arguments))})")
                self._require(f"ne i64 {result}, {FAILED}")
                return result
        raise Untranslatable(ast.unparse(node))

    def _argument(self, node: ast.expr) -> str:
        if isinstance(node, ast.Name) and node.id in self._arrays:
            return f"ptr %{node.id}.items, i64 %{node.id}.length"
        return f"i64 {self._value(node)}"

    def _arithmetic(self, operation: type[ast.operator], left: str, right: str) -> str:
        if operation in _ARITHMETIC:
            return self._emit(f"{_ARITHMETIC[operation]} i64 {left}, {right}")
        if operation in _SHIFTS:
            self._require(f"ult i64 {right}, 64")
            return self._emit(f"{_SHIFTS[operation]} i64 {left}, {right}")
        if operation not in (ast.FloorDiv, ast.Mod):
            raise Untranslatable(operation.__name__)
        self._require(f"ne i64 {right}, 0")
        quotient = self._emit(f"call i64 @floor_divide(i64 {left}, i64 {right})")
        if operation is ast.FloorDiv:
            return quotient
        return self._emit(f"sub i64 {left}, {self._emit(f'mul i64 {quotient}, {right}')}")
