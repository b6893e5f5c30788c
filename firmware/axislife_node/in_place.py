"""Runs the firmware's bytecode where it lies in flash, which frees an eighth of a Pico W's heap.

MicroPython runs frozen modules that way, but copies an imported one to the heap. An RP2040 maps its whole flash into
memory, so each function and each long text can be pointed at its original within the .mpy file, and the copy becomes
garbage.

- littlefs never moves or rewrites the blocks of a file that is not written. Only an install replaces these files, and
  it stops the node first and resets the board afterwards.
- A pointer changes only if the two places hold the same bytes. What straddles two blocks stays where it is.
- Where a function keeps that pointer is part of .mpy version 6.3, whose machine code reads it there too. Where a text
  keeps it is not, so `boot` calls this only on a MicroPython that it is known to work on.
"""

# mypy: disable-error-code="import-not-found, attr-defined"

import struct
import sys

import uctypes
import vfs

from axislife_core.condition.blocks import watch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

_MPY, _MPY_BITS = 0x306, 0x3FF
# The word of a function that points at its bytecode, and of a text that points at its characters.
_POINTER = 3
_BLOCK = 4096
_INLINE = 1024  # a smaller file may lie in its folder's block, which does get rewritten
_KEY = 5  # the first bytes, by which a function or a text is looked up


class _Watched:
    """A flash that cannot be written, and that notes the `block` that was read last."""

    def __init__(self, flash: "Any") -> None:
        self._flash, self.ioctl = flash, flash.ioctl
        self.block = 0

    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        self.block = block
        self._flash.readblocks(block, buffer, offset)


def run_in_place(flash: "Any", modules: "list[Any]") -> None:
    """`flash` holds the littlefs that the `modules` came from. None of their functions may be under way."""
    if sys.implementation._mpy & _MPY_BITS != _MPY:
        return
    watched, memory, word = _Watched(flash), memoryview(flash), struct.calcsize("P")
    files = vfs.VfsLfs2(watched, progsize=256)
    for module in modules:
        places: "dict[bytes, list[memoryview]]" = {}
        with files.open(module.__file__, "rb") as file:
            for start, size in _places(file, watched):
                code = memory[start : start + size]
                places.setdefault(bytes(code[:_KEY]), []).append(code)
        # A text that is also a name is no object, and its `id` is no address.
        texts = [text for text in getattr(module, "literals", ()) if type(text) is str and id(text) % 16 == 0]
        for value in texts + list(_functions(module)):
            pointer = uctypes.bytearray_at(id(value) + _POINTER * word, word)
            (address,) = struct.unpack("P", pointer)
            for code in places.get(uctypes.bytes_at(address, _KEY), ()):
                if uctypes.bytearray_at(address, len(code)) == code:
                    struct.pack_into("P", pointer, 0, uctypes.addressof(code))
                    break


def _places(file: "Any", watched: _Watched) -> "Iterator[tuple[int, int]]":
    """The offset in the flash of each function and text, and its size. `node build` has listed them at the file's end.

    A file's block n, from 1 on, begins with a pointer for each power of two that divides n.
    """
    if file.seek(-4, 2) < _INLINE:
        return
    (count,) = struct.unpack("<I", file.read(4))
    file.seek(-4 - 8 * count, 2)
    index = file.read(8 * count)
    number = end = 0
    for at in range(0, len(index), 8):
        start, size = struct.unpack_from("<II", index, at)
        while start >= end:
            end += _BLOCK - (4 * len(bin(number & -number)[2:]) if number else 0)
            number += 1
            file.seek(start)
            file.read(1)
        if start + size <= end:
            yield (watched.block + 1) * _BLOCK - (end - start), size


def _functions(owner: "Any") -> "Iterator[Any]":
    """Those of a module and of its classes that are bytecode or kernels. `node build` lists only some kernels."""
    for value in owner.__dict__.values():
        if type(value) in (type(run_in_place), type(watch)):
            yield value
        elif isinstance(value, type) and not isinstance(owner, type):
            yield from _functions(value)
