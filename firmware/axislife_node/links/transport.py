"""A TCP or TLS connection on MicroPython that never blocks, from the name look-up to the handshake."""

import binascii
import errno
import select
import socket

from ..backoff import Backoff

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..ports import Network


def trust(authorities: "list[str]", identity: "list[str] | None" = None) -> "Any":
    """A TLS context that accepts only what the authorities have signed. `identity` is a certificate and its key.

    Each is DER in base64: not every port reads PEM.
    """
    tls = __import__("tls")  # MicroPython's own; `ssl` is an optional wrapper around it
    context = tls.SSLContext(tls.PROTOCOL_TLS_CLIENT)
    context.verify_mode = tls.CERT_REQUIRED
    for certificate in authorities:
        context.load_verify_locations(binascii.a2b_base64(certificate))
    if identity:
        context.load_cert_chain(binascii.a2b_base64(identity[0]), binascii.a2b_base64(identity[1]))
    return context


def _literal_address(host: str) -> "str | None":
    """The address, where no look-up is needed."""
    if host == "localhost":
        return "127.0.0.1"
    return host if ":" in host or host.replace(".", "").isdigit() else None


class Transport:
    """One attempt, and then its stream. Faults raise OSError or ValueError."""

    def __init__(self, host: str, port: int, context: "Any", network: "Network | None", attempt: int) -> None:
        self._host, self._port, self._context = host, port, context
        self._attempt = attempt
        self._socket: "Any" = None
        self._stream: "Any" = None
        self._poll = select.poll()
        self._ask = Backoff(1000, 4000)
        # A computer has its own resolver, and no watchdog.
        self._address = _literal_address(host) or (None if network else host)
        self._lookup: "Any" = None
        if network and not self._address:
            from .lookup import Lookup

            self._lookup = Lookup(host, network.dns())

    def ready(self, now: int) -> bool:
        """Makes progress. The TLS handshake follows within the first reads and writes."""
        if self._lookup:
            if self._ask.due(now):
                self._ask.wait(now)
                self._lookup.ask()
            self._address = self._lookup.answer()
            if not self._address:
                return False
            self._lookup.close()
            self._lookup = None
        if self._socket is None:
            self._connect()
        for _, events in self._poll.poll(0):
            if events & (select.POLLERR | select.POLLHUP):
                raise OSError("the connection was refused")
            self._stream = self._socket
            if self._context:
                self._stream = self._context.wrap_socket(
                    self._socket, server_hostname=self._host, do_handshake_on_connect=False
                )
        return self._stream is not None

    def _connect(self) -> None:
        found = socket.getaddrinfo(self._address, self._port, 0, socket.SOCK_STREAM)
        family, _, _, _, address = found[self._attempt % len(found)]
        self._socket = socket.socket(family, socket.SOCK_STREAM)
        self._socket.setblocking(False)
        try:
            self._socket.connect(address)
        except OSError as error:
            if error.errno != errno.EINPROGRESS:
                raise
        self._poll.register(self._socket, select.POLLOUT)

    def write(self, data: bytes) -> int:
        """Returns how much was taken."""
        return self._stream.write(data) or 0

    def readinto(self, buffer: bytearray) -> int:
        """Returns 0 while nothing has come."""
        count: "int | None" = self._stream.readinto(buffer)
        if count == 0:
            raise OSError("the broker closed the connection")
        return count or 0

    def close(self) -> None:
        for part in (self._lookup, self._stream or self._socket):
            if part:
                try:
                    part.close()
                except OSError:
                    pass
        self._lookup = self._stream = self._socket = None
