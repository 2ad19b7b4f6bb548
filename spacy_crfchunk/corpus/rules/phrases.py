"""Chunks from a phrase-structure tree, in the manner of CoNLL-2000.

Each word belongs to the lowest phrase above it, except that a phrase takes over the modifiers
before its head, and a verb phrase the verb phrases that it governs. A chunk is a run of words
of one phrase, less the punctuation and conjunctions at its edges.
"""

import re
from dataclasses import dataclass, field
from itertools import groupby

from spacy_crfchunk.corpus.schemes import PHRASE_TYPES
from spacy_crfchunk.corpus.sentence import NOUN_PHRASE, Chunk

_CHUNK_TYPES = {name: name for name in PHRASE_TYPES} | {
    **dict.fromkeys(("WHNP", "NML", "NX", "NAC", "QP"), NOUN_PHRASE),
    **{f"WH{name}": name for name in ("PP", "ADJP", "ADVP")},
}
_NOUN_PARTS = {"NML", "NX", "NAC", "QP"}
_NEVER_MODIFIERS = {"PP", "SBAR", "S", "PRN"}
_ADVERBIAL = {"ADVP", "WHADVP", "QP"}
_GLUE = {",", ".", ":", "``", "''", '"', "-LRB-", "-RRB-", "HYPH", "NFP", "CC", "PU", "Z"}
# By chunk type: the tags that may head it, by their first letters. Earlier groups are preferred.
_HEAD_TAGS = {
    NOUN_PHRASE: (("NN",), ("PRP", "WP", "EX"), ("CD",), ("JJ", "VB"), ("DT", "WDT", "RB")),
    "VP": (("VB",), ("MD",)),
    "PP": (("IN", "TO"),),
    "ADJP": (("JJ",), ("VB",)),
    "ADVP": (("RB", "WRB"),),
}
_CATEGORY = re.compile(r"[^-=|]*")


@dataclass(eq=False)
class Node:
    label: str = ""
    word: str = ""
    children: list["Node"] = field(default_factory=list)

    @property
    def category(self) -> str:
        """A phrase's label without function tags and indices: NP for NP-SBJ-1."""
        match = _CATEGORY.match(self.label)
        return match[0].upper() if match and not self.word else ""

    def leaves(self) -> list["Node"]:
        leaves, pending = [], [self]
        while pending:
            node = pending.pop()
            if node.word:
                leaves.append(node)
            pending.extend(reversed(node.children))
        return leaves


def phrase_chunks(tree: Node) -> list[Chunk]:
    owners: list[Node] = []
    _assign(tree, tree, owners)
    tags = [leaf.label.upper() for leaf in tree.leaves()]
    chunks, edge = [], 0
    for owner, run in groupby(owners):
        start, end = edge, edge + len(list(run))
        edge = end
        label = _CHUNK_TYPES.get(owner.category)
        outside = set() if label in ("CONJP", "LST") else _GLUE
        while start < end and tags[start] in outside:
            start += 1
        while start < end and (tags[end - 1] in outside or (label, tags[end - 1]) == ("VP", "RB")):
            end -= 1
        if label and start < end:
            if label == NOUN_PHRASE and set(tags[start:end]) == {"RB"} and _holds_noun(owner):
                label = "ADVP"  # "even" in (NP even (NP the cat))
            chunks.append(Chunk(start, end, label))
    return chunks


def phrase_head(chunk: Chunk, tags: list[str]) -> int:
    """Return the index of a chunk's head: its last word with the most fitting Penn tag."""
    backwards = range(chunk.end - 1, chunk.start - 1, -1)
    groups = _HEAD_TAGS.get(chunk.label, ())
    fitting = (i for group in groups for i in backwards if tags[i].upper().startswith(group))
    return next(fitting, chunk.end - 1)


def _holds_noun(phrase: Node) -> bool:
    return any(child.category == NOUN_PHRASE for child in phrase.children)


def _assign(node: Node, owner: Node, owners: list[Node]) -> None:
    """Append, for each word under the node, the phrase whose chunk it is in."""
    if node.word:
        owners.append(owner)
        return
    kind = _CHUNK_TYPES.get(owner.category)
    words = [i for i, child in enumerate(node.children) if child.word and child.label not in _GLUE]
    last_word = max(words, default=-1)
    for i, child in enumerate(node.children):
        if child.word:
            owners.append(owner)
        elif kind == NOUN_PHRASE and child.children[-1].label == "POS":
            _assign(child, child, owners)
            owners[-1] = owner  # the possessive marker opens the chunk of what is possessed
        elif kind == NOUN_PHRASE and i < last_word and _is_hyphenated(child):
            owners.extend(owner for _ in child.leaves())
        elif kind == NOUN_PHRASE:
            inside = i < last_word or (node is not owner and node.category not in _NOUN_PARTS)
            _assign(child, owner if _joins_noun(node, i, inside) else child, owners)
        elif kind == "VP":
            _assign(child, owner if _joins_verb(node, i) else child, owners)
        else:
            modifies = child.category in _ADVERBIAL and i < last_word
            nested = kind in ("ADJP", "ADVP") and _CHUNK_TYPES.get(child.category) == kind
            _assign(child, owner if kind and (modifies or nested) else child, owners)


def _is_hyphenated(phrase: Node) -> bool:
    """Whether the phrase is one word of the text, like "state-of-the-art"."""
    leaves = phrase.leaves()
    return len(leaves) > 2 and all(leaf.label == "HYPH" for leaf in leaves[1::2])


def _joins_noun(phrase: Node, i: int, before_head: bool) -> bool:
    category = phrase.children[i].category
    if category in _NOUN_PARTS:
        return True
    if category in _NEVER_MODIFIERS:
        return False
    if category in ("ADJP", "WHADJP", "UCP") and not before_head:  # "the very rich"
        return all(child.label in ("DT", "PRP$") for child in phrase.children[:i])
    return before_head


def _joins_verb(phrase: Node, i: int) -> bool:
    """Auxiliaries, infinitives without a subject, and the adverbs between them are one chunk."""
    child = phrase.children[i]
    if child.category == "S":
        only_verb = [grandchild.category for grandchild in child.children] == ["VP"]
        is_adjunct = re.search("-(ADV|PRP|MNR|TMP|PRD)", child.label) is not None
        return only_verb and not is_adjunct and i > 0 and phrase.children[i - 1].label[:2] == "VB"
    if child.category == "ADVP":
        verbs = ("VP", "VB")
        return any(sibling.label[:2] in verbs for sibling in phrase.children[i + 1 : i + 3])
    return child.category == "VP"
