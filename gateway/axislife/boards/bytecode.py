"""Compiles the node's modules for a board: to bytecode, which suits every processor, and sparing its heap."""

import re
import subprocess
import tempfile
from pathlib import Path

import mpy_cross  # type: ignore[import-untyped]

from axislife.errors import UserError
from axislife.host.micropython import package_folders

# MicroPython folds what is marked `const`, which CPython does not know. That also drops the imports for typing.
_CONSTANT = re.compile(r"^([A-Z_]+) = (False|[0-9][0-9A-Fx_]*)(?=$|  #)", re.M)


def compiled_modules() -> dict[str, bytes]:
    """By their paths on the board."""
    return {
        source.relative_to(package.parent).with_suffix(".mpy").as_posix(): _compiled(source)
        for package in package_folders()
        for source in sorted(package.rglob("*.py"))
        if source.name != "ports.py" and source.parent.name != "hosted"  # types only; computers only
    }


def _compiled(source: Path) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        folded, target = Path(scratch, "module.py"), Path(scratch, "module.mpy")
        folded.write_text(_CONSTANT.sub(r"\1 = const(\2)", source.read_text("utf-8")), "utf-8")
        words = ["-O3", "-s", source.name, "-o", target, folded]  # -O3 leaves out the line numbers
        compiler = mpy_cross.run(*words, stderr=subprocess.PIPE, text=True)
        complaint = compiler.communicate()[1]
        if compiler.returncode:
            raise UserError(f"mpy-cross cannot compile {source}: {complaint.strip()}")
        return target.read_bytes()
