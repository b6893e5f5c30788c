"""Small text files as people save them: with a byte-order mark, in UTF-16 or in a legacy code page."""

import codecs
import re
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


def _legacy(data: bytes) -> str:
    """UTF-8 with a stray byte pasted in, or a Windows code page. These agree on all keys and digits."""
    mixed = data.decode("utf-8-sig", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if len(stray.findall(mixed)) < len(re.findall("[\x80-\u017f]", mixed)):
        return stray.sub(lambda byte: byte[0].encode(errors="surrogateescape").decode("cp1252"), mixed)
    # Western words have their accents singly or in pairs. Other scripts cannot be told apart.
    foreign = re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f].){3}", data)
    return data.decode("ascii" if foreign else "cp1252", "replace")


def legible(text: str) -> str:
    """Refuses a value that `read_text` could not decode. In a comment or an unused column it does no harm."""
    if "\ufffd" in text:
        raise ValueError("is in a code page that cannot be told: save the file as UTF-8")
    return text


def read_text(path: Path) -> str:
    """The file's text with plain line ends."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_BYTES:
        raise UserError(f"{path} is larger than the limit of {MAX_BYTES // 1_000_000} MB")
    try:
        encoding = unicode_encoding(data)
        text = data.decode(encoding) if encoding else _legacy(data)
    except UnicodeDecodeError:
        raise UserError(f"cannot tell the encoding of {path}: save it as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")
