"""The bytes of a model file: a checked header and raw arrays. Nothing in it is ever executed.

    magic (8) | format version (4) | CRC-32 of the rest (4) | size of the rest (8)
    header size (8) | header, as JSON | the arrays that the header lists

Integers and arrays are little-endian, and each array starts on a multiple of 8 bytes. Version 2
deflates each array, with all its first bytes first, then all its second bytes, and so on. Small
numbers then leave long runs of zeros, and each kind of byte gets a Huffman code of its own.
"""

import json
import math
import struct
import zlib
from typing import Any

import numpy as np

FORMAT_VERSION = 2

_MAGIC = b"CRFCHUNK"
_PREAMBLE = struct.Struct("<8sIIQ")
_HEADER_SIZE = struct.Struct("<Q")
_DTYPES = ("|u1", "<u2", "<u4", "<u8", "<i4", "<i8", "<f4", "<f8")
_MOST_DEFLATION = 1032  # no deflated stream holds more bytes than this for each of its own
_LARGEST_WEIGHT = 1e15  # sums of these stay finite in float32

Arrays = dict[str, np.ndarray]


class Damaged(Exception):
    """The file is not a model that this release wrote. The message says how."""


class TooNew(Exception):
    """A later release wrote the file."""


def require(condition: Any, problem: str) -> None:
    """Raise `Damaged` with the `problem` unless the condition holds."""
    if not condition:
        raise Damaged(problem)


def is_text(lines: Any) -> bool:
    """Whether a value from a header is a list of strings."""
    return isinstance(lines, list) and all(isinstance(line, str) for line in lines)


def take_array(
    arrays: Arrays, name: str, dtype: type, shape: tuple[int, ...] | None = None
) -> np.ndarray:
    """Remove an array from `arrays` and check it. With no `shape`, any vector will do."""
    require(name in arrays, f"it lacks the array {name}")
    array = arrays.pop(name)
    fits = array.ndim == 1 if shape is None else array.shape == shape
    require(fits and array.dtype == dtype, f"the array {name} does not fit the rest")
    if array.dtype.kind == "f" and array.size:
        usable = array.min() >= -_LARGEST_WEIGHT and array.max() <= _LARGEST_WEIGHT
        require(usable, f"the array {name} holds numbers that are not finite weights")
    return array


def pack(header: dict[str, Any], arrays: Arrays, *, deflate: bool = False) -> bytes:
    """Return a file's bytes: of version 2 with `deflate`, and otherwise of version 1."""
    stored = [np.ascontiguousarray(a, a.dtype.newbyteorder("<")) for a in arrays.values()]
    listing = [[name, a.dtype.str, a.shape] for name, a in zip(arrays, stored, strict=True)]
    text = json.dumps({**header, "arrays": listing}, allow_nan=False).encode()
    contents = (_deflated(a) if deflate else a.reshape(-1).view(np.uint8).data for a in stored)
    pieces = _HEADER_SIZE.pack(len(text)), text, *contents
    body = [part for piece in pieces for part in (piece, bytes(-len(piece) % 8))]
    checksum = 0
    for part in body:  # a large model is copied only once, by the join
        checksum = zlib.crc32(part, checksum)
    preamble = _PREAMBLE.pack(_MAGIC, 2 if deflate else 1, checksum, sum(map(len, body)))
    return b"".join([preamble, *body])


def unpack(data: bytes) -> tuple[dict[str, Any], Arrays]:
    """Return a file's header and its arrays by name, or raise `Damaged` or `TooNew`."""
    require(len(data) >= _PREAMBLE.size + _HEADER_SIZE.size, "it is cut short")
    magic, version, checksum, size = _PREAMBLE.unpack_from(data)
    require(magic == _MAGIC, "it does not start as a model file does")
    if version > FORMAT_VERSION:
        raise TooNew(version)
    require(version >= 1, f"no release wrote format version {version}")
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
        sane = len(shape) <= 4 and all(type(n) is int and n >= 0 for n in shape)
        sane = sane and math.prod(n or 1 for n in shape) <= size * _MOST_DEFLATION
        require(sane, f"the array {name} has an impossible shape")
        position += -position % 8
        count, width = math.prod(shape), np.dtype(dtype).itemsize
        if version == 1:
            used = count * width
            raw = np.frombuffer(body[position : position + used], np.uint8).copy()
        else:
            raw, used = _inflated(body[position:], count, width)
        require(raw.size == count * width, f"the array {name} runs past the end")
        # It is writable, aligned and native, as trained arrays are: one kernel serves both.
        array = raw.view(dtype).reshape(shape)
        arrays[name] = array.astype(array.dtype.newbyteorder("="), copy=False)
        position += used
    require(size - position < 8, "it holds more than its header lists")
    return header, arrays


def _deflated(array: np.ndarray) -> bytes:
    planes = array.reshape(-1).view(np.uint8).reshape(-1, array.itemsize).T.tobytes()
    packers = (zlib.compressobj(strategy=way) for way in (zlib.Z_RLE, zlib.Z_DEFAULT_STRATEGY))
    return min((packer.compress(planes) + packer.flush() for packer in packers), key=len)


def _inflated(data: memoryview, count: int, width: int) -> tuple[np.ndarray, int]:
    """The bytes of `count` numbers of `width` bytes each, and how much data they took."""
    unpacker = zlib.decompressobj()
    try:
        planes = np.frombuffer(unpacker.decompress(data, count * width + 1), np.uint8)
    except zlib.error:
        raise Damaged("an array cannot be inflated") from None
    require(unpacker.eof and len(planes) == count * width, "an array has the wrong size")
    raw = np.stack(list(planes.reshape(width, count)), axis=1)
    return raw.reshape(-1), len(data) - len(unpacker.unused_data)
