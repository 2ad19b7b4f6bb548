"""Turn the teacher's trees into chunks that follow the conventions of the gold.

The teacher learned from another treebank, which treats titles, dates, numbers and addresses in its
own way. A rule does most of the conversion. A small CRF learns the rest, from the gold sentences
as the teacher has parsed them.
"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import spacy

from recipes.english.passages import Passage, on_spacy_tokens
from recipes.english.treebanks import with_chunks
from spacy_crfchunk.corpus import Sentence, to_doc
from spacy_crfchunk.corpus.docs import from_doc
from spacy_crfchunk.corpus.schemes import known_tags

_TEMPLATES = Path(__file__).with_name("templates") / "converter.txt"
_SETTINGS = {"sigma": 0.5, "min_count": 2, "max_iter": 60, "threads": 1}


def converted(
    trees: Sequence[Sentence], gold: Sequence[Sentence], gold_as_parsed: Sequence[Sentence]
) -> list[Sentence]:
    """Return the teacher's `trees` with chunks, as the `gold` sentences have them."""
    nlp = spacy.blank("en")
    chunker: Any = nlp.add_pipe("crf_chunker", config={"features": str(_TEMPLATES), **_SETTINGS})
    answers = on_spacy_tokens(Passage.of([sentence]) for sentence in gold)
    chunker.fit(
        to_doc(replace(_evidence(parsed), chunks=answer.chunks, heads=answer.heads), nlp.vocab)
        for parsed, answer in zip(gold_as_parsed, answers, strict=True)
    )
    found = map(from_doc, nlp.pipe(to_doc(_evidence(tree), nlp.vocab) for tree in trees))
    pairs = zip(trees, found, strict=True)
    return [replace(tree, chunks=each.chunks, heads=each.heads) for tree, each in pairs]


def _evidence(tree: Sentence) -> Sentence:
    """The tagged words, with their tree and the rule's chunks as the columns of the templates."""
    assert tree.tags and tree.governors and tree.relations
    by_rule = with_chunks(tree)
    heads = set(by_rule.heads or ())
    chunk_tags = [f"{tag} {i in heads}" for i, tag in enumerate(known_tags(by_rule))]
    arcs = [
        f"{max(-2, min(head - i, 3))} {tree.tags[head]}" if head >= 0 else "root"
        for i, head in enumerate(tree.governors)
    ]
    columns = {2: chunk_tags, 3: tree.relations, 4: arcs}
    return Sentence(tree.words, tree.spaces, tree.tags, tree.pos, columns=columns)
