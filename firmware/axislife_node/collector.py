"""Spares a board most of the work of MicroPython's allocator and garbage collector, where every float is an object.

All this is plain Python, and on a MicroPython that works otherwise it only saves no time.
"""

# mypy: disable-error-code="attr-defined"

import gc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

OFTEN = 2048  # bytes allocated between collections
CLEAR = 10000  # bytes, for a report or a save
_GROWTH = 20000  # what the meters and the link take once they run
_ROOMY = 50000  # free bytes, from which some can be spared
_WIDE_GAP, _MOST_PLUGS = 126, 320  # in words, and in blocks of 16 bytes
_CROWDED, _LINK = 40, 13  # objects in a module, and in a link of the marking order

_plugs: "list[Any]" = [None]


def pace(online: bool) -> None:
    """Collects before the garbage reaches the heap's far end, which so stays clear for large buffers.

    Making a connection needs the most room. Once there is one, collecting less often saves much time. A roomy heap
    can also count on a third of what is allocated being the variables of calls, whose room is free again at once.
    """
    _plugs[0] = None
    gc.collect()
    free = gc.mem_free()
    room = free - CLEAR if online else (free - _GROWTH) // 2
    if online and free > _ROOMY:
        room = (room - 16 * _plug_gaps()) * 3 // 2
    gc.threshold(max(OFTEN, room))


def _plug_gaps() -> int:
    """Fills the narrow gaps among what lasts, and returns how many blocks that took.

    The search for room begins at the first free block. So while there is one down there, each call of a function
    that has more than a few variables searches half the heap.
    """
    wide = id(tuple([None] * _WIDE_GAP))
    for count in range(_MOST_PLUGS):
        plug = (_plugs[0],)
        if id(plug) > wide:
            return count
        _plugs[0] = plug
    return _MOST_PLUGS


def marking_order(modules: "list[Any]") -> "list[Any]":
    """What the collector should find before all else. It takes the `literals` that `node build` has listed.

    The collector keeps 64 objects that it has yet to look into, and takes the newest first. A module with more
    globals or literals overflows that, and the whole heap is then gone through again, twice or so. In this order the
    modules wait until a chain has led to all that is in them, a few objects at a time.
    """
    order, chain = [], None
    for module in modules:
        values = module.__dict__.get("literals", [])
        module.literals = None
        values += module.__dict__.values()
        if len(values) > _CROWDED:
            order.append(module)
            for at in range(0, len(values), _LINK):
                chain = tuple([chain] + values[at : at + _LINK])
    return order + [chain]
