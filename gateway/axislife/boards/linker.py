"""Joins the node's modules into a few units, because each module costs a board some 400 bytes of heap.

The main unit is `board` with all that it imports at the top. A module that is imported inside a function begins a
unit of its own, so a board still loads only what its axes need. Global names become numbers. A unit lists its
`literals` that take heap, for `axislife_node.collector` and `axislife_node.in_place`. It also lists
its `boot_only` functions, each as its class and its name, which `axislife_node.boot` forgets once they have run.
"""

import ast
import builtins
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from axislife.boards.reach import CallGraph, Function
from axislife.host.viper import builtins_as_globals

Modules = dict[str, ast.Module]  # by dotted name; a package's is its `__init__`
_Definition = ast.FunctionDef | ast.ClassDef

BOOT, MAIN = "axislife_node.boot", "axislife_node.board"
_RUN = Function("Board", "run")
_ONE_BYTE = 126  # of the 128; the module's own name and its file's come first
_NAME = 10  # characters; the compiler keeps a text that is no longer among the names


@dataclass
class Unit:
    """`exports` are the names that other units take from it."""

    tree: ast.Module
    exports: set[str] = field(default_factory=set)


def stem(module: str) -> str:
    return module.rpartition(".")[2]


def link(modules: Modules) -> dict[str, Unit]:
    """The units by their names in the package `axislife_node`. The modules' trees are used up."""
    return _Linker(modules).units


class _Linker:
    def __init__(self, modules: Modules) -> None:
        self._modules = modules
        self._numbers: dict[tuple[str, str], str] = {}
        for tree in modules.values():
            tree.body = [line for line in tree.body if not _only_for_types(line)]
        main = self._closure(MAIN, [])
        members, waiting = {MAIN: main}, [BOOT]
        for module in waiting:
            members.setdefault(module, self._closure(module, main))
            lazy = [name for member in members[module] for name in self._imported(member, _in_functions)]
            waiting += [name for name in dict.fromkeys(lazy) if name not in waiting]
        self._roots = set(members)
        public = {root: {name for name in _bound(modules[root]) if name[0] != "_"} for root in members}
        renames = {name: self._globals(name) for own in members.values() for name in own}
        bodies = {name: self._body(name, names) for name, names in renames.items()}
        self.units = {}
        for root, own in members.items():
            tree = ast.Module([line for name in own for line in bodies[name]], [])
            self.units[stem(root)] = Unit(tree, public[root])
        self._prune(self.units[stem(MAIN)])
        for unit in (unit for name, unit in self.units.items() if name != stem(BOOT)):
            unit.tree.body += ast.parse(f"literals = [{', '.join(dict.fromkeys(_literals(unit.tree)))}]").body
            unit.tree.body[:0] = _commonest_names_first(unit.tree)

    def _source(self, module: str, line: ast.ImportFrom) -> str:
        base = module.split(".")[: -line.level] if line.level else []
        return ".".join([*base, *filter(None, [line.module])])

    def _imported(
        self, module: str, where: Callable[[ast.Module], Iterator[ast.ImportFrom]]
    ) -> Iterator[str]:
        for line in where(self._modules[module]):
            source = self._source(module, line)
            for alias in line.names if source in self._modules else ():
                yield whole if (whole := f"{source}.{alias.name}") in self._modules else source

    def _closure(self, module: str, elsewhere: list[str]) -> list[str]:
        """In the order in which they must run."""
        order: list[str] = []
        for name in self._imported(module, _at_top):
            if name not in elsewhere + order:
                order += self._closure(name, elsewhere + order)
        return [*order, module]

    def _global(self, module: str, name: str) -> str:
        """What a module's name is called in its unit. A unit's root keeps its public ones."""
        for line in _at_top(self._modules[module]):
            for alias in line.names:
                if (alias.asname or alias.name) == name and (
                    source := self._source(module, line)
                ) in self._modules:
                    whole = f"{source}.{alias.name}"
                    return whole if whole in self._modules else self._global(source, alias.name)
        if name not in _bound(self._modules[module]) or (module in self._roots and not name.startswith("_")):
            return name
        return self._numbers.setdefault((module, name), f"_{len(self._numbers)}")

    def _globals(self, module: str) -> dict[str, Callable[[str], str] | str]:
        """For another module that it imports whole, that module's attributes by name."""
        tree = self._modules[module]
        imported = [alias.asname or alias.name for line in _at_top(tree) for alias in line.names]
        names: dict[str, Callable[[str], str] | str] = {}
        for name in (*sorted(_bound(tree)), *imported):
            names[name] = new = self._global(module, name)
            if new in self._modules and new != name:
                names[name] = {
                    own: self._global(new, own) for own in sorted(_bound(self._modules[new]))
                }.__getitem__
        return names

    def _body(self, module: str, names: dict[str, Callable[[str], str] | str]) -> list[ast.stmt]:
        tree = self._modules[module]
        for line in _in_functions(tree):
            if (source := self._source(module, line)) in self._modules:
                whole = f"{source}.{line.names[0].name}" in self._modules
                line.module, line.level = None if whole else stem(source), 1
        own = [line for line in _at_top(tree) if self._source(module, line) in self._modules]
        body = [_Renaming(names).visit(line) for line in tree.body if line not in own]
        for line in body:
            if isinstance(line, _Definition):
                line.name = str(names[line.name])
        return body

    def _prune(self, main: Unit) -> None:
        """Leaves out what only a computer calls, and lists what a board needs only for the boot."""
        graph = CallGraph(unit.tree for unit in self.units.values())
        used = graph.reached([None, *graph.named("boot"), _RUN])
        for unit in self.units.values():
            for owner, holder in _holders(unit.tree):
                holder.body = [
                    line
                    for line in holder.body
                    if not isinstance(line, ast.FunctionDef) or Function(owner, line.name) in used
                ] or [ast.Pass()]
            unit.exports &= _bound(unit.tree)
        self._share(main)
        # Another unit may be imported at any time, and then takes its names from the main one.
        shared = [function for name in main.exports - {_RUN.owner} for function in graph.named(name)]
        running = graph.reached([_RUN, *shared, *graph.lasting([None, *used])])
        for unit in self.units.values():
            spent = [
                f"({owner}, {line.name!r})"
                for owner, holder in _holders(unit.tree)
                for line in holder.body
                if isinstance(line, ast.FunctionDef) and Function(owner, line.name) not in running
            ]
            unit.tree.body += ast.parse(f"boot_only = [{', '.join(spent)}]").body if spent else []

    def _share(self, main: Unit) -> None:
        """Gives each unit what it needs of the main one."""
        offered = _bound(main.tree)
        for unit in (unit for name, unit in self.units.items() if name != stem(BOOT)):
            used = {node.id for node in ast.walk(unit.tree) if isinstance(node, ast.Name)} - _bound(unit.tree)
            needed = sorted(name for name in used & offered if not hasattr(builtins, name))
            main.exports.update(needed)
            unit.tree.body[:0] = [ast.parse(f"from .{stem(MAIN)} import {name}").body[0] for name in needed]
        main.tree.body[:0] = builtins_as_globals(main.tree)


