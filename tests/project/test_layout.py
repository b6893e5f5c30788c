"""The layout shows the architecture: imports run one way."""

import ast
import graphlib
import subprocess
import sys

from tests.support.machine import ROOT

PACKAGES = {"axislife_core": "shared_core", "axislife_node": "firmware", "axislife": "gateway"}


def modules():
    for package, folder in PACKAGES.items():
        for path in (ROOT / folder / package).rglob("*.py"):
            yield path.relative_to(ROOT / folder).with_suffix("").parts, path


def imports(path, here):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (tuple(alias.name.split(".")) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = (
                *(here[: -node.level] if node.level else ()),
                *filter(None, (node.module or "").split(".")),
            )
            yield from ((*base, alias.name) for alias in node.names)


def test_packages_import_one_way():
    order = list(PACKAGES)
    for name, path in modules():
        for imported in imports(path, name):
            if imported[0] in PACKAGES:
                assert order.index(imported[0]) <= order.index(name[0]), (name, imported)


def test_the_gateways_sub_packages_form_no_cycle():
    graph = {}
    for name, path in modules():
        if name[0] == "axislife":
            used = {imported[1] for imported in imports(path, name) if imported[0] == "axislife"}
            graph.setdefault(name[1], set()).update(used - {name[1]})
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("plant") < order.index("ledger") < order.index("gateway") < order.index("cli")


def test_no_file_imports_another_in_a_circle():
    """Imports for type checking and within functions count too."""
    files = {name[:-1] if name[-1] == "__init__" else name: (name, path) for name, path in modules()}
    graph = {
        module: {used if used in files else used[:-1] for used in imports(path, name)} & files.keys()
        for module, (name, path) in files.items()
    }
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) == len(files)


def test_the_ledger_is_reached_only_through_its_package():
    inner = {name[2] for name, _ in modules() if name[:2] == ("axislife", "ledger")}
    for name, path in modules():
        if name[:2] != ("axislife", "ledger"):
            reached = {used[2] for used in imports(path, name) if used[:2] == ("axislife", "ledger")}
            assert not reached & inner, name
            assert "ledger.db" not in path.read_text(encoding="utf-8"), name


def test_help_loads_no_library():
    script = "import sys, atexit; atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
    script += "from axislife.cli import main; main(['--help'])"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "predict" in result.stdout
    assert not {"pydantic", "rich", "fastapi", "asyncio", "sqlite3"} & set(result.stderr.split())
