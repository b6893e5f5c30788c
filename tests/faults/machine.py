"""An axis that repeats one cycle faster than real time, and the `axislife node run` that is piped its samples."""

import fcntl
import os
import subprocess
import termios
import time
from typing import NamedTuple

from axislife_node.storage.epochs import read_state
from axislife_node.storage.store import Store
from tests.faults.processes import Program, states
from tests.recordings.moves import sampled
from tests.support.machine import AXISLIFE, wait_until

CYCLE_S, CYCLE_UM = 10, 800_000
BOUND_CYCLES = 300 // CYCLE_S  # a power cut loses less than five minutes of motion
_CYCLES_A_SECOND = 6
_HEADER = b"Time (s),Position (mm)\n0,0\n"
# A node books what is pending when its feed falls silent. The rest at the end makes that of no account.
_SAMPLES = [sample[:2] for sample in sampled([(0.4, 0.125, 0.5), (0.0, 0.125, 0.25)], 25)[1:]]
_SAMPLES += [(CYCLE_S - 0.5 * step, 0.0) for step in (4, 3, 2, 1, 0)]


def _cycle(number):
    return "".join(f"{number * CYCLE_S + at:.2f},{place * 1000:.3f}\n" for at, place in _SAMPLES).encode()


def recording(cycles):
    return _HEADER + b"".join(map(_cycle, range(cycles)))


class Cut(NamedTuple):
    saved_um: int  # all that the node's storage held afterwards
    unsaved_um: int  # moved since its start, and not in its storage


class Machine:
    """It moves only while its node runs. A shift ends with the end of the samples, and not with a power cut."""

    def __init__(self, name, plant, state, micropython):
        self.name = name
        self.flags = ["--axis", name, *(["--micropython"] if micropython else [])]
        command = [*AXISLIFE, "node", "run", plant, *self.flags, "--state", state, "--trace", "-"]
        self.node = Program(plant.with_name(f"{name}.log"), command, subprocess.PIPE)
        self.shifts = []  # the cycles of each one that has ended
        self.cycles = 0  # in all
        self.cuts = []
        self.retired = False
        self._store = Store(str(state))

    @property
    def saved_um(self):
        state = read_state(self._store, self.name)
        return state[1][-1].start_um + state[1][-1].totals.travel_um if state else 0

    @property
    def working(self):
        return self.node.running and not self.node.process.stdin.closed

    def tend(self):
        if self.node.process and not self.node.running:
            assert self.node.process.stdin.closed and self.node.reap() == 0, f"see {self.node.log}"
        if not self.node.process and not self.retired:
            self._start()
        if self.working and time.monotonic() >= self._next and not self._unread():
            # A node that is starting sees nothing, so little moves until it has shown that it counts.
            self._counting = self._counting or self.saved_um > self._saved_at_start
            if self._counting or self._since_start < BOUND_CYCLES - 2:
                self._move()

    def end_shift(self):
        self.node.process.stdin.close()
        self.shifts.append(self.cycles - sum(self.shifts))

    def cut_power(self, seconds):
        """Samples that wait in a pipe are not the node's loss. So it catches up, and dies in the next cycle."""
        if self._counting:
            wait_until(self._caught_up, f"{self.name} to catch up")
        self._move()
        time.sleep(seconds)
        self.node.kill(children=True)
        saved = self.saved_um
        self.cuts.append(Cut(saved, self._since_start * CYCLE_UM - (saved - self._saved_at_start)))

    def _start(self):
        self._saved_at_start, self._since_start, self._counting = self.saved_um, 0, False
        self.node.start()
        self.node.process.stdin.write(_HEADER)
        self._move()

    def _move(self):
        os.write(self.node.process.stdin.fileno(), _cycle(self._since_start))
        self._since_start += 1
        self.cycles += 1
        self._next = time.monotonic() + 1 / _CYCLES_A_SECOND

    def _unread(self):
        return any(fcntl.ioctl(self.node.process.stdin, termios.FIONREAD, bytes(4)))

    def _caught_up(self):
        pids = [self.node.process.pid, *self.node.children().values()]
        return not self._unread() and all(states(pid) == {"S"} for pid in pids * 3)
