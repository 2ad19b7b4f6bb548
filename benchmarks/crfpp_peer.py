"""Give CRF++ the weights that CRFsuite trained: `pycrfpp` has its decoder, and not its trainer.

A CRF++ model is a header, the labels, the templates, a double-array trie from each feature string
to the place of its weights, and the weights.
"""

import struct
from itertools import groupby
from pathlib import Path

import numpy as np
import pycrfsuite

# By the letter that starts a predicate in `crfsuite_peer`: its rows and columns.
_MACROS = {
    **{letter: [(row, 0)] for letter, row in zip("abcde", range(-2, 3), strict=True)},
    **{letter: [(row, 0), (row + 1, 0)] for letter, row in zip("fg", range(-1, 1), strict=True)},
    **{letter: [(row, 1)] for letter, row in zip("hijkl", range(-2, 3), strict=True)},
    **{letter: [(row, 1), (row + 1, 1)] for letter, row in zip("mnop", range(-2, 2), strict=True)},
    **{
        letter: [(row + i, 1) for i in range(3)]
        for letter, row in zip("qrs", range(-2, 1), strict=True)
    },
}
_PADDING = {"<2": "_B-2", "<1": "_B-1", ">1": "_B+1", ">2": "_B+2"}


def convert(crfsuite_model: Path, output: Path) -> None:
    tagger = pycrfsuite.Tagger()
    tagger.open(str(crfsuite_model))
    info = tagger.info()
    label = {name: i for i, name in enumerate(info.labels)}
    first = {name: len(label) * (len(label) + i) for i, name in enumerate(info.attributes)}
    weights = np.zeros(len(label) * (len(label) + len(first)), "<f4")
    for (before, after), weight in info.transitions.items():
        weights[label[before] * len(label) + label[after]] = weight
    for (predicate, name), weight in info.state_features.items():
        weights[first[predicate] + label[name]] = weight

    templates = [
        f"U{letter}" + "/".join(f"%x[{row},{column}]" for row, column in macros)
        for letter, macros in _MACROS.items()
    ]
    sections = [
        "".join(f"{name}\0" for name in label).encode(),
        "".join(f"{line}\0" for line in ["Ubias", *templates, "B"]).encode(),
    ]
    trie = _double_array({b"B": 0} | {_feature(name): place for name, place in first.items()})
    header = struct.pack("<IidIII", 100, 0, 1.0, len(weights), 2, len(trie))
    padded = (section + bytes(-len(section) % 4) for section in sections)
    body = b"".join(struct.pack("<I", len(section)) + section for section in padded)
    output.write_bytes(header + body + trie + weights.tobytes())


def _feature(predicate: str) -> bytes:
    values = (_PADDING.get(value, value) for value in predicate[1:].split(" "))
    return f"U{predicate[0]}{'/'.join(values)}".encode()


def _double_array(values: dict[bytes, int]) -> bytes:
    """A node with base b has its child for byte c at b + c + 1, and its value at b."""
    size = 2 * sum(map(len, values)) + 1000
    cells, taken, bases = np.zeros((size, 2), "<i4"), bytearray(size), bytearray(size)
    pending, frontier, taken[0] = [(0, 0, sorted(values))], 257, 1
    while pending:
        node, depth, keys = pending.pop()
        by_code = groupby(keys, lambda key, depth=depth: key[depth] + 1 if depth < len(key) else 0)
        children = {code: list(group) for code, group in by_code}
        slot = frontier
        while True:
            slot = taken.index(0, slot)
            base = slot - min(children)
            if not bases[base] and not any(taken[base + code] for code in children):
                break
            slot += 1
        frontier = max(frontier, slot - 64)
        cells[node, 0], bases[base] = base, 1
        for code, group in children.items():
            cells[base + code], taken[base + code] = (-values[group[0]] - 1, base), 1
            if code:
                pending.append((base + code, depth + 1, group))
    return cells[: taken.rindex(1) + 258].tobytes()
