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


def test_help_loads_no_library():
    script = "import sys, atexit; atexit.register(lambda: print(*sys.modules, file=sys.stderr))\n"
    script += "from axislife.cli import main; main(['--help'])"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert "predict" in result.stdout
    assert not {"pydantic", "rich", "fastapi", "asyncio", "sqlite3"} & set(result.stderr.split())
