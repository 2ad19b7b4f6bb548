"""Score the steps of a whole English pipeline from raw text, by the characters of its answers."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
from spacy.language import Language
from spacy.tokens import Token

from recipes.english.roles import roles_f
from spacy_crfchunk.chain.measures import f_measure
from spacy_crfchunk.corpus import Sentence, to_doc
from spacy_crfchunk.corpus.passages import running_text
from spacy_crfchunk.task_table import TASKS
from spacy_crfchunk.tasks.parse.arc_scorer import ArcScorer

# A score, from 0 to 1, of a pipeline on the text of some gold sentences.
Measure = Callable[[Language, Sequence[Sentence]], float]


def roles(nlp: Language, gold: Sequence[Sentence]) -> float:
    """F over the roles of chunks, a sentence at a time."""
    return roles_f(gold, list(nlp.pipe(sentence.text for sentence in gold)))


def boundaries(nlp: Language, gold: Sequence[Sentence]) -> float:
    """F over the places where a sentence starts, in passages that are joined by single spaces."""
    right = found = wanted = 0
    passages = running_text(gold, TASKS["sentences"].passage)
    for passage, doc in zip(passages, nlp.pipe(each.text for each in passages), strict=True):
        offsets = passage.offsets()
        ours = {offsets[start][0] for start in passage.sent_starts[1:]}
        theirs = {sentence.start_char for sentence in doc.sents} - {0}
        right, found, wanted = right + len(ours & theirs), found + len(theirs), wanted + len(ours)
    return f_measure(right, found, wanted)


def lemmas_of(pos: str) -> Measure:
    """The share of the gold words of one class that get their lemma, in any case."""

    def accuracy(nlp: Language, gold: Sequence[Sentence]) -> float:
        right = [
            token is not None and token.lemma_.lower() == (sentence.lemmas or ())[i].lower()
            for sentence, i, token in _words(nlp, gold)
            if (sentence.pos or ())[i] == pos
        ]
        return float(np.mean(right))

    return accuracy


def tags_in(field: str, attribute: str) -> Measure:
    """The share of the gold words whose tag, in a field of `Sentence`, a token attribute has."""

    def accuracy(nlp: Language, gold: Sequence[Sentence]) -> float:
        words = _words(nlp, gold)
        return float(
            np.mean([getattr(t, attribute, "") == getattr(s, field)[i] for s, i, t in words])
        )

    return accuracy


def attachment(name: str) -> Measure:
    """The score "uas" or "las" of `crfchunk evaluate --task parse --raw`."""

    def score(nlp: Language, gold: Sequence[Sentence]) -> float:
        scorer = ArcScorer("parse")
        aligned = scorer.predict(nlp, [to_doc(sentence, nlp.vocab) for sentence in gold], "text")
        return scorer.scores(aligned, [], nlp)[name]

    return score


def _words(nlp: Language, gold: Sequence[Sentence]) -> Iterator[tuple[Sentence, int, Token | None]]:
    """Each gold word, with the token that starts where it does."""
    for sentence, doc in zip(gold, nlp.pipe(each.text for each in gold), strict=True):
        tokens = {token.idx: token for token in doc}
        yield from ((sentence, i, tokens.get(at)) for i, (at, _) in enumerate(sentence.offsets()))
