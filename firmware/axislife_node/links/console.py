"""The board's console: the serial link's line, and the way in for mpremote."""

import select

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_READ_AT_ONCE = 512
_WRITE_AT_ONCE = 512
_PIECE = 32  # one write: under 3 ms on a UART, in which an ESP32 takes no sample


class Console:
    """Standard input and output, without waiting.

    Ctrl-C is read here as a byte. As an interrupt it could land in the sampling timer, which would swallow
    it, or between two updates of the totals.
    """

    def __init__(self, source: "Any", sink: "Any") -> None:
        self.interrupted = False
        self._source, self._sink = source, sink
        self._readable, self._writable = select.poll(), select.poll()
        self._readable.register(source, select.POLLIN)
        self._writable.register(sink, select.POLLOUT)

    def read(self) -> bytes:
        """What has arrived. What follows a Ctrl-C is left for the Python prompt."""
        data = bytearray()
        try:
            while not self.interrupted and len(data) < _READ_AT_ONCE and self._readable.poll(0):
                byte = self._source.read(1)
                if not byte:
                    break
                self.interrupted = byte == b"\x03"
                data.extend(byte)
        except OSError:  # nothing is attached
            pass
        return bytes(data)

    def write(self, data: bytes) -> int:
        """Writes as much as the host takes now, and returns how much."""
        done = 0
        try:
            while done < min(len(data), _WRITE_AT_ONCE) and self._writable.poll(0):
                written = self._sink.write(data[done : done + _PIECE])
                if not written:
                    break
                done += written
        except OSError:
            pass
        return done
