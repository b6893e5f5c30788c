"""Compiles the node's modules for a board: to bytecode, which spares its heap, and the kernels to machine code."""

import functools
import subprocess
import tempfile
from pathlib import Path

import mpy_cross  # type: ignore[import-untyped]

from axislife.boards.compact import compacted
from axislife.errors import UserError
from axislife.host.micropython import package_folders
from axislife.host.viper import rewritten

_WORD_BITS = 32


@functools.cache
def compiled_modules(processor: str) -> dict[str, bytes]:
    """By their paths on the board."""
    return {
        source.relative_to(package.parent).with_name(f"{name}.mpy").as_posix(): _compiled(
            source, text, processor
        )
        for package in package_folders()
        for source in sorted(package.rglob("*.py"))
        if source.name != "ports.py" and source.parent.name != "hosted"  # types only; computers only
        for name, text in rewritten(source, _WORD_BITS, compacted).items()
    }


def _compiled(source: Path, text: str, processor: str) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        folded, target = Path(scratch, "module.py"), Path(scratch, "module.mpy")
        folded.write_text(text, "utf-8")
        # -O3 leaves out the line numbers. Only a module with machine code is marked with the processor.
        words = ["-O3", f"-march={processor}", "-s", source.name, "-o", target, folded]
        compiler = mpy_cross.run(*words, stderr=subprocess.PIPE, text=True)
        complaint = compiler.communicate()[1]
        if compiler.returncode:
            raise UserError(f"mpy-cross cannot compile {source}: {complaint.strip()}")
        return target.read_bytes()
