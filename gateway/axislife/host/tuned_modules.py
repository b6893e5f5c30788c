"""The node's modules for the MicroPython unix port, with their kernels as viper functions."""

import json
import sys
from pathlib import Path

from axislife.cache import cached
from axislife.host import viper

# Folders and modules. The others are copied as they are, and keep their line numbers.
_HOT = {"motion", "loads", "condition", "spectrum"}
_WORD_BITS = sys.maxsize.bit_length() + 1


def tuned_modules(packages: list[Path]) -> dict[str, str]:
    """Their texts by path. Rewriting takes as long as the rest of a node's start, so they are cached if they can be."""
    sources = {
        source.relative_to(package.parent): source
        for package in packages
        for source in sorted(package.rglob("*.py"))
    }
    recipe = [Path(__file__), Path(viper.__file__), *sources.values()], [_WORD_BITS, *sources]
    modules: dict[str, str] = json.loads(
        cached("micropython-modules", *recipe, lambda: json.dumps(_modules(sources)).encode())
    )
    return modules


def _modules(sources: dict[Path, Path]) -> dict[str, str]:
    modules: dict[str, str] = {}
    for place, source in sources.items():
        if viper.has_kernels(source) or _HOT & {source.parent.name, source.stem}:
            texts = viper.rewritten(source, _WORD_BITS)
            modules |= {str(place.with_stem(name)): text for name, text in texts.items()}
        else:
            modules[str(place)] = source.read_text("utf-8")
    return modules
