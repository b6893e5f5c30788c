"""Keeps a recording's blocks in a temporary file, so that all of it is read before any of it is booked."""

import pickle
import tempfile
from collections.abc import Iterable, Iterator

from axislife.errors import UserError
from axislife.recordings.blocks import Block

_IN_MEMORY = 16 << 20  # bytes, at about ten a sample


def spooled(blocks: Iterable[Block]) -> Iterator[Block]:
    """Reads to the end at once. What is given out is what was read then, even if the file grows or changes."""
    spool = _through_a_file(blocks)
    next(spool)
    return filter(None, spool)


def _through_a_file(blocks: Iterable[Block]) -> Iterator[Block | None]:
    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as file:
        count = 0
        for block in blocks:
            try:
                pickle.dump(block, file)
            except OSError as error:
                raise UserError(
                    f"cannot keep the recording's samples in {tempfile.gettempdir()}: {error.strerror}. "
                    "Free some space, or set TMPDIR to another folder"
                ) from None
            count += 1
        file.seek(0)
        yield None
        for _ in range(count):
            yield pickle.load(file)
