"""Makes a module take less of a board's heap, where every distinct name costs some twenty bytes for good.

So all modules share the same few short names for what is private to them, and for their functions' arguments.
Constants have become literals already, and their definitions go.
"""

import ast
import functools
from collections.abc import Iterator

from axislife.host.micropython import package_folders

_Function = ast.FunctionDef | ast.Lambda


@functools.cache
def _named_from_afar() -> frozenset[str]:
    """Whatever any module uses as a keyword in a call, or as an upper-case attribute of another."""
    sources = [source for package in package_folders() for source in package.rglob("*.py")]
    nodes = [node for source in sources for node in ast.walk(ast.parse(source.read_bytes()))]
    keywords = {node.arg for node in nodes if isinstance(node, ast.keyword) and node.arg}
    return frozenset(keywords | {n.attr for n in nodes if isinstance(n, ast.Attribute) and n.attr.isupper()})


def compacted(tree: ast.Module, constants: set[str]) -> ast.Module:
    unused = constants - _named_from_afar()
    tree.body = [statement for statement in tree.body if not _defines_only(statement, unused)]
    names = dict.fromkeys(getattr(node, field) for node, field in _names(tree))
    private = [name for name in names if name.startswith("_") and not name.startswith("__")]
    _rename(tree, {name: f"_{number}" for number, name in enumerate(private)}, attributes=True)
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
