"""The parser's predicates: templates of paths through the partial tree, and their hashed keys.

A template is a line of paths, such as `s0.plain b0.left.tag distance`. A path starts at one of
two tokens, follows any links of the token table, and ends in an attribute or in KINDS.
`distance` is how far the two tokens lie apart, `side` is which comes first, and `depth` is how far
the first lies from the token under it on the stack.

Many paths share their beginnings, so they are compiled to a program with one register for each
distinct beginning. Each path's value is hashed once, and a key is the exclusive or of its paths'
hashes and its template's (Zobrist, 1970). So a key costs a few loads, however long its paths are.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from spacy_crfchunk.errors import TemplateError
from spacy_crfchunk.kernels.arrays import Hashes, Ints
from spacy_crfchunk.kernels.jit import helper, kernel
from spacy_crfchunk.linear.predicates.hashing import hash_string, mix
from spacy_crfchunk.tree.arc_hybrid import BELOW, HEAD, KINDS, LINKS, NONE, TOKEN

CONFIGURATION = ("s0", "b0")  # the two rows at which the paths for an action start
ARC = ("dependent", "head")  # and those for a relation

_SHORTHAND = {"s1": "s0.below", "s2": "s0.below.below", "b1": "b0.next", "b2": "b0.next.next"}
_MEASURES = ("distance", "side", "depth")
_LOADED = 5  # the first register after the two rows and their measures
_MOST_PATHS = 5
_NEAR = 5  # distances up to this are told apart


class Program(NamedTuple):
    """Compiled templates. The first registers are the two tokens and their measures."""

    loads: Ints  # [the other registers, 2]: each is `table[an earlier register, a column]`
    ends: Ints  # [paths]: the register that holds each one's value
    salts: Hashes  # [paths]: the hash of its name
    paths: Ints  # [templates, _MOST_PATHS]: padded with a path whose hash is always 0
    seeds: Hashes  # [templates]


class Scratch(NamedTuple):
    """What running a program writes."""

    registers: Ints
    hashes: Hashes  # [paths + 1]
    keys: Hashes  # [templates]

    @classmethod
    def of(cls, program: Program) -> "Scratch":
        """Return room for one thread to run a program in."""
        return cls(
            np.zeros(_LOADED + len(program.loads), np.int64),
            np.zeros(len(program.ends) + 1, np.uint64),
            np.zeros(len(program.seeds), np.uint64),
        )


def attributes_in(templates: Sequence[str]) -> list[str]:
    """Return the token attributes that some templates read, in sorted order."""
    ends = {path.rpartition(".")[2] for template in templates for path in template.split()}
    return sorted(ends - {*LINKS, *KINDS, *_MEASURES})


def compile_templates(
    templates: Sequence[str], starts: Sequence[str], attributes: Sequence[str]
) -> Program:
    """Compile templates whose paths begin at `starts`, for a token table with these attributes."""
    columns = [*LINKS, *KINDS, *attributes]
    registers = {name: i for i, name in enumerate([*starts, *_MEASURES])}
    loads: list[tuple[int, int]] = []

    def register(path: str) -> int:
        if path not in registers:
            source, _, column = path.rpartition(".")
            loads.append((register(source), columns.index(column)))
            registers[path] = len(registers)
        return registers[path]

    parts = [list(map(_spelled_out, template.split())) for template in templates]
    paths = list(dict.fromkeys(path for each in parts for path in each))
    for path in paths:
        start, *links, end = path.split(".") if "." in path else ("", "")
        is_path = start in starts and set(links) <= set(LINKS) and end in columns[len(LINKS) :]
        if not is_path and path not in _MEASURES:
            raise TemplateError(f"{path!r} does not lead from a token to one of its attributes.")
    numbers = np.full((len(parts), _MOST_PATHS), len(paths), np.int64)
    for row, each in zip(numbers, parts, strict=True):
        if len(each) > _MOST_PATHS:
            raise TemplateError(f"{' '.join(each)!r} has more than {_MOST_PATHS} paths.")
        row[: len(each)] = list(map(paths.index, each))
    ends = np.array(list(map(register, paths)), np.int64)
    salts, seeds = (np.array(list(map(hash_string, n)), np.uint64) for n in (paths, templates))
    return Program(np.array(loads, np.int64).reshape(-1, 2), ends, salts, numbers, seeds)


def _spelled_out(path: str) -> str:
    start, dot, rest = path.partition(".")
    return _SHORTHAND.get(start, start) + dot + rest


@helper
def describe(program: Program, table: Ints, first: int, second: int, scratch: Scratch) -> None:
    """Write to `scratch.keys` the keys that hold of the two rows at which paths start."""
    registers, hashes, keys = scratch
    registers[0], registers[1] = first, second
    registers[2] = _distance(table[first, TOKEN], table[second, TOKEN])
    registers[3] = registers[2] > 0
    registers[4] = _distance(table[table[first, BELOW], TOKEN], table[first, TOKEN])
    for i in range(len(program.loads)):
        source, column = np.uint64(program.loads[i, 0]), np.uint64(program.loads[i, 1])
        registers[_LOADED + i] = table[registers[source], column]
    for i in range(len(program.ends)):
        hashes[i] = mix(program.salts[i], np.uint64(registers[np.uint64(program.ends[i])]))
    for k in range(len(keys)):
        key = program.seeds[k]
        for part in range(_MOST_PATHS):
            key ^= hashes[np.uint64(program.paths[k, part])]
        keys[k] = key


@kernel
def describe_arcs(
    program: Program, table: Ints, dependents: Ints, scratch: Scratch, keys: Hashes
) -> None:
    """Write the `keys` [templates, dependents] of the arc from each dependent to its head."""
    for i in range(len(dependents)):
        describe(program, table, dependents[i], table[dependents[i], HEAD], scratch)
        for k in range(len(keys)):
            keys[k, i] = scratch.keys[k]


@helper
def _distance(first: int, second: int) -> int:
    if first == NONE or second == NONE:
        return 0
    gap = abs(second - first)
    size = gap if gap <= _NEAR else _NEAR + 1 + (gap > 2 * _NEAR)
    return size if first < second else -size
