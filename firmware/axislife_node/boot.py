"""Loads the firmware so that the free heap stays in one piece.

MicroPython never moves an object. Left alone, it scatters the code among the garbage of loading it, and then
finds no room for a ring or a TLS buffer although a third of the heap is free.
"""

# mypy: disable-error-code="attr-defined"

import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .board import Board

_OFTEN = 2048  # bytes allocated between collections
_CODE = 94000  # bytes that loading the main unit takes
_GROWTH = 20000  # what the meters and the link take once they run


def boot() -> "Board":
    if sys.platform == "rp2":
        _load_high()
    gc.threshold(_OFTEN)
    from .board import Board

    board = Board()
    board.on_link = _pace_collector
    _pace_collector(False)
    return board


def _load_high() -> None:
    """Puts the code at the heap's far end. It leaves small holes, from the lowest of which every allocation searches."""
    gc.collect()
    below = [bytearray(_OFTEN) for _ in range((gc.mem_free() - _CODE) // _OFTEN)]
    gc.threshold(_OFTEN)
    try:
        __import__("axislife_node.board")
    except MemoryError:
        pass  # it is loaded again, wherever there is room
    while below:
        below.pop()  # in pieces, so that a stale pointer holds little
    gc.collect()


def _pace_collector(online: bool) -> None:
    """Collects before the garbage reaches the heap's far end, which so stays clear for large buffers.

    A connection needs the most. Once there is one, collecting less often saves much time. About a third of what
    counts towards the threshold is the frames of calls, which are freed at once, so that third stays clear.
    """
    gc.collect()
    gc.threshold(max(_OFTEN, gc.mem_free() if online else (gc.mem_free() - _GROWTH) // 2))
