"""Looks a host name up without blocking.

On a board `getaddrinfo` waits for a silent name server for longer than the watchdog allows.
"""

import os
import socket
import struct

_MULTICAST_DNS = ("224.0.0.251", 5353)  # answers for names in .local, straight to the one who asks
_A_RECORD = b"\x00\x01\x00\x01"  # type A, class IN


class Lookup:
    """One question for an IPv4 address. The caller keeps the deadline."""

    def __init__(self, host: str, server: str, port: int = 53) -> None:
        host = host.rstrip(".")
        name = b"".join(bytes([len(label)]) + label for label in host.encode().split(b"."))
        local = host.lower().endswith(".local")
        self._id = os.urandom(2)
        header = self._id + struct.pack(">5H", 0 if local else 0x0100, 1, 0, 0, 0)  # recursion; one question
        self._question = header + name + b"\x00" + _A_RECORD
        target = _MULTICAST_DNS if local else (server, port)
        self._server = socket.getaddrinfo(target[0], target[1])[0][-1]
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.setblocking(False)

    def ask(self) -> None:
        self._socket.sendto(self._question, self._server)

    def answer(self) -> "str | None":
        """None until the answer has come. Raises OSError where it holds no address."""
        try:
            reply = self._socket.recv(512)
        except OSError:
            return None
        if reply[:2] != self._id:
            return None
        try:
            return _first_address(reply)
        except (IndexError, ValueError):
            raise OSError("the name server does not know the broker's name")

    def close(self) -> None:
        self._socket.close()


def _first_address(reply: bytes) -> str:
    at = 12
    for _ in range(reply[5]):
        at = _after_name(reply, at) + 4
    for _ in range(reply[7]):
        at = _after_name(reply, at) + 10
        size = reply[at - 2] << 8 | reply[at - 1]
        if reply[at - 10 : at - 8] == _A_RECORD[:2] and size == 4:
            return ".".join(str(reply[at + index]) for index in range(4))
        at += size
    raise ValueError


def _after_name(reply: bytes, at: int) -> int:
    while 0 < reply[at] < 0xC0:
        at += reply[at] + 1
    return at + (2 if reply[at] else 1)  # a pointer to an earlier name, or the end
