"""Run by MicroPython in a build's folder: the node on littlefs, with its code pointed at that flash in RAM.

    micropython from_flash.py [changed]

With `changed`, the file in flash is no longer the one that was imported.
"""

import gc
import os
import sys

import vfs
import world

BLOCK = 4096


class Flash(bytearray):
    def readblocks(self, block, buffer, offset=0):
        buffer[:] = memoryview(self)[block * BLOCK + offset :][: len(buffer)]

    def writeblocks(self, block, buffer, offset=0):
        memoryview(self)[block * BLOCK + offset :][: len(buffer)] = buffer

    def ioctl(self, operation, argument):
        if operation == 6:
            self.writeblocks(argument, b"\xff" * BLOCK)
        return {4: len(self) // BLOCK, 5: BLOCK}.get(operation, 0)


def copy(source, target):
    for name, kind, *_ in os.ilistdir(source):
        if kind == 0x4000:
            os.mkdir(target + "/" + name)
            copy(source + "/" + name, target + "/" + name)
        else:
            with open(source + "/" + name, "rb") as old, open(target + "/" + name, "wb") as new:
                new.write(old.read())


def change(path):
    """Every seventh byte but in the list at its end, so that many a function still begins as it did."""
    with open(path, "rb") as file:
        data = bytearray(file.read())
    for at in range(0, len(data) - 4 - 8 * int.from_bytes(data[-4:], "little"), 7):
        data[at] ^= 1
    with open(path, "wb") as file:
        file.write(data)


def held():
    gc.collect()
    return gc.mem_alloc()


def main():
    flash = Flash(100 * BLOCK)
    vfs.VfsLfs2.mkfs(flash, progsize=256)
    vfs.mount(vfs.VfsLfs2(flash, progsize=256), "/flash")
    copy(".", "/flash")
    os.chdir("/flash")
    sys.path[0] = ""
    from axislife_node.board import Board
    from axislife_node.in_place import run_in_place

    module = sys.modules["axislife_node.board_plain"]
    if "changed" in sys.argv:
        change(module.__file__)
    before = held()
    run_in_place(flash, [module])
    world.note(f"freed {before - held()}")
    for turn in range(300):  # so that every free block is erased and written several times
        with open("other", "wb") as file:
            file.write(bytes([turn & 255]) * 5000)
    Board().run()


main()
