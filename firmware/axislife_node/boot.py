"""Loads the firmware so that the free heap stays in one piece.

MicroPython never moves an object. Left alone, it scatters the code among the garbage of loading it, and then
finds no room for a ring or a TLS buffer although a third of the heap is free.
"""

# mypy: disable-error-code="attr-defined"

import gc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .board import Board


def boot() -> "Board":
    gc.threshold(2048)
    from .board import Board

    board = Board()
    gc.collect()
    gc.threshold(gc.mem_free() // 2)  # the other half is kept clear for large buffers
    return board
