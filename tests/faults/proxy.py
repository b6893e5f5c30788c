"""A TCP proxy on loopback whose connections can be dropped, held up or silenced."""

import contextlib
import socket
import struct
import threading


class Connection:
    def __init__(self, client, server):
        self.open = True
        self.silent = False  # for good, and neither end is told: a cable that was pulled
        self._flowing = threading.Event()
        self._flowing.set()
        self._ends = client, server
        for ends in ((client, server), (server, client)):
            threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def freeze(self):
        self._flowing.clear()

    def thaw(self):
        """What was held up arrives late."""
        self._flowing.set()

    def drop(self):
        self.open = False
        self.thaw()
        for end in self._ends:
            with contextlib.suppress(OSError):
                end.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))  # a reset
                end.shutdown(socket.SHUT_RD)
            end.close()

    def _carry(self, source, sink):
        with contextlib.suppress(OSError):
            while data := source.recv(300):  # less than a report, so that a fault can cut one in two
                self._flowing.wait()
                if not self.silent:
                    sink.sendall(data)
        if not self.silent:
            self.drop()


class Proxy:
    def __init__(self, target_port):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self._connections = []
        threading.Thread(target=self._accept, args=(target_port,), daemon=True).start()

    @property
    def connections(self):
        return [each for each in self._connections if each.open and not each.silent]

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        for connection in self._connections:
            connection.drop()

    def _accept(self, target_port):
        with contextlib.suppress(OSError):
            while True:
                client = self._listener.accept()[0]
                try:
                    server = socket.create_connection(("127.0.0.1", target_port))
                except OSError:
                    client.close()
                else:
                    self._connections.append(Connection(client, server))
