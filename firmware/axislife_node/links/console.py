"""The board's console: the serial link's line, and the way in for mpremote."""

import select

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_USB_INBOX, _UART_INBOX = 256, 4096  # bytes
_CTRL_C = 3
_WRITE_AT_ONCE = 3072  # a quarter of a second on a UART
_PIECE = 32  # one write: under 3 ms on a UART, in which an ESP32 takes no sample


class Console:
    """Standard input and output, without waiting.

    Ctrl-C is read here as a byte. As an interrupt it could land in the sampling timer, which would swallow
    it, or between two updates of the totals.

    USB holds the sender back, but an ESP32's UART keeps 260 bytes and loses the rest. So `on_uart`, the sampling
    timer must call `collect`, which allocates nothing.
    """

    def __init__(self, source: "Any", sink: "Any", on_uart: bool = False) -> None:
        self.interrupted = False
        self._source, self._sink, self._on_uart = source, sink, on_uart
        readable, self._writable = select.poll(), select.poll()
        readable.register(source, select.POLLIN)
        self._readable = getattr(readable, "ipoll", readable.poll)  # MicroPython's ipoll makes no list
        self._writable.register(sink, select.POLLOUT)
        self._inbox, self._byte = bytearray(_UART_INBOX if on_uart else _USB_INBOX), bytearray(1)
        self._head = self._tail = 0
        self.collect()  # the first poll allocates

    def collect(self) -> None:
        """Moves what has arrived into the inbox. What follows a Ctrl-C is left for the Python prompt."""
        try:
            while not self.interrupted and self._take_byte():
                pass
        except OSError:  # nothing is attached
            pass

    def _take_byte(self) -> bool:
        following = (self._head + 1) % len(self._inbox)
        for _ in self._readable(0):
            if following != self._tail and self._source.readinto(self._byte):
                self._inbox[self._head] = self._byte[0]
                self._head, self.interrupted = following, self._byte[0] == _CTRL_C
                return True
        return False

    def read(self) -> bytes:
        """What has arrived."""
        if not self._on_uart:
            self.collect()
        head, tail, inbox = self._head, self._tail, self._inbox
        data = (
            b"" if head == tail else bytes(inbox[tail:head] if head > tail else inbox[tail:] + inbox[:head])
        )
        self._tail = head
        return data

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
