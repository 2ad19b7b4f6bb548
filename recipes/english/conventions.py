"""Put the teacher's analysis into the conventions of the gold: its tags, and its chunks.

The teacher learned from another treebank, which treats titles, dates, numbers and addresses in its
own way. Two small CRFs learn the differences, from the gold sentences as the teacher parses them.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import spacy

from recipes.english.passages import Passage, on_spacy_tokens
from recipes.english.treebanks import with_chunks
from spacy_crfchunk.corpus import Sentence, to_doc
from spacy_crfchunk.corpus.docs import from_doc
from spacy_crfchunk.corpus.schemes import known_tags

_SETTINGS = {"min_count": 2, "max_iter": 50, "threads": 1}
_TAG_PAIRS = 60


def with_gold_chunks(
    trees: Sequence[Sentence], gold: Sequence[Sentence], gold_as_parsed: Sequence[Sentence]
) -> list[Sentence]:
    """Return the teacher's `trees` with chunks and heads, as the `gold` sentences have them."""
    pairs = zip(map(_evidence, gold_as_parsed), _on_same_tokens(gold), strict=True)
    examples = (replace(each, chunks=right.chunks, heads=right.heads) for each, right in pairs)
    found = _converted("crf_chunker", "chunk-converter.txt", {"sigma": 0.5}, examples, trees)
    return [replace(t, chunks=f.chunks, heads=f.heads) for t, f in zip(trees, found, strict=True)]


def with_gold_tags(
    trees: Sequence[Sentence], gold: Sequence[Sentence], gold_as_parsed: Sequence[Sentence]
) -> list[Sentence]:
    """Return the teacher's `trees` with both kinds of tag, as the `gold` sentences have them."""
    answers = list(map(tag_pairs, _on_same_tokens(gold)))
    known = set(commonest_pairs(gold))
    examples = (
        replace(_evidence(parsed), tags=[pair if pair in known else "" for pair in pairs])
        for parsed, pairs in zip(gold_as_parsed, answers, strict=True)
        if not known.isdisjoint(pairs)
    )
    found = _converted("crf_tagger", "tag-converter.txt", {"sigma": 1.0}, examples, trees)
    return [replace(t, tags=f.tags, pos=f.pos) for t, f in zip(trees, found, strict=True)]


def tag_pairs(sentence: Sentence) -> list[str]:
    """Return each word's Penn tag and universal tag as one label, such as "VBZ AUX"."""
    return [
        f"{tag} {pos}" for tag, pos in zip(sentence.tags or (), sentence.pos or (), strict=True)
    ]


def commonest_pairs(sentences: Iterable[Sentence]) -> list[str]:
    """Return the labels that a tagger learns, the commonest first."""
    counts = Counter(pair for sentence in sentences for pair in tag_pairs(sentence))
    return [pair for pair, _ in counts.most_common(_TAG_PAIRS)]


def _converted(
    factory: str,
    templates: str,
    settings: dict[str, Any],
    examples: Iterable[Sentence],
    trees: Sequence[Sentence],
) -> Iterator[Sentence]:
    nlp, features = spacy.blank("en"), str(Path(__file__).with_name("templates") / templates)
    component: Any = nlp.add_pipe(factory, config={"features": features, **_SETTINGS, **settings})
    component.fit(to_doc(example, nlp.vocab) for example in examples)
    return map(from_doc, nlp.pipe(to_doc(_evidence(tree), nlp.vocab) for tree in trees))


def _on_same_tokens(gold: Sequence[Sentence]) -> list[Sentence]:
    return on_spacy_tokens(Passage.of([sentence]) for sentence in gold)


def _evidence(tree: Sentence) -> Sentence:
    """The words, with the teacher's analysis as the columns that the templates read."""
    assert tree.tags and tree.governors and tree.relations
    by_rule = with_chunks(tree)
    heads = set(by_rule.heads or ())
    chunk_tags = [f"{tag} {i in heads}" for i, tag in enumerate(known_tags(by_rule))]
    columns = {
        2: chunk_tags,  # by the rule, with its heads
        3: tree.relations,
        4: [  # where the token's head lies, and its tag
            f"{max(-2, min(head - i, 3))} {tree.tags[head]}" if head >= 0 else "root"
            for i, head in enumerate(tree.governors)
        ],
        5: tag_pairs(tree),
    }
    return Sentence(tree.words, tree.spaces, columns=columns)
