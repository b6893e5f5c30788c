"""Small text files as people save them: with a byte-order mark, in UTF-16 or in a legacy code page."""

import codecs
from pathlib import Path

from axislife.errors import UserError

MAX_BYTES = 16_000_000


def unicode_encoding(head: bytes) -> str | None:
    """The Unicode encoding of a file that starts with `head`, or None for a legacy code page."""
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if head[:400].count(0) > len(head[:400]) / 4:
        return "utf-16-le" if head[1:400:2].count(0) > head[0:400:2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return None
    return "utf-8-sig"


def read_text(path: Path) -> str:
    """The file's text with plain line ends. What is not Unicode is read as Windows-1252."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise UserError(f"{path} is larger than the limit of {MAX_BYTES // 1_000_000} MB")
    try:
        text = data.decode(unicode_encoding(data) or "cp1252")
    except UnicodeDecodeError:
        raise UserError(f"cannot tell the encoding of {path}: save it as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
