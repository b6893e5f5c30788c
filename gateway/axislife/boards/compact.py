"""Makes a module take less of a board's heap, where every distinct name costs some twenty bytes for good.

So all modules share the same few short names for what is private to them, and for their functions' arguments.
The public attributes of their classes take the numbers that the linker gives to global names anyway.
Constants have become literals already, and their definitions go.
"""

import ast
import functools
import json
import math
from array import array
from collections.abc import Iterator
from pathlib import Path

from axislife.host.micropython import package_folders

_Function = ast.FunctionDef | ast.Lambda
_MOST_PRIVATE = 40  # names in one module; the public attributes' numbers follow
_BUILT_IN = (array, bytearray, dict, list, set, str, int, float, json, math)


@functools.cache
def _nodes(package: Path) -> list[ast.AST]:
    return [
        node for source in sorted(package.rglob("*.py")) for node in ast.walk(ast.parse(source.read_bytes()))
    ]


@functools.cache
def _own_attributes() -> dict[str, str]:
    """Numbers for the public attributes and methods that can only be those of our own classes.

    A plain word that the firmware uses, such as `feed`, may also be the watchdog's or a socket's, so it stays.
    """
    core, firmware = map(_nodes, package_folders())
    nodes = core + firmware
    stored = (n for n in nodes if isinstance(n, ast.Attribute) and isinstance(n.ctx, ast.Store))
    own = {n.attr for n in stored if ast.unparse(n.value) == "self"}
    own |= {line.name for line in _functions(nodes, ast.ClassDef)}
    own -= {n.attr for n in firmware if isinstance(n, ast.Attribute) and "_" not in n.attr}
    own -= {line.name for line in _functions(firmware, ast.ClassDef) if "_" not in line.name}
    own -= {n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)}
    own -= {line.name for line in _functions(nodes, ast.Module)}  # as in `spline.spacing`
    own -= {name for kind in _BUILT_IN for name in dir(kind)}
    public = sorted(name for name in own if not name.startswith("_"))
    return {name: f"_{number}" for number, name in enumerate(public, _MOST_PRIVATE)}


def _functions(nodes: list[ast.AST], holder: type[ast.Module | ast.ClassDef]) -> list[ast.FunctionDef]:
    lines = (line for node in nodes if isinstance(node, holder) for line in node.body)
    return [line for line in lines if isinstance(line, ast.FunctionDef)]


@functools.cache
def _named_from_afar() -> frozenset[str]:
    """Whatever any module uses as a keyword in a call, or as an upper-case attribute of another."""
    nodes = [node for package in package_folders() for node in _nodes(package)]
    keywords = {node.arg for node in nodes if isinstance(node, ast.keyword) and node.arg}
    return frozenset(keywords | {n.attr for n in nodes if isinstance(n, ast.Attribute) and n.attr.isupper()})


def compacted(tree: ast.Module, constants: set[str]) -> ast.Module:
    unused = constants - _named_from_afar()
    tree.body = [statement for statement in tree.body if not _defines_only(statement, unused)]
    names = dict.fromkeys(getattr(node, field) for node, field in _names(tree))
    private = [name for name in names if name.startswith("_") and not name.startswith("__")]
    _rename(tree, {name: f"_{number}" for number, name in enumerate(private)}, attributes=True)
    assert len(private) <= _MOST_PRIVATE
    nodes = list(ast.walk(tree))
    for method in _functions(nodes, ast.ClassDef):
        method.name = _own_attributes().get(method.name, method.name)
    for attribute in (node for node in nodes if isinstance(node, ast.Attribute)):
        attribute.attr = _own_attributes().get(attribute.attr, attribute.attr)
    for function in _outermost_functions(tree):
        arguments = dict.fromkeys(node.arg for node in ast.walk(function) if isinstance(node, ast.arg))
        free = [name for name in arguments if name != "self" and name not in _named_from_afar()]
        _rename(function, {name: f"_a{number}" for number, name in enumerate(free)}, attributes=False)
    return tree


def _defines_only(statement: ast.stmt, names: set[str]) -> bool:
    if not isinstance(statement, ast.Assign):
        return False
    targets = [node for target in statement.targets for node in ast.walk(target)]
    return all(node.id in names for node in targets if isinstance(node, ast.Name))


def _names(tree: ast.AST) -> Iterator[tuple[ast.AST, str]]:
    """Each node that holds a name, and the field in which it does."""
    fields = {
        ast.Name: "id",
        ast.arg: "arg",
        ast.Attribute: "attr",
        ast.FunctionDef: "name",
        ast.ClassDef: "name",
    }
    return (
        (node, fields[type(node)]) for node in ast.walk(tree) if type(node) in fields and not _is_theirs(node)
    )


def _is_theirs(node: ast.AST) -> bool:
    """MicroPython has a few names that look private."""
    return isinstance(node, ast.Attribute) and ast.unparse(node.value) == "sys.implementation"


def _rename(tree: ast.AST, names: dict[str, str], attributes: bool) -> None:
    for node, field in _names(tree):
        if (attributes or field in ("id", "arg")) and getattr(node, field) in names:
            setattr(node, field, names[getattr(node, field)])


def _outermost_functions(tree: ast.AST) -> Iterator[_Function]:
    for node in ast.iter_child_nodes(tree):
        if isinstance(node, _Function):
            yield node
        else:
            yield from _outermost_functions(node)
