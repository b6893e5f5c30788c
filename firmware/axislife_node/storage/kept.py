"""The newest confirmed epochs, for a gateway whose ledger was put back from a backup.

They are second copies, one closed report a line. They stay out of memory, and no fault of theirs stops anything.
"""

from .store import Damaged, Newer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .store import Store

BUDGET = 8000  # bytes in a file: two blocks of flash, and little enough to read at once
FILES = 6  # some weeks of daily epochs


class Kept:
    def __init__(self, store: "Store", axis: str) -> None:
        self._store, self._axis = store, axis

    def _names(self) -> "list[str]":
        """Newest first."""
        return [self._axis + (".kept-%d" % age if age else ".kept") for age in range(FILES)]

    def _read(self, name: str) -> bytes:
        try:
            return self._store.read(name) or b""
        except Damaged:
            self._store.set_aside(name)
            return b""

    def add(self, epoch: str, report: bytes) -> None:
        try:
            names = self._names()
            body = self._read(names[0])
            if epoch.encode() in body:
                return
            if body and len(body) + len(report) >= BUDGET:
                body = b""
                for age in range(FILES - 1, 0, -1):
                    self._store.move(names[age - 1], names[age])
            self._store.write(names[0], body + (report + b"\n"))
        except (OSError, Newer, MemoryError):
            pass

    def report(self, number: int) -> "bytes | None":
        """Counting from 0 for the oldest; None past the newest."""
        try:
            for name in reversed(self._names()):
                body, start = self._read(name), 0
                while start < len(body):
                    end = body.find(b"\n", start) + 1 or len(body)
                    if not number:
                        return body[start : end - 1]
                    number, start = number - 1, end
        except (OSError, Newer, MemoryError):
            pass
        return None

    def discard(self) -> None:
        for name in self._names():
            try:
                if self._read(name):
                    self._store.remove(name)
            except Newer:
                pass
