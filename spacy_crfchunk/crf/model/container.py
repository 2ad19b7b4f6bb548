"""The bytes of a model file: a checked header and raw arrays. Nothing in it is ever executed.

    magic (8) | format version (4) | CRC-32 of the rest (4) | size of the rest (8)
    header size (8) | header, as JSON | the arrays that the header lists

Integers and arrays are little-endian, and each array starts on a multiple of 8 bytes.
"""

import json
import math
import struct
import zlib
from typing import Any

import numpy as np

FORMAT_VERSION = 1

_MAGIC = b"CRFCHUNK"
_PREAMBLE = struct.Struct("<8sIIQ")
_HEADER_SIZE = struct.Struct("<Q")
_DTYPES = ("|u1", "<u2", "<u4", "<u8", "<i4", "<i8", "<f4", "<f8")


class Damaged(Exception):
    """The file is not a model that this release wrote. The message says how."""


class TooNew(Exception):
    """A later release wrote the file."""


def require(condition: Any, problem: str) -> None:
    if not condition:
        raise Damaged(problem)


def is_text(lines: Any) -> bool:
    return isinstance(lines, list) and all(isinstance(line, str) for line in lines)


def pack(header: dict[str, Any], arrays: dict[str, np.ndarray]) -> bytes:
    stored = [np.ascontiguousarray(a, a.dtype.newbyteorder("<")) for a in arrays.values()]
    listing = [[name, a.dtype.str, a.shape] for name, a in zip(arrays, stored, strict=True)]
    text = json.dumps({**header, "arrays": listing}, allow_nan=False).encode()
    pieces = [_HEADER_SIZE.pack(len(text)), text, *(array.tobytes() for array in stored)]
    body = b"".join(part for piece in pieces for part in (piece, bytes(-len(piece) % 8)))
    return _PREAMBLE.pack(_MAGIC, FORMAT_VERSION, zlib.crc32(body), len(body)) + body


def unpack(data: bytes) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    require(len(data) >= _PREAMBLE.size + _HEADER_SIZE.size, "it is cut short")
    magic, version, checksum, size = _PREAMBLE.unpack_from(data)
    require(magic == _MAGIC, "it does not start as a model file does")
    if version > FORMAT_VERSION:
        raise TooNew(version)
    require(version == FORMAT_VERSION, f"no release wrote format version {version}")
    body = memoryview(data)[_PREAMBLE.size :]
    require(len(body) >= size, f"it is cut short, by {size - len(body):,} bytes")
    require(len(body) == size, "it has bytes after its end")
    require(zlib.crc32(body) == checksum, "its checksum does not match its contents")

    position = _HEADER_SIZE.size + _HEADER_SIZE.unpack_from(body)[0]
    try:
        header = json.loads(bytes(body[_HEADER_SIZE.size : position]))
        listing = [(name, dtype, tuple(shape)) for name, dtype, shape in header.pop("arrays")]
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise Damaged("its header is unreadable") from None
    arrays = {}
    for name, dtype, shape in listing:
        require(isinstance(name, str) and dtype in _DTYPES, "an array has an unknown type")
        sane = len(shape) <= 4 and all(type(n) is int and 0 <= n <= size for n in shape)
        require(sane, f"the array {name} has an impossible shape")
        position += -position % 8
        count = math.prod(shape)
        stop = position + count * np.dtype(dtype).itemsize
        require(stop <= size, f"the array {name} runs past the end")
        # The copy is writable, aligned and native, as trained arrays are: one kernel serves both.
        array = np.frombuffer(body[position:stop], dtype).reshape(shape)
        arrays[name], position = array.astype(array.dtype.newbyteorder("=")), stop
    require(size - position < 8, "it holds more than its header lists")
    return header, arrays
