"""Another tool's output, read from a file and lined up with the gold."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, zip_longest

from spacy.vocab import Vocab

from spacy_crfchunk.corpus import (
    ReadOptions,
    Sentence,
    has_predictions,
    read_sentences,
    to_doc,
)
from spacy_crfchunk.corpus.context import excerpt
from spacy_crfchunk.corpus.detection import bare_label_columns
from spacy_crfchunk.corpus.labels import join_possessives
from spacy_crfchunk.corpus.reading import read_pairs
from spacy_crfchunk.corpus.sources import source_name
from spacy_crfchunk.errors import CorpusError
from spacy_crfchunk.evaluation.alignment import Aligned, visible_words
from spacy_crfchunk.tasks.scorer import TaskScorer


class PredictionFile:
    """A file in any corpus format whose annotation is a system's output.

    A file for conlleval has the gold labels too, and then `gold` holds its sentences.
    """

    def __init__(self, source: str, options: ReadOptions) -> None:
        self.name = source_name(source)
        self.gold: list[Sentence] | None = None
        options = replace(options, require_chunks=False)
        self._options = options
        self._bare = bare_label_columns(source, options.encoding) if options.learns("chunks") else 0
        is_of_spans = options.learns("chunks") or options.learns("words")
        if self._bare or (is_of_spans and has_predictions(source, options.encoding)):
            pairs = list(read_pairs(source, options))
            self.gold = None if self._bare == 1 else [gold for gold, _ in pairs]
            self._sentences = [replace(predicted, partial=None) for _, predicted in pairs]
        else:
            self._sentences = list(read_sentences(source, options))
        if options.learns("chunks") and all(each.chunks is None for each in self._sentences):
            raise CorpusError(f"{self.name} has no chunk labels. Give a file of predictions.")

    def align(self, gold: Sequence[Sentence], scorer: TaskScorer) -> list[Aligned]:
        """Return each gold text beside its prediction."""
        if self._bare:
            self._take_words(gold)
        predicted = self._sentences
        if self._options.learns("sent_starts"):
            predicted = _cut_like(gold, predicted)
        check_same_tokens(gold, predicted, by_character=self._options.learns("words"))
        vocab = Vocab()
        pairs = zip(gold, predicted, strict=True)
        return [scorer.align(to_doc(ours, vocab), to_doc(theirs, vocab)) for ours, theirs in pairs]

    def _take_words(self, gold: Sequence[Sentence]) -> None:
        for ours, theirs in zip(gold, self._sentences, strict=False):
            if len(ours.words) != len(theirs.words):
                raise CorpusError(
                    f"{theirs.source} (line {theirs.line}) has {len(theirs.words)} labels where "
                    f"{ours.source} (line {ours.line}) has {len(ours.words)} tokens. Predictions "
                    "must have the gold's sentences, in its order."
                )
            theirs.words, theirs.tags = ours.words, ours.tags
            if self._options.join_possessives:
                join_possessives(theirs)


def _cut_like(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> list[Sentence]:
    """The predicted words and sentence starts, in texts as long as the gold's, and any rest."""
    tokens = (
        (word, i in each.sent_starts, each)
        for each in predicted
        for i, word in enumerate(each.words)
    )
    texts = []
    for length in [*(len(each.words) for each in gold), None]:
        if piece := list(islice(tokens, length)):
            words, first = [word for word, _, _ in piece], piece[0][2]
            starts = sorted({0, *(i for i, (_, is_start, _) in enumerate(piece) if is_start)})
            texts.append(Sentence(words, sent_starts=starts, source=first.source, line=first.line))
    return texts


def check_same_tokens(
    gold: Sequence[Sentence], other: Sequence[Sentence], *, by_character: bool = False
) -> None:
    """Raise a CorpusError at the first token in which the sentences differ, whitespace aside.

    With `by_character`, for a segmenter's output, only their characters have to agree.
    """

    def units(sentence: Sentence) -> Sequence[str]:
        words = visible_words(sentence.words)
        return "".join(words) if by_character else words

    remedy = "Predictions must have the gold's sentences and tokens, in its order"
    for number, (ours, theirs) in enumerate(zip(gold, other, strict=False), start=1):
        for pair in zip_longest(units(ours), units(theirs)):
            if pair[0] != pair[1]:
                wanted, found = (excerpt(unit) if unit else "no more" for unit in pair)
                raise CorpusError(
                    f"Sentence {number} of {theirs.source} (line {theirs.line}) has {found} where "
                    f"{ours.source} (line {ours.line}) has {wanted}. {remedy}."
                )
    if len(gold) != len(other):
        raise CorpusError(
            f"{other[0].source} has {len(other):,} sentences, and {gold[0].source} has "
            f"{len(gold):,}. {remedy}."
        )
