"""The campaign's own child processes and theirs, as Linux shows them."""

import contextlib
import os
import signal
import subprocess
from pathlib import Path

from tests.support.machine import wait_until


def _stats(folder, pattern):
    """The id, name, state and parent of each process or thread."""
    with contextlib.suppress(OSError):
        for path in Path(folder).glob(pattern):
            with contextlib.suppress(OSError, ValueError):
                number, _, rest = path.read_text().partition(" (")
                name, _, rest = rest.rpartition(") ")
                state, parent = rest.split()[:2]
                yield int(number), name, state, int(parent)


def states(pid):
    """Of its threads: S where one sleeps, and Z once it has ended."""
    return {state for _, _, state, _ in _stats(f"/proc/{pid}/task", "*/stat")}


def open_files(pid):
    with contextlib.suppress(OSError):
        yield from (link.readlink() for link in Path(f"/proc/{pid}/fd").iterdir())


def send(pid, number):
    with contextlib.suppress(ProcessLookupError):
        os.kill(pid, number)


class Program:
    """A command that is started again and again, with one log."""

    def __init__(self, log, command, stdin=subprocess.DEVNULL):
        self.log = log
        self.process = None
        self._command = [str(word) for word in command]
        self._stdin = stdin

    @property
    def running(self):
        return self.process is not None and self.process.poll() is None

    def start(self):
        with self.log.open("ab") as log:
            self.process = subprocess.Popen(self._command, 0, stdin=self._stdin, stdout=log, stderr=log)

    def children(self):
        """Their ids, by name."""
        stats = _stats("/proc", "[0-9]*/stat") if self.running else ()
        return {
            name: pid for pid, name, state, parent in stats if parent == self.process.pid and state != "Z"
        }

    def kill(self, children=False):
        if self.process is None:
            return
        if children:
            self.process.send_signal(signal.SIGSTOP)  # so that it starts no other meanwhile
            for pid in self.children().values():
                send(pid, signal.SIGKILL)
                wait_until(lambda pid=pid: states(pid) <= {"Z"}, "a killed child to end")
        self.process.kill()
        self.reap()

    def reap(self):
        """Returns the exit status."""
        process, self.process = self.process, None
        if process.stdin:
            process.stdin.close()
        return process.wait()
