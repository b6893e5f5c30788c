"""Loads the firmware so that the free heap stays in one piece.

MicroPython never moves an object. Left alone, it scatters the code among the garbage of loading it, and then
finds no room for a ring or a TLS buffer although a third of the heap is free.
"""

# mypy: disable-error-code="attr-defined"

import gc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .board import Board

_OFTEN = 2048  # bytes allocated between collections
_CLEAR = 10000  # bytes, for a report or a save
_GROWTH = 20000  # what the meters and the link take once they run


def boot() -> "Board":
    gc.threshold(_OFTEN)
    from .board import Board

    board = Board()
    board.pace_collector = _pace_collector
    _pace_collector(False)
    return board


def _pace_collector(online: bool) -> None:
    """Collects before the garbage reaches the heap's far end, which so stays clear for large buffers.

    Making a connection needs the most room. Once there is one, collecting less often saves much time.
    """
    gc.collect()
    free = gc.mem_free()
    gc.threshold(max(_OFTEN, free - _CLEAR if online else (free - _GROWTH) // 2))
