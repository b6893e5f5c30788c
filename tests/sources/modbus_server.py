"""A Modbus server for TCP and RTU, written from the protocol's specification. `mbpoll` vouches for it."""

import contextlib
import os
import select
import socket
import struct
import threading

from tests.support.machine import free_port


def words(form, value, low_first=False):
    """`form` is a letter of `struct`."""
    data = struct.pack(">" + form, value)
    found = list(struct.unpack(f">{len(data) // 2}H", data))
    return found[::-1] if low_first else found


def _crc(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 * (crc & 1)
    return struct.pack("<H", crc)


class Server:
    """`memory()` gives {function code: {first number: values}} as they are at that moment."""

    def __init__(self, memory):
        self.memory, self.port = memory, free_port()
        self.functions, self.connections = set(), 0
        self.running = threading.Event()  # cleared, it stalls between reading its memory and answering
        self.running.set()
        self.spoil = False  # whether RTU answers are damaged on the line

    def _answer(self, request):
        function, start, count = struct.unpack(">BHH", request[:5])
        self.functions.add(function)
        area = self.memory().get(function, {})
        cells = {
            first + offset: value for first, values in area.items() for offset, value in enumerate(values)
        }
        values = [cells.get(number) for number in range(start, start + count)]
        self.running.wait()
        if None in values:
            return bytes([function | 0x80, 2])
        if function > 2:
            data = struct.pack(f">{count}H", *values)
        else:
            data = sum(bit << at for at, bit in enumerate(values)).to_bytes((count + 7) // 8, "little")
        return bytes([function, len(data)]) + data

    @contextlib.contextmanager
    def _serving(self, step):
        stop = threading.Event()

        def serve():
            while not stop.is_set():
                step()

        thread = threading.Thread(target=serve)
        thread.start()
        try:
            yield self
        finally:
            stop.set()
            self.running.set()
            thread.join()

    @contextlib.contextmanager
    def tcp(self):
        def step():
            for ready in select.select(sockets, [], [], 0.02)[0]:
                if ready is sockets[0]:
                    sockets.append(stack.enter_context(ready.accept()[0]))
                    self.connections += 1
                    continue
                try:
                    frame = ready.recv(12)
                    answer = frame[6:7] + self._answer(frame[7:])
                    ready.sendall(frame[:4] + struct.pack(">H", len(answer)) + answer)
                except (OSError, struct.error):
                    sockets.remove(ready)

        with contextlib.ExitStack() as stack:
            sockets = [stack.enter_context(socket.create_server(("127.0.0.1", self.port)))]
            yield stack.enter_context(self._serving(step))

    @contextlib.contextmanager
    def rtu(self, link, device):
        """On a pseudo-terminal, to which `link` leads."""
        import tty

        def step():
            if select.select([ours], [], [], 0.02)[0]:
                frame = os.read(ours, 8)
                if frame[0] == device and _crc(frame[:-2]) == frame[-2:]:
                    answer = frame[:1] + self._answer(frame[1:])
                    sent = answer[:3] + bytes([answer[3] ^ 0x10]) + answer[4:] if self.spoil else answer
                    os.write(ours, sent + _crc(answer))

        ours, theirs = os.openpty()
        with open(ours, "rb"), open(theirs, "rb"):
            tty.setraw(theirs)
            link.unlink(missing_ok=True)
            link.symlink_to(os.ttyname(theirs))
            with self._serving(step):
                yield self
