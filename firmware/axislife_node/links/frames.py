"""Messages on a serial line, one to a line of text: `#AL1 TOPIC PAYLOAD CRC32`.

Text survives boot messages, line-ending conversion and a terminal's control keys. The leading # makes a
frame a mere comment to a board that happens to be at its Python prompt.
"""

from binascii import crc32

MARK = b"#AL1 "
MAX_FRAME = 16_384
HELLO = "hello"  # node to bridge: its axes, and the checksum of the last model that it got for each
READY = "ready"  # the bridge's answer, while it has the broker


def _checksum(body: bytes) -> bytes:
    return ("%08x" % crc32(body)).encode()


def encode(topic: str, payload: bytes) -> bytes:
    """`payload` is JSON on one line. The first newline ends whatever noise came before."""
    body = topic.encode() + b" " + payload
    return b"\n" + MARK + body + b" " + _checksum(body) + b"\n"


def decode(line: bytes) -> "tuple[str, bytes] | None":
    """The topic and payload, or None for a line that is no intact frame."""
    start = line.find(MARK)
    if start < 0:
        return None
    line = line[start + len(MARK) :].rstrip(b"\r")
    body = line[:-9]
    space = body.find(b" ")
    if space < 1 or line[-9:] != b" " + _checksum(body):
        return None
    try:
        return body[:space].decode(), body[space + 1 :]
    except UnicodeError:
        return None


class Lines:
    """Cuts a stream of bytes into lines. One longer than any frame is dropped, so memory stays bounded."""

    def __init__(self) -> None:
        self._start = b""
        self._too_long = False

    def feed(self, data: bytes) -> "list[bytes]":
        pieces = data.split(b"\n")
        lines = []
        for index, piece in enumerate(pieces):
            self._too_long = self._too_long or len(self._start) + len(piece) > MAX_FRAME
            self._start = b"" if self._too_long else self._start + piece
            if index < len(pieces) - 1:
                if self._start:
                    lines.append(self._start)
                self._start, self._too_long = b"", False
        return lines
