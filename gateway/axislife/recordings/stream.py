"""A file, a pipe or standard input as batches of whole lines, whatever its encoding and line ends."""

import codecs
import gzip
import os
import re
import stat
import time
import zlib
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from axislife.errors import UserError
from axislife.pipes import read_pipe
from axislife.recordings.names import code_page
from axislife.recordings.workbook import is_workbook, sheet_text
from axislife.text import unicode_encoding

CHUNK_BYTES = 1 << 18
LONGEST_LINE = 1 << 20
HEAD_LINES = 2000

_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive, or a spreadsheet that is no .xlsx file",
    b"\xd0\xcf\x11\xe0": "an old or password-protected spreadsheet",
    b"TDSm": "a TDMS file",
    b"MATLAB ": "a MATLAB file",
    b"\x89HDF": "an HDF5 file",
    b"PAR1": "a Parquet file",
    b"\x1f\x8b": "compressed",
}


class Lines(NamedTuple):
    """Whole lines, each ended by "\\n". No text means that a live source is idle."""

    first: int  # the number of the first line
    text: str
    unfinished: bool = False  # the recording's last line, which had no line end


# Follows a recording's last batch, so that readers give up what they hold back.
END = Lines(1 << 62, "")


class Stream:
    """`path` "-" is standard input. `names` are what the user asked for; they help to tell a code page."""

    def __init__(self, path: str, names: Sequence[str] = (), sheet: str | None = None) -> None:
        self.path = path
        self.name = "standard input" if path == "-" else path
        self.names = names
        self.sheet = sheet
        try:
            status = os.fstat(0) if path == "-" else os.stat(path)
        except OSError as error:
            raise UserError(f"cannot read {self.name}: {error.strerror}") from None
        if stat.S_ISDIR(status.st_mode):
            raise UserError(f"{self.name} is a folder: name the recording in it")
        self.live = path == "-" or not stat.S_ISREG(status.st_mode)
        self.size = None if self.live else status.st_size
        self.done = 0  # bytes of `size`
        self._code_page: str | None = None

    def open(self) -> tuple[list[str], Iterator[Lines]]:
        """The first lines, from which to tell the layout, and then all lines from the start."""
        batches = self._lines()
        head: list[Lines] = []
        lines = size = 0
        started = 0.0
        for batch in batches:
            if batch.text:
                head.append(batch)
                lines += batch.text.count("\n")
                size += len(batch.text)
                started = started or time.monotonic()
            waited = time.monotonic() - started if self.live else 0
            if lines >= HEAD_LINES or size > 8 * LONGEST_LINE:
                break
            if (lines >= 20 and waited > 1) or (lines >= 3 and waited > 5):
                break
        text = "".join(batch.text for batch in head)
        return text.split("\n", HEAD_LINES)[:-1], chain(head, batches, [END])

    def _lines(self) -> Iterator[Lines]:
        line, rest = 1, b""
        chunks = read_pipe(self.path, self.name, CHUNK_BYTES) if self.live else self._from_file()
        for chunk in self._without_wide_encoding(chunks):
            data = rest + chunk
            if b"\0" in data:
                data = re.sub(b"\0+", b"\0", data)  # a power cut leaves long runs of these
            # A carriage return at the very end may yet be followed by its line feed.
            end = max(data.rfind(b"\n"), data.rfind(b"\r", 0, -1)) + 1
            text, rest = self._decode(data[:end]), data[end:]
            if len(rest) > LONGEST_LINE:
                raise UserError(f"{self.name}: line {line} has no end: this is not a table of text")
            yield Lines(line, text)
            line += text.count("\n")
        if text := self._decode(rest.rstrip(b"\x1a\0")):
            yield Lines(line, text.removesuffix("\n") + "\n", not text.endswith("\n"))

    def _decode(self, data: bytes) -> str:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            self._code_page = self._code_page or code_page(data, self.names)
            text = data.removeprefix(codecs.BOM_UTF8).decode(self._code_page, "replace")
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        return text.replace("\ufeff", "")

    def _without_wide_encoding(self, chunks: Iterator[bytes]) -> Iterator[bytes]:
        """Turns UTF-16 and UTF-32 into UTF-8, and refuses what is not text."""
        head = b""
        for chunk in chunks:
            head += chunk
            if len(head) >= 16:
                break
        for mark, what in _NOT_TEXT.items():
            if head.startswith(mark) and (mark != b"MATLAB " or b"MAT-file" in head[:40]):
                raise UserError(f"{self.name} is {what}: save or export it as CSV text")
        encoding = unicode_encoding(head) or ""
        if encoding.startswith(("utf-16", "utf-32")):
            decoder = codecs.getincrementaldecoder(encoding)("replace")
            return (decoder.decode(chunk).encode() for chunk in chain([head], chunks))
        return chain([head], chunks)

    def _from_file(self) -> Iterator[bytes]:
        try:
            with open(self.path, "rb") as file:
                if file.peek(2).startswith(b"PK") and is_workbook(file):
                    for chunk in sheet_text(file, self.name, self.sheet):
                        self.done = file.tell()
                        yield chunk
                    return
                if self.sheet is not None:
                    raise UserError(f"{self.name} is no .xlsx workbook: leave out --sheet")
                source = gzip.GzipFile(fileobj=file) if file.peek(2).startswith(b"\x1f\x8b") else file
                while chunk := source.read(CHUNK_BYTES):
                    self.done = file.tell()
                    yield chunk
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise UserError(f"{self.name}: the compressed file is cut off or damaged") from None
        except OSError as error:
            raise UserError(f"cannot read {self.name}: {error.strerror}") from None
