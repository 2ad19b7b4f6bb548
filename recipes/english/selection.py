"""Order the raw text so that the teacher's time goes where a pupil has most to learn."""

import re
from collections.abc import Sequence

import numpy as np

from recipes.english.passages import blank_english
from recipes.english.unlabelled import SOURCES, sentences_of
from spacy_crfchunk.chain.model.model import Model
from spacy_crfchunk.features.lexicon import Lexicon
from spacy_crfchunk.features.reader import DocReader

_OVERHEAD = 6  # in tokens: what a sentence costs beyond its length, so that fragments do not lead

# Constructions that are rare in running text, and that a chunker gets wrong without doubting.
_RARE = [
    # "that" after a time phrase, where it is seldom a pronoun
    r"\b(\w+day|tonight|(last|this|next) (week|month|year|quarter|night|morning)) that\b",
    # a question in which no ending shows the verb
    r"^(Did|Does|Do|Can|Could|Will|Would|Should) (the|this|that|my|your|an?) .*\?",
    # a condition whose verbs look like plural nouns
    r"\b([Ii]f|[Ww]hen|[Uu]ntil|[Oo]nce) (the|your|an?) (\w+ ){1,2}\w+s(,| and | or )",
    # a name of several words that modifies a common noun
    r"[a-z] [A-Z][a-z]+( [A-Z][a-z]+)+ (dialog|button|menu|command|option|message|window|tab)",
]


def hardest_first(pupil: Model) -> list[str]:
    """Return the rare constructions, and then each source's sentences from the hardest down.

    The sources are interleaved by their shares.
    """
    rare = re.compile("|".join(_RARE))
    ranked: dict[str, float] = {}
    for source, share in SOURCES.items():
        texts = _by_doubt(pupil, sentences_of(source))
        for i, text in enumerate(texts):
            ranked.setdefault(text, 0 if rare.search(text) else (i + 1) / len(texts) / share)
    return sorted(ranked, key=ranked.__getitem__)


def _by_doubt(pupil: Model, texts: Sequence[str]) -> list[str]:
    """Sort by how many wrong chunks the pupil expects for each token that the teacher reads."""
    docs = list(map(blank_english().make_doc, texts))
    batch = DocReader(pupil.structure.attributes, Lexicon.from_tables(pupil.tables))(docs)
    chunks = pupil.tags.decode(pupil.predict(batch))
    owners = np.repeat(np.arange(len(docs)), np.diff(batch.locate(chunks)[1]))
    mistakes = np.bincount(owners, 1 - pupil.probabilities(batch, chunks), len(docs))
    order = np.argsort(-mistakes / (np.diff(batch.doc_starts) + _OVERHEAD), kind="stable")
    return [texts[i] for i in order]
