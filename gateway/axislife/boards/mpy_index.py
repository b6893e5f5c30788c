"""Lists where a .mpy file holds its texts and the bytecode of its functions, for `axislife_node.in_place`.

The list follows the module, where MicroPython does not read: the offset and size of each, and then their
number, all as 32-bit words. Machine code must begin at a whole word, so it is listed as a copy that does.
MicroPython's "MicroPython .mpy files" describes the format, which is version 6.
"""

import io
import struct
from collections.abc import Iterator

_HEADER = 4
_WITHOUT_DATA, _STR, _BYTES, _TUPLE = range(5), 5, 6, 10  # kinds of constant
_BYTECODE = 0  # the only other kind of code that a build has is viper


def with_index(module: bytes, machine_code: bool) -> bytes:
    file = io.BytesIO(module)
    file.seek(_HEADER)
    names, constants = _number(file), _number(file)
    for _ in range(names):
        size, is_built_in = divmod(_number(file), 2)
        file.read(0 if is_built_in else size + 1)
    places = [place for _ in range(constants) for place in _texts(file)]
    functions = list(_functions(file))
    assert file.tell() == len(module), "mpy-cross writes another format"
    places += [(start, size) for start, size, kind in functions if kind == _BYTECODE]
    for start, size, kind in functions:
        if machine_code and kind != _BYTECODE:
            module += bytes(-len(module) % 4)
            places.append((len(module), size))
            module += module[start : start + size]
    return module + b"".join(struct.pack("<II", *place) for place in places) + struct.pack("<I", len(places))


def _number(file: io.BytesIO) -> int:
    """Seven bits a byte, the highest first."""
    number, byte = 0, 128
    while byte & 128:
        (byte,) = file.read(1)
        number = number << 7 | byte & 127
    return number


def _texts(file: io.BytesIO) -> Iterator[tuple[int, int]]:
    """Of one constant, each with the zero that ends it."""
    (kind,) = file.read(1)
    if kind == _TUPLE:
        for _ in range(_number(file)):
            yield from _texts(file)
    elif kind not in _WITHOUT_DATA:
        size = _number(file) + (kind in (_STR, _BYTES))
        if kind == _STR:
            yield file.tell(), size
        file.read(size)


def _functions(file: io.BytesIO) -> Iterator[tuple[int, int, int]]:
    """The offset, size and kind of one function's code, and of those within it."""
    head = _number(file)
    size, has_children, kind = head >> 3, head & 4, head & 3
    start = file.tell()
    file.read(size)
    yield start, size, kind
    if kind != _BYTECODE:
        _number(file)  # its flags
    for _ in range(_number(file) if has_children else 0):
        yield from _functions(file)
