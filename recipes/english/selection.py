"""Order the raw text so that the teacher's time goes where a pupil has most to learn."""

from collections.abc import Sequence

import numpy as np

from recipes.english.passages import blank_english
from recipes.english.unlabelled import SOURCES, sentences_of
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.corpus import Sentence
from spacy_crfchunk.features.lexicon import Lexicon
from spacy_crfchunk.features.reader import DocReader

_OVERHEAD = 6  # in tokens: what a sentence costs beyond its length, so that fragments do not lead


def hardest_first(pupil: Model) -> list[Sentence]:
    """Each source's sentences from the hardest down, interleaved by the sources' shares."""
    ranked: list[tuple[float, Sentence]] = []
    for source, share in SOURCES.items():
        sentences = _by_doubt(pupil, sentences_of(source))
        ranked += [(i / len(sentences) / share, s) for i, s in enumerate(sentences)]
    return [sentence for _, sentence in sorted(ranked, key=lambda pair: pair[0])]


def _by_doubt(pupil: Model, texts: Sequence[str]) -> list[Sentence]:
    """By how many wrong chunks the pupil expects for each token that the teacher must read."""
    docs = list(map(blank_english().make_doc, texts))
    batch = DocReader(pupil.structure.attributes, Lexicon.from_tables(pupil.tables))(docs)
    chunks = pupil.tags.decode(pupil.predict(batch))
    owners = np.repeat(np.arange(len(docs)), np.diff(batch.locate(chunks)[1]))
    mistakes = np.bincount(owners, 1 - pupil.probabilities(batch, chunks), len(docs))
    order = np.argsort(-mistakes / (np.diff(batch.doc_starts) + _OVERHEAD), kind="stable")
    return [
        Sentence([token.text for token in docs[i]], docs[i].to_array("SPACY").astype(bool).tolist())  # type: ignore[arg-type]
        for i in order
    ]
