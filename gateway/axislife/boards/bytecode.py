"""Compiles the node's modules for a board: to bytecode, which spares its heap, and the kernels to machine code."""

import ast
import functools
import subprocess
import tempfile
from pathlib import Path

import mpy_cross  # type: ignore[import-untyped]

from axislife.boards.compact import compacted
from axislife.boards.linker import Modules, link
from axislife.boards.mpy_index import with_index
from axislife.errors import UserError
from axislife.host.micropython import package_folders
from axislife.host.viper import constants, parsed, with_fallback

_WORD_BITS = 32
# Machine code that may run from flash. The rest runs for every sample, and would keep missing the flash's cache.
_SELDOM_RUN = ("armv6m", "tones_viper")


@functools.cache
def compiled_modules(processor: str) -> dict[str, bytes]:
    """By their paths on the board."""
    plain, viper, texts = link(_modules(None)), link(_modules(_WORD_BITS)), {"__init__": ""}
    for name, unit in plain.items():
        has_kernels = any(
            isinstance(n, ast.Attribute) and n.attr == "viper" for n in ast.walk(viper[name].tree)
        )
        exports = [", ".join(sorted(own.exports)) for own in (viper[name], unit)]
        texts |= with_fallback(name, unit.tree, viper[name].tree if has_kernels else None, *exports)
    return {f"axislife_node/{name}.mpy": _compiled(name, text, processor) for name, text in texts.items()}


def _modules(word_bits: int | None) -> Modules:
    sources = {
        ".".join(source.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): source
        for package in package_folders()
        for source in sorted(package.rglob("*.py"))
    }
    return {name: compacted(parsed(path, word_bits), set(constants(path))) for name, path in sources.items()}


def _compiled(name: str, text: str, processor: str) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        folded, target = Path(scratch, "module.py"), Path(scratch, "module.mpy")
        folded.write_text(text, "utf-8")
        # -O3 leaves out the line numbers. Only a module with machine code is marked with the processor.
        words = ["-O3", f"-march={processor}", "-s", f"{name}.py", "-o", target, folded]
        compiler = mpy_cross.run(*words, stderr=subprocess.PIPE, text=True)
        complaint = compiler.communicate()[1]
        if compiler.returncode:
            raise UserError(f"mpy-cross cannot compile {name}: {complaint.strip()}")
        return with_index(target.read_bytes(), (processor, name) == _SELDOM_RUN)
