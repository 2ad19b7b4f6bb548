"""Score a pipeline's whole analysis of raw text against a treebank's own words.

Words are matched by their characters. One that the pipeline splits or joins otherwise is wrong in
every measure.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from spacy.tokens import Doc

from recipes.languages.conventions import harmonized
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.corpus.docs import from_doc

Pipe = Callable[[Iterable[str]], Iterable[Doc]]

NOMINAL_RELATIONS = {"nsubj", "obj", "iobj", "obl", "nmod"}
_PARAGRAPH = 5  # sentences


class Analysis(NamedTuple):
    """Percentages. One is None if the treebank lacks that annotation."""

    pos: float | None
    features: float | None  # words that have all of theirs, and no others
    noun_lemmas: float | None
    nominal_arcs: float | None  # labelled F over NOMINAL_RELATIONS
    las: float | None


class Faults(NamedTuple):
    """Percentages that need no chunk rule, and so can show where the rule itself is wrong."""

    cut_words: float  # of the chunks: those with an edge inside a word
    final_verbs: float  # of the chunks: those that end in a VERB
    lost_nouns: float  # of the NOUNs and PROPNs: those that no chunk touches


def analysis(gold: Sequence[Sentence], docs: Sequence[Doc]) -> Analysis:
    """Compare Docs with the sentences whose text they were made from."""
    right, wanted, found = Counter[str](), Counter[str](), Counter[str]()
    for sentence, doc in zip(gold, docs, strict=True):
        ours, theirs = (set(_facts(harmonized(each))) for each in (sentence, from_doc(doc)))
        for counts, facts in (right, ours & theirs), (wanted, ours), (found, theirs):
            counts.update(fact[0] for fact in facts)
        # A noun's lemma counts whatever tag the pipeline gave it.
        nouns = {fact[1:] for fact in ours if fact[0] == "noun_lemmas"}
        right["lemmas of nouns"] += sum(f[0] == "lemmas" and f[1:] in nouns for f in theirs)

    def share(name: str, hits: str = "") -> float | None:
        return 100 * right[hits or name] / wanted[name] if wanted[name] else None

    def f(name: str) -> float | None:
        return 200 * right[name] / (wanted[name] + found[name]) if wanted[name] else None

    features = share("features") if any(s.has("morphs") for s in gold) else None
    lemmas = share("noun_lemmas", "lemmas of nouns")
    return Analysis(share("pos"), features, lemmas, f("nominal_arcs"), f("las"))


def faults(gold: Sequence[Sentence], docs: Sequence[Doc]) -> Faults:
    """Count against the treebank's words and tags, just as it has them."""
    chunks = cuts = verbs = nouns = lost = 0
    for sentence, doc in zip(gold, docs, strict=True):
        words = list(zip(sentence.offsets(), sentence.pos or (), strict=True))
        extents = [(chunk.start_char, chunk.end_char) for chunk in doc.noun_chunks]
        chunks += len(extents)
        for start, end in extents:
            cuts += any(i < start < j or i < end < j for (i, j), _ in words)
            verbs += any(i < end <= j and pos == "VERB" for (i, j), pos in words)
        for (i, j), pos in words:
            if pos in ("NOUN", "PROPN"):
                nouns += 1
                lost += not any(start < j and i < end for start, end in extents)
    shares = (cuts, chunks), (verbs, chunks), (lost, nouns)
    return Faults(*(100 * part / max(whole, 1) for part, whole in shares))


def boundaries(pipe: Pipe, gold: Sequence[Sentence], separator: str) -> float:
    """F of the boundaries inside paragraphs, which are made by joining the sentences."""
    groups = [[s.text for s in gold[i : i + _PARAGRAPH]] for i in range(0, len(gold), _PARAGRAPH)]
    right = total = 0
    for group, doc in zip(groups, pipe(map(separator.join, groups)), strict=True):
        wanted = {len(separator.join([*group[:i], ""])) for i in range(1, len(group))}
        found = {sentence.start_char for sentence in doc.sents} - {0}
        right, total = right + len(wanted & found), total + len(wanted) + len(found)
    return 200 * right / max(total, 1)


def _facts(sentence: Sentence) -> Iterator[tuple[Any, ...]]:
    """All that the sentence says of its words, each under the name of its measure."""
    assert sentence.pos and sentence.lemmas and sentence.morphs
    extents = sentence.offsets()
    for i, word in enumerate(extents):
        yield "pos", word, sentence.pos[i]
        yield "features", word, frozenset(sentence.morphs[i].split("|"))
        if lemma := sentence.lemmas[i]:
            yield "lemmas", word, lemma
            if sentence.pos[i] == "NOUN":
                yield "noun_lemmas", word, lemma
        if sentence.governors and sentence.relations:
            head, relation = sentence.governors[i], sentence.relations[i].partition(":")[0]
            arc = word, None if head < 0 else extents[head], relation
            yield "las", *arc
            if relation in NOMINAL_RELATIONS:
                yield "nominal_arcs", *arc
