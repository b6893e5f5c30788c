"""Keeps what takes long to compile in the user's cache folder. Nothing depends on that folder, or on its contents."""

import contextlib
import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path


def cached(name: str, sources: Iterable[Path], settings: object, make: Callable[[], bytes]) -> bytes:
    """What `make` gives, which must follow from the `sources` and the repr of the `settings` alone.

    The file begins with a digest of those and of its own contents, so neither old nor damaged code is ever run.
    """
    recipe = hashlib.sha256(repr(settings).encode())
    for source in sources:
        recipe.update(source.read_bytes())

    def digest(contents: bytes) -> bytes:
        return hashlib.sha256(recipe.digest() + contents).digest()

    path = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "axislife", name)
    if not path.is_absolute():  # an account without a home
        return make()
    with contextlib.suppress(OSError), path.open("rb") as file:
        found, contents = file.read(recipe.digest_size), file.read()
        own = sys.platform == "win32" or os.fstat(file.fileno()).st_uid == os.geteuid()
        if own and found == digest(contents):
            return contents
    contents = make()
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            Path(scratch, name).write_bytes(digest(contents) + contents)
            Path(scratch, name).replace(path)
    return contents