class _Renaming(ast.NodeTransformer):
    def __init__(self, names: dict[str, Callable[[str], str] | str]) -> None:
        self._names = names

    def visit_Name(self, node: ast.Name) -> ast.AST:
        """A local that shares a global's name is renamed with it. One that is a number must stay out of the way."""
        new = self._names.get(node.id, f"local{node.id}" if node.id.lstrip("_").isdigit() else node.id)
        assert isinstance(new, str), f"the module {node.id} is used whole, or a variable has its name"
        return ast.Name(new, node.ctx)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        assert node.arg not in self._names, f"the argument {node.arg} has the name of a global"
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        module = self._names.get(node.value.id) if isinstance(node.value, ast.Name) else None
        return ast.Name(module(node.attr), node.ctx) if callable(module) else self.generic_visit(node)


def _literals(node: ast.AST) -> Iterator[str]:
    """The floats and the long texts, of which the compiler makes one object however often they occur."""
    match node:
        case ast.Expr(ast.Constant()):
            return
        case ast.Tuple(items) if all(isinstance(item, ast.Constant) for item in items):
            return
        case ast.Constant(value) if isinstance(value, float) or (
            isinstance(value, str) and len(value) > _NAME
        ):
            yield repr(value)
    for name, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and name not in ("annotation", "returns"):
                yield from _literals(child)


def _commonest_names_first(tree: ast.Module) -> list[ast.stmt]:
    """A line that never runs. The compiler numbers names as it meets them, and the first 128 take only one byte."""
    functions = [node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]
    nodes = [node for function in functions for line in function.body for node in ast.walk(line)]
    outer = _bound(tree) | set(dir(builtins))
    uses = Counter(node.attr for node in nodes if isinstance(node, ast.Attribute))
    uses.update(node.id for node in nodes if isinstance(node, ast.Name) and node.id in outer)
    uses.update(argument.arg for function in functions for argument in function.args.args)
    uses.update(function.name for function in functions)
    names = "".join(f"__name__.{name};" for name, _ in uses.most_common(_ONE_BYTE))
    return ast.parse(f"if not __name__: {names}").body if len(uses) > _ONE_BYTE else []


def _only_for_types(line: ast.stmt) -> bool:
    return isinstance(line, ast.If) and ast.unparse(line.test) == "False"


def _at_top(tree: ast.Module) -> Iterator[ast.ImportFrom]:
    return (line for line in tree.body if isinstance(line, ast.ImportFrom))


def _in_functions(tree: ast.Module) -> Iterator[ast.ImportFrom]:
    return (line for line in ast.walk(tree) if isinstance(line, ast.ImportFrom) and line not in tree.body)


def _bound(tree: ast.Module) -> set[str]:
    """The names that a module defines at its top."""
    names = {line.name for line in tree.body if isinstance(line, _Definition)}
    nodes = [
        node for line in tree.body if isinstance(line, ast.Assign | ast.AnnAssign) for node in ast.walk(line)
    ]
    return names | {
        node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)
    }


def _holders(tree: ast.Module) -> list[tuple[str | None, ast.Module | ast.ClassDef]]:
    """What holds functions: the module, and each class with its name."""
    return [(None, tree), *((line.name, line) for line in tree.body if isinstance(line, ast.ClassDef))]
