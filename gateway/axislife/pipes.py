"""Bytes from standard input or a named pipe, for a reader that must not hang while nothing comes."""

import os
import queue
import threading
from collections.abc import Iterator

from axislife.errors import UserError

IDLE_S = 0.2


def read_pipe(path: str, name: str, size: int) -> Iterator[bytes]:
    """Chunks of up to `size` bytes; an empty one means idle. `path` "-" is standard input.

    A thread does the reading, since not every system can wait on a pipe with a time limit.
    """
    chunks: queue.Queue[bytes | OSError] = queue.Queue(64)

    def read() -> None:
        try:
            pipe = 0 if path == "-" else os.open(path, os.O_RDONLY)
            while chunk := os.read(pipe, size):
                chunks.put(chunk)
            chunks.put(b"")
        except OSError as error:
            chunks.put(error)

    threading.Thread(target=read, daemon=True).start()
    while True:
        try:
            chunk = chunks.get(timeout=IDLE_S)
        except queue.Empty:
            yield b""
            continue
        if isinstance(chunk, OSError):
            raise UserError(f"cannot read {name}: {chunk.strerror}")
        if not chunk:
            return
        yield chunk
