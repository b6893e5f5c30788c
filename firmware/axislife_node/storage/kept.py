"""The newest confirmed epochs, for a gateway whose ledger was put back from a backup.

They are second copies, one closed report a line. They stay out of memory, and no fault of theirs stops anything.
"""

from .store import Damaged, Newer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .store import Store

BUDGET = 8000  # bytes: two blocks of flash


class Kept:
    def __init__(self, store: "Store", axis: str) -> None:
        self._store = store
        self._name = axis + ".kept"

    def _read(self) -> bytes:
        try:
            return self._store.read(self._name) or b""
        except Damaged:
            self._store.set_aside(self._name)
            return b""

    def add(self, epoch: str, report: bytes) -> None:
        try:
            body = self._read()
            if epoch.encode() in body:
                return
            start = 0
            while start < len(body) and len(body) - start + len(report) >= BUDGET:
                start = body.find(b"\n", start) + 1 or len(body)
            body = body[start:]
            self._store.write(self._name, body + (report + b"\n"))
        except (OSError, Newer, MemoryError):
            pass

    def report(self, number: int) -> "bytes | None":
        """Counting from 0 for the oldest; None past the newest."""
        try:
            body = self._read()
        except (OSError, Newer, MemoryError):
            return None
        start = 0
        for _ in range(number):
            start = body.find(b"\n", start) + 1 or len(body)
        return body[start : body.find(b"\n", start)] or None

    def discard(self) -> None:
        try:
            if self._read():
                self._store.remove(self._name)
        except Newer:
            pass
