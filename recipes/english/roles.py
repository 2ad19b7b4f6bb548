"""Score the roles that a parser gives noun chunks, against Universal Dependencies trees.

A role is a triple of a relation, a chunk and its governor, such as (dobj, "the valve", "check").
A prepositional phrase has two: its chunk is the `pobj` of the preposition, and the preposition is
the `prep` of what the phrase modifies. The gold is put in spaCy's terms, in which a copula governs
its subject and its `attr`. Any word of a gold chunk stands for the chunk, so that the choice of a
head within a name costs nothing.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence

from spacy.tokens import Doc

from spacy_crfchunk.chain.measures import f_measure
from spacy_crfchunk.corpus import Sentence

Role = tuple[str, int, int]  # the relation, and the gold words that stand for its two ends

_FROM_UD = {
    "nsubj": "nsubj", "nsubj:outer": "nsubj", "nsubj:pass": "nsubjpass", "obj": "dobj",
    "iobj": "dative",
}  # fmt: skip
_OF_CHUNKS = {*_FROM_UD.values(), "attr", "pobj"}
_OF_PREPOSITIONS = {"prep", "agent", "dative"}


def roles_f(gold: Sequence[Sentence], docs: Sequence[Doc]) -> float:
    """Return F, from 0 to 1, of the roles in Docs that have the text of the gold sentences."""
    right = found = wanted = 0
    for sentence, doc in zip(gold, docs, strict=True):
        ours, theirs = set(gold_roles(sentence)), set(found_roles(sentence, doc))
        right, found, wanted = right + len(ours & theirs), found + len(theirs), wanted + len(ours)
    return f_measure(right, found, wanted)


def gold_roles(sentence: Sentence) -> Iterator[Role]:
    """Yield the roles of the chunks in a Universal Dependencies tree."""
    governors, relations, tags = sentence.governors, sentence.relations, sentence.tags
    assert governors and relations and tags
    unit, in_chunks = units_of(sentence), _in_chunks(sentence)

    def children(word: int, relation: str) -> list[int]:
        return [i for i, g in enumerate(governors) if g == word and relations[i] == relation]

    def modified_by(word: int) -> int:
        """A phrase that modifies a whole clause belongs to its copula, if it has one."""
        governor = governors[word]
        follows_adjective = word > governor and governor not in in_chunks
        is_of_clause = relations[word].startswith("obl") and not follows_adjective
        copulas = children(governor, "cop")
        return copulas[-1] if copulas and is_of_clause else unit[governor]

    for word in sorted(in_chunks):
        governor, relation = governors[word], relations[word]
        if governor >= 0 and unit[governor] == unit[word]:
            continue
        copulas = children(word, "cop")
        if prepositions := [i for i in children(word, "case") if tags[i] != "POS"]:
            yield "pobj", unit[word], unit[prepositions[-1]]
            if governor >= 0 and relation != "conj" and not copulas:
                yield "prep", unit[prepositions[0]], modified_by(word)
            elif copulas:
                yield "prep", unit[prepositions[0]], copulas[-1]
        elif copulas:
            yield "attr", unit[word], copulas[-1]
        elif relation == "nsubj" and any(tags[i] == "EX" for i in children(governor, "expl")):
            yield "attr", unit[word], governor
        elif relation in _FROM_UD:
            verbs = children(governor, "cop") if relation.startswith("nsubj") else []
            verb = verbs[0 if relation.endswith("outer") else -1] if verbs else unit[governor]
            yield _FROM_UD[relation], unit[word], verb


def found_roles(sentence: Sentence, doc: Doc) -> Iterator[Role]:
    """Yield the roles that a parse in spaCy's English relations gives the sentence's chunks."""
    starts = [start for start, _ in sentence.offsets()]
    unit, in_chunks = units_of(sentence), _in_chunks(sentence)
    word = [bisect_right(starts, token.idx) - 1 for token in doc]
    for token in doc:
        dependent, governor = unit[word[token.i]], unit[word[token.head.i]]
        is_of_chunk = word[token.i] in in_chunks and dependent != governor
        if is_of_chunk and token.dep_ in _OF_CHUNKS:
            yield token.dep_, dependent, governor
            if token.dep_ == "pobj" and token.head.dep_ in _OF_PREPOSITIONS:
                yield "prep", governor, unit[word[token.head.head.i]]


def units_of(sentence: Sentence) -> list[int]:
    """Return the word that stands for each word: the first of its chunk, or else itself."""
    unit = list(range(len(sentence.words)))
    for start, end, _ in sentence.chunks or ():
        unit[start:end] = [start] * (end - start)
    return unit


def _in_chunks(sentence: Sentence) -> set[int]:
    return {word for start, end, _ in sentence.chunks or () for word in range(start, end)}
