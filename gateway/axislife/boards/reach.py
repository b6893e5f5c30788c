"""Finds which of the firmware's functions a board can call at all, and which only while it boots.

It goes by names alone, so it errs towards keeping a function: `a.add` stands for the `add` of every class, unless
`a` is `self`. No source may reach a method through `getattr`, and no class may inherit methods from another.
"""

import ast
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

# Operators, and the methods of a block device.
_CALLED_FROM_C = re.compile(r"__(?!init__)\w+__|readblocks|writeblocks|ioctl")


class Function(NamedTuple):
    owner: str | None  # its class
    name: str


class Use(NamedTuple):
    """A `lasting` use hands the function on as a value, or lies in an inner function. So the call may come later."""

    function: Function
    lasting: bool


class CallGraph:
    def __init__(self, trees: Iterable[ast.Module]) -> None:
        self._bodies: dict[Function | None, list[tuple[str | None, ast.AST]]] = defaultdict(list)
        for line in (line for tree in trees for line in tree.body):
            owner, lines = (line.name, line.body) if isinstance(line, ast.ClassDef) else (None, [line])
            for own in lines:
                function = Function(owner, own.name) if isinstance(own, ast.FunctionDef) else None
                self._bodies[function].append((owner, own))
                if function and _CALLED_FROM_C.fullmatch(function.name):
                    self._bodies[None].append((owner, ast.parse(f"self.{function.name}")))
        self._methods: dict[str, list[Function]] = defaultdict(list)
        for function in self._bodies:
            if function and function.owner:
                self._methods[function.name].append(function)

    def named(self, name: str) -> list[Function]:
        """What a call of this global name runs first."""
        return [each for each in (Function(None, name), Function(name, "__init__")) if each in self._bodies]

    def reached(self, roots: Iterable[Function | None]) -> set[Function]:
        """None stands for the code that runs on import."""
        found, waiting = set(), list(roots)
        while waiting:
            if (function := waiting.pop()) not in found:
                found.add(function)
                waiting += [use.function for use in self._uses(function)]
        return set(filter(None, found))

    def lasting(self, functions: Iterable[Function | None]) -> list[Function]:
        """What may be called because these have run, even after they have returned."""
        return [use.function for function in functions for use in self._uses(function) if use.lasting]

    def _uses(self, function: Function | None) -> Iterator[Use]:
        for owner, body in self._bodies.get(function, ()):
            nodes = list(ast.walk(body))
            inner = (
                node
                for node in nodes[1:]
                if isinstance(node, ast.FunctionDef | ast.Lambda | ast.GeneratorExp)
            )
            at_once = {node.func for node in nodes if isinstance(node, ast.Call)}
            at_once -= {node for each in inner for node in ast.walk(each)}
            # `Epoch.from_list` makes no Epoch by naming it.
            beside = {node.value for node in nodes if isinstance(node, ast.Attribute)}
            if any(isinstance(node, ast.Yield | ast.YieldFrom) for node in nodes):
                at_once = set()
            for node in nodes:
                if not (isinstance(node, ast.Name) and node in beside):
                    yield from (Use(each, node not in at_once) for each in self._meant(node, owner))

    def _meant(self, node: ast.AST, owner: str | None) -> list[Function]:
        match node:
            case ast.Name(name, ast.Load()):
                return self.named(owner if owner and name == "cls" else name)
            case ast.alias(name, str()):  # imported under another name
                return self.named(name)
            case ast.Attribute(ast.Name("self"), name, ast.Load()):
                return [each for each in self._methods.get(name, ()) if each.owner == owner]
            case ast.Attribute(_, name, ast.Load()):
                return self._methods.get(name, [])
        return []
