"""Labels that a treebank has beside its trees: in CoNLL-U Plus's own columns, or in MISC."""

import re
from collections import defaultdict
from collections.abc import Sequence

from spacy_crfchunk.corpus.context import Context, excerpt
from spacy_crfchunk.corpus.labels import set_spans
from spacy_crfchunk.corpus.schemes import chunk_type, is_label, types_of
from spacy_crfchunk.corpus.sentence import Chunk, Sentence

# PARSEME's notation: 1:VID on a span's first word and 1 on its others, with ; between spans.
_NUMBERED = re.compile(r"\d+(:[^;]+)?(;\d+(:[^;]+)?)*")
_IN_MISC = re.compile(r"(?:^|\|)(name|ne|ner|entity|chunk)=((?-i:[BIESLU])-[^|]+)", re.I)
_EMPTY = ("*", "_")


def labels_in_misc(misc: str) -> dict[str, str]:
    """The chunk tags in a MISC field, such as "name=B-PER" or a bare "B-PER", by their key."""
    if "-" not in misc:
        return {}
    return {"MISC": misc} if "=" not in misc and is_label(misc) else dict(_IN_MISC.findall(misc))


def column_types(cells: Sequence[str]) -> set[str]:
    """The types that a column's cells mark, as chunk tags or numbered. Empty if it is neither."""
    filled = [cell for cell in cells if cell not in _EMPTY]
    if is_numbered(cells):
        return {part.partition(":")[2] for cell in filled for part in cell.split(";")} - {""}
    return types_of(filled) if sum(map(is_label, filled)) > 0.7 * len(filled) else set()


def is_numbered(cells: Sequence[str]) -> bool:
    """Whether a column is in PARSEME's notation."""
    filled = [cell for cell in cells if cell not in _EMPTY]
    return any(":" in cell for cell in filled) and all(map(_NUMBERED.fullmatch, filled))


def set_numbered(sentence: Sentence, cells: Sequence[str], context: Context) -> None:
    """Set the chunks from a cell for each token, in PARSEME's notation. _ is unknown."""
    tokens: dict[str, list[int]] = defaultdict(list)
    types: dict[str, str] = {}
    for i, cell in enumerate(cells):
        if cell in _EMPTY:
            continue
        if not _NUMBERED.fullmatch(cell):
            raise context.error(sentence.line, f"{excerpt(cell)} is not *, 1:TYPE or 1; mend it")
        for number, _, label in (part.partition(":") for part in cell.split(";")):
            tokens[number].append(i)
            if label:
                types[number] = chunk_type(label)
    chunks, unknown = [], [i for i, cell in enumerate(cells) if cell == "_"]
    for number, members in tokens.items():
        if number in types and members[-1] - members[0] < len(members):
            chunks.append(Chunk(members[0], members[-1] + 1, types[number]))
        elif number not in types or context.wants(types[number]):
            example = excerpt(" ".join(sentence.words[i] for i in members))
            action = "the labels of their tokens left unknown"
            context.repair(sentence.line, "discontinuous or untyped span", example, action)
            unknown += members
    set_spans(sentence, chunks, context, unknown)
