"""Checksummed, versioned files that a power cut leaves either old or new.

A file is the line `axislife VERSION CRC32` and a body. It is written under another name and then renamed,
which littlefs and POSIX file systems do in one step.
"""

import binascii
import errno
import os
import sys

FORMAT = 1


class Damaged(Exception):
    """A file that fails its checksum or cannot be understood."""


class Newer(Exception):
    """A file of a later format."""


def _header(body: bytes) -> bytes:
    return ("axislife %d %d\n" % (FORMAT, binascii.crc32(body))).encode()


class Store:
    """One folder. A failing or full medium raises OSError."""

    def __init__(self, folder: str) -> None:
        self._folder = folder

    def path(self, name: str) -> str:
        return self._folder + "/" + name

    def read(self, name: str) -> "bytes | None":
        """The body, or None where there is no such file."""
        if not _exists(self.path(name)):
            return None
        with open(self.path(name), "rb") as file:
            header = file.readline(64)
            words = header.split()
            if len(words) > 1 and words[0] == b"axislife" and words[1].isdigit() and int(words[1]) > FORMAT:
                raise Newer(self.path(name))
            body = file.read()
        if header != _header(body):
            raise Damaged(self.path(name))
        return body

    def write(self, name: str, body: bytes) -> None:
        if not _exists(self._folder):
            os.mkdir(self._folder)
        draft = self.path("draft")
        with open(draft, "wb") as file:
            header = _header(body)
            # MicroPython reports a full medium as a short write where some of it fitted.
            if file.write(header) != len(header) or file.write(body) != len(body):
                raise OSError(28, "no space left")
            file.flush()  # which in MicroPython reaches the medium
            if sys.implementation.name != "micropython":
                os.fsync(file.fileno())
        _replace(draft, self.path(name), self._folder)

    def remove(self, name: str) -> None:
        if _exists(self.path(name)):
            os.remove(self.path(name))

    def move(self, name: str, to: str) -> None:
        if _exists(self.path(name)):
            _replace(self.path(name), self.path(to), self._folder)

    def set_aside(self, name: str) -> None:
        """Frees the name, and keeps the file as NAME.damaged-1, -2 and so on."""
        number = 1
        while _exists(aside := "%s.damaged-%d" % (self.path(name), number)):
            number += 1
        os.rename(self.path(name), aside)


def _exists(path: str) -> bool:
    try:
        os.stat(path)
    except OSError as error:
        if error.errno != errno.ENOENT:
            raise
        return False
    return True


def _replace(draft: str, path: str, folder: str) -> None:
    if sys.implementation.name == "micropython":
        os.rename(draft, path)
        return
    os.replace(draft, path)
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
