"""Loads the firmware so that the free heap stays in one piece.

MicroPython never moves an object. Left alone, it scatters the code among the garbage of loading it, and then
finds no room for a ring or a TLS buffer although a third of the heap is free.
"""

# mypy: disable-error-code="import-not-found, attr-defined"

import gc
import sys

from .collector import CLEAR, OFTEN, marking_order, pace

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .board import Board

_IN_PLACE = "axislife_node.in_place"


def boot() -> "Board":
    gc.threshold(OFTEN)
    from .board import Board

    if _may_run_from_flash():
        # Its code leaves wide gaps when it moves to flash, which slow the allocator unless the meters fill them.
        from axislife_core.condition.tones import Tones  # noqa: F401

    first = _modules()
    in_flash = _run_from_flash(first)  # now, so that the meters fill the gaps that it leaves
    board = Board()
    _forget_boot_code(_modules(), in_flash)
    _run_from_flash([module for module in _modules() if module not in first])
    if sys.modules.pop(_IN_PLACE, None):
        del sys.modules["axislife_node"].in_place
    board.pace_collector, board.marked_first = pace, marking_order(_modules())
    _forget_boot_code([sys.modules[__name__]], in_flash)
    pace(False)
    return board


def _modules() -> "list[Any]":
    """The firmware's, except those that are under way."""
    return [
        module
        for name, module in sys.modules.items()
        if name.startswith("axislife_node.") and name not in (__name__, _IN_PLACE)
    ]


def _forget_boot_code(modules: "list[Any]", in_flash: bool) -> None:
    """Code in flash would free little, and leave gaps that slow the allocator."""
    for module in modules:
        for owner, name in module.__dict__.pop("boot_only", ()):
            if not in_flash:
                setattr(owner or module, name, None)


def _may_run_from_flash() -> bool:
    """Only on the chip and the MicroPython that it has been tried on. Elsewhere the code stays on the heap."""
    return sys.implementation.version[:2] == (1, 26) and sys.implementation._machine.endswith("RP2040")


def _run_from_flash(modules: "list[Any]") -> bool:
    if not _may_run_from_flash():
        return False
    gc.threshold(CLEAR)  # all that it allocates is garbage
    try:
        import rp2

        from .in_place import run_in_place

        run_in_place(rp2.Flash(), modules)
    except Exception:
        pass  # another file system, say; each function is either moved or as it was
    gc.collect()
    gc.threshold(OFTEN)
    return True
