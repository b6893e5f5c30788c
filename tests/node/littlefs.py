"""Run by MicroPython: the node on real littlefs, over a NOR flash in RAM that can lose power in mid-write.

    micropython littlefs.py SCENARIO [NUMBER] < MODEL_JSON

It prints one JSON object.
"""

import errno
import json
import os
import random
import sys

import vfs
from rig import SPEED_UM_S, Books, PowerCut, Rig

from axislife_node.storage.epochs import read_state
from axislife_node.storage.store import Store

BLOCK = 4096
ERASED = b"\xff" * BLOCK
SPEC = json.load(sys.stdin)
STORE = Store("/flash/state")


class Chip:
    def __init__(self, blocks):
        self.data = bytearray(ERASED * blocks)
        self.erases = [0] * blocks
        self.powered = Powered(self)
        vfs.VfsLfs2.mkfs(self.powered, progsize=256)

    def boot(self, writes_left=-1):
        """Mounts the chip as rp2 does."""
        self.powered.chip = None
        if "/flash" in [path for _, path in vfs.mount()]:
            vfs.umount("/flash")
        self.powered = Powered(self, writes_left)
        vfs.mount(vfs.VfsLfs2(self.powered, progsize=256), "/flash")


class Powered:
    """The chip until the power fails. That write or erase stops at a random byte, and none follows it.

    After the next boot it has no chip, so that the garbage collector's closing of a file reaches nothing.
    """

    def __init__(self, chip, writes_left=-1):
        self.chip = chip
        self.writes_left = writes_left
        self.dead = False

    def _put(self, start, data):
        if self.dead:
            raise PowerCut
        self.writes_left -= 1
        self.dead = self.writes_left == -1
        if self.dead:
            data = bytes(data[: random.randrange(len(data))]) + bytes([random.getrandbits(8)])
        self.chip.data[start : start + len(data)] = data
        if self.dead:
            raise PowerCut

    def readblocks(self, block, buffer, offset=0):
        if not self.chip:
            return -errno.EIO
        start = block * BLOCK + offset
        buffer[:] = memoryview(self.chip.data)[start : start + len(buffer)]

    def writeblocks(self, block, buffer, offset=0):
        return self._put(block * BLOCK + offset, buffer) if self.chip else -errno.EIO

    def ioctl(self, operation, argument):
        if not self.chip:
            return -errno.EIO
        if operation == 6:
            self.chip.erases[argument] += 1
            self._put(argument * BLOCK, ERASED)
        return {4: len(self.chip.erases), 5: BLOCK}.get(operation, 0)


def saved_um():
    """The node's whole travel according to flash. A corrupt state raises."""
    state = read_state(STORE, "x")
    return state[1][-1].start_um + state[1][-1].totals.travel_um if state else 0


def power_cuts():
    chip, books = Chip(16), Books()
    other = dict(SPEC, id="another", drag=20.0)
    moved = worst_loss = before = 0
    chip.boot()
    for _ in range(1000):
        chip.boot(random.randrange(24))
        rig = Rig(STORE, SPEC, books if random.random() < 0.7 else None)
        try:
            while True:
                rig.link.connected = random.random() < 0.3
                if random.random() < 0.1:
                    rig.link.deliver("model", random.choice([SPEC, other]))
                rig.run(random.choice([10, 30, 400]), True, 10000 if not rig.link.connected else 5000)
                rig.run(random.choice([0, 0, 10]), False, 2000)
        except PowerCut:
            pass
        assert set(rig.channel.problems) <= {"ack"}, rig.channel.problems
        chip.boot()
        gained = saved_um() - before
        assert 0 <= gained <= rig.slide.travel_um, "flash lost saved travel, or counted some twice"
        worst_loss = max(worst_loss, rig.slide.travel_um - gained)
        moved, before = moved + rig.slide.travel_um, before + gained
    Rig(STORE, SPEC, books).online().run(30)
    return {
        "moved_um": moved,
        "saved_um": before,
        "booked_um": books.travel_um(),
        "worst_loss_s": worst_loss / SPEED_UM_S,
        "files": os.listdir("/flash/state"),
    }


def year_offline():
    """Three axes in 64 KB. They were online once, and lose power each day some seconds after stopping."""
    chip, moved, problems = Chip(16), 0, 0
    for day in range(366):
        chip.boot()
        rig = Rig(STORE, SPEC, None, "xyz")
        rig.link.connected = day == 0
        rig.run(400, True, 100000).run(40, False, 10000)
        moved += rig.slide.travel_um
        problems += rig.node.status == "fault"
    chip.boot()
    size, _, blocks, free = os.statvfs("/flash")[:4]
    reports = Rig(STORE, SPEC, Books(), "xyz").online().run(10).link.reports
    return {"moved_um": moved, "bytes": size * (blocks - free), "problems": problems, "reports": reports}


def wear(saves):
    """Three axes on a Pico W's 212 blocks, with 60 of them taken by the program."""
    chip = Chip(212)
    chip.boot()
    with open("/flash/program", "wb") as file:
        for _ in range(60):
            file.write(bytes(BLOCK))
    rig = Rig(STORE, SPEC, None, "xyz").run(400, True, 10000)
    chip.erases = [0] * 212
    for number in range(saves):
        assert rig.channels[number % 3].save()
    used = [erases for erases in chip.erases if erases]
    return {"erases_a_save": sum(used) / saves, "blocks_used": len(used), "worst_block": max(used)}


def full():
    chip, books = Chip(16), Books()
    chip.boot()
    Rig(STORE, SPEC, books).online().run(10, True).node.save()
    number = 0
    try:
        while True:
            number += 1
            with open("/flash/filler" + str(number), "wb") as file:
                file.write(bytes(3000))
    except OSError:
        pass
    rig = Rig(STORE, SPEC, books).online().run(10, True).run(20)
    result = {
        "booked_um": books.travel_um(),
        "problems": rig.link.health[-1]["problems"],
        "kept_um": saved_um(),
    }
    for filler in range(1, number):
        os.remove("/flash/filler" + str(filler))
    rig.run(60)
    return dict(result, saved_later_um=saved_um())


random.seed(1)
print(json.dumps(globals()[sys.argv[1]](*map(int, sys.argv[2:]))))
